"""Writing text and tables onto worksheets."""

import copy
import math
import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from engine.about import NAME, VERSION
from engine.data.table import Frequency
from engine.report.elements.blocks import Heading, Kind, ReportTable, Shaded, Value
from engine.report.elements.formats import is_empty, shown, shown_rows
from engine.report.render.office.basics import ACCENT, EXCEL_EPOCH, FIRST_EXCEL_DAY, INK, MUTED, clean, number_format
from engine.report.render.text_widths import text_width
from engine.report.render.workbook.packing import Book, number_cell, text_cell
from engine.support.saving import atomic_write

# openpyxl writes a font's properties in an order of its own. Strict checkers want Excel's.
_FONT_ORDER = ("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color")
Font.__elements__ = (*_FONT_ORDER, "name", "family", "charset", "scheme")
InlineFont.__elements__ = (*_FONT_ORDER, "rFont", "family", "charset", "scheme")
_FONTS = {
    "title": Font(name="Calibri", size=15, bold=True, color=INK),
    "heading": Font(name="Calibri", size=12, bold=True, color=ACCENT),
    "lead": Font(name="Calibri", size=13, color=INK),
    "strong": Font(name="Calibri", size=11, bold=True, color=INK),
    "body": Font(name="Calibri", size=11, color=INK),
    "minor": Font(name="Calibri", size=10, color=MUTED),
    "note": Font(name="Calibri", size=9, color=MUTED),
}
_HEADER_FILL, _RULE = PatternFill("solid", fgColor="E3EDF5"), Border(bottom=Side("thin", color=MUTED))
_PRINTED_ROWS = {False: 46, True: 26}  # of a long listing, by whether the page lies on its side
_PRINTED_WIDTH = 170
_PRINTED_AREAS = {"portrait": (516, 734), "landscape": (763, 487)}  # of A4 inside the margins, in points
_POINTS_A_DIGIT, _SMALLEST_SCALE = 5.4, 0.5
_WIDEST_CELL = 44  # digits; longer text wraps between its words
_DATED = re.compile(r"\d-\d")  # a title that wrapped would break at the hyphen of a date
ROW_HEIGHT = 15
_DATE_FORMATS = {Frequency.MONTHLY: "yyyy-mm", Frequency.ANNUAL: "yyyy"}


def new_workbook() -> Book:
    book = Book()
    book.remove(book.active)
    book.properties.creator = f"{NAME} {VERSION}"
    return book


