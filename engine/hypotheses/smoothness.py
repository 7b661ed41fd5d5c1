"""The calibrated test of "no jump and no kink after the intervention", which also dates the break.

Around each candidate τ, with x = (i − τ − ½)/(HN) and Epanechnikov weights w, ΔX_t is regressed on its lags and on
L = (1, X_{t−k}) ⊗ (1, x), and then also on L · 1{x > 0}. The score is (Σw)(ln|Σ̂_pooled| − ln|Σ̂_split|).
Every moment of those regressors is a moment of the plain ones, weighted by w, wx or wx² on one side of τ.
"""

import math

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation
from engine.inference.null_models import constant_model
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.model import stacks
from engine.model.kernels import kernel_weights
from engine.model.moments import WeightBlock, Windows, pieces, window_moments
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.errors import InputError
from engine.support.watching import check_cancelled

_CANDIDATES_PER_BLOCK = 8


def break_candidates(rows: int, series: int, bandwidth: float) -> np.ndarray:
    """Returns each τ: the number of rows between the intervention and a possible break, from 10% to 90% of N."""
    count = max(33, math.ceil(6.4 / bandwidth) + 1)
    taus = np.unique(rows * (count - 1 + 8 * np.arange(count)) // (10 * (count - 1)))
    return taus[np.minimum(taus, rows - taus) >= 3 * (series + 1)]


class _BreakScores:
    def __init__(self, system: System, bandwidth: float) -> None:
        p, rows = system.series_count, system.post_rows
        self.system, self.taus = system, break_candidates(rows, p, bandwidth)
        self.line = p + 1  # the columns (1, X_{t−k})
        self.others = system.extras + p * (system.lags - 1)
        self.width = self.others + 4 * self.line + p
        reach = bandwidth * rows
        covered = np.minimum(self.taus, reach) + np.minimum(rows - self.taus, reach)
        self.taus = self.taus[(covered >= self.width + p) & (reach >= 3 * self.line)]
        if not self.taus.size:
            raise InputError(
                f"The {rows} observations after the intervention are too few to look for a break with a window of "
                f"{bandwidth:.3g}. Widen the break bandwidth, use fewer lags or series, or choose an earlier date."
            )
        blocks: list[list[list[WeightBlock]]] = [[[], []] for _ in range(3)]
        masses = []
        for first in range(0, len(self.taus), _CANDIDATES_PER_BLOCK):
            check_cancelled()
            x = (np.arange(1, rows + 1) - self.taus[first : first + _CANDIDATES_PER_BLOCK, None] - 0.5) / reach
            weights = kernel_weights("epanechnikov", x)
            masses.append(weights.sum(axis=1))
            weights /= masses[-1][:, None]
            for power, (left, right) in enumerate(blocks):
                left.append(WeightBlock.of(weights * x**power * (x < 0)))
                right.append(WeightBlock.of(weights * x**power * (x > 0)))
        self.mass = np.concatenate(masses)
        self.windows = [Windows(left + right) for left, right in blocks]
        # The regression always has a constant, so centring is free even where the model itself has none.
        self.centre = system.values[system.split :].mean(axis=0)

    def __call__(self, levels: Array) -> Array:
        """(draws, J)."""
        p, line = self.system.series_count, self.line
        moments = np.empty((self.width, self.width, len(levels), len(self.taus)))
        for piece in pieces(len(levels), self.system.width * self.system.post_rows):
            self._assemble(self._by_power(self._columns(levels[piece])), moments[:, :, piece])
        first_split = self.width - p - 2 * line
        # Any regressor may be redundant: a dummy can copy the constant of a window, or of one side of it.
        upper = stacks.cholesky(moments, self.width - p, keep_from=first_split)
        pooled = stacks.log_det(stacks.gram(upper[:, -p:]))
        return self.mass * (pooled - stacks.log_det_of_factor(upper[-p:, -p:]))

    def _columns(self, levels: Array) -> Array:
        """(1, X_{t−k}, extras, lagged differences, ΔX_t)."""
        system, p = self.system, self.system.series_count
        columns = system.columns(levels - self.centre, system.split)
        others, lagged = columns[system.short_run - self.others : system.short_run], columns[system.short_run :][:p]
        return np.concatenate([np.ones_like(columns[:1]), lagged, others, columns[-p:]])

    def _by_power(self, columns: Array) -> list[Array]:
        """The moments weighted by w, wx and wx², to the left of each τ and then to the right. Only L carries an x."""
        plain, by_x, by_square = self.windows
        line_rows = np.empty((self.line, *columns.shape[:2], by_x.count))
        return [
            window_moments(columns, plain),
            window_moments(columns, by_x, line_rows),
            window_moments(columns[: self.line], by_square),
        ]

    def _assemble(self, by_power: list[Array], moments: Array) -> None:
        """Fills in the upper triangle for the regressors (others, L, L · 1{x > 0}, ΔX_t)."""
        line, others = self.line, self.others
        left, right = zip(*(np.split(_symmetric(moments), 2, axis=-1) for moments in by_power), strict=True)
        both = [*map(np.add, left, right)]
        groups = [(slice(line, line + others), 0, False)]
        groups += [(slice(0, line), power, split) for split in (False, True) for power in (0, 1)]
        groups += [(slice(line + others, len(both[0])), 0, False)]
        edges = np.cumsum([0] + [group.stop - group.start for group, _, _ in groups])
        for i, (rows, row_power, row_split) in enumerate(groups):
            for j, (columns, column_power, column_split) in enumerate(groups[i:], i):
                source = (right if row_split or column_split else both)[row_power + column_power]
                in_order = rows.start <= columns.start
                block = source[rows, columns] if in_order else stacks.transposed(source[columns, rows])
                moments[edges[i] : edges[i + 1], edges[j] : edges[j + 1]] = block


def _symmetric(moments: Array) -> Array:
    for i in range(1, len(moments)):
        moments[i, :i] = moments[:i, i]
    return moments


def _experiment(problem: Problem) -> Experiment:
    system, rank = problem.system, problem.rank
    scores = _BreakScores(system, problem.tuning.break_bandwidth)
    observed = scores(system.observed(system.split))[0]
    return Experiment(
        statistic=float(observed.max()),
        scores=observed,
        score_rows=system.split - 1.0 + scores.taus,
        null_model=constant_model(system, system.split, rank),
        resample=wild,
        statistic_of=lambda levels: scores(levels).max(axis=1),
        numbers_per_draw=system.numbers_per_draw(system.post_rows) + scores.width**2 * len(scores.taus),
    )


SMOOTHNESS = Hypothesis(
    key=TestKey("calibrated", "smoothness"),
    title="Smoothness",
    null="no jump or kink",
    question="Was there a jump or a kink later on?",
    if_rejected=Interpretation(
        "Rejects smoothness",
        "The model after the intervention has a jump or a kink. The date is an estimate, and there may be more than "
        "one break.",
    ),
    if_not_rejected=Interpretation(
        "Does not reject",
        "A jump at the intervention itself, or close to either end of the period, is outside this test's view, and a "
        "kink is hard to see in samples of usual size.",
    ),
    build=_experiment,
    seconds_per_draw=lambda cost: cost.splits + cost.later_rows * cost.row,
    dates_a_break=True,
)
