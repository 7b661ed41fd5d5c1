"""Named columns, as statistical programs and pandas hold them -> a grid with the names on top."""

import datetime
import numbers
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np

from engine.data.dates.labels import YEARS
from engine.data.grid import Cell, Grid
from engine.data.limits import check_extent
from engine.support.errors import InputError

Column = tuple[str, Sequence[Cell]]

_PERIOD_LETTERS = {2: "H", 4: "Q", 12: "M"}


def grid_of_columns(columns: Sequence[Column], sheet: str = "") -> Grid:
    rows = max((len(cells) for _, cells in columns), default=0)
    check_extent(rows, len(columns))
    grid = np.empty((rows + 1, len(columns)), dtype=object)
    for index, (name, cells) in enumerate(columns):
        if len(cells) != rows:
            raise ValueError("columns of different lengths")
        grid[:, index] = [name.strip(), *cells]
    return Grid(grid, sheet, headed=True)


def cells_of(values: Any) -> list[Cell]:
    """From a NumPy array of any type."""
    if values.dtype.kind == "M":
        return [_cell(moment) for moment in values.astype("datetime64[s]").tolist()]
    if values.dtype.kind in "biuf":
        # Through text, single precision gives the 7.695 that Stata shows and not 7.695000171661377.
        floats = (values.astype(str) if values.dtype == np.float32 else values).astype(np.float64)
        return ["" if number != number else number for number in floats.tolist()]
    return [_cell(value) for value in values]


def period_column(year: int, period: int, per_year: float, count: int) -> list[Column]:
    """The dates of a regular calendar. Where it has no known spelling, words that make the reader ask."""
    check_extent(count, 1)
    if per_year == 1:
        return [("date", [str(year + step) for step in range(count)])] if year in YEARS else []
    if per_year not in _PERIOD_LETTERS or year not in YEARS or not 1 <= period <= per_year:
        return unknown_periods(f"{per_year:g} to the year", count)
    steps = (divmod(period - 1 + step, int(per_year)) for step in range(count))
    return [("date", [f"{year + years}{_PERIOD_LETTERS[int(per_year)]}{part + 1}" for years, part in steps])]


def unknown_periods(calendar: str, count: int) -> list[Column]:
    check_extent(count, 1)
    return [("date", [f"period {step + 1} ({calendar})" for step in range(count)])]


def day_column(first: datetime.date, per_week: int, count: int) -> list[Column]:
    """Weeks (1), or days in a week of 5, 6 or 7."""
    check_extent(count, 1)
    steps = np.arange(count)
    if per_week == 1:
        return [("date", cells_of(np.datetime64(first) + 7 * steps))]
    week = "1" * per_week + "0" * (7 - per_week)
    return [("date", cells_of(np.busday_offset([first], steps, weekmask=week)))]


def days_since(epoch: datetime.date, days: Iterable[Cell]) -> list[Cell]:
    start = datetime.datetime.combine(epoch, datetime.time())
    return [_cell(start + datetime.timedelta(seconds=round(86400 * d))) if isinstance(d, float) else d for d in days]


@contextmanager
def refusing_damage(program: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in a parser
        raise InputError(
            f"This {program} file is damaged or of an unknown release. Save it again, or export it as CSV."
        ) from error


def _cell(value: Any) -> Cell:
    if value is None or (isinstance(value, float | Decimal) and value != value):
        return ""
    if isinstance(value, datetime.datetime):
        moment = datetime.datetime.combine(value.date(), value.time())
        return moment if moment.time() != datetime.time() else moment.date()
    if isinstance(value, datetime.date):
        return value
    return float(value) if isinstance(value, numbers.Real | Decimal | np.bool_) else str(value).strip()
