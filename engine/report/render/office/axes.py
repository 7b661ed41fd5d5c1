"""The axes of a native chart.

Office shades areas only where all series share one column of x. That is a date axis where Excel's calendar reaches, and
else an even row of labelled categories.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.periods import period_label
from engine.data.table import Frequency
from engine.model.stacks import Array
from engine.report.elements.formats import large_unit
from engine.report.elements.scales import round_step
from engine.report.render.office.basics import EXCEL_EPOCH, FIRST_EXCEL_DAY, fixed_format

_YEAR = 365.2425
_MONTHS = {Frequency.MONTHLY: 1, Frequency.QUARTERLY: 3, Frequency.ANNUAL: 12}
_MOST_CATEGORIES = 60_000


@dataclass(frozen=True)
class ValueAxis:
    low: float
    high: float
    step: float
    number_format: str

    @classmethod
    def around(cls, low: float, high: float, most: int = 6) -> "ValueAxis":
        step = round_step(high - low, most)
        low, high = math.floor(low / step) * step, max(math.ceil(high / step), math.floor(low / step) + 1) * step
        size = max(-low, high)
        unit, word = large_unit(size)
        places = max(0, round(math.log10(unit)) - math.floor(math.log10(step)))
        style = "0.0E+00" if places > 6 or size >= 1e15 else fixed_format(places, unit, word)
        return cls(low, high, step, f"{style};-{style};0" if word else style)


@dataclass(frozen=True, eq=False)
class SharedAxis:
    grid: Array  # whole numbers: the positions at which every series has a value
    position: Callable[[Array], Array]  # of an x
    step: int  # between ticks
    labels: Sequence[str] = ()  # of categories; a date axis has none
    unit: str = ""  # of a date axis's step: days, months or years
    start: float = 0.0  # of a date axis: its first tick

    @property
    def number_format(self) -> str:
        return {"years": "yyyy", "months": "yyyy\\-mm"}.get(self.unit, "yyyy\\-mm\\-dd")


def shared_axis(xs: Array, ends: Array, frequency: Frequency | None, ticks: int) -> SharedAxis:
    """For series at `xs`, with shaded areas that start or stop at `ends`, and room for about so many ticks."""
    first, last = float(xs.min()), float(xs.max())
    if frequency is None:
        return _plain_categories(xs, first, last, ticks)
    if frequency is Frequency.UNDATED or _day(first).astype("datetime64[Y]") < FIRST_EXCEL_DAY:
        return _period_categories(first, last, frequency, ticks)
    # An area slopes to nothing at the next date, so that date is put just one day away.
    beside = np.clip(np.concatenate([ends - 1, ends, ends + 1]), first, last)
    grid, span = np.unique(np.round(np.append(xs, beside))) + EXCEL_EPOCH, last - first
    if span > 4 * _YEAR or frequency is Frequency.ANNUAL:
        unit, start, step = "years", _day(first).astype("datetime64[Y]"), round_step(max(1, span / _YEAR), ticks + 3)
    elif span > 120 or frequency in _MONTHS:
        unit, start = "months", _day(first).astype("datetime64[M]")
        step = next(
            each
            for each in (1, 2, 3, 6, 12, 24)
            if each == 24 or (each >= _MONTHS.get(frequency, 1) and span / each <= ticks * _YEAR / 12)
        )
    else:
        unit, start, step = "days", _day(first), span / (ticks - 1)
    first_tick = float(start.astype("datetime64[D]").astype(int)) + EXCEL_EPOCH
    return SharedAxis(
        grid.astype(float), lambda x: x + EXCEL_EPOCH, max(1, math.ceil(step)), unit=unit, start=first_tick
    )


def _day(x: float) -> np.datetime64:
    return np.datetime64(round(x), "D")


def _period_categories(first: float, last: float, frequency: Frequency, ticks: int) -> SharedAxis:
    months = _MONTHS.get(frequency)
    length = months * _YEAR / 12 if months else math.ceil((last - first + 1) / _MOST_CATEGORIES)

    def position(x: Array) -> Array:
        exact = (x - first) / length
        return np.where(np.abs(exact - exact.round()) < 0.15, exact.round(), exact)  # months differ in length

    grid = np.arange(round((last - first) / length) + 1)
    dates = _day(first).astype("datetime64[M]") + months * grid if months else _day(first) + int(length) * grid
    per_year = 12 // months if months and len(grid) * months > 48 else 1
    step = per_year * math.ceil(round_step(len(grid) / per_year, ticks))
    return SharedAxis(grid.astype(float), position, step, [period_label(date, frequency) for date in dates])


def _plain_categories(xs: Array, first: float, last: float, ticks: int) -> SharedAxis:
    whole = bool((xs == xs.round()).all()) and last - first < _MOST_CATEGORIES
    length = 1.0 if whole else round_step(last - first or 1.0, 400)
    start = math.floor(first / length)
    grid = np.arange(math.ceil(last / length) - start + 1, dtype=float)
    labels = [f"{(start + each) * length:.6g}" for each in grid]
    return SharedAxis(grid, lambda x: x / length - start, math.ceil(round_step(len(grid), ticks + 2)), labels)
