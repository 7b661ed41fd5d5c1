"""What a comparison returns: one row a pair."""

import math
from dataclasses import dataclass

from engine.answer.finding import Finding
from engine.answer.interval import Estimate
from engine.comparison.plan import Pair, Pairing, common_settings
from engine.data.table import Frequency
from engine.effect.course import Course
from engine.model.stacks import Array
from engine.settings import Settings
from engine.support.notices import Notice


@dataclass(frozen=True)
class Side:
    """Each is None where no relation is shown on this side of the date, or the data leave it open."""

    rows: int
    pass_through: Estimate | None = None
    half_life: Estimate | None = None


@dataclass(frozen=True, eq=False)
class Measured:
    """What is kept of a pair's analysis. Effects are in the units analysed."""

    before: Side
    after: Side
    logged: bool
    unit: str  # of the affected series itself
    effect: Estimate
    p_value: float
    course: Course
    path: Array  # (4, points): days since 1970, the effect and the ends of its band; a long one is thinned
    finding: Finding
    change_p: float  # of the overall test; NaN without a relation or a verdict
    change_draws: int
    doubt: Notice | None


@dataclass(frozen=True, eq=False)
class Row:
    pair: Pair
    measured: Measured | None = None
    refusal: Notice | None = None  # why nothing was measured
    q_value: float = math.nan  # both are NaN until every row is there
    change_q: float = math.nan


@dataclass(frozen=True, eq=False)
class Comparison:
    settings: Settings  # those common to all pairs
    pairing: Pairing
    frequency: Frequency
    rows: tuple[Row, ...]  # in the order of the series; during a run, those finished
    version: str
    steps: tuple[str, ...] = ()  # how the series were prepared, in sentences

    def is_for(self, settings: Settings, pairing: Pairing | None) -> bool:
        return (self.settings, self.pairing) == (common_settings(settings, pairing), pairing)

    @property
    def analysed(self) -> list[tuple[Row, Measured]]:
        return [(row, row.measured) for row in self.rows if row.measured]

    @property
    def by_effect(self) -> list[Row]:
        """The highest first, and refused pairs last."""
        return sorted(self.rows, key=lambda row: -row.measured.effect.estimate if row.measured else math.inf)

    def moved(self, row: Row) -> bool:
        return row.q_value <= self.settings.level

    def changed(self, row: Row) -> bool:
        return bool(row.measured and row.measured.finding is Finding.CHANGED and row.change_q <= self.settings.level)
