"""Descriptions of tables and figures, free of any medium."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from engine.data.table import Frequency
from engine.model.stacks import Array

Value = str | int | float | np.datetime64 | None

# Okabe and Ito's colours, which colour-blind readers can tell apart. Their blue is kept for the estimate itself.
OTHER_COLOURS = ("#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999999", "#B8A800")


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


@dataclass(frozen=True, eq=False)
class Ribbon:
    """A shaded range."""

    label: str
    x: Array
    low: Array
    high: Array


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
    ribbons: Sequence[Ribbon] = ()  # each inside the one before
    markers: Sequence[Marker] = ()
    edges: Sequence[tuple[float, float]] = ()  # stretches where the estimates are weaker
    y_range: tuple[float, float] | None = None  # set where a spike would otherwise flatten the rest


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    panels: Sequence[Panel]
    caption: str = ""
    frequency: Frequency | None = None  # None: x is a plain number, named by `x_label`
    x_label: str = ""
    columns: int = 1


def days(dates: NDArray[np.datetime64]) -> Array:
    return dates.astype("datetime64[D]").astype(float)
