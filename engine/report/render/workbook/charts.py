"""Figures as native charts on worksheets."""

import math
from typing import Any

import numpy as np
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from engine.report.elements.blocks import Figure
from engine.report.render.office.basics import MUTED
from engine.report.render.office.chart import Chart, native_chart, shared_legend
from engine.report.render.office.markup import chart_xml
from engine.report.render.workbook.chart_data import ChartData
from engine.report.render.workbook.packing import WrittenChart
from engine.report.render.workbook.sheets import ROW_HEIGHT, Sheet

COLUMN_WIDTHS = (22,) * 6  # of a sheet of charts: divisible among one, two or three panels
_ROWS_PER_CHART = 12
_EMU_PER_POINT = 12700


class ChartWriter:
    def __init__(self, book: Any) -> None:
        self._numbers = ChartData(book)
        self.data = self._numbers.cells

    def add(self, sheet: Sheet, figure: Figure) -> None:
        charts, across = _charts(figure), min(figure.columns, len(figure.panels))
        for first in range(0, len(charts), across):
            sheet.start_block()
            if not first:
                sheet.text(figure.title, "heading")
                if figure.caption:
                    sheet.text(figure.caption, "note")
                _write_legend(sheet, charts)
            self._place(
                sheet, charts[first : first + across], across, 0, _ROWS_PER_CHART * ROW_HEIGHT, len(charts) == 1
            )
            sheet.skip(_ROWS_PER_CHART)
        sheet.skip()

    def fill(self, sheet: Sheet, figure: Figure, height: float) -> None:
        """The panels alone, sharing so many points from the sheet's row down, whatever the heights of those rows."""
        charts, across = _charts(figure), min(figure.columns, len(figure.panels))
        each = height / math.ceil(len(charts) / across)
        for row, first in enumerate(range(0, len(charts), across)):
            self._place(sheet, charts[first : first + across], across, row * each, each, len(charts) == 1)
        sheet.row = _corner(sheet, 0, height - 0.1).row + 2
        _write_legend(sheet, charts)

    def _place(self, sheet: Sheet, charts: list[Chart], across: int, top: float, height: float, legend: bool) -> None:
        edges = np.cumsum([0, *sheet.widths])
        columns = [int(np.abs(edges - edges[-1] * place / across).argmin()) for place in range(across + 1)]
        for place, chart in enumerate(charts):
            written = WrittenChart(chart_xml(chart, self._numbers.store, legend))
            corners = _corner(sheet, columns[place], top), _corner(sheet, columns[place + 1], top + height)
            written.anchor = TwoCellAnchor(editAs="oneCell", _from=corners[0], to=corners[1])
            sheet.cells.add_chart(written)


def _charts(figure: Figure) -> list[Chart]:
    return [native_chart(figure, panel) for panel in figure.panels]


def _write_legend(sheet: Sheet, charts: list[Chart]) -> None:
    """Several charts share one line of text. In each of them a legend would take half the room."""
    if len(charts) > 1 and (entries := shared_legend(charts)):
        runs = [run for symbol, colour, label in entries for run in ((symbol, colour), (label, MUTED))]
        sheet.text("".join(text for text, _ in runs), "note")
        sheet.cells.cell(sheet.row - 1, sheet.first).value = CellRichText(
            [TextBlock(InlineFont(rFont="Calibri", sz=9, color=colour), text) for text, colour in runs]
        )


def _corner(sheet: Sheet, column: int, down: float) -> Any:
    row = sheet.row
    while down >= sheet.height(row):
        down, row = down - sheet.height(row), row + 1
    return AnchorMarker(col=sheet.first - 1 + column, row=row - 1, rowOff=round(down * _EMU_PER_POINT))
