"""Tables of the paths, the tests and their sensitivity."""

import math
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.inference.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.model.stacks import Array
from engine.report.blocks import Column, Kind, ReportTable, Value
from engine.report.equations import beta_rows
from engine.report.formats import p_phrase, percent
from engine.report.path_sentences import smoothing_sentence
from engine.report.path_view import PAPERS_NAME, PathView
from engine.report.verdicts import sensitivity_sentence


def coefficient_title(symbol: str, name: str, relation: int, rank: int) -> str:
    return f"{symbol}: {name}" if rank == 1 else f"{symbol}: {name}, relation {relation + 1}"


def pi_title(equation: str, level: str) -> str:
    return f"Π: Δ {equation} on {level}"


def tests_table(results: Results, brief: bool = False) -> ReportTable:
    def row(test: Outcome) -> list[Value]:
        decision = "no verdict" if test.no_verdict else "rejected" if test.rejects else "not rejected"
        if not test.no_verdict and len(test.draws) < results.chosen.draws:
            decision = "drawing…" if len(test.draws) else "waiting"
        # No draw beyond the statistic shows only that p is below one in that many.
        p_value: list[Value] = (
            [p_phrase(test)[2:], None] if test.p_value == 0 else [test.p_value, test.monte_carlo_error]
        )
        numbers = [test.statistic, test.critical_value, *p_value]
        details: list[Value] = [] if brief else [len(test.draws), test.failed_draws, test.largest_root]
        return [TESTS[test.key].title, TESTS[test.key].null, *numbers, decision, *details]

    level = percent(results.chosen.level)
    details = [Column("Draws", Kind.WHOLE), Column("Failed draws", Kind.WHOLE), Column("Largest root", Kind.NUMBER)]
    return ReportTable(
        "Tests",
        [
            Column("Test"),
            Column("Null hypothesis"),
            Column("Statistic", Kind.NUMBER),
            Column("Critical value", Kind.NUMBER),
            Column("p-value", Kind.P_VALUE),
            Column("± error", Kind.FIXED),
            Column(f"At {level}"),
            *([] if brief else details),
        ],
        [row(test) for test in results.tests],
        f"From {results.chosen.draws:,} bootstrap draws; ± error is the Monte Carlo standard error of the p-value. "
        "All but Liao and Wang's are calibrated, and do not depend on the units of the data."
        + ("" if brief else " The largest root is that of the model from which the draws come."),
    )


def half_life_label(results: Results) -> str:
    if not results.earlier_verdict:
        return ""
    return (
        "These half-lives were stored by an earlier version, which left out the lagged changes. Run again to correct "
        "them."
    )


def paths_table(results: Results, paper: bool = False) -> ReportTable | None:
    """Of the recommended path, unless the paper's is asked for or is the only one."""
    if not results.paths:
        return None
    view, labels = PathView(results, paper), results.sample.labels
    paths, (series, rank) = view.paths, results.relation.alpha.shape
    views = {"": view, **({"simultaneous ": replace(view, simultaneous=True)} if view.recommended else {})}
    columns: list[tuple[str, Array]] = [("u", paths.points), ("Half-life", paths.half_life)]

    def add(title: str, part: str, i: int, j: int) -> None:
        columns.append((title, view.estimate(part)[:, i, j]))
        for kind, each in views.items():
            if (band := each.band(part)) is not None and i < series:
                columns.extend([(f"{title}, {kind}low", band[0, :, i, j]), (f"{title}, {kind}high", band[1, :, i, j])])

    for j, pivot in enumerate(results.relation.pivots):
        for i, name in enumerate(beta_rows(results.sample, results.chosen)):
            if i not in results.relation.pivots:
                add(coefficient_title("β", name, j, rank), "beta", i, j)
        if view.recommended:
            add(f"Level: {labels[pivot]}", "level", 0, j)
        for i, name in enumerate(labels):
            add(coefficient_title("α", name, j, rank), "alpha", i, j)
    for i, j in np.ndindex(series, series):
        add(pi_title(labels[i], labels[j]), "pi", i, j)
    dates = results.sample.dates[paths.rows.round().astype(int)]
    numbers = np.column_stack([values for _, values in columns]).tolist()
    reasons = {"weak pivot": paths.weak_pivot, "weak α": paths.doubtful, "strays": view.strays, "edge": paths.edge}
    remarks = np.select(list(reasons.values()), list(reasons), "").tolist()
    coverage = percent(results.chosen.band_coverage)
    notes = [
        "u is the share of the later period that has passed.",
        "" if view.band("beta") is None else f"Low and high are {coverage} bands, pointwise unless stated.",
        smoothing_sentence(results) if view.recommended else half_life_label(results),
    ]
    return ReportTable(
        "The recommended path" if view.recommended else f"The path by the estimator of {PAPERS_NAME}",
        [Column("Date", Kind.DATE), Column("Caution"), *(Column(title, Kind.NUMBER) for title, _ in columns)],
        [[date, remark, *row] for date, remark, row in zip(dates, remarks, numbers, strict=True)],
        " ".join(filter(None, notes)),
        results.sample.frequency,
    )


def draws_table(results: Results) -> ReportTable:
    drawn = [test for test in results.tests if len(test.draws)]
    return ReportTable(
        "Bootstrap draws",
        [Column("Draw", Kind.WHOLE), *(Column(TESTS[test.key].title, Kind.NUMBER) for test in drawn)],
        [[number, *row] for number, row in enumerate(np.array([test.draws for test in drawn]).T.tolist(), 1)],
        "Each test's statistic in each draw. An empty cell is a draw that failed.",
    )


def sensitivity_table(results: Results) -> ReportTable | None:
    if not results.sensitivity:
        return None
    rows: list[list[Value]] = []
    refusal = next((each.refusal for each in results.sensitivity.variations if each.refusal), "")
    for variation in results.sensitivity.variations:
        chosen = variation.chosen
        remark = "cannot be fitted" if variation.refusal else "as reported" if chosen == results.chosen else ""
        found = (variation.p_values.get(test.key, math.nan) for test in results.tests)
        missing = None if variation.refusal else "no verdict"
        p_values: list[Value] = [missing if math.isnan(p) else p or f"< {1 / chosen.draws:.2g}" for p in found]
        rows.append([chosen.lags, chosen.bandwidth, chosen.break_bandwidth, *p_values, remark])
    return ReportTable(
        "p-values under other bandwidths and lag orders",
        [
            Column("k", Kind.WHOLE),
            Column("h", Kind.FIXED),
            Column("H", Kind.FIXED),
            *(Column(TESTS[test.key].title, Kind.P_VALUE) for test in results.tests),
            Column("Remark"),
        ],
        rows,
        f"{sensitivity_sentence(results)} k is the lag order, h the bandwidth, and H that of the search for a break. "
        f"{refusal}",
    )
