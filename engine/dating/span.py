"""A run of rows in which one change is sought, and where in it that change fits best."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from engine.dating.jumps import Jump, lasting_jump
from engine.dating.ratios import Cuts, Ratios, Steps
from engine.dating.steady import Steady
from engine.inference.problem import Problem
from engine.model.stacks import Array
from engine.model.system import Stretch, System

TRIMMED = 0.1  # no regime is shorter than this share of the sample
CLEAR_JUMP = 0.02  # a jump with a smaller p-value settles the date
_GRID = 201  # dates for a step in the level, whose ratio falls quickly with each row of error
_COARSE_EVERY, _PAIRED_EVERY = 4, 10  # of those, for the other shapes and for a first choice of two steps
_CLEAR_PAIR = 10.0  # the lead in Schwarz's criterion that also pays for the search of a second date
_MOST_CUTS = 5000  # at a time


class Shape(Enum):
    LEVEL = auto()
    RELATION = auto()
    LEVEL_DRIFT = auto()
    RELATION_DRIFT = auto()

    @property
    def drifts(self) -> bool:
        return self in (Shape.LEVEL_DRIFT, Shape.RELATION_DRIFT)


@dataclass(frozen=True)
class Location:
    """Rows are the sample's, and each is the last of the old regime."""

    row: int
    earliest: int
    latest: int
    drift_lead: float  # by how much a drift beats a step on Schwarz's criterion
    jump: float | None = None  # in usual moves, if the gap jumped there
    paired_in: Stretch | None = None  # the rows in which it was found together with another step

    @property
    def drifts(self) -> bool:
        return self.drift_lead > 0


def shortest_regime(system: System) -> int:
    """Returns the regression rows that a regime must have."""
    return max(math.ceil(TRIMMED * system.rows), system.rows_needed)


def rows_to_search(system: System) -> int:
    """Returns the fewest rows that can hold two regimes."""
    return 2 * (shortest_regime(system) + system.lags)


def part_of(problem: Problem, stretch: Stretch, split: int) -> Problem:
    """Returns the problem of those rows alone. Their first k serve as lags, so a jump at the start is left out."""
    return Problem(problem.system.part(stretch, split), problem.pivots, known_weights=problem.known_weights)