def save(book: Any, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        book.pack(stream)


def put(cell: Any, value: Value, kind: Kind = Kind.TEXT, frequency: Frequency = Frequency.DAILY) -> None:
    """Numbers as numbers, dates as dates, and text as text even where it looks like a formula."""
    cell.value, style = _stored(value, kind, frequency)
    if isinstance(cell.value, str):
        cell.data_type = "s"
    elif style != "General":
        cell.number_format = style


def _stored(value: Value, kind: Kind, frequency: Frequency, size: float = 0) -> tuple[str | float | None, str]:
    """What a cell holds, and its format. A number is shown with the decimals that suit `size`, or else itself."""
    if value is None or is_empty(value):
        return None, "General"
    if isinstance(value, np.datetime64):
        if frequency is Frequency.UNDATED:
            return int(value.astype(int)), "General"
        if value >= FIRST_EXCEL_DAY:
            day = int(value.astype("datetime64[D]").astype(int)) + EXCEL_EPOCH
            if frequency is Frequency.QUARTERLY:
                return day, f'yyyy" {shown(value, frequency=frequency)[-2:]}"'
            return day, _DATE_FORMATS.get(frequency, "yyyy-mm-dd")
    elif not isinstance(value, str) and math.isfinite(value):
        return value, "0" if isinstance(value, int) else number_format(size or value, kind)
    return clean(shown(value, kind, frequency)), "General"


@cache
def _aligned(horizontal: str, vertical: str) -> Any:
    return Alignment(horizontal=horizontal, vertical=vertical, wrap_text=True, indent=int(horizontal == "left"))


class Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Any, title: str, widths: Sequence[float], landscape: bool = False) -> None:
        self.cells, self.widths, self.row = book.create_sheet(title), list(widths), 1
        self.blocks: list[int] = []  # the rows before which a page may break
        self.first = 1  # the column at which it starts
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
        """One long table, with its header frozen. Only its first page prints, and says so."""
        widths = [
            min(30, max(13, len(each.title) // 2, *(len(word) + 6 for word in each.title.split())))
            for each in table.columns
        ]
        for at, column in enumerate(table.columns):
            if column.kind is Kind.TEXT:
                longest = max((len(str(row[at])) for row in table.rows), default=0)
                widths[at] = max(widths[at], min(50, longest + 3))
        if table.columns[-1].kind is Kind.TEXT:
            widths[-1] = 70
        landscape = sum(widths) > 100
        sheet = cls(book, title, widths, landscape)
        sheet.grid(replace(table, rows=()))
        for position in range(len(widths)):
            book.add_column(sheet.cells, _listed(book, sheet.cells, table, position))
        sheet.skip(len(table.rows))
        sheet.cells.freeze_panes = "B2"
        sheet.cells.sheet_view.showGridLines = True
        if table.note:
            sheet.skip()
            sheet.text(table.note, "note")
        columns = int(np.searchsorted(np.cumsum(widths), _PRINTED_WIDTH, side="right"))
        if len(table.rows) > _PRINTED_ROWS[landscape] or columns < len(widths):
            sheet.print_only(min(len(table.rows), _PRINTED_ROWS[landscape]) + 1, columns)
        sheet.cells.page_setup.fitToHeight = 1
        return sheet

    def print_only(self, rows: int, columns: int) -> None:
        self.cells.print_area = f"A1:{get_column_letter(columns)}{rows}"
        self.cells.page_setup.fitToHeight = 1
        self.cells.oddHeader.center.text = "Only the start of this sheet prints. To print it all, clear its print area."

    def paginate(self) -> None:
        """On one page, turned the way that prints it larger, if it stays legible. Else pages break between blocks."""
        tops, width = np.cumsum([0, 0, *map(self.height, range(1, self.row))]), _POINTS_A_DIGIT * sum(self.widths)
        setup = self.cells.page_setup
        scales = {way: min(1, across / width, down / tops[-1]) for way, (across, down) in _PRINTED_AREAS.items()}
        best = max(scales, key=lambda way: scales[way])
        across, down = _PRINTED_AREAS[setup.orientation]
        if scales[best] >= min(_SMALLEST_SCALE, across / width):
            setup.orientation, setup.fitToHeight = best, 1
            return
        first = 1
        for start, stop in pairwise([*self.blocks, self.row]):
            if tops[stop] - tops[first] > down * max(1, width / across) and start > first:
                self.cells.row_breaks.append(Break(id=start - 1))
                first = start

    def start_block(self) -> None:
        self.blocks.append(self.row)

    def part(self, start: int, stop: int) -> "Sheet":
        """Some of its columns, to be filled from the same row down, beside the others."""
        part = copy.copy(self)
        part.first, part.widths = self.first + start, self.widths[start:stop]
        return part

    def height(self, row: int) -> float:
        """In points."""
        return float(self.cells.row_dimensions[row].height or ROW_HEIGHT)

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def space(self) -> None:
        """A low empty row."""
        self.cells.row_dimensions[self.row].height = 6
        self.row += 1

    def text(self, text: str, style: str = "body") -> None:
        """A paragraph across the sheet. Excel does not fit merged rows by itself, so the height is set here."""
        last = min(len(self.widths), 24)
        cell, font = self.cells.cell(self.row, self.first), _FONTS[style]
        put(cell, text)
        cell.font, cell.alignment = font, Alignment(wrap_text=True, vertical="top")
        if last > 1:
            self._merge(0, last)
        self._fit_row(_lines(text, sum(self.widths[:last]) * 11 / font.sz), font.sz)
        self.row += 1

    def table(self, table: ReportTable) -> None:
        self.start_block()
        self.text(table.title, "heading")
        self.grid(table)
        if table.note:
            self.text(table.note, "note")
        self.skip()

    def grid(self, table: ReportTable) -> None:
        """A closing column of text spreads over whatever width is left."""
        count = len(table.columns)
        widths = [*self.widths, *[self.widths[-1]] * count][:count]
        spread = table.columns[-1].kind is Kind.TEXT and count < len(self.widths)
        if spread:
            widths[-1] = sum(self.widths[count - 1 :])
        sides = ["left" if column.kind is Kind.TEXT else "right" for column in table.columns]
        early = [_has_early_dates(table, j) for j in range(count)]
        for number, values in enumerate([[column.title for column in table.columns], *table.rows]):
            for j, (value, column) in enumerate(zip(values, table.columns, strict=True)):
                cell = self.cells.cell(self.row, self.first + j)
                put(
                    cell,
                    shown(value, column.kind, table.frequency) or None if early[j] else value,
                    column.kind,
                    table.frequency,
                )
                if number == 0:
                    cell.font, cell.fill, cell.border = _FONTS["strong"], _HEADER_FILL, _RULE
                if isinstance(value, Heading):
                    cell.font = _FONTS["strong"]
                if isinstance(value, Shaded):
                    cell.font = _FONTS["strong" if value.strong else "body"]
                    cell.fill = PatternFill("solid", fgColor=value.colour())
                if column.minor:
                    cell.font = _FONTS["minor"]
                cell.alignment = _aligned(sides[j], "center")
            if spread:
                self._merge(count - 1, len(self.widths))
            texts = [(value, width) for value, width in zip(values, widths, strict=True) if isinstance(value, str)]
            wrapped = [_lines(text, width - 2) for text, width in texts if not number or _width(text) > width - 3]
            self._fit_row(max(wrapped, default=1), 11)
            self.row += 1

    def _merge(self, start: int, stop: int) -> None:
        first, last = self.first + start, self.first + stop - 1
        self.cells.merge_cells(start_row=self.row, end_row=self.row, start_column=first, end_column=last)

    def _fit_row(self, lines: int, size: float) -> None:
        row = self.cells.row_dimensions[self.row]
        row.height = min(409, max(row.height or 0, lines * size * 1.32 + 2))


def column_widths(table: ReportTable) -> list[float]:
    """Wide enough for every number, and for every word of a title. Long text wraps."""
    widths = []
    for column, cells in zip(table.columns, zip(*shown_rows(table), strict=True), strict=False):
        words = [word for text in (column.title, *cells) for word in text.split()]
        words += [column.title] * bool(_DATED.search(column.title))
        whole = min(max(map(_width, cells)), _WIDEST_CELL if column.kind is Kind.TEXT else _WIDEST_CELL // 2)
        widths.append(float(max(whole, 5, *(min(_width(word), _WIDEST_CELL) for word in words)) + 3))
    return widths


def _width(text: str) -> int:
    """In digits, which is how Excel measures a column."""
    return math.ceil(text_width(text) / text_width("0"))


def _listed(book: Book, sheet: Any, table: ReportTable, position: int) -> Iterator[str]:
    """The cells of a long table's column. Its numbers keep one format."""
    column, size, early = table.columns[position], _typical_size(table, position), _has_early_dates(table, position)
    looks = _FONTS["minor"] if column.minor else None, _aligned("left", "center") if column.kind is Kind.TEXT else None
    usual = book.style_number(sheet, number_format(size, column.kind), *looks)
    for row in table.rows:
        value = row[position]
        if type(value) is float and size and math.isfinite(value):
            yield number_cell(value, usual)
            continue
        given = shown(value, column.kind, table.frequency) or None if early else value
        content, style = _stored(given, column.kind, table.frequency, size)
        number = book.style_number(sheet, style, *looks)
        yield (
            ""
            if content is None
            else text_cell(content, number)
            if isinstance(content, str)
            else number_cell(content, number)
        )


def _has_early_dates(table: ReportTable, column: int) -> bool:
    """If one date has to be text, all are: a column of two types sorts wrongly, and programs read only half of it."""
    if table.frequency is Frequency.UNDATED or table.columns[column].kind is not Kind.DATE:
        return False
    values = (row[column] for row in table.rows)
    return any(isinstance(value, np.datetime64) and value < FIRST_EXCEL_DAY for value in values)


def _typical_size(table: ReportTable, column: int) -> float:
    values = (row[column] for row in table.rows)
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    return float(np.median(sizes)) if sizes else 0.0


def _lines(text: str, width: float) -> int:
    return max(1, len(textwrap.wrap(text, max(4, int(width * 1.1)))))
