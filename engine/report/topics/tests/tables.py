"""Tables of the tests, their draws and their sensitivity."""

import math

import numpy as np

from engine.analysis.results import Results
from engine.hypotheses.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import p_phrase, percent
from engine.report.topics.tests.verdicts import sensitivity_sentence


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
