"""The user's header row and date column, applied to a grid."""

import re
from dataclasses import replace

import numpy as np

from engine.data.findings import quoted
from engine.data.grid import Grid, column_index
from engine.data.layout.axes import Axis, axis_at
from engine.data.options import ImportOptions
from engine.data.questions import Unclear


def below_header(grid: Grid, header_row: int | None) -> Grid:
    """The grid with everything above the header blanked, so that addresses stay true."""
    if not header_row:
        return grid
    if header_row >= len(grid.cells):
        raise Unclear(
            f"There are no data below row {header_row}. Choose an earlier header row.", options=("header_row",)
        )
    cells = grid.cells.copy()
    cells[: header_row - 1] = ""
    return replace(grid, cells=cells)


def chosen_axis(grid: Grid, date_column: str, options: ImportOptions) -> Axis:
    whole = _find_heading(grid, date_column)
    columns = (whole,) if whole is not None else tuple(_find_column(grid, part) for part in date_column.split("+")[:3])
    axis = axis_at(grid, columns, options)
    if not len(axis.dates.rows):
        window = grid.window(columns[0])
        example = f", such as {quoted(window[len(window) // 2])}," if window else ""
        raise Unclear(
            f"The cells of {grid.line(columns[0])}{example} are not understood as dates. "
            "Choose another date column, or none to number the rows.",
            options=("date_column",),
        )
    return axis


def _find_heading(grid: Grid, text: str) -> int | None:
    wanted = text.strip().casefold()
    if not wanted or wanted.isdecimal() or re.fullmatch("[A-Z]", text):  # a lone capital is always a column letter
        return None
    for row in range(min(100, len(grid.cells))):
        found = [c for c in np.flatnonzero(grid.filled[row]).tolist() if grid.text(row, c).casefold() == wanted]
        if found:
            return min(found, key=lambda column: grid.text(row, column) != text.strip())
    return None


def _find_column(grid: Grid, text: str) -> int:
    text = text.strip()
    column = _find_heading(grid, text)
    if column is None and re.fullmatch("[0-9]{1,9}|[A-Za-z]{1,3}", text):
        column = int(text) - 1 if text.isdigit() else column_index(text)
    if column is None or not 0 <= column < grid.cells.shape[1]:
        raise Unclear(f"There is no column '{text}'. Give a heading, a letter or a number.", options=("date_column",))
    return column
