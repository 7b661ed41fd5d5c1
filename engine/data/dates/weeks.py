"""Numbered weeks that are not those of ISO 8601, as a week 53 in the wrong year shows."""

import datetime
import re

from engine.data.dates.labels import Kind, Label, parse_label
from engine.data.grid import Cell

Known = dict[Cell, Label | None]
Week = tuple[int, int]  # the year and the number

_WEEK = re.compile(r"w(?:k|eek)?\W*[0-9]", re.IGNORECASE)
_LAST = re.compile(r"(?<![0-9])53(?![0-9])")
_NEAREST_THURSDAY = (2, 4, 1, 5, 0, 6)  # ISO's week n holds the year's nth Thursday, day 3


def with_week_53(known: Known) -> tuple[Known, tuple[str, ...]]:
    """The labels under a numbering that has room for every week, and a note if that is not ISO's."""
    unread = [cell for cell, label in known.items() if label is None and isinstance(cell, str) and "53" in cell]
    extra: dict[Cell, Week] = {
        cell: (week[0], 53) for cell in unread if (week := _week(cell, parse_label(_LAST.sub("52", cell))))
    }
    if not extra:
        return known, ()
    weeks = {cell: week for cell, label in known.items() if (week := _week(cell, label))} | extra
    long_years = {year for year, number in weeks.values() if number == 53}
    years = {year for year, _ in weeks.values()}
    fact = f"{min(extra.values())[0]} has a week 53, so the weeks are not those of ISO 8601."
    for weekday in _NEAREST_THURSDAY:
        expected = {year for year in years if _nth(weekday, year, 53).year == year}
        if long_years <= expected and expected - long_years <= {max(years)}:
            days = {cell: _nth(weekday, *week) - datetime.timedelta(weekday) for cell, week in weeks.items()}
            note = f"{fact} They were read as one unbroken run of Mondays, and may be a week early or late."
            break
    else:
        days = {cell: datetime.date(year, 1, 1) + datetime.timedelta(weeks=n - 1) for cell, (year, n) in weeks.items()}
        note = f"{fact} They were counted from 1 January, so that week 53 has only a day or two."
    return known | {cell: parse_label(day) for cell, day in days.items()}, (note,)


def _week(cell: Cell, label: Label | None) -> Week | None:
    if label is None or label.kind != Kind.DAY or not isinstance(cell, str) or not _WEEK.search(cell):
        return None
    try:
        year, number, weekday = datetime.date(*label[1:]).isocalendar()
    except ValueError:
        return None
    return (year, number) if weekday == 1 and 1000 < year < 9000 else None


def _nth(weekday: int, year: int, number: int) -> datetime.date:
    first = datetime.date(year, 1, 1)
    return first + datetime.timedelta((weekday - first.weekday()) % 7, weeks=number - 1)
