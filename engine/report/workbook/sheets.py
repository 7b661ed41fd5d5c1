"""Writing text and tables onto worksheets."""

import math
import os
import re
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from engine.about import NAME, VERSION
from engine.data.table import Frequency
from engine.report.blocks import Kind, ReportTable, Value
from engine.report.formats import decimals, is_empty, shown
from engine.support.saving import atomic_write

FIRST_EXCEL_DAY = np.datetime64("1900-03-01")  # Excel has no earlier dates, and miscounts the two months before
INK, MUTED, ACCENT = "1F2933", "5F6B7A", "0B5C94"
_FONTS = {
    "title": Font(name="Calibri", size=16, bold=True, color=ACCENT),
    "heading": Font(name="Calibri", size=12, bold=True, color=ACCENT),
    "lead": Font(name="Calibri", size=13, bold=True, color=INK),
    "strong": Font(name="Calibri", size=11, bold=True, color=INK),
    "body": Font(name="Calibri", size=11, color=INK),
    "minor": Font(name="Calibri", size=10, color=MUTED),
    "note": Font(name="Calibri", size=9, color=MUTED),
}
_HEADER_FILL, _RULE = PatternFill("solid", fgColor="E3EDF5"), Border(bottom=Side("thin", color=MUTED))
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DATE_FORMATS = {Frequency.MONTHLY: "yyyy-mm", Frequency.ANNUAL: "yyyy"}


def new_workbook() -> Any:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = f"{NAME} {VERSION}"
    return book


def save(book: Any, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        book.save(stream)


def clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)[:32_000]


def put(
    cell: Any, value: Value, kind: Kind = Kind.TEXT, frequency: Frequency = Frequency.DAILY, size: float = 0
) -> None:
    """Numbers as numbers, dates as dates, and text as text even where it looks like a formula.

    A number is shown with the decimals that suit `size`, or else itself.
    """
    if value is None or is_empty(value):
        return
    if isinstance(value, np.datetime64):
        if frequency is Frequency.UNDATED:
            cell.value = int(value.astype(int))
            return
        if value >= FIRST_EXCEL_DAY:
            cell.value = value.astype("datetime64[D]").item()
            quarter = f'yyyy" {shown(value, frequency=frequency)[-2:]}"'
            cell.number_format = (
                quarter if frequency is Frequency.QUARTERLY else _DATE_FORMATS.get(frequency, "yyyy-mm-dd")
            )
            return
    elif not isinstance(value, str) and math.isfinite(value):
        cell.value, places = value, 0 if isinstance(value, int) else decimals(size or value, kind)
        cell.number_format = "0.000E+00" if places is None else f"0.{'0' * places}".rstrip(".")
        return
    cell.value = clean(shown(value, kind, frequency))
    cell.data_type = "s"


@cache
def _aligned(horizontal: str, vertical: str) -> Any:
    return Alignment(horizontal=horizontal, vertical=vertical, wrap_text=True, indent=int(horizontal == "left"))


class Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Any, title: str, widths: Sequence[float], landscape: bool = False) -> None:
        self.cells, self.widths, self.row = book.create_sheet(title), list(widths), 1
        for column, width in enumerate(widths, 1):
            self.cells.column_dimensions[get_column_letter(column)].width = width
        self.cells.sheet_view.showGridLines = False
        setup = self.cells.page_setup
        setup.orientation = "landscape" if landscape else "portrait"
        setup.paperSize, setup.fitToWidth, setup.fitToHeight = self.cells.PAPERSIZE_A4, 1, 0
        self.cells.sheet_properties.pageSetUpPr.fitToPage = True
        self.cells.page_margins.left = self.cells.page_margins.right = 0.55
        self.cells.page_margins.top = self.cells.page_margins.bottom = 0.75
        self.cells.oddFooter.center.text = "&A, page &P of &N"

    @classmethod
    def of_table(cls, book: Any, title: str, table: ReportTable) -> "Sheet":
        """One long table, with its header frozen and repeated on each printed page."""
        widths = [
            min(30, max(13, len(each.title) // 2, *(len(word) + 6 for word in each.title.split())))
            for each in table.columns
        ]
        sheet = cls(book, title, widths, landscape=sum(widths) > 100)
        sheet.grid(table, wrap=False)
        sheet.cells.freeze_panes, sheet.cells.print_title_rows = "B2", "1:1"
        sheet.cells.print_title_cols = "A:A"
        sheet.cells.page_setup.fitToWidth = math.ceil(sum(widths) / 170)
        sheet.cells.sheet_view.showGridLines = True
        if table.note:
            sheet.skip()
            sheet.text(table.note, "note")
        return sheet

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def text(self, text: str, style: str = "body") -> None:
        """A paragraph across the sheet. Excel does not fit merged rows by itself, so the height is set here."""
        last = min(len(self.widths), 12)
        cell, font = self.cells.cell(self.row, 1), _FONTS[style]
        put(cell, text)
        cell.font, cell.alignment = font, Alignment(wrap_text=True, vertical="top")
        if last > 1:
            self.cells.merge_cells(start_row=self.row, end_row=self.row, start_column=1, end_column=last)
        self._fit_row(_lines(text, sum(self.widths[:last]) * 11 / font.sz), font.sz)
        self.row += 1

    def table(self, table: ReportTable) -> None:
        self.text(table.title, "heading")
        self.grid(table)
        if table.note:
            self.text(table.note, "note")
        self.skip()

    def grid(self, table: ReportTable, wrap: bool = True) -> None:
        """A closing column of text spreads over whatever width is left."""
        count = len(table.columns)
        widths = [*self.widths, *[self.widths[-1]] * count][:count]
        spread = wrap and table.columns[-1].kind is Kind.TEXT and count < len(self.widths)
        if spread:
            widths[-1] = sum(self.widths[count - 1 :])
        sides = ["left" if column.kind is Kind.TEXT else "right" for column in table.columns]
        sizes = [0.0 if wrap else _typical_size(table, j) for j in range(count)]  # long columns keep one format
        for number, values in enumerate([[column.title for column in table.columns], *table.rows]):
            for j, (value, column) in enumerate(zip(values, table.columns, strict=True)):
                cell = self.cells.cell(self.row, j + 1)
                put(cell, value, column.kind, table.frequency, sizes[j])
                if number == 0:
                    cell.font, cell.fill, cell.border = _FONTS["strong"], _HEADER_FILL, _RULE
                if column.minor:
                    cell.font = _FONTS["minor"]
                if number == 0 or wrap or column.kind is Kind.TEXT:
                    cell.alignment = _aligned(sides[j], "center")
            if spread:
                self.cells.merge_cells(
                    start_row=self.row, end_row=self.row, start_column=count, end_column=len(self.widths)
                )
            if number == 0 or wrap:
                texts = [(value, width) for value, width in zip(values, widths, strict=True) if isinstance(value, str)]
                self._fit_row(max((_lines(text, width - 2) for text, width in texts), default=1), 11)
            self.row += 1

    def _fit_row(self, lines: int, size: float) -> None:
        self.cells.row_dimensions[self.row].height = min(409, lines * size * 1.32 + 2)


def _typical_size(table: ReportTable, column: int) -> float:
    values = (row[column] for row in table.rows)
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    return float(np.median(sizes)) if sizes else 0.0


def _lines(text: str, width: float) -> int:
    return max(1, len(textwrap.wrap(text, max(4, int(width * 1.1)))))
