"""A run of rows in which one change is sought, and where in it that change fits best."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from engine.dating.no_break import NoBreakRegression
from engine.dating.ratios import BreakRatios, Cuts, LevelShifts, Steps
from engine.dating.shifts import Shift, lasting_shift
from engine.inference.problem import Problem
from engine.model.stacks import Array
from engine.model.system import Stretch, System
from engine.thresholds import CLEAR_FURTHER_STEP, RIVAL_SHAPE, SHIFT_SETTLES_DATE, SLOW_TO_SHOW

MOST_BREAKS = 5
TRIMMED = 0.1  # no regime is shorter than this share of the sample
_FEWEST_SHIFTED_ROWS = 5
_GRID = 201  # dates for a step in the level, whose ratio falls quickly with each row of error
_COARSE_EVERY, _PAIRED_EVERY = 4, 10  # of those, for the other shapes and for a first choice of two steps
_MOST_CUTS = 5000  # at a time


class BreakShape(Enum):
    LEVEL = auto()
    RELATION = auto()
    LEVEL_DRIFT = auto()
    RELATION_DRIFT = auto()

    @property
    def drifts(self) -> bool:
        return self in (BreakShape.LEVEL_DRIFT, BreakShape.RELATION_DRIFT)

    @property
    def moves_weights(self) -> bool:
        return self in (BreakShape.RELATION, BreakShape.RELATION_DRIFT)


@dataclass(frozen=True)
class BreakLocation:
    """Rows are the sample's, and each is the last of the old regime."""

    row: int
    earliest: int
    latest: int
    drift_lead: float  # by how much a drift beats a step on Schwarz's criterion
    shift: Shift | None = None  # if a series shifted there at once
    together_in: Stretch | None = None  # the rows in which it was found together with other steps

    @property
    def drifts(self) -> bool:
        return self.drift_lead > 0


def shortest_regime(system: System) -> int:
    """Returns the regression rows that a regime must have."""
    return max(math.ceil(TRIMMED * system.rows), system.rows_needed)


def shortest_shift(rows: int) -> int:
    """Returns the rows for which a shift must last in a sample of that length. They need no model of their own."""
    return max(math.ceil(TRIMMED * rows), _FEWEST_SHIFTED_ROWS)


def rows_to_search(system: System) -> int:
    """Returns the fewest rows that can hold two regimes."""
    return 2 * (shortest_regime(system) + system.lags)


def not_rejected(ratios: Array, coverage: float) -> NDArray[np.bool_]:
    """Returns which dates a likelihood ratio keeps, by the critical value of Hansen (2000)."""
    return ratios >= ratios.max() + 2 * math.log(1 - math.sqrt(coverage))


def part_of(problem: Problem, stretch: Stretch, split: int) -> Problem:
    """Returns the problem of those rows alone. Their first k serve as lags, so a jump at the start is left out."""
    return Problem(problem.system.part(stretch, split), problem.pivots, known_weights=problem.known_weights)


