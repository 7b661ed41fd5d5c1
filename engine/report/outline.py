"""Every table and figure of an analysis, short of the long listings of data and draws."""

from engine.analysis.results import Results
from engine.report.answer.figures import gap_figure
from engine.report.answer.tables import estimates_table, existence_table
from engine.report.baseline_tables import BaselineTables
from engine.report.blocks import Figure, ReportTable
from engine.report.classical import classical_tables, eigenvalue_figure
from engine.report.dating.changes import changes_table
from engine.report.evidence_figures import cross_validation_figure, histograms_figure, scores_figure, sensitivity_figure
from engine.report.path_figures import PathFigures, recursive_figure, series_figure
from engine.report.responses import ResponseViews
from engine.report.result_tables import paths_table, sensitivity_table, tests_table
from engine.report.sample_tables import settings_table


def all_tables(results: Results) -> list[ReportTable]:
    baseline = BaselineTables(results.sample, results.settings, results.baseline)
    tables = [estimates_table(results), existence_table(results), tests_table(results), sensitivity_table(results)]
    tables += [settings_table(results), paths_table(results)]
    tables += [paths_table(results, paper=True)] if results.recommended else []
    tables += [ResponseViews(results).variance_table()] if results.responses else []
    tables += [changes_table(results.sample, results.dating)] if results.dating else []
    tables += classical_tables(results, results.classical) if results.classical else []
    return [*filter(None, tables), *baseline.main(), *baseline.checks(), *baseline.conventions()]


def all_figures(results: Results) -> list[Figure]:
    figures = [
        gap_figure(results),
        series_figure(results.sample),
        *(PathFigures(results).all() if results.recommended else ()),
        *(PathFigures(results, paper=True).all() if results.paths else ()),
        ResponseViews(results).figure() if results.responses else None,
        *(scores_figure(results), histograms_figure(results), cross_validation_figure(results)),
        sensitivity_figure(results),
        recursive_figure(results.sample, results.chosen, results.baseline),
        eigenvalue_figure(results, results.classical) if results.classical else None,
    ]
    return [*filter(None, figures)]
