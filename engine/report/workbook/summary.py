"""The Summary sheet: one sentence, one picture and one table, on the first screen and on one printed page."""

from typing import Any

from openpyxl.utils import get_column_letter

from engine.about import NAME
from engine.analysis.results import Results
from engine.report.answer.sentences import statement
from engine.report.blocks import Kind, ReportTable
from engine.report.cautions import SHOWN_AT_FIRST, cautions
from engine.report.formats import shown_rows
from engine.report.opening import about_the_data, opening_figure, opening_table, question
from engine.report.path_sentences import path_summary
from engine.report.verdicts import paper_verdicts, sensitivity_sentence
from engine.report.workbook.charts import ChartWriter
from engine.report.workbook.sheets import Sheet

_CHART_WIDTHS, _GUTTER, _NARROWEST_TABLE = (36, 36), 2, 66
_CHART_HEIGHT = 225  # in points, for one panel


def write_summary(book: Any, results: Results, charts: ChartWriter) -> None:
    told, table = statement(results), opening_table(results)
    sheet = Sheet(book, "Summary", (*_CHART_WIDTHS, _GUTTER, *_table_widths(table)), landscape=True)
    sheet.cells.page_setup.fitToHeight = 1
    sheet.cells.page_margins.top = 0.55
    _paragraphs(sheet, (question(results), "heading"), (about_the_data(results), "note"))
    _paragraphs(sheet, (told.finding, "title"), (told.size, "lead"), (told.doubt, "strong"))
    sheet.space()
    _picture_and_table(sheet, results, table, charts)
    _paragraphs(
        sheet, (" ".join([*told.details, path_summary(results), sensitivity_sentence(results)]).strip(), "body")
    )
    if verdicts := paper_verdicts(results):
        sheet.space()
        sheet.text("The tests of Liao and Wang (2026), as published", "heading")
    for verdict in verdicts:
        sheet.text(f"{verdict.title}: {verdict.answer}", "strong")
        sheet.text(f"{verdict.question} {verdict.explanation}", "note")
    if warnings := cautions(results):
        sheet.space()
        sheet.text("Warnings", "heading")
        _paragraphs(sheet, *((f"• {warning.text}", "body") for warning in warnings[:SHOWN_AT_FIRST]))
        if len(warnings) > SHOWN_AT_FIRST:
            sheet.text(f"The Tests sheet has {len(warnings) - SHOWN_AT_FIRST} more, of less weight.", "note")
    sheet.space()
    sheet.text(
        f"Made with {NAME} {results.version}, after Liao and Wang (2026). A change after a date need not be caused by "
        "the event on it. The Settings sheet has the methods and references.",
        "note",
    )
    sheet.cells.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.row - 1}"


def _paragraphs(sheet: Sheet, *paragraphs: tuple[str, str]) -> None:
    for text, style in paragraphs:
        if text:
            sheet.text(text, style)


def _table_widths(table: ReportTable) -> list[float]:
    widths = []
    for column, cells in zip(table.columns, zip(*shown_rows(table), strict=True), strict=True):
        longest = max(map(len, (column.title, *cells)))
        widths.append(float(min(max(longest + 3, 8), 38 if column.kind is Kind.TEXT else 15)))
    return [widths[0] + max(0, _NARROWEST_TABLE - sum(widths)), *widths[1:]]


def _picture_and_table(sheet: Sheet, results: Results, table: ReportTable, charts: ChartWriter) -> None:
    figure = opening_figure(results)
    left, right = sheet.part(0, len(_CHART_WIDTHS)), sheet.part(len(_CHART_WIDTHS) + 1, len(sheet.widths))
    right.table(table)
    left.text(figure.title, "heading")
    charts.fill(left, figure, _CHART_HEIGHT * (1 if len(figure.panels) == 1 else 1.2))
    left.text(figure.caption, "note")
    sheet.row = max(left.row, right.row - 1)
    sheet.space()
