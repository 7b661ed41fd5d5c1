"""The Summary sheet: one sentence, one picture and one table, on the first screen and on one printed page."""

from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter

from engine.report.elements.blocks import Figure, ReportTable
from engine.report.elements.scales import height_of_rows
from engine.report.elements.sections import Paragraph, Part, Parts, Report, Style, without_empty
from engine.report.render.workbook.charts import ChartWriter
from engine.report.render.workbook.sheets import Sheet, column_widths

_CHART_WIDTHS, _GUTTER, _NARROWEST_TABLE = (36, 36), 2, 66
_CHART_HEIGHT = 225  # in points, for one panel


_FONT_OF = {
    Style.FINDING: "title",
    Style.HEADING: "heading",
    Style.LEAD: "lead",
    Style.STRONG: "strong",
    Style.NOTE: "note",
    Style.REFERENCE: "note",
}


def write_summary(book: Any, report: Report, closing: Sequence[Part], charts: ChartWriter) -> None:
    opening = report.opening
    sheet = Sheet(book, report.first_sheet, (*_CHART_WIDTHS, _GUTTER, *_table_widths(opening.table)), landscape=True)
    sheet.cells.page_setup.fitToHeight = 1
    sheet.cells.page_margins.top = 0.55
    write_parts(
        sheet,
        [Paragraph(opening.question, Style.HEADING), Paragraph(opening.about, Style.NOTE), *opening.statement],
        charts,
    )
    sheet.space()
    _picture_and_table(sheet, opening.figure, opening.table, charts)
    write_parts(sheet, [*opening.details, *closing, Paragraph(f"{report.footer}.", Style.NOTE)], charts)


def write_parts(sheet: Sheet, parts: Parts, charts: ChartWriter) -> None:
    previous = None
    for part in without_empty(parts):
        if isinstance(part, ReportTable):
            sheet.table(part)
        elif isinstance(part, Figure):
            charts.add(sheet, part)
        else:
            if part.style is Style.HEADING and sheet.row > 1:
                sheet.space()
            if part.style in (Style.HEADING, Style.STRONG) or previous is part.style:
                sheet.start_block()
            sheet.text("• " * (part.style is Style.BULLET) + part.text, _FONT_OF.get(part.style, "body"))
            previous = part.style
    sheet.cells.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.row - 1}"


def _table_widths(table: ReportTable | None) -> list[float]:
    widths = column_widths(table) if table else [0.0]
    return [widths[0] + max(0, _NARROWEST_TABLE - sum(widths)), *widths[1:]]


def _picture_and_table(sheet: Sheet, figure: Figure, table: ReportTable | None, charts: ChartWriter) -> None:
    left, right = sheet.part(0, len(_CHART_WIDTHS)), sheet.part(len(_CHART_WIDTHS) + 1, len(sheet.widths))
    if table:
        right.table(table)
    left.text(figure.title, "heading")
    names = len(figure.panels[0].row_labels)
    charts.fill(left, figure, height_of_rows(names) if names else _CHART_HEIGHT * (1.2 if figure.panels[1:] else 1))
    left.text(figure.caption, "note")
    sheet.row = max(left.row, right.row - 1)
    sheet.space()
