"""Dates that stand only on the first of their rows, as in a pivot table."""

from dataclasses import replace

import numpy as np

from engine.data.dates.labels import Kind
from engine.data.grid import Grid
from engine.data.layout import words
from engine.data.layout.axes import Axis
from engine.data.numbers.cells import is_word

_KEY_REACH = 10
_PARTS_OF_A_YEAR = (4, 5, 12, 13)  # with or without a total


def with_dates_carried_down(grid: Grid, axis: Axis, columns: list[int]) -> Axis:
    """A date holds for the rows under it if names tell those rows apart, and come again under the other dates."""
    dates = axis.dates
    if grid.turned or len(axis.columns) > 1 or len(dates.rows) < 3:
        return axis
    used = grid.filled[:, columns].any(axis=1)
    blank = used & ~grid.filled[:, axis.columns[0]]
    source = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    dated = used & ~np.isnat(dates.days[source])
    if 2 * len(np.unique(source[dated & blank])) <= len(dates.rows):
        return axis
    rows = np.flatnonzero(dated)
    keys = [column for column in columns[:_KEY_REACH] if all(map(is_word, set(grid.cells[rows, column].tolist())))]
    names = list(map(tuple, grid.cells[rows][:, keys].tolist()))
    count = len(set(names))
    if 2 * count > len(rows) or len(set(zip(source[rows].tolist(), names, strict=True))) < len(rows):
        return axis
    # They may be months or quarters in a form that is not known.
    headings = [grid.text(dates.rows[0] - 1, column) for column in keys] if dates.rows[0] else []
    doubtful = dates.kind == Kind.YEAR and count in _PARTS_OF_A_YEAR and not any(map(words.KEY.matches, headings))
    if doubtful or any(map(words.DATE.occurs_in, headings)):
        return axis
    days, kinds = np.where(dated, dates.days[source], np.datetime64("NaT")), np.where(dated, dates.kinds[source], 0)
    note = f"Each date in {grid.line(axis.columns[0])} was taken to hold for the rows under it that have none."
    return replace(axis, dates=replace(dates, days=days, kinds=kinds, notes=(*dates.notes, note)))
