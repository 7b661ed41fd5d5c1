"""The workbook of an analysis: a summary that can be read alone, then everything behind it."""

import os
from collections.abc import Iterable
from typing import Any

from engine.analysis.results import Results
from engine.report.answer.tables import estimates_table, existence_table
from engine.report.baseline_tables import BaselineTables
from engine.report.blocks import Figure
from engine.report.cautions import cautions
from engine.report.dating.changes import changes_table
from engine.report.evidence_figures import cross_validation_figure, histograms_figure, scores_figure, sensitivity_figure
from engine.report.methods import methods_paragraphs, references
from engine.report.path_figures import PathFigures, recursive_figure, series_figure
from engine.report.responses import ResponseViews
from engine.report.result_tables import draws_table, paths_table, sensitivity_table, tests_table
from engine.report.sample_tables import data_table, dropped_table, settings_table
from engine.report.verdicts import detail_verdicts
from engine.report.workbook.charts import COLUMN_WIDTHS, ChartWriter
from engine.report.workbook.scan import add_classical_sheet
from engine.report.workbook.sheets import Sheet, new_workbook, save
from engine.report.workbook.summary import write_summary
from engine.support.monitor import Monitor, Progress

_TEST_WIDTHS = (29, 28, 12, 15, 10, 10, 15)
_SERIES_WITH_ALL_CHARTS = 4  # the charts of responses grow with the square of the number of series


def write_workbook(results: Results, path: str | os.PathLike[str], monitor: Monitor) -> None:
    book = new_workbook()
    charts = ChartWriter(book)
    steps = (
        write_summary,
        _charts,
        _settings,
        _data,
        _baseline,
        _paths,
        _responses,
        _tests,
        _classical,
        _sensitivity,
        _draws,
    )
    for done, step in enumerate(steps):
        monitor.report(Progress("Writing the workbook", done / (len(steps) + 3)))
        step(book, results, charts)
    book.move_sheet(charts.data, len(book.sheetnames) - 1)
    monitor.report(Progress("Saving the workbook", len(steps) / (len(steps) + 3)))
    save(book, path)


def _charts(book: Any, results: Results, charts: ChartWriter) -> None:
    figures: list[Figure | None] = [series_figure(results.sample)]
    if results.paths:
        paths = PathFigures(results)
        figures += [paths.beta(), paths.orthonormal_beta() if paths.paths.weak_pivot.any() else None, paths.level()]
        figures += [paths.alpha(), paths.half_life(), paths.pi()]
    if results.recommended:
        papers = PathFigures(results, paper=True)
        figures += [papers.beta(), papers.alpha(), papers.pi()]
    _figure_sheet(book, "Charts", charts, figures)


def _settings(book: Any, results: Results, _: ChartWriter) -> None:
    sheet = Sheet(book, "Settings", (29, 32, 50))
    sheet.table(settings_table(results))
    sheet.text("Methods, for a paper", "heading")
    for paragraph in methods_paragraphs(results):
        sheet.text(paragraph)
    sheet.skip()
    sheet.text("References", "heading")
    for reference in references(results):
        sheet.text(reference)


def _data(book: Any, results: Results, _: ChartWriter) -> None:
    Sheet.of_table(book, "Data", data_table(results))
    if len(results.sample.dropped_dates):
        Sheet.of_table(book, "Dropped rows", dropped_table(results.sample)).cells.column_dimensions["B"].width = 70


def _baseline(book: Any, results: Results, _: ChartWriter) -> None:
    described = BaselineTables(results.sample, results.settings, results.baseline)
    for title, tables in (
        ("Baseline", described.main() + described.conventions()),
        ("Baseline checks", described.checks()),
    ):
        columns = max(7, *(len(table.columns) for table in tables))
        sheet = Sheet(book, title, [25, *[16 if title == "Baseline checks" else 14] * (columns - 1)], columns > 10)
        for table in tables:
            sheet.table(table)


def _paths(book: Any, results: Results, _: ChartWriter) -> None:
    if table := paths_table(results):
        Sheet.of_table(book, "Paths", table)
    if results.recommended and (table := paths_table(results, paper=True)):
        Sheet.of_table(book, "Paper's paths", table)


def _responses(book: Any, results: Results, charts: ChartWriter) -> None:
    if not results.responses:
        return
    views = ResponseViews(results)
    shocks = list(views.shocks())[: None if views.series <= _SERIES_WITH_ALL_CHARTS else 1]
    _figure_sheet(book, "Response charts", charts, map(views.figure, shocks))
    Sheet.of_table(book, "Responses", views.table())
    Sheet.of_table(book, "Variance", views.variance_table())


def _tests(book: Any, results: Results, charts: ChartWriter) -> None:
    sheet = Sheet(book, "Tests", (*_TEST_WIDTHS, 9, 9, 10), landscape=True)
    sheet.table(tests_table(results))
    if results.dating and (changes := changes_table(results.sample, results.dating)):
        sheet.table(changes)
    for verdict in detail_verdicts(results):
        sheet.text(f"{verdict.title}: {verdict.answer}", "strong")
        sheet.text(f"{verdict.question} {verdict.explanation}", "note")
    sheet.skip()
    for table in filter(None, [existence_table(results), estimates_table(results)]):
        sheet.table(table)
    if warnings := cautions(results):
        sheet.text("All warnings", "heading")
        for warning in warnings:
            sheet.text(f"• {warning.text}")
    figures = [scores_figure(results), histograms_figure(results), cross_validation_figure(results)]
    _figure_sheet(
        book, "Test charts", charts, [*figures, recursive_figure(results.sample, results.chosen, results.baseline)]
    )


def _classical(book: Any, results: Results, charts: ChartWriter) -> None:
    if results.classical:
        add_classical_sheet(book, results, results.classical, charts)


def _sensitivity(book: Any, results: Results, charts: ChartWriter) -> None:
    if table := sensitivity_table(results):
        sheet = Sheet(book, "Sensitivity", (13.5,) * len(table.columns))
        sheet.table(table)
        if figure := sensitivity_figure(results):
            charts.add(sheet, figure)


def _draws(book: Any, results: Results, _: ChartWriter) -> None:
    Sheet.of_table(book, "Draws", draws_table(results))


def _figure_sheet(book: Any, title: str, charts: ChartWriter, figures: Iterable[Figure | None]) -> None:
    sheet = Sheet(book, title, COLUMN_WIDTHS)
    for figure in filter(None, figures):
        charts.add(sheet, figure)
