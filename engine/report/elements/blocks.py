"""Descriptions of tables and figures, free of any medium."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

import numpy as np
from numpy.typing import NDArray

from engine.data.table import Frequency
from engine.model.stacks import Array

Value = str | int | float | np.datetime64 | None

# Okabe and Ito's colours, which colour-blind readers can tell apart. Their blue is kept for the estimate itself.
# The last three are not theirs: they let ten series share a chart.
OTHER_COLOURS = ("#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999999", "#B8A800", "#882255", "#8C613C", "#7B68EE")


class Kind(Enum):
    """How a column's numbers are shown. Text and dates look the same in any column."""

    TEXT = auto()
    WHOLE = auto()
    NUMBER = auto()  # about four significant digits, whatever the size
    ROUNDED = auto()  # three significant digits, for reading at a glance
    EXACT = auto()  # every digit that was read
    FIXED = auto()  # three decimals
    P_VALUE = auto()
    DATE = auto()


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = Kind.TEXT
    minor: bool = False  # such as the end of an interval, which is shown more faintly than its estimate


class Entry(float):
    """A number that has a look of its own, for a column that mixes estimates, standard errors and p-values."""

    places: int | None  # decimals; None for scientific notation
    brackets: str  # "()", "[]" or none

    def __new__(cls, value: float, places: int | None, brackets: str = "") -> Self:
        entry = super().__new__(cls, value)
        entry.places, entry.brackets = places, brackets
        return entry


class Shaded(float):
    """A number in a heat map."""

    shade: float  # from −1 to 1
    strong: bool  # set in bold

    def __new__(cls, value: float, shade: float, strong: bool) -> Self:
        cell = super().__new__(cls, value)
        cell.shade, cell.strong = shade, strong
        return cell

    def colour(self, ground: str = "FFFFFF") -> str:
        """As six hexadecimal digits: blue above 0 and orange below, pale enough for text to be read on it."""
        full, share = bytes.fromhex("0072B2" if self.shade > 0 else "D55E00"), 0.6 * abs(self.shade)
        return bytes(round(a + share * (b - a)) for a, b in zip(bytes.fromhex(ground), full, strict=True)).hex().upper()


class Heading(str):
    """The first cell of a row that only names the rows below it."""


@dataclass(frozen=True, eq=False)
class ReportTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]  # None and NaN are empty cells
    note: str = ""
    frequency: Frequency = Frequency.DAILY  # of its dates


class Role(Enum):
    """What a line stands for, which decides how it is drawn."""

    ESTIMATE = auto()
    REFERENCE = auto()  # a baseline or a threshold
    OTHER = auto()  # one of several alike, told apart by colour
    POINTS = auto()
    BARS = auto()  # x has one more entry than y: the bars' edges


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    x: Array  # on a time axis, days since 1970
    y: Array
    role: Role = Role.ESTIMATE
    faint: bool = False  # an estimate that is drawn in grey


@dataclass(frozen=True, eq=False)
class Ribbon:
    """A shaded range, on an x of its own. It has a gap where an end is NaN, and runs off the scale where infinite."""

    label: str
    x: Array
    low: Array
    high: Array

    def pieces(self, floor: float, ceiling: float) -> list[tuple[Array, Array, Array]]:
        """The x, low and high of each unbroken stretch, with both ends held between `floor` and `ceiling`."""
        low, high = np.clip([self.low, self.high], floor, ceiling)
        return [(self.x[run], low[run], high[run]) for run in unbroken(low + high)]


@dataclass(frozen=True)
class Marker:
    """A vertical line."""

    label: str
    x: float
    role: Role = Role.REFERENCE


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    lines: Sequence[Line]
    ribbons: Sequence[Ribbon] = ()  # a later one may lie inside an earlier one
    markers: Sequence[Marker] = ()
    edges: Sequence[tuple[float, float]] = ()  # any number of shaded stretches, such as where estimates are weaker
    y_range: tuple[float, float] | None = None  # set where a spike would otherwise flatten the rest
    edge_label: str = "Edge"  # what the legend calls the shaded stretches
    row_labels: Sequence[str] = ()  # in place of numbers on the y axis, from the top down to y = 1

    def depth(self, ribbon: Ribbon) -> int:
        """How many ribbons, up to this one and with it, lie over its middle."""
        middle, earlier = ribbon.x[len(ribbon.x) // 2], self.ribbons[: list(self.ribbons).index(ribbon)]
        return 1 + sum(bool(each.x[0] <= middle <= each.x[-1]) for each in earlier)


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    panels: Sequence[Panel]
    caption: str = ""
    frequency: Frequency | None = None  # None: x is a plain number, named by `x_label`
    x_label: str = ""
    columns: int = 1


def unbroken(values: Array) -> list[slice]:
    """The runs of finite values."""
    ends = np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(ends[::2], ends[1::2], strict=True)]


def days(dates: NDArray[np.datetime64]) -> Array:
    return dates.astype("datetime64[D]").astype(float)
