"""Figures as native Excel charts. Their numbers stand on one sheet of chart data, so that users can restyle them."""

import math
from itertools import cycle
from typing import Any

import numpy as np
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from engine.data.table import Frequency
from engine.model.stacks import Array
from engine.report.blocks import OTHER_COLOURS, Figure, Panel, Role
from engine.report.scales import round_step, x_range, y_range
from engine.report.workbook.sheets import FIRST_EXCEL_DAY, INK, MUTED, Sheet, clean, put

COLUMN_WIDTHS = (19,) * 6  # of a sheet of charts: divisible among one, two or three panels
_ROWS_PER_CHART, _ROWS_PER_PAGE = 14, 65
_EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
_YEAR = 365.25
_ESTIMATE, _REFERENCE, _BAND, _EDGE = "0072B2", "D55E00", "8FBFDD", "B5B5B5"


class ChartWriter:
    def __init__(self, book: Any) -> None:
        self.data = book.create_sheet("Chart data")
        self.data.freeze_panes, self.data.row_dimensions[1].height = "A2", 62
        self.data.print_area = "A1:H40"  # raw material for the charts: nobody wants hundreds of pages of it
        self._written: dict[tuple[bytes, str], Any] = {}
        self._page_start: dict[str, int] = {}

    def add(self, sheet: Sheet, figure: Figure) -> None:
        across = min(figure.columns, len(figure.panels))
        span = len(sheet.widths) // across
        for first in range(0, len(figure.panels), across):
            self._keep_on_page(sheet, _ROWS_PER_CHART + (0 if first else 4))
            if not first:
                sheet.text(figure.title, "heading")
                if figure.caption:
                    sheet.text(figure.caption, "note")
            for place, panel in enumerate(figure.panels[first : first + across]):
                chart = self._chart(figure, panel)
                top_left = AnchorMarker(col=place * span, row=sheet.row - 1)
                bottom_right = AnchorMarker(col=(place + 1) * span, row=sheet.row - 1 + _ROWS_PER_CHART)
                chart.anchor = TwoCellAnchor(editAs="oneCell", _from=top_left, to=bottom_right)
                sheet.cells.add_chart(chart)
            sheet.skip(_ROWS_PER_CHART)
        sheet.cells.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.row}"
        sheet.skip()

    def _keep_on_page(self, sheet: Sheet, rows: int) -> None:
        if sheet.row + rows - self._page_start.get(sheet.cells.title, 1) > _ROWS_PER_PAGE:
            sheet.cells.row_breaks.append(Break(id=sheet.row - 1))
            self._page_start[sheet.cells.title] = sheet.row

    def _chart(self, figure: Figure, panel: Panel) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker")
        chart.title, chart.roundedCorners, chart.display_blanks = _title(panel.title, 1000), False, "gap"
        chart.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(noFill=True))
        shift, scale, x_format = _set_x_axis(chart.x_axis, figure, *x_range(panel))
        low, high = _set_y_axis(chart.y_axis, panel)
        unlisted = []

        def draw(
            label: str, x: Array, y: Array, colour: str, width: float, dash: str = "solid", listed: bool = True
        ) -> Any:
            x_cells = self._column(figure.x_label or "Date", x * scale + shift, x_format)
            series = Series(self._column(f"{panel.title}: {label}", y, "General"), x_cells, title=clean(label))
            series.graphicalProperties = GraphicalProperties(
                ln=LineProperties(solidFill=colour, w=int(width * 12700), prstDash=dash)
            )
            series.marker.symbol, series.smooth = "none", False
            if not listed:
                unlisted.append(LegendEntry(idx=len(chart.series), delete=True))
            chart.series.append(series)
            return series

        for band, dash in zip(panel.ribbons, ("solid", "sysDash"), strict=False):
            draw(band.label, band.x, band.low, _BAND, 1, dash)
            draw(f"{band.label}, high", band.x, band.high, _BAND, 1, dash, listed=False)
        colours = cycle(OTHER_COLOURS)
        for line in panel.lines:
            if line.role is Role.BARS:
                draw(line.label, np.repeat(line.x, 2), np.pad(np.repeat(line.y, 2), 1), _BAND, 1.5)
            elif line.role is Role.REFERENCE:
                draw(line.label, line.x, line.y, _REFERENCE, 1.25, "dash")
            elif line.role is Role.OTHER:
                draw(line.label, line.x, line.y, next(colours).lstrip("#"), 1.25)
            else:
                series = draw(line.label, line.x, line.y, _ESTIMATE, 2 if len(line.x) <= 500 else 1)
                if line.role is Role.POINTS:
                    series.marker.symbol, series.marker.spPr = "circle", GraphicalProperties(solidFill=_ESTIMATE)
        upright = np.array([low, high])
        for marker in panel.markers:
            style = (_ESTIMATE, 2, "solid") if marker.role is Role.ESTIMATE else (INK, 1, "dash")
            draw(marker.label, np.full(2, marker.x), upright, *style)
        if panel.edges:
            draw("Edge", np.full(2, panel.edges[0][1]), upright, _EDGE, 1, "sysDot")
            draw("Edge", np.full(2, panel.edges[1][0]), upright, _EDGE, 1, "sysDot", listed=False)
        chart.legend.position, chart.legend.legendEntry, chart.legend.txPr = "b", unlisted, _small_text()
        chart.legend.overlay = False
        if figure.columns > 2:  # it would take half of so small a chart, and repeat those above
            chart.legend = None
        return chart

    def _column(self, title: str, values: Array, number_format: str) -> Any:
        key = values.tobytes(), number_format
        if key not in self._written:
            column = len(self._written) + 1
            header = self.data.cell(1, column)
            put(header, title)
            header.font, header.alignment = Font(name="Calibri", bold=True), Alignment(wrap_text=True)
            self.data.column_dimensions[get_column_letter(column)].width = 18
            for row, value in enumerate(values.tolist(), 2):
                if math.isfinite(value):
                    cell = self.data.cell(row, column, value)
                    if number_format != "General":
                        cell.number_format = number_format
            self._written[key] = Reference(self.data, column, 2, column, len(values) + 1)
        return self._written[key]


