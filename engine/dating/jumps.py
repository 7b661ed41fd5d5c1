"""A jump of the gap in one row, after which it stays away.

A wild bootstrap keeps such a shock in every draw, and weighting by volatility plays it down, so the likelihood ratios
cannot see it. It is weighed instead against the tail of the gap's other moves.
"""

from dataclasses import dataclass

import numpy as np

from engine.dating.no_break import NoBreakRegression
from engine.inference.volatility import shock_sizes
from engine.model.stacks import Array

_TAIL = 0.1  # the share of moves to which a Pareto tail is fitted
_EXAMINED = 3  # of the largest moves of the series
_KEPT = 0.5  # the share of a jump that must remain at every horizon
_CALMEST = 0.25  # of the typical variance: after a flat spell, an ordinary move is no jump


@dataclass(frozen=True)
class Jump:
    cut: int  # the regression rows before it
    size: float  # in the gap's usual moves of the time
    p_value: float  # that the largest of so many moves is as large


def lasting_jump(regression: NoBreakRegression, first: int, last: int) -> Jump | None:
    """Returns the largest jump with a cut in first…last that lasts as long as the shortest regime, if any does."""
    sizes = _sizes_of_moves(regression.system.values[-regression.rows - 1 :])
    jumps = []
    for cut in (first + np.argsort(-sizes[first : last + 1])[:_EXAMINED]).tolist():
        # It is the relation that held until then which the gap leaves. That of the whole sample has bent to the jump.
        gaps = regression.gaps_by(cut)[-regression.rows - 1 :]
        if not np.isfinite(gaps).all():
            continue
        if _lasts(gaps @ np.linalg.pinv(np.linalg.qr(np.diff(gaps, axis=0), mode="r")), cut + 1, first):
            moves = _sizes_of_moves(gaps)
            jumps.append(Jump(cut, float(moves[cut]), _chance(moves[cut], np.delete(moves, cut), last - first + 1)))
    return min(jumps, key=lambda jump: jump.p_value, default=None)


def _sizes_of_moves(levels: Array) -> Array:
    """Each move over the root mean square of those just before it."""
    moves = np.diff(levels, axis=0)
    squares = shock_sizes(moves - np.median(moves, axis=0))
    reach = max(20, round(np.sqrt(len(squares))))
    sums = np.cumsum(np.concatenate([[0], np.full(reach, squares[:reach].mean()), squares]))
    earlier = (sums[reach:-1] - sums[: len(squares)]) / reach
    return np.sqrt(squares / np.maximum(earlier, max(_CALMEST * np.median(earlier), 1e-6 * squares.mean())))


def _lasts(gaps: Array, row: int, longest: int) -> bool:
    """By medians on either side, so that neither leg of an outlier counts."""
    jump = gaps[row] - gaps[row - 1]
    along = gaps @ jump
    horizons = np.unique(np.geomspace(3, longest, 5).round().astype(int))
    shifts = [np.median(along[row : row + rows]) - np.median(along[row - rows : row]) for rows in horizons]
    return bool(min(shifts) > _KEPT * jump @ jump)


def _chance(size: float, others: Array, tries: int) -> float:
    """By Hill's (1975) Pareto tail, in the predictive form that allows for the error of its index."""
    count = max(5, round(_TAIL * len(others)))
    threshold, *largest = np.sort(others)[-count - 1 :]
    if not 0 < threshold < min(size, largest[-1]):
        return 1.0
    each = count / len(others) * (1 + np.log(size / threshold) / np.log(np.array(largest) / threshold).sum()) ** -count
    return float(-np.expm1(tries * np.log1p(-each)))
