"""The sheet that holds the numbers behind native charts, so that users can restyle them."""

import math
from collections.abc import Sequence

import numpy as np
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from engine.report.render.office.basics import clean
from engine.report.render.workbook.packing import Book, number_cell, text_cell
from engine.report.render.workbook.sheets import Sheet, put

_TITLE = "Chart data"


class ChartData:
    def __init__(self, book: Book) -> None:
        sheet = Sheet(book, _TITLE, (), landscape=True)
        self._book, self.cells = book, sheet.cells
        self.cells.freeze_panes, self.cells.row_dimensions[1].height = "A2", 62
        self.cells.sheet_view.showGridLines = True
        self._addresses: dict[tuple[bytes, str], str] = {}

    def store(self, title: str, values: Sequence[float | str], number_format: str) -> str:
        """The address of a column with these values, which is written unless it is there already."""
        key = np.array(values).tobytes(), number_format
        if key not in self._addresses:
            column = len(self._addresses) + 1
            header, letter = self.cells.cell(1, column), get_column_letter(column)
            put(header, title)
            header.font, header.alignment = Font(name="Calibri", bold=True), Alignment(wrap_text=True)
            self.cells.column_dimensions[letter].width = 18
            style = self._book.style_number(self.cells, number_format)
            self._book.add_column(self.cells, (_cell(value, style) for value in values))
            self._addresses[key] = f"'{_TITLE}'!${letter}$2:${letter}${len(values) + 1}"
        return self._addresses[key]


def _cell(value: float | str, style: int) -> str:
    if isinstance(value, str):
        return value and text_cell(clean(value), style)
    return number_cell(value, style) if math.isfinite(value) else ""