def _round_axis(axis: Any, low: float, high: float) -> tuple[float, float]:
    step = round_step(high - low)
    low, high = math.floor(low / step) * step, max(math.ceil(high / step), math.floor(low / step) + 1) * step
    axis.scaling.min, axis.scaling.max, axis.majorUnit = low, high, step
    places = max(0, -math.floor(math.log10(step)))
    axis.number_format = "0.0E+00" if places > 6 or step >= 1e8 else f"0.{'0' * places}".rstrip(".")
    return low, high


def _style_axis(axis: Any) -> None:
    axis.delete, axis.crosses, axis.tickLblPos, axis.txPr = False, "min", "low", _small_text()
    axis.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=_EDGE))


def _set_y_axis(axis: Any, panel: Panel) -> tuple[float, float]:
    _style_axis(axis)
    axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="ECECEC"))
    return _round_axis(axis, *y_range(panel))


def _set_x_axis(axis: Any, figure: Figure, first: float, last: float) -> tuple[float, float, str]:
    """Returns the shift and scale that turn x into the axis's numbers, and their format."""
    _style_axis(axis)
    axis.majorGridlines = None
    if figure.frequency in (None, Frequency.UNDATED):
        axis.title = _title(figure.x_label or "Observation", 800)
        _round_axis(axis, first, last)
        return 0, 1, "General"
    if first < FIRST_EXCEL_DAY.astype(float) + 20 * _YEAR:  # the axis could start before Excel's calendar does
        _round_axis(axis, 1970 + first / _YEAR, 1970 + last / _YEAR)
        return 1970, 1 / _YEAR, "0.00"
    # Ticks at whole years or months, a day or two late so that leap years never put one in the period before.
    span = last - first
    if span > 2.5 * _YEAR:
        step, axis.number_format = _YEAR * max(1, round_step(span / _YEAR, 7)), "yyyy"
        start = math.floor(first / _YEAR) * _YEAR + 1
    elif span > 120:
        step, axis.number_format = _YEAR / 12 * math.ceil(span / 150), "yyyy-mm"
        start = math.floor((first - 3) / (_YEAR / 12)) * _YEAR / 12 + 3
    else:
        step, axis.number_format, start = max(1, math.ceil(span / 4)), "yyyy-mm-dd", first
    axis.scaling.min, axis.scaling.max, axis.majorUnit = start + _EXCEL_EPOCH, last + _EXCEL_EPOCH, step
    return _EXCEL_EPOCH, 1, "yyyy-mm-dd"


def _title(text: str, size: int) -> Any:
    font = CharacterProperties(sz=size, b=size >= 1000, solidFill=INK)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(rPr=font, t=clean(text)[:250])])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _small_text() -> Any:
    font = CharacterProperties(sz=800, solidFill=MUTED)
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=font), endParaRPr=font)])
