"""Dates at which the gap left its old range, or became far wilder or calmer.

Each date is judged by the rows before it and a few after it, so no relation need hold over the whole sample. Neither
look is a test: in real series a stormy spell does the same while the relation holds. Their strength is set against
ordinary real pairs, and their intervals are Hansen's (2000).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.dating.ratios import Cuts
from engine.dating.search_window import not_rejected, shortest_shift
from engine.dating.shifts import constant_and_trend
from engine.inference.problem import Problem
from engine.model.stacks import Array
from engine.thresholds import USUAL_DEPARTURE, USUAL_UNREST

_MOST_CUTS = 400
_PEAKS = 5
_EDGE = 5  # rows at either end, which an interval does not reach
_FEW_ROWS = 10  # a ratio of means over so few is large by chance, and is shrunk
_FLOOR = 1e-3  # of the typical size: a gap that stood still is left by a large ratio, not an infinite one


@dataclass(frozen=True)
class SpreadChange:
    kind: str  # departure, wilder or calmer
    row: int  # the last of the old regime
    earliest: int
    latest: int
    ratio: float  # of the gap's new size to its old one
    score: float  # in standard deviations of the strongest such change in an ordinary pair
    series: int | None = None  # the one that left the others; then `ratio` has the sign of its move


def spread_changes(problem: Problem, first: int, coverage: float) -> list[SpreadChange]:
    """Returns the few strongest of each kind, with at least `first` rows in the old regime."""
    rows = problem.system.rows
    horizon = shortest_shift(rows)
    cuts = np.unique(np.linspace(first, rows - horizon, _MOST_CUTS).round().astype(int))
    found = [*_departures(problem, cuts, horizon, coverage), *_unrest(problem, cuts, 2 * horizon, coverage)]
    return [each for each in found if math.isfinite(each.score)]


def _regression(problem: Problem) -> tuple[Array, Array]:
    """The gaps' targets (T, r), and what explains them: nothing but a constant and any trend, if they are known."""
    system, pivots = problem.system, list(problem.pivots)
    fixed = constant_and_trend(system)
    if (known := problem.known_weights) is not None:
        return system.values @ known @ np.linalg.inv(known[pivots]), fixed
    return system.values[:, pivots], np.hstack([fixed, np.delete(system.values, pivots, axis=1)])


def _departures(problem: Problem, cuts: Cuts, horizon: int, coverage: float) -> Iterator[SpreadChange]:
    """The gap from the relation of all earlier rows: its root mean square over the horizon, against that so far."""
    targets, regressors = _regression(problem)
    table, count = np.hstack([regressors, targets]), regressors.shape[1]
    sums = np.cumsum(table[:, :, None] * table[:, None], axis=0)
    before, ahead = sums[cuts - 1], sums[cuts + horizon - 1] - sums[cuts - 1]
    slopes = np.linalg.pinv(before[:, :count, :count], rcond=1e-13, hermitian=True) @ before[:, :count, count:]
    weights = np.concatenate([-slopes, np.tile(np.eye(targets.shape[1]), (len(cuts), 1, 1))], axis=1)
    old, new = (np.einsum("cir,cij,cjr->cr", weights, each, weights) for each in (before, ahead))
    old = np.maximum(old / (cuts - count)[:, None], _FLOOR**2)
    ratios = np.sqrt(np.maximum(new / horizon / old, _FLOOR**2))
    # A relation from few rows is left by chance more often.
    scores = _score(np.log(ratios.max(axis=1)) * np.sqrt(cuts / (cuts + horizon)), USUAL_DEPARTURE)
    for at in _peaks(scores, cuts, horizon):
        relation, cut = ratios[at].argmax(), cuts[at]
        gap = table[: cut + horizon] @ weights[at, :, relation]
        if ratios[at, relation] > 1:
            squares = gap**2 / old[at, relation]
            row, earliest, latest = _dated(
                np.maximum(squares, _FLOOR), max(cuts[0], cut - horizon), len(gap) - 1, coverage, 1
            )
            ratio = math.copysign(math.sqrt(squares[row + 1 :].mean()), gap[row + 1 :].mean())
            yield SpreadChange("departure", row, earliest, latest, ratio, float(scores[at]), problem.pivots[relation])


