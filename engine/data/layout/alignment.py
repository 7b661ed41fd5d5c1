"""Lines of text with more or fewer fields than their headings, whose values would land in the wrong series."""

from dataclasses import replace

import numpy as np

from engine.data.findings import Findings
from engine.data.grid import Grid, Indices
from engine.data.layout import words
from engine.data.numbers.cells import is_number, is_word
from engine.data.questions import Unclear


def aligned(grid: Grid, rows: Indices, date_column: int | None, findings: Findings) -> Grid:
    """The grid with its heading line over the right columns. `rows` are the data rows of the first table in it."""
    if grid.widths is None:
        return grid
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    if grid.separator == "space" and (odd := rows[widths != usual]).size:
        raise Unclear(
            f"Line {odd[0] + 1} has {grid.widths[odd[0]]} entries where most have {usual}, and with spaces between "
            "them it is not clear which is which. Mark missing values with NA, or save the file as CSV."
        )
    if widths[-1] < usual and (widths[:-1] == usual).all() and not grid.filled[rows[-1] + 1 :].any():
        findings.note(f"The last line ({rows[-1] + 1}) is shorter than the others. The file may be cut off.")
    above = [row for row in range(max(0, rows[0] - 60), rows[0]) if grid.filled[row].any()]
    if not above:
        return grid
    header = above[-1]
    if _lacks_first_heading(grid, header, rows, date_column):
        cells = grid.cells.copy()
        cells[header] = np.roll(cells[header], usual - grid.widths[header])
        return replace(grid, cells=cells)
    if grid.separator == "comma":
        _refuse_overlong_lines(grid, rows, int(grid.widths[above].max()), usual)
    return grid


def _lacks_first_heading(grid: Grid, header: int, rows: Indices, date_column: int | None) -> bool:
    """R writes no heading over its row names, and in spaced text an empty heading leaves no trace."""
    assert grid.widths is not None
    width = grid.widths[header]
    if not (grid.widths[rows] == width + 1).all() or not grid.filled[rows, width].any():
        return False
    if grid.separator == "space":
        return width > 1 or not words.DATE.matches(grid.text(header, 0))
    counts_rows = [grid.text(row, 0) for row in rows[:2]] == ["1", "2"]
    headed = date_column is not None and words.DATE.occurs_in(grid.text(header, date_column))
    return header == 0 and not headed and (counts_rows or (date_column == 0 and width > 1))


def _refuse_overlong_lines(grid: Grid, rows: Indices, width: int, usual: int) -> None:
    if width < 2:  # a title, not headings
        return
    for row in rows[grid.filled[rows, width:].any(axis=1)]:
        extra = [cell for cell in grid.cells[row, width:] if cell]
        if is_number(extra[0]) or (usual == width and any(map(is_word, grid.cells[row, 1:width]))):
            raise Unclear(
                f"Line {row + 1} has more fields than the {width} headings, so a comma inside a number or a name may "
                "have split it. Put such entries in quotation marks, or use semicolons between fields. "
                "If a heading is merely absent, give the header row.",
                options=("header_row",),
            )
