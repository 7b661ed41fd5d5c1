"""The cells of one sheet or text file, before any meaning is given to them."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.data.limits import check_extent

Cell = str | float | datetime.date
Cells = NDArray[np.object_]
Indices = NDArray[np.intp]

_WINDOW = 60
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]|_x000D_")


@dataclass(frozen=True, eq=False)
class Grid:
    """`cells` is rows x columns from A1. Text is stripped, and an empty cell is ""."""

    cells: Cells
    sheet: str = ""
    separator: str | None = None  # of a text file, as is `widths`
    widths: Indices | None = None  # fields in each line
    turned: bool = False  # rows and columns are swapped, so that periods across are read like periods down
    headed: bool = False  # the first row is known to hold the names, as in a statistical program's file

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return self.cells != ""

    def turn(self) -> "Grid":
        return replace(self, cells=self.cells.T, widths=None, turned=not self.turned)

    def text(self, row: int, column: int) -> str:
        return cell_text(self.cells[row, column])

    def window(self, column: int) -> list[Cell]:
        """Filled cells from the middle of a column, clear of titles and footnotes: enough to tell what it holds."""
        rows = np.flatnonzero(self.filled[:, column])
        start = max(0, (len(rows) - _WINDOW) // 2)
        return self.cells[rows[start : start + _WINDOW], column].tolist()

    def place(self, row: int, column: int) -> str:
        """A cell's address as the user's spreadsheet shows it."""
        if self.turned:
            row, column = column, row
        return f"{column_letter(column)}{row + 1}"

    def line(self, column: int) -> str:
        return f"row {column + 1}" if self.turned else f"column {column_letter(column)}"


def cells_from_rows(rows: Sequence[Sequence[Cell]]) -> Cells:
    width = max(map(len, rows), default=0)
    check_extent(len(rows), width)
    cells = np.full((len(rows), width), "", dtype=object)
    for index, row in enumerate(rows):
        if row:
            cells[index, : len(row)] = row
    return cells


def cell_text(cell: Cell) -> str:
    """A cell on one line, as it would be typed."""
    if isinstance(cell, str):
        return " ".join(_CONTROL.sub(" ", unicodedata.normalize("NFC", cell)).split())
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else cell.isoformat()


def column_letter(column: int) -> str:
    letters = ""
    column += 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1
