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
from engine.thresholds import SAME_EVENT, USUAL_DEPARTURE, USUAL_UNREST

_MOST_CUTS = 200
_MOST_OF_A_KIND = 5
_EDGE = 5  # rows at either end, which an interval does not reach
_FEWEST_SPARE_ROWS = 3  # on either side of a date, beyond those that its weights take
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
    series: int | None = None  # the one that left the others, if the gap went to one side
    rose: bool | None = None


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
    weights = _gap_weights(before, count)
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
            later, ratio = gap[row + 1 :], math.sqrt(squares[row + 1 :].mean())
            side = (problem.pivots[relation], bool(later.mean() > 0)) if abs(later.mean()) > later.std() else ()
            yield SpreadChange("departure", row, earliest, latest, ratio, float(scores[at]), *side)


class _Moves:
    """The gap's moves, with the weights that fit a given run of rows. Those of the whole sample may fit none."""

    def __init__(self, problem: Problem) -> None:
        targets, regressors = (np.diff(each, axis=0) for each in _regression(problem))
        regressors = np.column_stack([np.ones(len(targets)), regressors[:, regressors.std(axis=0) > 1e-9]])
        self.count, table = regressors.shape[1], np.hstack([regressors, targets])
        self._table = np.vstack([table[:1], table])
        self._sums = np.cumsum(self._table[:, :, None] * self._table[:, None], axis=0)
        self._sums = np.concatenate([np.zeros_like(self._sums[:1]), self._sums])
        self._typical = np.maximum(np.abs(targets - regressors @ np.linalg.lstsq(regressors, targets)[0]).mean(0), 1e-9)

    def weights(self, starts: Cuts, stops: Cuts) -> Array:
        return _gap_weights(self._sums[stops] - self._sums[starts], self.count) / self._typical

    def sizes(self, start: int, stop: int, weights: Array) -> Array:
        return np.maximum(np.abs(self._table[start:stop] @ weights).mean(axis=1), _FLOOR)

    def mean_sizes(self, starts: Cuts, stops: Cuts) -> Array:
        """Of each run with its own weights, allowing for their number."""
        means = [self.sizes(*run).mean() for run in zip(starts, stops, self.weights(starts, stops), strict=True)]
        return means / np.sqrt(1 - self.count / (stops - starts))

    def ratios(self, starts: Cuts, cuts: Cuts, stops: Cuts) -> Array:
        return self.mean_sizes(cuts, stops) / self.mean_sizes(starts, cuts)


def _unrest(problem: Problem, cuts: Cuts, horizon: int, coverage: float) -> Iterator[SpreadChange]:
    """The gap's mean absolute move over the horizon after a date, against that before it.

    A crisis may come in stages, so each further date is judged by the rows on its own side of those already found.
    """
    moves, rows = _Moves(problem), problem.system.rows
    fewest = max(moves.count + _FEWEST_SPARE_ROWS, math.ceil(SAME_EVENT * rows))
    horizon = max(horizon, 2 * fewest)
    starts, stops = np.maximum(cuts - horizon, 0), np.minimum(cuts + horizon, rows)
    ratios: Array = np.ones(len(cuts))
    stale = ratios > 0
    for _ in range(_MOST_OF_A_KIND):
        if not (room := np.minimum(cuts - starts, stops - cuts) >= fewest).any():
            return
        starts, cuts, stops, ratios, stale = starts[room], cuts[room], stops[room], ratios[room], stale[room]
        ratios[stale] = moves.ratios(starts[stale], cuts[stale], stops[stale])
        spare = 2 / (1 / (stops - cuts - moves.count) + 1 / (cuts - starts - moves.count))
        scores = _score(np.abs(np.log(ratios)) * np.sqrt(spare / (spare + _FEW_ROWS)), USUAL_UNREST)
        at = scores.argmax()
        start, cut, stop = starts[at], cuts[at], stops[at]
        calm = (starts, cuts) if ratios[at] > 1 else (cuts, stops)
        near = moves.sizes(start, stop, moves.weights(calm[0][at], calm[1][at]))
        first, last = max(cuts[0], start + fewest, cut - horizon // 2), min(cuts[-1], stop - fewest, cut + horizon // 2)
        row, earliest, latest = (int(start + each) for each in _dated(near, first - start, last - start, coverage, 2))
        ratio = float(moves.ratios(starts[[at]], np.array([row + 1]), stops[[at]])[0])
        yield SpreadChange("wilder" if ratio > 1 else "calmer", row, earliest, latest, ratio, float(scores[at]))
        stale = (starts <= row) & (row < stops)
        starts, stops = np.where(stale & (row < cuts), row + 1, starts), np.where(stale & (cuts <= row), row + 1, stops)


def _gap_weights(moments: Array, count: int) -> Array:
    """Those (…, columns, r) that leave the residuals of the later columns on the first `count`."""
    slopes = np.linalg.pinv(moments[..., :count, :count], rcond=1e-13, hermitian=True) @ moments[..., :count, count:]
    gaps = slopes.shape[-1]
    return np.concatenate([-slopes, np.broadcast_to(np.eye(gaps), (*slopes.shape[:-2], gaps, gaps))], axis=-2)


def _score(statistics: Array, usual: tuple[float, float]) -> Array:
    return (statistics - usual[0]) / usual[1]


def _peaks(scores: Array, cuts: Cuts, apart: int) -> Iterator[int]:
    """The places of the highest scores that are the highest within `apart` rows."""
    near = np.abs(cuts[:, None] - cuts) <= apart
    peaks = np.flatnonzero(scores >= np.where(near, scores, -np.inf).max(axis=1))
    yield from peaks[np.argsort(-scores[peaks], kind="stable")][:_MOST_OF_A_KIND].tolist()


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