class SearchWindow:
    def __init__(self, whole: Problem, stretch: Stretch) -> None:
        self.stretch, lags = stretch, whole.system.lags
        self._problem, self._horizon = part_of(whole, stretch, stretch.stop), shortest_shift(whole.system.rows)
        self.regression = NoBreakRegression(self._problem)
        self.first = shortest_regime(whole.system)
        self.last = self.regression.rows - self.first - lags
        self.offset = stretch.start + lags - 1  # from a cut to the sample's last row of the old regime
        self.grid: Cuts = np.unique(np.linspace(self.first, self.last, _GRID).round().astype(np.intp))
        self.coarse = np.union1d(self.grid[::_COARSE_EVERY], self.last)
        self._apart = self.first + lags
        paired = np.arange(0, len(self.grid), _PAIRED_EVERY)
        self._pairs = paired[np.array(np.nonzero(self.grid[paired] - self.grid[paired, None] >= self._apart))]

    @classmethod
    def of(cls, whole: Problem, stretch: Stretch) -> "SearchWindow | None":
        """Returns None where the rows are too few, or a series is flat or copies another in them."""
        if stretch.rows < rows_to_search(whole.system):
            return None
        try:
            with np.errstate(all="ignore"):
                window = cls(whole, stretch)
        except np.linalg.LinAlgError:
            return None
        return window if np.isfinite(window.regression.fit.pi).all() else None

    @cached_property
    def shift(self) -> Shift | None:
        return lasting_shift(self._problem, self.first, self._last_shift, self._horizon)

    @property
    def clear_shift(self) -> Shift | None:
        """The shift, unless it may be the first rows of a change that arrives slowly."""
        if not (shift := self.shift) or shift.p_value > SHIFT_SETTLES_DATE:
            return None
        return shift if shift.is_sharp or shift.cut > self.last else None

    def place_of(self, shift: Shift, coverage: float) -> BreakLocation:
        dates = self._dates(shift.profile[self.first : self._last_shift + 1], coverage)
        return BreakLocation(*dates, -math.inf, shift)

    @property
    def _last_shift(self) -> int:
        return self.regression.rows - self._horizon

    @cached_property
    def observed(self) -> BreakRatios:
        return BreakRatios(self.regression, self.regression.observed)

    def ratios(self, shape: BreakShape, cuts: Cuts) -> Array:
        """Returns the data's likelihood ratios for a change of that shape at each cut."""
        ratios, found = self.observed, []
        for some in np.array_split(cuts, math.ceil(len(cuts) / _MOST_CUTS)):
            if shape.drifts:
                found.append(ratios.drift(some, weights_too=shape is BreakShape.RELATION_DRIFT))
            else:
                found.append(ratios.level(ratios.steps(some)) if shape is BreakShape.LEVEL else ratios.relation(some))
        return np.nan_to_num(np.concatenate(found, axis=1)[0])

    def best_steps(self, ratios: BreakRatios, steps: Steps) -> tuple[Array, Cuts]:
        """Returns each draw's ratios (draws, 2) for two steps and for up to five, and their cuts (5, draws).

        The best of a few pairs is improved by moving each step in turn, and then the best further steps are added.
        Where one does not fit in, its cut is 0.
        """
        draws = np.arange(steps.own.shape[2])
        totals, cuts = np.zeros((len(draws), 2)), np.zeros((MOST_BREAKS, len(draws)), dtype=np.intp)
        if not self._pairs.size:
            return totals, cuts
        best = self._pairs[:, ratios.two_levels(steps, *self._pairs[:, None]).argmax(axis=1)]
        for moved in range(2):
            tried = np.repeat(best[..., None], 2 * _PAIRED_EVERY + 1, axis=2)
            tried[moved] = np.clip(tried[moved] + np.arange(-_PAIRED_EVERY, _PAIRED_EVERY + 1), 0, len(self.grid) - 1)
            found = ratios.two_levels(steps, *tried) * (self.grid[tried[1]] - self.grid[tried[0]] >= self._apart)
            best = tried[:, draws, found.argmax(axis=1)]
        totals[:], cuts[:2] = found.max(axis=1, keepdims=True), self.grid[best]
        shifts, latest = ratios.shifts(steps).with_step(best[0]), best[1]
        for count in range(2, MOST_BREAKS):
            shifts = shifts.with_step(latest)
            found = ratios.one_more(shifts) * (np.abs(self.grid - cuts[:count, :, None]) >= self._apart).all(axis=0)
            latest = found.argmax(axis=1)
            totals[:, 1] = np.maximum(totals[:, 1], found[draws, latest])
            cuts[count] = self.grid[latest] * (found[draws, latest] > 0)
        return totals, cuts

    def penalty(self, shape: BreakShape) -> float:
        """Schwarz's (1978), for the coefficients that the shape adds."""
        columns = self.regression.weight_columns + 1 if shape.moves_weights else 1
        return self.regression.rank * columns * math.log(self.regression.rows)

    @cached_property
    def penalised_ratios(self) -> dict[BreakShape, float]:
        """The best penalised ratio of each shape on the grid."""
        return {shape: float(self.ratios(shape, self.grid).max()) - self.penalty(shape) for shape in BreakShape}

    @property
    def best_shape(self) -> BreakShape:
        return max(self.penalised_ratios, key=self.penalised_ratios.__getitem__)

    def locate(self, coverage: float) -> BreakLocation:
        """Returns the best date for the shape that fits best."""
        if shift := self.clear_shift:
            return self.place_of(shift, coverage)
        step, drift = (
            max(self.penalised_ratios[each] for each in BreakShape if each.drifts == kind) for kind in (False, True)
        )
        ratios = self.ratios(self.best_shape, self._cuts)
        return BreakLocation(*self._dates(ratios, coverage), drift - step)

    def interval(self, coverage: float) -> tuple[int, int]:
        """Returns the first and last row that any shape allows which fits nearly as well as the best.

        A breakdown often passes for a later step in the level, so one shape's interval alone covers far too seldom.
        """
        best = max(self.penalised_ratios.values())
        rivals = [shape for shape, merit in self.penalised_ratios.items() if merit >= best - RIVAL_SHAPE]
        dates = [
            self._dates(self.ratios(shape, self._cuts) / (SLOW_TO_SHOW if shape.moves_weights else 1), coverage)
            for shape in rivals
        ]
        return min(earliest for _, earliest, _ in dates), max(latest for *_, latest in dates)

    def proposals(self, coverage: float) -> list[BreakLocation]:
        """Returns the best date, or several where steps fit better than any one change."""
        totals, found = self.best_steps(self.observed, self.observed.steps(self.grid))
        two, many = totals[0]
        if self.clear_shift or not two > 0:
            return [self.locate(coverage)]
        penalty, one = self.penalty(BreakShape.LEVEL), max(self.penalised_ratios.values())
        if many - two > penalty + CLEAR_FURTHER_STEP:
            profiles = self._needed_steps(found[found > 0].tolist())
            if (
                len(profiles) > 2
                and profiles[0].max() - len(profiles) * (penalty + CLEAR_FURTHER_STEP) > one - CLEAR_FURTHER_STEP
            ):
                return self._steps_of(profiles, coverage, self.stretch)
        if (lead := two - 2 * penalty - one) <= 0:
            return [self.locate(coverage)]
        profiles = [profile for profile, _ in self._profiles(found[:2, 0].tolist())]
        return self._steps_of(profiles, coverage, self.stretch if lead > CLEAR_FURTHER_STEP else None)

    def _steps_of(self, profiles: list[Array], coverage: float, together_in: Stretch | None) -> list[BreakLocation]:
        dates = sorted(self._dates(each, coverage) for each in profiles)
        return [BreakLocation(*each, -math.inf, together_in=together_in) for each in dates]

    def _needed_steps(self, cuts: list[int]) -> list[Array]:
        """The profiles of those steps that pay for themselves, given the rest."""
        while True:
            profiles, gains = zip(*self._profiles(cuts), strict=True)
            cuts = [self.first + int(each.argmax()) for each in profiles]
            if len(cuts) <= 2 or min(gains) > self.penalty(BreakShape.LEVEL) + CLEAR_FURTHER_STEP:
                return list(profiles)
            del cuts[gains.index(min(gains))]

    def _profiles(self, cuts: list[int]) -> list[tuple[Array, float]]:
        """Moves each step in turn to its best row. Returns its ratios over all rows, and what it adds to the others."""
        ratios, found = self.observed, []
        no_steps = ratios.shifts(ratios.steps(self._cuts))
        for moved in range(len(cuts)):
            others = np.delete(cuts, moved)
            shifts = reduce(LevelShifts.with_step, others[:, None] - self.first, no_steps)
            profile = np.nan_to_num(ratios.one_more(shifts)[0])
            without = profile.min()  # a second step at the date of another adds nothing
            profile *= (np.abs(self._cuts - others[:, None]) >= self._apart).all(axis=0)
            cuts[moved] = self.first + int(profile.argmax())
            found.append((profile, float(profile.max() - without)))
        return found

    @property
    def _cuts(self) -> Cuts:
        return np.arange(self.first, self.last + 1)

    def _dates(self, ratios: Array, coverage: float) -> tuple[int, int, int]:
        """The best row, and the first and last that a likelihood ratio does not reject."""
        kept = self.first + np.flatnonzero(not_rejected(ratios, coverage))
        # An interval that reaches the end of the search has no known end.
        earliest = self.stretch.start if kept[0] == self.first else self.offset + int(kept[0])
        latest = self.stretch.stop - 2 if kept[-1] == self.first + len(ratios) - 1 else self.offset + int(kept[-1])
        return self.offset + self.first + int(ratios.argmax()), earliest, latest
