"""A study's trials, summed up in tables."""

import math
import os

import numpy as np

from engine.about import CITATION, NAME, VERSION
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent
from engine.simulation.cell import Cell, Trial, mean_of, measured
from engine.simulation.plan import PAPER_RATES
from engine.simulation.scenarios import SCENARIOS
from engine.simulation.study import Study
from engine.simulation.suites import SUITES
from engine.simulation.trial import STUDIED

OVERVIEW = "Rejection rates"
_DATING_TOLERANCE = 0.05
_CELL_COLUMNS = (Column("Design"), Column("Bandwidths"), Column("N", Kind.WHOLE), Column("Samples", Kind.WHOLE))


def _conditions(study: Study) -> str:
    plan = study.plan
    printed = " Scenario 3 is as printed in the paper: C starts from −1.00, where Scenario 2 has −0.80."
    return (
        f"{percent(plan.level)} level, {plan.draws:,} draws a test, seed {plan.seed}, true lag order and rank."
        f"{printed if '3' in plan.scenarios else ''}"
    )


def _cell_values(cell: Cell, trials: list[Trial]) -> list[Value]:
    return [SCENARIOS[cell.design].title, cell.tuning, cell.size, len(trials)]


def _rates(trials: list[Trial], significance: float) -> list[float]:
    """A sample without a verdict counts as not rejected, as it would for a user."""
    return [float((measured(trials, str(each.key)) <= significance).mean()) for each in STUDIED]


def _started(study: Study) -> list[tuple[Cell, list[Trial]]]:
    return [(cell, trials) for cell, trials in study.trials.items() if trials and cell.design in SCENARIOS]


def overview_table(study: Study) -> ReportTable:
    plan = study.plan
    return ReportTable(
        f"Rejection rates at {percent(plan.level)}",
        [*_CELL_COLUMNS, *(Column(each.title, Kind.FIXED) for each in STUDIED)],
        [[*_cell_values(cell, trials), *_rates(trials, plan.level)] for cell, trials in _started(study)],
        _conditions(study),
    )


def rates_table(study: Study) -> ReportTable:
    rows: list[list[Value]] = []
    for cell, trials in _started(study):
        for hypothesis, rate in zip(STUDIED, _rates(trials, study.plan.level), strict=True):
            method, name = hypothesis.key
            printed = PAPER_RATES.get((cell.design, name), {}).get(cell.size) if study.plan.level == 0.05 else None
            rows.append(
                [
                    *_cell_values(cell, trials),
                    hypothesis.title,
                    "size" if name in SCENARIOS[cell.design].true_nulls else "power",
                    rate,
                    math.sqrt(rate * (1 - rate) / len(trials)),
                    int(np.isnan(measured(trials, str(hypothesis.key))).sum()),
                    printed if method == "published" else None,
                ]
            )
    return ReportTable(
        "Rejection rates with Monte Carlo errors",
        [
            *_CELL_COLUMNS,
            Column("Test"),
            Column("Measures"),
            Column("Rate", Kind.FIXED),
            Column("± error", Kind.FIXED),
            Column("No verdict", Kind.WHOLE),
            Column("Paper prints", Kind.FIXED),
        ],
        rows,
        "A size should be near the level, and a power high. ± error is the Monte Carlo standard error. Samples without "
        f"a verdict count as not rejected. {_conditions(study)}",
    )


def estimation_table(study: Study) -> ReportTable:
    rows: list[list[Value]] = []
    for cell, trials in _started(study):
        dated = np.abs(measured(trials, "break error")) <= _DATING_TOLERANCE + 1e-9
        rows.append(
            [
                *_cell_values(cell, trials),
                mean_of(trials, "bandwidth"),
                float(dated.mean()) if dated.size else None,
                *(mean_of(trials, f"{name} coverage") for name in ("alpha", "beta")),
            ]
        )
    titles = ("Mean h", f"Break dated within {_DATING_TOLERANCE} N", "Bands cover α", "Bands cover C")
    return ReportTable(
        "Bandwidths, break dates and bands",
        [*_CELL_COLUMNS, *(Column(title, Kind.FIXED) for title in titles)],
        rows,
        "Coverage is that of the pointwise 90% bands, averaged over the interior points.",
    )


def scenario_tables(study: Study) -> dict[str, ReportTable]:
    return {OVERVIEW: overview_table(study), "With errors": rates_table(study), "Estimation": estimation_table(study)}


def suite_tables(study: Study) -> dict[str, ReportTable]:
    tables: dict[str, ReportTable] = {}
    for suite in SUITES.values():
        if cells := {cell: trials for cell, trials in study.trials.items() if cell.design in suite.titles}:
            tables |= suite.tables(cells)
    return tables


def study_tables(study: Study) -> dict[str, ReportTable]:
    """By the name of a sheet."""
    return (scenario_tables(study) if study.plan.scenarios else {}) | suite_tables(study)


def write_study(study: Study, path: str | os.PathLike[str]) -> None:
    from engine.report.render.workbook.sheets import Sheet, new_workbook, save

    book = new_workbook()
    for title, table in study_tables(study).items():
        widths = [38, *(28 if column.title == "Test" else 13 for column in table.columns[1:])]
        sheet = Sheet(book, title, widths, landscape=True)
        sheet.table(table)
        sheet.text(f"Made with {NAME} {VERSION}. {CITATION}", "note")
        sheet.cells.freeze_panes, sheet.cells.print_title_rows = "A3", "2:2"
    save(book, path)
