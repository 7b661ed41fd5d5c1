"""Saving a workbook. openpyxl spends far more on a cell than its markup takes to write, so long runs of rows and the
charts are written here, and put into the file that it makes of the rest."""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.chart import LineChart
from openpyxl.utils import get_column_letter
from openpyxl.xml.functions import Element

_QUICK = 3  # the level of compression: a tenth larger than the usual 6, in half the time


class WrittenChart(LineChart):
    """openpyxl places it, but the markup is the one that Word files get too."""

    def __init__(self, markup: bytes) -> None:
        super().__init__()
        self.markup = markup

    def _write(self) -> Any:
        return Element("chartSpace")


class Book(Workbook):
    def __init__(self) -> None:
        super().__init__()
        self.bodies: dict[str, list[list[str]]] = {}  # by sheet: columns of cells, as markup, that start in row 2
        self._style_numbers: dict[tuple[str, Any, Any], int] = {}

    def style_number(self, sheet: Any, number_format: str, font: Any = None, alignment: Any = None) -> int:
        """The font and the alignment must be lasting objects, since their own hashes are slow."""
        key = number_format, id(font), id(alignment)
        if key not in self._style_numbers:
            cell = Cell(sheet)
            cell.number_format = number_format
            for name, value in (("font", font), ("alignment", alignment)):
                if value is not None:
                    setattr(cell, name, value)
            self._style_numbers[key] = cell.style_id
        return self._style_numbers[key]

    def add_column(self, sheet: Any, cells: Iterable[str]) -> None:
        """The next column below the header, from `number_cell` and `text_cell`. An empty text leaves a cell out."""
        columns = self.bodies.setdefault(sheet.title, [])
        letter = get_column_letter(len(columns) + 1)
        columns.append([cell and f'<c r="{letter}{row}"{cell}' for row, cell in enumerate(cells, 2)])

    def pack(self, stream: IO[bytes]) -> None:
        frame = io.BytesIO()
        self.save(frame)
        charts = {chart.path[1:]: chart.markup for sheet in self for chart in sheet._charts}
        sheets = {self[title].path[1:]: self[title] for title in self.bodies}
        with (
            zipfile.ZipFile(frame) as source,
            zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK) as target,
        ):
            for name in source.namelist():
                content = charts.get(name) or source.read(name)
                if sheet := sheets.get(name):
                    content = _with_body(content, self.bodies[sheet.title], sheet.max_row)
                target.writestr(name, content)


def number_cell(value: float, style: int) -> str:
    return f' s="{style}"><v>{value:.16g}</v></c>'


def text_cell(text: str, style: int) -> str:
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{escape(text, quote=False)}</t></is></c>'


def _with_body(markup: bytes, columns: Sequence[list[str]], last_row: int) -> bytes:
    rows = ["".join(cells) for cells in zip_longest(*columns, fillvalue="")]
    body = "".join(f'<row r="{number}">{cells}</row>' for number, cells in enumerate(rows, 2))
    extent = f'<dimension ref="A1:{get_column_letter(len(columns))}{max(last_row, len(rows) + 1)}"'
    markup = re.sub(rb'<dimension ref="[^"]*"', extent.encode(), markup, count=1)
    return markup.replace(b"</row>", b"</row>" + body.encode(), 1)
