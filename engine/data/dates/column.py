"""A column of cells as dates: the order of day and month, the century and the meaning of numbers are settled here."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from engine.data.calendars import Fit, fit_calendar, infer_frequency, orderliness, period_starts
from engine.data.dates.centuries import with_centuries
from engine.data.dates.clock import time_of_day
from engine.data.dates.context import spelled_out
from engine.data.dates.counts import EXCEL, SERIALS
from engine.data.dates.labels import NO_YEAR, Kind, Label, parse_label
from engine.data.dates.numeric import Labels, number_text, numeric_readings
from engine.data.dates.weeks import with_week_53, with_weeks_marked
from engine.data.grid import Cell
from engine.data.table import Dates, Frequency

Parts = NDArray[np.int64]  # rows x (kind, year, month, day)

FREQUENCY_OF = {Kind.MONTH: Frequency.MONTHLY, Kind.QUARTER: Frequency.QUARTERLY, Kind.YEAR: Frequency.ANNUAL}
_NOTHING = Label(Kind.NONE, 0)
_POSITIONS = {"dmy": [3, 2, 1], "mdy": [3, 1, 2], "ymd": [1, 2, 3]}  # of the year, the month and the day


@dataclass(frozen=True, eq=False)
class DateColumn:
    """One day (NaT if none) and one kind for each cell. Doubts are carried, not raised: the column may go unused."""

    days: Dates
    kinds: NDArray[np.int64]
    numeric: bool = False  # plain numbers, which could as well be a series
    convention: str = ""  # how numbers were taken, where that deserves a note
    counts: tuple[str, ...] = ()  # what they were taken to count, and then what else they may count
    order: str | None = None
    rivals: tuple["DateColumn", ...] = ()  # other orders that remain possible
    clash: int | None = None  # a row that can be read only in another order
    notes: tuple[str, ...] = ()
    fault: str = ""

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(~np.isnat(self.days))

    @cached_property
    def kind(self) -> Kind:
        """The commonest one."""
        return Kind(int(np.bincount(self.kinds[self.rows], minlength=1).argmax()))

    @cached_property
    def fit(self) -> Fit:
        return fit_calendar(self.days[self.kinds == self.kind])


def read_dates(cells: Sequence[Cell], order: str | None = None, count: str | None = None) -> DateColumn:
    cells = spelled_out(with_weeks_marked(cells))
    known, week_notes = with_week_53({cell: parse_label(cell) for cell in dict.fromkeys(cells)})
    labels = [known[cell] for cell in cells]
    numbers: dict[Cell, str] = {
        cell: text for cell in known if not isinstance(cell, datetime.date) and (text := number_text(cell))
    }
    spelled = sum(label is not None and cell not in numbers for cell, label in zip(cells, labels, strict=True))
    texts = [numbers.get(cell, "") for cell in cells]
    yearless = any(label and label.year == NO_YEAR for label in known.values())
    if sum(map(bool, texts)) > 4 * spelled and not yearless:
        return _from_numbers(texts, labels, count)
    if any(label and label.kind == Kind.DAY for label in known.values()):
        labels = [label or _unformatted_day(text) for label, text in zip(labels, texts, strict=True)]
    parts = _parts(labels)
    if not (parts[:, 0] >= Kind.OPEN).any():
        column = _assemble(parts)
        column = _quarters_for_weeks(column, cells) or replace(column, notes=(*column.notes, *week_notes))
        return replace(_undo_years_as_days(column), numeric=column.kind == Kind.YEAR)
    column = _by_the_hours(_settle_order(parts, order), cells)
    return _undo_years_as_days(_undo_half_conversion(column, parts, cells))


def _quarters_for_weeks(column: DateColumn, cells: Sequence[Cell]) -> DateColumn | None:
    """KW is a week in German and a quarter in Dutch. Only quarters start again after the fourth."""
    rows = np.flatnonzero(column.kinds == Kind.DAY)
    if not len(rows) or "kw" not in str(cells[rows[0]]).lower():
        return None
    quarters = read_dates([str(cell).lower().replace("kw", "q") for cell in cells])
    return quarters if (quarters.kinds[rows] == Kind.QUARTER).all() and column.fit.misses else None


def _unformatted_day(text: str) -> Label | None:
    return EXCEL.label(float(text)) if text and SERIALS[0] <= float(text) <= SERIALS[1] else None


def _parts(labels: Labels) -> Parts:
    flat = chain.from_iterable([label or _NOTHING for label in labels])
    return np.fromiter(flat, dtype=np.int64, count=4 * len(labels)).reshape(-1, 4)


def _from_numbers(texts: list[str], spelled: Labels, count: str | None) -> DateColumn:
    """The convention that reads nearly every number, into the most regular calendar."""
    readings = []
    numbers = np.array([bool(text) for text in texts])
    for labels, convention, counts in numeric_readings(texts, count):
        merged = [label if text else other for label, text, other in zip(labels, texts, spelled, strict=True)]
        column = _assemble(_parts(merged))
        read = ~np.isnat(column.days[numbers])
        # A convention that gives many numbers the same month is not theirs.
        crowded = column.kind == Kind.MONTH and len(set(texts)) > 2 * len(np.unique(column.days))
        if read.mean() >= 0.9 and not crowded:
            faults = int((~read).sum()) + column.fit.misses
            readings.append((faults, replace(column, convention=convention, counts=counts)))
    if not readings:
        return _assemble(_parts([None] * len(texts)))
    return replace(min(readings, key=lambda reading: reading[0])[1], numeric=True)


def _settle_order(parts: Parts, order: str | None) -> DateColumn:
    """The order that reads most cells; among equals, the one with the most regular calendar."""
    readings = [_in_order(parts, name) for name in _POSITIONS]
    most = max(len(reading.rows) for reading in readings)
    possible = sorted((r for r in readings if len(r.rows) == most), key=lambda reading: reading.fit.misses)
    best = next((reading for reading in readings if reading.order == order), possible[0])
    if most and not len(best.rows):
        return replace(possible[0], order=order, clash=int(possible[0].rows[0]))
    for other in readings:
        only_other = np.flatnonzero(np.isnat(best.days) & ~np.isnat(other.days))
        if len(only_other) and (other.order != "ymd" or len(other.rows) > len(best.rows)):
            return replace(best, clash=int(only_other[0]))
    if order or not (parts[:, 0] == Kind.OPEN).any():  # 01-Feb-20 is day first unless the calendar says otherwise
        return best
    rivals = [r for r in possible[1:] if r.fit.misses == best.fit.misses or best.fit.share < 0.75]
    return replace(best, rivals=tuple(rival for rival in rivals if not _same_periods(rival, best)))


def _by_the_hours(column: DateColumn, cells: Sequence[Cell]) -> DateColumn:
    """Hours that run on through midnight run into the next day, not into the next month."""
    daily = [each for each in (column, *column.rivals) if each.fit.frequency is Frequency.DAILY and not each.fit.misses]
    if not column.rivals or len(daily) != 1:
        return column
    hours = {time_of_day(cells[row]) // 3600 for row in column.rows[:3000]}
    return replace(daily[0], rivals=()) if len(hours) == 24 else column


def _in_order(parts: Parts, order: str) -> DateColumn:
    settled = parts.copy()
    for kind, positions in ((Kind.OPEN, order), (Kind.OPEN_NAMED, "ymd" if order == "ymd" else "dmy")):
        rows = parts[:, 0] == kind
        settled[rows, 0] = Kind.DAY
        settled[rows, 1:] = parts[rows][:, _POSITIONS[positions]]
    return replace(_assemble(settled), order=order)


def _same_periods(first: DateColumn, second: DateColumn) -> bool:
    one, other = first.days[first.rows], second.days[second.rows]
    return np.array_equal(period_starts(one, infer_frequency(one)), period_starts(other, infer_frequency(other)))


def _undo_half_conversion(column: DateColumn, parts: Parts, cells: Sequence[Cell]) -> DateColumn:
    """A spreadsheet set to the other order turns 01/02 into the wrong date and leaves 13/02 as text."""
    converted = np.array([isinstance(cell, datetime.date) for cell in cells])
    if not converted.any() or parts[converted, 3].max() > 12 or column.order is None:
        return column
    swapped = parts.copy()
    swapped[converted, 2:] = parts[converted][:, [3, 2]]
    mended = _in_order(swapped, column.order)
    if orderliness(mended.days) <= orderliness(column.days):
        return column
    note = "A spreadsheet had swapped day and month in the dates up to the 12th. They were swapped back."
    return replace(mended, notes=(*mended.notes, note))


def _undo_years_as_days(column: DateColumn) -> DateColumn:
    """A spreadsheet takes Jan-18 for 18 January of the current year, so that the months go round within that year."""
    if column.kind != Kind.DAY or column.rivals or orderliness(column.days) == 1:
        return column
    days = column.days[column.rows]
    years, months = days.astype("datetime64[Y]"), days.astype("datetime64[M]")
    meant = np.datetime64("2001-01") + 12 * (days - months).astype(np.int64) + (months - years)
    meant = np.where(years == years.max(), meant, months)
    if set(np.diff(meant).astype(np.int64).tolist()) not in ({1}, {-1}, {3}, {-3}):
        return column
    mended = column.days.copy()
    mended[column.rows] = meant
    note = (
        f"A spreadsheet had taken labels such as Jan-18 for days of {years.max()}. "
        f"They were read as the months from {meant.min()} to {meant.max()}."
    )
    return replace(column, days=mended, notes=(*column.notes, note))


def _assemble(parts: Parts) -> DateColumn:
    kinds, years, months, days = parts.T.copy()
    _settle_parts(kinds, years, months)
    inherited = _inherit_years(kinds, years)
    valid = (kinds != Kind.NONE) & (kinds < Kind.PART) & (months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)
    short = valid & (years < 100)
    no_year = _are_days_of_months(kinds[short], years[short], months[short])
    years[valid] = with_centuries(years[valid])
    starts = (12 * (years - 1970) + months - 1).astype("datetime64[M]")
    dates = starts.astype("datetime64[D]") + (days - 1)
    valid &= (dates.astype("datetime64[M]") == starts) & (years >= 1000) & (years <= 9999)
    dates[~valid], kinds[~valid] = np.datetime64("NaT"), Kind.NONE
    _merge_days_into_periods(dates, kinds)
    column = DateColumn(dates, kinds)
    if no_year:
        return replace(column, fault="seem to be days without a year")
    if inherited.any() and not _runs_on(dates[inherited]):
        return replace(column, fault="do not follow one another when each takes the year last written before it")
    if (short := short & valid).any():
        return replace(column, notes=(f"Two-digit years were read as {years[short].min()} to {years[short].max()}.",))
    return column


def _settle_parts(kinds: Parts, years: Parts, months: Parts) -> None:
    """1990:2 is a quarter if the parts stop at 4, and 1990/91 a financial year."""
    rows = kinds == Kind.PART
    if not rows.any():
        return
    several_years = len(np.unique(years[rows])) > 1
    if several_years and (months[rows] == (years[rows] + 1) % 100).all():
        kinds[rows], months[rows] = Kind.YEAR, 1
    elif several_years and {1, 4} < set(months[rows].tolist()) <= {1, 2, 3, 4}:
        kinds[rows], months[rows] = Kind.QUARTER, 3 * months[rows] - 2
    else:
        kinds[rows] = Kind.MONTH


def _inherit_years(kinds: Parts, years: Parts) -> NDArray[np.bool_]:
    """'Feb' under '2019 Jan' takes that year. A full date further up is that of the download, and gives none."""
    source = np.maximum.accumulate(np.where((kinds != Kind.NONE) & (years != NO_YEAR), np.arange(len(years)), -1))
    bare = years == NO_YEAR
    breaks = np.cumsum(kinds == Kind.NONE)
    source[(kinds[source] == Kind.DAY) & (breaks > breaks[source])] = -1
    years[bare] = years[source[bare]]
    kinds[bare & (source < 0)] = Kind.NONE
    return bare & (source >= 0)


def _runs_on(days: Dates) -> bool:
    """Whether dates never step against their direction by under a year, as they do where a year is written late."""
    steps = np.diff(days[~np.isnat(days)].astype(np.int64))
    against = steps * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1)
    return bool(((against < 0) & (against > -366)).sum() <= 1)


def _are_days_of_months(kinds: Parts, years: Parts, months: Parts) -> bool:
    """'Jan-30, Jan-31, Feb-01' would otherwise pass for months of 2030, 2031 and 2001."""
    if len(years) < 3 or (kinds != Kind.MONTH).any() or years.max() > 31 or len(np.unique(months)) == 1:
        return False
    return bool(((np.diff(months) == 0) & (np.diff(years) != 0)).mean() > 0.5)


def _merge_days_into_periods(dates: Dates, kinds: Parts) -> None:
    """A spreadsheet turns the month labels that it knows into days and leaves the others as text."""
    days = kinds == Kind.DAY
    if not days.any():
        return
    for kind in (Kind.MONTH, Kind.QUARTER):
        if (kinds == kind).any():
            starts = period_starts(dates[days], FREQUENCY_OF[kind])
            if len(np.unique(starts)) == len(np.unique(dates[days])):
                dates[days], kinds[days] = starts, kind
            return
