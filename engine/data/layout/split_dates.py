"""A date split over a year column, a period column and perhaps a day column."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from engine.data.dates.context import spelled_out
from engine.data.dates.labels import NO_YEAR, Kind, Label, parse_label
from engine.data.findings import quoted
from engine.data.grid import Cell, Grid, cell_text
from engine.data.layout import words

Heading = Callable[[int], str]

_REACH = 4  # columns either side of the year
_NAMED_REACH = 12  # the same, for periods that are spelled out
ORDINAL = re.compile(r"(?<=^[1-4])(?:st|nd|rd|th|[.º°])$")
_MONEY = {"M0", "M1", "M2", "M3", "M4"}  # with no later month beside them, these are monetary aggregates
_NUMBERED_RANGE = re.compile(r"^Q[1-4]\W+(?=[^\W\d]{3,}\W+[^\W\d]{3})|(?<=[^\W\d]{3})\)$")  # Q1 Jun-Aug
_FINANCIAL_YEAR = re.compile(
    r"(?:[A-Z]{2} ?)?([12][0-9]{3})(?:[-–/](?:[0-9]{2}){1,2}|年度)?(?: ?[0-9]/| ?[*†]+| ?\(\w+\))?"
)


def companions(grid: Grid, year: int, heading: Heading) -> tuple[int, ...]:
    """The period column, and the day column, that go with a column of years."""
    around = range(max(0, year - _NAMED_REACH), min(grid.cells.shape[1], year + _NAMED_REACH + 1))
    others = sorted(around, key=lambda c: abs(c - year))[1:]
    near = [c for c in others if abs(c - year) <= _REACH]
    period = next((c for c in near if _holds_periods(grid.window(c), heading(c), abs(c - year) == 1)), None)
    if period is None:
        period = next((c for c in others[len(near) :] if _names_periods(grid.window(c))), None)
    if period is None:
        return ()
    days = [c for c in near if c != period and words.DAY.matches(heading(c)) and _counts(grid.window(c), 31)]
    return (period, *days[:1])


def joined_labels(grid: Grid, columns: Sequence[int], period_heading: str) -> tuple[list[Cell], tuple[str, ...]]:
    """One label a row, as '2008 Q3', and any note. A year that is written once holds for the rows below it."""
    rows = [[cell_text(cell) for cell in row] for row in grid.cells[:, list(columns)].tolist()]
    marker = "Q" if words.QUARTER.matches(period_heading) else "W" if words.WEEK.matches(period_heading) else ""
    labels: list[Cell] = []
    notes = () if marker else _to_calendar_years(rows)
    for year, period, *day in rows:
        period = ORDINAL.sub("", period)
        year = year.removesuffix("年") if len(year) == 5 and period.isdecimal() else year
        if not period or words.ANNUAL.matches(period):
            labels.append(year)
        elif period.isdecimal() and not marker:
            labels.append("-".join([year, period, *day]) if year else f"M{period}")
        else:
            labels.append(" ".join([year, marker + period if period.isdecimal() else period, *day]).strip())
    if len(columns) > 2:  # a day that lacks a part must not pass for its month or year
        for row in np.flatnonzero(~grid.filled[:, list(columns)].all(axis=1)):
            labels[row] = ""
    return labels, notes


def under_crop_years(cells: list[Cell]) -> tuple[list[Cell], tuple[str, ...]]:
    """One column in which each crop year heads its months -> a label for each month. No note if it is none such."""
    texts = [cell_text(cell).removesuffix(":") for cell in cells]
    rows = [[text, ""] if _FINANCIAL_YEAR.fullmatch(text) else ["", text] for text in texts]
    notes = _to_calendar_years(rows)
    return ["-".join(row) if all(row) else "" for row in rows], notes


def period_in_year(text: str) -> Label | None:
    label = parse_label(_NUMBERED_RANGE.sub("", text))
    return label if label and label.year == NO_YEAR else None


def _to_calendar_years(rows: list[list[str]]) -> tuple[str, ...]:
    """Crop and financial years run on past December. Mends `rows`, each a year and a month, in place."""
    known = dict.fromkeys(row[1] for row in rows)
    months = dict(zip(known, map(_month_number, map(str, spelled_out(list(known)))), strict=True))
    dated: list[tuple[list[str], str, int]] = []
    year = ""
    for row in rows:
        year = row[0] or year
        if (month := months[row[1]]) and _FINANCIAL_YEAR.fullmatch(year):
            dated.append((row, year, month))
    if len(rows[0]) > 2 or not (first := _opening_month(dated)):
        return ()
    example, opening = dated[0][1], next(row[1] for row, _, month in dated if month == first)
    for row, year, month in dated:
        row[:2] = str(int(_FINANCIAL_YEAR.findall(year)[0]) + (month < first)), str(month)
    note = f"Each year, such as {quoted(example)}, was taken to start with {quoted(opening)} and run on into the next."
    spanned = re.search("[0-9][-–/][0-9]", example)
    return (note if spanned else f"{note} If they are named after the year in which they end, lower them by one.",)


def _opening_month(dated: list[tuple[list[str], str, int]]) -> int | None:
    """The month at which the years change, unless that is January or the months do not run round."""
    steps = [(month, next_month, year != next_year) for (_, year, month), (_, next_year, next_month) in pairwise(dated)]
    steps = [step for step in steps if step[0] != step[1]]  # the series of a long table share each month
    forward = [step for step in steps if (step[1] - step[0]) % 12 in (1, 3)]
    backward = [(later, earlier, new) for earlier, later, new in steps if (earlier - later) % 12 in (1, 3)]
    running = max(forward, backward, key=len)
    openings = Counter(month for _, month, new in running if new)
    turns = [new for before, month, new in running if month < before]
    if not openings or not turns or any(turns) or len(running) < 0.75 * len(steps):
        return None
    first, count = openings.most_common(1)[0]
    return first if count == openings.total() else None


def _month_number(text: str) -> int | None:
    if text.isdecimal():
        return int(text) if len(text) <= 2 and 1 <= int(text) <= 12 else None
    ends = [period_in_year(part) for part in re.split("[-–]", text)]
    if len(ends) == 2 and ends[0] and ends[1] and (ends[0].month - ends[1].month) % 12 == 1:
        return None  # Jun-May is the whole year
    label = period_in_year(text)
    return label.month if label and label.kind == Kind.MONTH else None


def _names_periods(window: list[Cell]) -> bool:
    names = [cell for cell in spelled_out(window) if isinstance(cell, str) and period_in_year(cell)]
    return 2 * len(names) > len(window) and not _MONEY.issuperset(names)


def _holds_periods(window: list[Cell], heading: str, adjacent: bool) -> bool:
    if _names_periods(window):
        return True
    if words.WEEK.matches(heading):
        return _counts(window, 53)
    if any(vocabulary.matches(heading) for vocabulary in (words.MONTH, words.QUARTER, words.PERIOD)):
        return _counts(window, 12)
    # Without a heading, only numbers that run round like a calendar will do.
    numbers = _small_numbers(window, 12)
    steps = np.abs(np.diff(numbers))
    cycles = len(numbers) > 4 and max(numbers) in (4, 12) and bool(np.isin(steps, (1, max(numbers) - 1)).all())
    return adjacent and not heading and cycles and _counts(window, 12)


def _small_numbers(window: list[Cell], most: int) -> list[int]:
    texts = (ORDINAL.sub("", cell_text(cell)) for cell in window)
    return [int(text) for text in texts if len(text) <= 2 and text.isdecimal() and 1 <= int(text) <= most]


def _counts(window: list[Cell], most: int) -> bool:
    return 3 * len(_small_numbers(window, most)) >= 2 * len(window) > 0
