"""Numbered weeks that do not say that they are weeks, or are not those of ISO 8601."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from engine.data.dates.labels import Kind, Label, parse_label
from engine.data.grid import Cell, cell_text

Known = dict[Cell, Label | None]
Week = tuple[int, int]  # the year and the number

_WEEK = re.compile(r"w(?:k|eek)?\W*[0-9]", re.IGNORECASE)
_BARE = re.compile(r"((?:19|20)[0-9]{2})(?:[-/_ ]|(?=..))([0-9]{1,2})|([0-9]{1,2})[-/ ]((?:19|20)[0-9]{2})")
_FEWEST_WEEKS = 20
_ZERO = re.compile(r"(w(?:k|eek)?\W*)00?(?![0-9])", re.IGNORECASE)
_LAST = re.compile(r"(?<![0-9])53(?![0-9])")
_NEAREST_THURSDAY = (2, 4, 1, 5, 0, 6)  # ISO's week n holds the year's nth Thursday, day 3


def with_weeks_marked(cells: Sequence[Cell]) -> Sequence[Cell]:
    """2020-27, 202027 and 27/2020 are weeks where the second number runs on through a year, and never past 53."""
    if not any(map(_bare_week, cells[len(cells) // 2 :][:3])):
        return cells
    weeks = {cell: week for cell in set(cells) if (week := _bare_week(cell))}
    per_year = Counter(year for year, _ in set(weeks.values()))
    if max(per_year.values()) < _FEWEST_WEEKS or not all(1 <= number <= 53 for _, number in weeks.values()):
        return cells
    return ["{}-W{:02}".format(*weeks[cell]) if cell in weeks else cell for cell in cells]


def _bare_week(cell: Cell) -> Week | None:
    found = _BARE.fullmatch(cell_text(cell))
    return (int(found[1] or found[4]), int(found[2] or found[3])) if found else None


def with_week_53(known: Known) -> tuple[Known, tuple[str, ...]]:
    """The labels under a numbering that has room for every week, and a note if that is not ISO's."""
    unread = [cell for cell, label in known.items() if label is None and isinstance(cell, str) and "53" in cell]
    extra: dict[Cell, Week] = {
        cell: (week[0], 53) for cell in unread if (week := _week(cell, parse_label(_LAST.sub("52", cell))))
    }
    unread = [cell for cell, label in known.items() if label is None and isinstance(cell, str) and _ZERO.search(cell)]
    zeros: dict[Cell, Week] = {
        cell: (week[0], 0) for cell in unread if (week := _week(cell, parse_label(_ZERO.sub(r"\g<1>1", cell))))
    }
    if not extra and not zeros:
        return known, ()
    weeks = {cell: week for cell, label in known.items() if (week := _week(cell, label))} | extra | zeros
    if zeros:
        return _from_week_zero(known, weeks)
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


def _from_week_zero(known: Known, weeks: dict[Cell, Week]) -> tuple[Known, tuple[str, ...]]:
    """Week 1 starts on the year's first Monday or Sunday, whichever leaves fewer holes and overlaps."""

    def mondays(weekday: int) -> dict[Cell, datetime.date]:
        return {cell: _nth(weekday, *week) + datetime.timedelta(-weekday % 7) for cell, week in weeks.items()}

    days = min(
        map(mondays, (0, 6)), key=lambda each: sum((b - a).days != 7 for a, b in pairwise(sorted(each.values())))
    )
    note = "There is a week 0, so it was read as the week that runs on from the year before. Weeks go by their Mondays."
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
