"""A date split over a year column, a period column and perhaps a day column."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from engine.data.dates.context import spelled_out
from engine.data.dates.labels import NO_YEAR, parse_label
from engine.data.grid import Cell, Grid, cell_text
from engine.data.layout import words

Heading = Callable[[int], str]

_REACH = 4  # columns either side of the year
_NAMED_REACH = 12  # the same, for periods that are spelled out
ORDINAL = re.compile(r"(?<=^[1-4])(?:st|nd|rd|th|[.º°])$")
_MONEY = {"M0", "M1", "M2", "M3", "M4"}  # with no later month beside them, these are monetary aggregates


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


def joined_labels(grid: Grid, columns: Sequence[int], period_heading: str) -> list[Cell]:
    """One label a row, as '2008 Q3'. A year that is written once holds for the rows below it."""
    marker = "Q" if words.QUARTER.matches(period_heading) else "W" if words.WEEK.matches(period_heading) else ""
    labels: list[Cell] = []
    for year, period, *day in ([cell_text(cell) for cell in row] for row in grid.cells[:, list(columns)].tolist()):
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
    return labels


def _names_periods(window: list[Cell]) -> bool:
    names = [c for c in spelled_out(window) if (label := parse_label(c)) and label.year == NO_YEAR]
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