def _unrest(problem: Problem, cuts: Cuts, horizon: int, coverage: float) -> Iterator[SpreadChange]:
    """The gap's mean absolute move over the horizon after a date, against that before it."""
    targets, regressors = (np.diff(each, axis=0) for each in _regression(problem))
    moves = targets - regressors @ np.linalg.lstsq(regressors, targets)[0]
    moves = np.abs(moves - np.median(moves, axis=0))
    sizes = (moves / np.maximum(moves.mean(axis=0), 1e-300)).mean(axis=1)
    sizes = np.maximum(np.append(sizes[0], sizes), _FLOOR)
    sums = np.append(0, sizes.cumsum())
    starts, stops = np.maximum(cuts - horizon, 0), np.minimum(cuts + horizon, len(sizes))
    logs = np.log((sums[stops] - sums[cuts]) / (stops - cuts) * (cuts - starts) / (sums[cuts] - sums[starts]))
    rows = 2 / (1 / (stops - cuts) + 1 / (cuts - starts))
    scores = _score(np.abs(logs) * np.sqrt(rows / (rows + _FEW_ROWS)), USUAL_UNREST)
    for at in _peaks(scores, cuts, horizon):
        start, cut, near = starts[at], cuts[at], sizes[starts[at] : stops[at]]
        first, last = max(cuts[0], cut - horizon // 2), min(cuts[-1], cut + horizon // 2)
        row, earliest, latest = (start + each for each in _dated(near, first - start, last - start, coverage, 2))
        ratio = float(sizes[row + 1 : stops[at]].mean() / sizes[start : row + 1].mean())
        yield SpreadChange("wilder" if ratio > 1 else "calmer", row, earliest, latest, ratio, float(scores[at]))


def _score(statistics: Array, usual: tuple[float, float]) -> Array:
    return (statistics - usual[0]) / usual[1]


def _peaks(scores: Array, cuts: Cuts, apart: int) -> Iterator[int]:
    """The places of the highest scores that are the highest within `apart` rows."""
    near = np.abs(cuts[:, None] - cuts) <= apart
    peaks = np.flatnonzero(scores >= np.where(near, scores, -np.inf).max(axis=1))
    yield from peaks[np.argsort(-scores[peaks], kind="stable")][:_PEAKS].tolist()


def _dated(sizes: Array, first: int, last: int, coverage: float, shape: int) -> tuple[int, int, int]:
    """The last row before their mean changes, with first…last rows in the old regime, and its interval.

    The likelihood is that of χ² variables with `shape` degrees of freedom: squares of normal ones, or the sizes of
    Laplace ones. Neighbouring rows repeat each other, so it is divided by their long-run variance.
    """
    rows, sums = len(sizes), sizes.cumsum()
    cuts = np.arange(min(first, _EDGE), max(last, rows - _EDGE) + 1)
    old, new = sums[cuts - 1] / cuts, (sums[-1] - sums[cuts - 1]) / (rows - cuts)
    ratios = -shape * (cuts * np.log(old) + (rows - cuts) * np.log(new))
    best = np.where((first <= cuts) & (cuts <= last), ratios, -np.inf).argmax()
    swings = sizes / np.where(np.arange(rows) < cuts[best], old[best], new[best]) - 1
    memory = np.clip(swings[1:] @ swings[:-1] / max(swings @ swings, 1e-300), 0, 0.95)
    inflation = max(1, shape * swings.var() / 2) * (1 + memory) / (1 - memory)
    kept = cuts[not_rejected(np.minimum(ratios, ratios[best]) / inflation, coverage)]
    return int(cuts[best]) - 1, int(kept[0]) - 1, int(kept[-1]) - 1
