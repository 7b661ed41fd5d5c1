"""The workbook of an analysis: a summary that can be read alone, then everything behind it."""

import os
from collections.abc import Iterable
from typing import Any

from engine.about import NAME
from engine.analysis.results import Results
from engine.report.baseline_tables import BaselineTables, equations
from engine.report.blocks import Figure
from engine.report.cautions import cautions
from engine.report.evidence_figures import cross_validation_figure, histograms_figure, scores_figure, sensitivity_figure
from engine.report.methods import methods_paragraph, references
from engine.report.path_figures import PathFigures, equilibrium_figure, recursive_figure, series_figure
from engine.report.result_tables import draws_table, paths_table, sensitivity_table, tests_table
from engine.report.sample_tables import data_table, dropped_table, settings_table, sides_sentence
from engine.report.verdicts import headline, sensitivity_sentence, verdicts
from engine.report.workbook.charts import COLUMN_WIDTHS, ChartWriter
from engine.report.workbook.sheets import Sheet, new_workbook, save
from engine.support.monitor import Monitor, Progress
from engine.support.wording import listed

_TEST_WIDTHS = (29, 22, 12, 15, 10, 10, 15)


def write_workbook(results: Results, path: str | os.PathLike[str], monitor: Monitor) -> None:
    book = new_workbook()
    charts = ChartWriter(book)
    steps = (_summary, _charts, _settings, _data, _baseline, _paths, _tests, _sensitivity, _draws)
    for done, step in enumerate(steps):
        monitor.report(Progress("Writing the workbook", done / (len(steps) + 3)))
        step(book, results, charts)
    book.move_sheet(charts.data, len(book.sheetnames) - 1)
    monitor.report(Progress("Saving the workbook", len(steps) / (len(steps) + 3)))
    save(book, path)


def _summary(book: Any, results: Results, _: ChartWriter) -> None:
    sample, sheet = results.sample, Sheet(book, "Summary", _TEST_WIDTHS)
    sheet.text(f"Did the long-run relation change after {sample.period(sample.split - 1)}?", "title")
    sheet.text(f"{listed(sample.labels)}, {sample.span(0, len(sample.dates))}. {sides_sentence(sample)}")
    sheet.skip()
    sheet.text(headline(results), "lead")
    if sentence := sensitivity_sentence(results):
        sheet.text(sentence)
    for verdict in verdicts(results):
        sheet.skip()
        sheet.text(verdict.question, "heading")
        sheet.text(verdict.answer, "strong")
        sheet.text(verdict.explanation)
        if verdict.paper:
            sheet.text(verdict.paper, "note")
    sheet.skip()
    sheet.text("The relation in the baseline", "heading")
    for equation in equations(sample, results.chosen, results.relation):
        sheet.text(equation)
    sheet.text(
        "β holds the weights of this equilibrium, and α says how fast each series corrects a deviation from it.", "note"
    )
    sheet.skip()
    sheet.table(tests_table(results, brief=True))
    if warnings := cautions(results):
        sheet.text("Warnings", "heading")
        for warning in warnings:
            sheet.text(f"• {warning}")
        sheet.skip()
    sheet.text(
        f"Made with {NAME} {results.version}, after Liao and Wang (2026). A change after a date need not be caused by "
        "the event on it.",
        "note",
    )


def _charts(book: Any, results: Results, charts: ChartWriter) -> None:
    paths = PathFigures(results)
    figures = [series_figure(results.sample), equilibrium_figure(results), paths.beta()]
    figures += [paths.orthonormal_beta()] if results.paths.weak_pivot.any() else []
    _figure_sheet(book, "Charts", charts, [*figures, paths.alpha(), paths.half_life(), paths.pi()])


def _settings(book: Any, results: Results, _: ChartWriter) -> None:
    sheet = Sheet(book, "Settings", (29, 32, 50))
    sheet.table(settings_table(results))
    sheet.text("Methods, for a paper", "heading")
    sheet.text(methods_paragraph(results))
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
    Sheet.of_table(book, "Paths", paths_table(results))


def _tests(book: Any, results: Results, charts: ChartWriter) -> None:
    Sheet(book, "Tests", (*_TEST_WIDTHS, 9, 9, 10), landscape=True).table(tests_table(results))
    figures = [scores_figure(results), histograms_figure(results), cross_validation_figure(results)]
    _figure_sheet(
        book, "Test charts", charts, [*figures, recursive_figure(results.sample, results.chosen, results.baseline)]
    )


def _sensitivity(book: Any, results: Results, charts: ChartWriter) -> None:
    if (table := sensitivity_table(results)) and (figure := sensitivity_figure(results)):
        sheet = Sheet(book, "Sensitivity", (13.5,) * len(table.columns))
        sheet.table(table)
        charts.add(sheet, figure)


def _draws(book: Any, results: Results, _: ChartWriter) -> None:
    Sheet.of_table(book, "Draws", draws_table(results))


def _figure_sheet(book: Any, title: str, charts: ChartWriter, figures: Iterable[Figure | None]) -> None:
    sheet = Sheet(book, title, COLUMN_WIDTHS)
    for figure in filter(None, figures):
        charts.add(sheet, figure)
