"""The workbook of a scan, and the sheet that the classical tests add to that of an analysis."""

import os
from dataclasses import replace
from typing import Any

from engine.analysis.results import Results
from engine.analysis.scanning import Scan
from engine.classical.battery import Classical
from engine.report.classical import classical_tables, classical_verdicts, eigenvalue_figure
from engine.report.dating.scan import (
    breaks_table,
    evidence_table,
    scan_details,
    scan_figure,
    scan_headline,
    scan_methods,
    scan_references,
)
from engine.report.workbook.charts import COLUMN_WIDTHS, ChartWriter
from engine.report.workbook.sheets import Sheet, new_workbook, save
from engine.support.monitor import Monitor, Progress
from engine.support.wording import listed


def write_scan_workbook(scan: Scan, path: str | os.PathLike[str], monitor: Monitor) -> None:
    monitor.report(Progress("Writing the workbook"))
    book = new_workbook()
    charts = ChartWriter(book)
    _summary(book, scan, charts)
    figure = scan_figure(scan)
    series = replace(figure, title="Series", panels=figure.panels[:-1], caption="")
    charts.add(Sheet(book, "Series", COLUMN_WIDTHS), series)
    Sheet.of_table(book, "Evidence", evidence_table(scan))
    book.move_sheet(charts.data, len(book.sheetnames) - 1)
    monitor.report(Progress("Saving the workbook", 0.6))
    save(book, path)


def _summary(book: Any, scan: Scan, charts: ChartWriter) -> None:
    sample, sheet = scan.sample, Sheet(book, "Scan", (18,) * 6)
    sheet.text("When did the long-run relation change?", "title")
    sheet.text(f"{listed(sample.labels)}, {sample.span(0, len(sample.dates))}.", "note")
    sheet.text(scan_headline(scan), "lead")
    if details := scan_details(scan):
        sheet.text(" ".join(details))
    sheet.skip()
    if table := breaks_table(scan):
        sheet.table(table)
    figure = scan_figure(scan)
    charts.add(sheet, replace(figure, title="The evidence", panels=figure.panels[-1:], columns=1))
    sheet.text("Methods, for a paper", "heading")
    sheet.text(scan_methods(scan))
    for reference in scan_references():
        sheet.text(reference, "note")
    sheet.cells.print_area = None


def add_classical_sheet(book: Any, results: Results, classical: Classical, charts: ChartWriter) -> None:
    sheet = Sheet(book, "Classical tests", (32, *[15] * 5))
    sheet.text("Classical tests", "title")
    for verdict in classical_verdicts(results, classical):
        sheet.text(f"{verdict.title}: {verdict.question} {verdict.answer}", "strong")
        sheet.text(verdict.comment, "note")
    sheet.skip()
    for table in classical_tables(results, classical):
        sheet.table(table)
    if figure := eigenvalue_figure(results, classical):
        charts.add(sheet, replace(figure, columns=1))
    sheet.cells.print_area = None
