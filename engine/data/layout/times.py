"""Rows that share a date because they are times of day."""

import re

import numpy as np
from numpy.typing import NDArray

from engine.data.dates.clock import is_clock, time_in_count, time_of_day
from engine.data.grid import Cell, Grid, Indices, cell_text
from engine.data.layout import words
from engine.data.layout.axes import Axis, top_heading
from engine.data.table import Dates

Seconds = NDArray[np.float64]

_HOUR_SPAN = re.compile(r"^([0-9]{1,2}) ?[-–] ?([0-9]{1,2}) ?h?$")


def times_of_day(grid: Grid, axis: Axis, rows: Indices, columns: list[int]) -> tuple[Seconds, int | None] | None:
    """The time of each row, and its column if that is not the date's. None unless a date has several times."""
    days = axis.dates.days[rows]
    if len(np.unique(days)) == len(days):
        return None
    rule = time_in_count if axis.dates.counts else time_of_day
    seconds = np.array([rule(cell) for cell in grid.cells[rows, axis.columns[0]]], dtype=float)
    if _vary_within(days, seconds):
        return seconds, None
    near = range(max(0, min(axis.columns) - 3), min(grid.cells.shape[1], max(axis.columns) + 4))
    for column in (
        c for c in near if c in columns or (c not in axis.columns and _is_hour_span(grid.cells[rows[0], c]))
    ):
        window = grid.window(column)
        if 2 * sum(map(is_clock, window)) > len(window):
            seconds = np.array([time_of_day(cell) for cell in grid.cells[rows, column]], dtype=float)
        elif words.HOUR.matches(top_heading(grid, column)) or 2 * sum(map(_is_hour_span, window)) > len(window):
            hours = [_HOUR_SPAN.sub(r"\1", cell_text(cell)) for cell in grid.cells[rows, column]]
            if not all(len(hour) <= 2 and hour.isdecimal() and int(hour) <= 25 for hour in hours):
                continue
            seconds = 3600 * np.array([int(hour) for hour in hours], dtype=float)
        if _vary_within(days, seconds):
            return seconds, column
    return None


def _is_hour_span(cell: Cell) -> bool:
    found = _HOUR_SPAN.match(cell_text(cell))
    return found is not None and (int(found[2]) - int(found[1])) % 24 == 1


def _vary_within(days: Dates, seconds: Seconds) -> bool:
    return len(set(zip(days.astype(np.int64).tolist(), seconds.tolist(), strict=True))) > len(np.unique(days))
