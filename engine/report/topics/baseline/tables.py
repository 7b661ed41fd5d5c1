"""The baseline's tables. Each is left out until its part of the baseline has been computed."""

import numpy as np

from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.rank import indicated_rank
from engine.diagnostics.rank_tables import no_drift_critical_values
from engine.diagnostics.residuals import TEST_LAGS
from engine.diagnostics.unit_roots import UNIT_ROOT_TESTS
from engine.hypotheses.catalogue import TESTS
from engine.inference.distributions import chi_square_p
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.equations import beta_rows, equations
from engine.report.elements.formats import CASE_TITLES, case_title, numbered, percent
from engine.report.topics.sample.tables import other_programs_table, sample_table
from engine.settings import DETERMINISTIC_CASES, LAG_CRITERIA, Settings
from engine.support.wording import listed


def lag_sentence(settings: Settings, baseline: Baseline) -> str:
    picks = listed([f"{name.upper()} picks {baseline.lag_order.best(name)}" for name in LAG_CRITERIA])
    how = "set by you" if settings.lags else f"chosen by {settings.lag_criterion.upper()}"
    if not settings.lags and baseline.lags != baseline.lag_order.best(settings.lag_criterion):
        how += " among the orders that fit the sample"
    return f"Lag order {baseline.lags} in levels, which is {baseline.lags - 1} in differences, {how}. {picks}."


def rank_sentence(settings: Settings, baseline: Baseline) -> str:
    tests, significance = baseline.rank_tests, settings.level
    by_trace, tested = indicated_rank(tests.trace_p, significance), tests.rank
    found = {"trace": by_trace, "maximum-eigenvalue": indicated_rank(tests.max_eigenvalue_p, significance)}
    if baseline.bootstrap_trace_p is not None and np.isfinite(baseline.bootstrap_trace_p).all():
        found["bootstrap trace"] = indicated_rank(baseline.bootstrap_trace_p, significance)
    if len(set(found.values())) == 1:
        evidence = f"By their p-values the {listed(list(found))} tests agree on rank {by_trace}."
    else:
        evidence = (
            "By their p-values the tests disagree: "
            f"{listed([f'the {name} test gives {rank}' for name, rank in found.items()])}."
        )
    rank = len(baseline.relation.pivots)
    if settings.rank or settings.relation:
        return f"Rank {rank}, imposed by you. {evidence}"
    if rank != tested:
        why = (
            "to suit the normalisation"
            if 0 < tested < len(tests.trace)
            else "since the trace test leaves none to study"
        )
        return f"Rank {rank}, assumed {why}. {evidence}"
    decider = (
        "with the paper's 5% critical value, which assumes no drift"
        if tested != by_trace
        else f"at {percent(significance)}"
    )
    return f"Rank {tested}, decided by the trace test {decider}. {evidence}"