class Span:
    def __init__(self, whole: Problem, stretch: Stretch) -> None:
        self.stretch, lags = stretch, whole.system.lags
        self.steady = Steady(part_of(whole, stretch, stretch.stop))
        self.first = shortest_regime(whole.system)
        self.last = self.steady.rows - self.first - lags
        self.offset = stretch.start + lags - 1  # from a cut to the sample's last row of the old regime
        self.grid: Cuts = np.unique(np.linspace(self.first, self.last, _GRID).round().astype(np.intp))
        self.coarse = np.union1d(self.grid[::_COARSE_EVERY], self.last)
        self._apart = self.first + lags
        paired = np.arange(0, len(self.grid), _PAIRED_EVERY)
        self._pairs = paired[np.array(np.nonzero(self.grid[paired] - self.grid[paired, None] >= self._apart))]

    @classmethod
    def of(cls, whole: Problem, stretch: Stretch) -> "Span | None":
        """Returns None where the rows are too few, or a series is flat or copies another in them."""
        if stretch.rows < rows_to_search(whole.system):
            return None
        try:
            with np.errstate(all="ignore"):
                span = cls(whole, stretch)
        except np.linalg.LinAlgError:
            return None
        return span if np.isfinite(span.steady.fit.pi).all() else None

    @cached_property
    def jump(self) -> Jump | None:
        return lasting_jump(self.steady, self.first, self.last)

    @property
    def clear_jump(self) -> Jump | None:
        return self.jump if self.jump and self.jump.p_value <= CLEAR_JUMP else None

    @cached_property
    def observed(self) -> Ratios:
        return Ratios(self.steady, self.steady.observed)

    def ratios(self, shape: Shape, cuts: Cuts) -> Array:
        """Returns the data's likelihood ratios for a change of that shape at each cut."""
        ratios, found = self.observed, []
        for some in np.array_split(cuts, math.ceil(len(cuts) / _MOST_CUTS)):
            if shape.drifts:
                found.append(ratios.drift(some, weights_too=shape is Shape.RELATION_DRIFT))
            else:
                found.append(ratios.level(ratios.steps(some)) if shape is Shape.LEVEL else ratios.relation(some))
        return np.nan_to_num(np.concatenate(found, axis=1)[0])

    def best_pair(self, ratios: Ratios, steps: Steps) -> tuple[Array, Cuts]:
        """Returns each draw's largest ratio for two steps on the grid, 0 if two do not fit in, and their cuts (2, draws).

        The best of a few pairs is improved by moving each step in turn.
        """
        draws = np.arange(steps.own.shape[2])
        if not self._pairs.size:
            return np.zeros(len(draws)), np.full((2, len(draws)), self.first)
        best = self._pairs[:, ratios.two_levels(steps, *self._pairs[:, None]).argmax(axis=1)]
        for moved in range(2):
            tried = np.repeat(best[..., None], 2 * _PAIRED_EVERY + 1, axis=2)
            tried[moved] = np.clip(tried[moved] + np.arange(-_PAIRED_EVERY, _PAIRED_EVERY + 1), 0, len(self.grid) - 1)
            found = ratios.two_levels(steps, *tried) * (self.grid[tried[1]] - self.grid[tried[0]] >= self._apart)
            best = tried[:, draws, found.argmax(axis=1)]
        return found.max(axis=1), self.grid[best]

    def penalty(self, shape: Shape) -> float:
        """Schwarz's (1978), for the coefficients that the shape adds."""
        columns = 1 if shape in (Shape.LEVEL, Shape.LEVEL_DRIFT) else self.steady.weight_columns + 1
        return self.steady.rank * columns * math.log(self.steady.rows)

    @cached_property
    def merits(self) -> dict[Shape, float]:
        """The best penalised ratio of each shape on the grid."""
        return {shape: float(self.ratios(shape, self.grid).max()) - self.penalty(shape) for shape in Shape}

    def locate(self, coverage: float) -> Location:
        """Returns the best date for the shape that fits best."""
        if jump := self.clear_jump:
            row = self.offset + jump.cut
            return Location(row, row, row, -math.inf, jump.size)
        step, drift = (max(self.merits[each] for each in Shape if each.drifts == kind) for kind in (False, True))
        ratios = self.ratios(max(self.merits, key=self.merits.__getitem__), self._cuts)
        return Location(*self._dates(ratios, coverage), drift - step)

    def proposals(self, coverage: float) -> list[Location]:
        """Returns the best date, or two where two steps fit better than any one change."""
        ratio, cuts = self.best_pair(self.observed, self.observed.steps(self.grid))
        lead = ratio[0] - 2 * self.penalty(Shape.LEVEL) - max(self.merits.values())
        if self.clear_jump or not ratio[0] or not lead > 0:
            return [self.locate(coverage)]
        paired_in, steps = self.stretch if lead > _CLEAR_PAIR else None, self.observed.steps(self._cuts)
        positions, pair, found = np.arange(len(self._cuts))[None], cuts[:, 0] - self.first, []
        for moved, direction in ((0, 1), (1, -1)):
            other = pair[1 - moved]
            ratios = self.observed.two_levels(steps, positions, np.full_like(positions, other))[0]
            ratios = np.nan_to_num(ratios) * (direction * (other - positions[0]) >= self._apart)
            pair[moved] = ratios.argmax()
            found.append(Location(*self._dates(ratios, coverage), -math.inf, paired_in=paired_in))
        return found

    @property
    def _cuts(self) -> Cuts:
        return np.arange(self.first, self.last + 1)

    def _dates(self, ratios: Array, coverage: float) -> tuple[int, int, int]:
        """The best row, and the first and last that a likelihood ratio does not reject (Hansen, 2000)."""
        kept = self._cuts[ratios >= ratios.max() + 2 * math.log(1 - math.sqrt(coverage))]
        # An interval that reaches the end of the search has no known end.
        earliest = self.stretch.start if kept[0] == self.first else self.offset + int(kept[0])
        latest = self.stretch.stop - 2 if kept[-1] == self.last else self.offset + int(kept[-1])
        return self.offset + self.first + int(ratios.argmax()), earliest, latest
