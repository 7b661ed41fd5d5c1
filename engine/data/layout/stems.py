"""Wide tables whose headings join a stem to a period, as gdp_2001 and pop_2001."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.data.dates.column import read_dates
from engine.data.dates.labels import parse_label
from engine.data.grid import Grid

_PERIOD = r"(?:1[6-9]|2[01])[0-9]{2}(?:[-_. ]?[qm]?[0-9]{1,2}(?:[-_.][0-9]{1,2})?)?"
_STEM_FIRST = re.compile(rf"(?P<stem>.*?[^\W\d_].*?)[-_. ,(\[]*(?<![0-9])(?P<period>{_PERIOD})[)\]]?", re.IGNORECASE)
_PERIOD_FIRST = re.compile(rf"(?P<period>{_PERIOD})[-_. ]*(?P<stem>[^\W\d_].*)", re.IGNORECASE)
_REACH = 30
_FEWEST_PERIODS = 3
_MOST_STEMS = 200


def split_by_stem(grid: Grid, period_rows: list[int]) -> Iterator[tuple[str, int, Grid]]:
    """Each stem, the row of the headings, and the grid with only that stem's columns, under plain periods.

    `period_rows` are those that passed for plain periods, if any did.
    """
    for row in period_rows or np.flatnonzero(grid.filled[:_REACH].sum(axis=1) >= _FEWEST_PERIODS).tolist():
        stems: dict[str, dict[int, str]] = {}
        for column in np.flatnonzero(grid.filled[row]).tolist():
            text = grid.text(row, column)[:200]
            if found := _STEM_FIRST.fullmatch(text) or _PERIOD_FIRST.fullmatch(text):
                stems.setdefault(found["stem"], {})[column] = re.sub(r"[_.]", "-", found["period"])
        if _are_plain_periods(grid, row, stems):
            continue
        taken = [column for periods in stems.values() for column in periods]
        stems = {stem: periods for stem, periods in stems.items() if _is_calendar(list(periods.values()))}
        if 0 < len(stems) <= _MOST_STEMS and 2 * sum(map(len, stems.values())) > len(taken):
            yield from ((stem, row, _with_only(grid, row, periods, taken)) for stem, periods in stems.items())
            return


def _are_plain_periods(grid: Grid, row: int, stems: dict[str, dict[int, str]]) -> bool:
    """abr_1990 is April beside mar_1990, but a stem beside gdp_1990. So is the y of y_1990."""
    labels = [label for periods in stems.values() if (label := parse_label(grid.text(row, min(periods))))]
    if not labels:
        return False
    parts_of_year = len({(label.kind, label.month) for label in labels})
    periods = [period for own in stems.values() for period in own.values()]
    return len(set(periods)) == len(periods) or parts_of_year > max(1, len(stems) - len(labels))


def _is_calendar(periods: list[str]) -> bool:
    dates = read_dates(periods)
    steps = np.diff(np.sort(dates.days[dates.rows]).astype("datetime64[M]"))
    even = dates.fit.share >= 0.75 or len(np.unique(steps)) == 1  # as censuses are
    return len(dates.rows) == len(set(periods)) == len(periods) >= _FEWEST_PERIODS and even


def _with_only(grid: Grid, row: int, periods: dict[int, str], taken: list[int]) -> Grid:
    cells = grid.cells.copy()
    cells[:, [column for column in taken if column not in periods]] = ""
    cells[row, list(periods)] = list(periods.values())
    return replace(grid, cells=cells)