class BaselineTables:
    def __init__(self, sample: Sample, settings: Settings, baseline: Baseline) -> None:
        self.sample, self.settings, self.baseline = sample, settings, baseline

    def main(self) -> list[ReportTable]:
        return [
            table
            for table in (self.unit_roots(), self.lag_order(), self.rank(), self.rank_grid(), self.relation())
            if table
        ]

    def checks(self) -> list[ReportTable]:
        tables = self.restrictions(), self.residuals(), self.roots(), self.placebo(), self.rank_after()
        return [table for table in tables if table]

    def conventions(self) -> list[ReportTable]:
        rank, lags = len(self.baseline.relation.pivots), self.baseline.lags
        return [sample_table(self.sample, lags), other_programs_table(self.sample, self.settings, lags, rank)]

    def unit_roots(self) -> ReportTable | None:
        if not (tests := self.baseline.unit_roots):
            return None
        rows: list[list[Value]] = []
        for i, label in enumerate(self.sample.labels):
            levels, changes = np.stack([tests.statistics[i], tests.p_values[i]], axis=-1).reshape(2, -1).tolist()
            rows += [[label, "level", *levels, tests.reading(i, self.settings.level)], ["", "difference", *changes, ""]]
        pairs = [column for name in UNIT_ROOT_TESTS for column in (Column(name, Kind.FIXED), Column("p", Kind.P_VALUE))]
        return ReportTable(
            "Unit-root tests",
            [Column("Series"), Column("In"), *pairs, Column("Reading")],
            rows,
            f"With a constant{', a trend in the levels' if tests.trend else ''} and {tests.lags} lags. The null of ADF "
            "and PP is a unit root (MacKinnon's p-values); that of KPSS is stationarity. The reading follows the "
            "majority. The method expects I(1) series.",
        )

    def lag_order(self) -> ReportTable:
        order = self.baseline.lag_order
        return ReportTable(
            "Lag order",
            [
                Column("Lags in levels (k)", Kind.WHOLE),
                Column("Lags in differences", Kind.WHOLE),
                *(Column(name.upper(), Kind.NUMBER) for name in LAG_CRITERIA),
                Column("Best by"),
            ],
            [
                [k, k - 1, *values, ", ".join(name.upper() for name in LAG_CRITERIA if order.best(name) == k)]
                for k, values in enumerate(order.criteria.tolist(), 1)
            ],
            f"{lag_sentence(self.settings, self.baseline)} All orders are compared on the same {order.rows:,} rows.",
        )

    def rank(self) -> ReportTable:
        tests, series, level = self.baseline.rank_tests, len(self.sample.names), percent(self.settings.level)
        columns = {
            Column("Eigenvalue", Kind.NUMBER): tests.eigenvalues,
            Column("Trace", Kind.FIXED): tests.trace,
            Column(f"{level} critical", Kind.FIXED): tests.trace_critical,
            Column("Paper's 5% critical", Kind.FIXED): no_drift_critical_values(series)
            if self.settings.deterministic == "constant"
            else None,
            Column("Trace p", Kind.P_VALUE): tests.trace_p,
            Column("Bootstrap p", Kind.P_VALUE): self.baseline.bootstrap_trace_p,
            Column("Max-eigen", Kind.FIXED): tests.max_eigenvalue,
            Column("Max-eigen p", Kind.P_VALUE): tests.max_eigenvalue_p,
        }
        present = {column: values for column, values in columns.items() if values is not None}
        note = (
            f"{rank_sentence(self.settings, self.baseline)} Case: {case_title(self.settings.deterministic)}. Critical "
            "values and p-values: Doornik (1998). Bootstrap p: wild bootstrap of the trace test, which allows for "
            "changing volatility."
        )
        if self.settings.deterministic == "constant":
            note += (
                " Paper's critical values: Osterwald-Lenum (1992), constant without drift, up to five common trends."
            )
        if self.settings.exogenous or self.settings.dummies:
            note += " The tables do not allow for your dummies or exogenous columns; the bootstrap does."
        return ReportTable(
            "Cointegration rank",
            [Column("Null"), *present],
            [[f"r ≤ {r}", *row] for r, row in enumerate(np.column_stack(list(present.values())).tolist())],
            note,
        )

    def rank_grid(self) -> ReportTable | None:
        if (grid := self.baseline.rank_grid) is None:
            return None
        return ReportTable(
            "Rank by lag order and deterministic case",
            [
                Column("Lags (k)", Kind.WHOLE),
                *(Column(CASE_TITLES[case].capitalize(), Kind.WHOLE) for case in DETERMINISTIC_CASES),
            ],
            [[lags, *(None if np.isnan(rank) else int(rank) for rank in row)] for lags, row in enumerate(grid, 1)],
            f"What the trace test decides at {percent(self.settings.level)}. A rank that holds across the table does "
            "not "
            "hang on these choices.",
        )

    def relation(self) -> ReportTable:
        relation = self.baseline.relation
        rank, missing = len(relation.pivots), len(relation.beta) - len(relation.alpha)
        alphas = np.pad([relation.alpha, relation.alpha_errors], [(0, 0), (0, missing), (0, 0)], constant_values=np.nan)
        numbers = np.stack([relation.beta, relation.beta_errors, *alphas], axis=-1).reshape(len(relation.beta), -1)
        titles = [
            title
            for beta, alpha in zip(numbered("β₀", rank), numbered("α₀", rank), strict=True)
            for title in (beta, "s.e.", alpha, "s.e.")
        ]
        return ReportTable(
            "Baseline equilibrium (β₀) and adjustment (α₀)",
            [Column("Series"), *(Column(title, Kind.NUMBER) for title in titles)],
            [[name, *row] for name, row in zip(beta_rows(self.sample, self.settings), numbers.tolist(), strict=True)],
            f"{'; '.join(equations(self.sample, self.settings, relation))}. α₀ is each series' response, per period, "
            "to that error. Standard errors are asymptotic and assume constant volatility.",
        )

    def restrictions(self) -> ReportTable:
        relation = self.baseline.relation
        rank = len(relation.pivots)
        exogeneity = np.append(relation.weak_exogeneity, np.nan)[: len(relation.beta)]
        numbers = [each for values in (exogeneity, relation.exclusion) for each in (values, chi_square_p(values, rank))]
        return ReportTable(
            "Weak exogeneity and exclusion",
            [Column("Series"), *_with_p("Does not adjust", "Not in the relation")],
            [[name, *row] for name, *row in zip(beta_rows(self.sample, self.settings), *numbers, strict=True)],
            f"Likelihood-ratio tests of α = 0 and of β = 0 in each row, χ²({rank}). A small p-value is evidence that "
            "the series does adjust, or does belong.",
        )

    def residuals(self) -> ReportTable | None:
        if not (checks := self.baseline.residuals):
            return None
        numbers = np.hstack([checks.autocorrelation, checks.arch, checks.normality]).tolist()
        rows: list[list[Value]] = [[label, *row] for label, row in zip(self.sample.labels, numbers, strict=True)]
        return ReportTable(
            "Residual tests",
            [Column("Equation"), *_with_p("Autocorrelation", "ARCH", "Non-normality")],
            [*rows, ["All together", *checks.system_autocorrelation.tolist(), None, None, None, None]],
            f"Ljung–Box and Engle's LM tests with {TEST_LAGS} lags, and Jarque–Bera; for all equations together, the "
            "Breusch–Godfrey LM test. ARCH and non-normality are common in prices, and the calibrated tests allow for "
            "them. Autocorrelation calls for more lags.",
        )

    def roots(self) -> ReportTable | None:
        if not self.baseline.residuals:
            return None
        series, rank = self.baseline.relation.alpha.shape
        roots = self.baseline.residuals.roots[: series + 3].tolist()
        return ReportTable(
            "Largest companion roots",
            [Column("Root", Kind.WHOLE), Column("Modulus", Kind.NUMBER)],
            list(enumerate(roots, 1)),
            f"Rank {rank} sets {series - rank} of the roots to 1. The others should lie below 1.",
        )

    def placebo(self) -> ReportTable | None:
        if not (stability := self.baseline.stability) or not stability.placebo:
            return None
        return ReportTable(
            f"Placebo intervention at {self.sample.period(stability.placebo_split - 1)}",
            [Column("Test"), *_with_p("Statistic"), Column("Reading")],
            [
                [
                    TESTS[test.key].title,
                    test.statistic,
                    test.p_value,
                    "no verdict" if test.no_verdict else "unstable" if test.rejects else "no evidence of change",
                ]
                for test in stability.placebo
            ],
            "The calibrated tests on the baseline alone, split at its middle. The method assumes that nothing "
            "changed there.",
        )

    def rank_after(self) -> ReportTable | None:
        if not (tests := self.baseline.rank_tests_after):
            return None
        return ReportTable(
            "Rank after the intervention",
            [Column("Null"), *_with_p("Trace")],
            [[f"r ≤ {r}", *row] for r, row in enumerate(zip(tests.trace, tests.trace_p, strict=True))],
            f"The trace test gives rank {tests.rank} for the later period by itself. The method "
            f"assumes that the rank stays the same. Case: {case_title(self.settings.deterministic)}; Doornik's "
            "p-values.",
        )


def _with_p(*titles: str) -> list[Column]:
    return [column for title in titles for column in (Column(title, Kind.FIXED), Column("p", Kind.P_VALUE))]
