"""The sheet that holds the numbers behind native charts, so that users can restyle them."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from engine.report.render.workbook.sheets import Sheet, put

_TITLE = "Chart data"


class ChartData:
    def __init__(self, book: Any) -> None:
        sheet = Sheet(book, _TITLE, (), landscape=True)
        sheet.print_only(rows=25, columns=8)
        self.cells = sheet.cells
        self.cells.freeze_panes, self.cells.row_dimensions[1].height = "A2", 62
        self.cells.sheet_view.showGridLines = True
        self._addresses: dict[tuple[str, str], str] = {}

    def store(self, title: str, values: Sequence[float | str], number_format: str) -> str:
        """The address of a column with these values, which is written unless it is there already."""
        key = repr(values), number_format
        if key not in self._addresses:
            column = len(self._addresses) + 1
            header, letter = self.cells.cell(1, column), get_column_letter(column)
            put(header, title)
            header.font, header.alignment = Font(name="Calibri", bold=True), Alignment(wrap_text=True)
            self.cells.column_dimensions[letter].width = 18
            for row, value in enumerate(values, 2):
                if isinstance(value, str):
                    put(self.cells.cell(row, column), value or None)
                elif math.isfinite(value):
                    cell = self.cells.cell(row, column, value)
                    if number_format != "General":
                        cell.number_format = number_format
            self._addresses[key] = f"'{_TITLE}'!${letter}$2:${letter}${len(values) + 1}"
        return self._addresses[key]
