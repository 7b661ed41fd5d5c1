"""The table as a journal prints it: a column for each regime, standard errors in parentheses under their estimates, and
p-values in brackets."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from engine.analysis.results import Results
from engine.classical.joint_test import JointTest
from engine.report.elements.blocks import Column, Entry, Heading, Kind, ReportTable, Value
from engine.report.elements.formats import CASE_TITLES, regime_titles, shortened
from engine.single_equation.findings import Equations, Estimates, SingleEquation
from engine.single_equation.side import ROWS_FOR_THREE_LAGS

_ESTIMATORS = ("ARDL", "DOLS", "FMOLS", "Johansen")
_PLACES, _MOST_PLACES, _LARGEST_WRITTEN_OUT = 3, 7, 1e7
_NO_VERDICT = "n/a"

Rows = Iterator[list[Value]]


def single_equation_table(results: Results, found: SingleEquation) -> ReportTable | None:
    if not any(regime.equations for regime in found.regimes):
        return None
    layout = _Layout(results, found)
    rows = [row for row in layout.rows() if isinstance(row[0], Heading) or any(cell is not None for cell in row[1:])]
    columns = [Column(""), *(Column(title, Kind.FIXED) for title in regime_titles(results.sample))]
    note = _note(results, found, any(_NO_VERDICT in row[1:] for row in rows))
    return ReportTable(f"Single-equation estimates for {layout.names[0]}", columns, rows, note)


class _Layout:
    def __init__(self, results: Results, found: SingleEquation) -> None:
        self.names = found.in_order(shortened(results.sample.labels, 24))
        self._results, self._regimes = results, found.regimes
        self._equations = [regime.equations for regime in found.regimes]
        self._p_places = max(_PLACES, len(str(results.chosen.draws)))

    def rows(self) -> Rows:
        yield ["Observations", *(stretch.rows for stretch in self._results.sample.regimes)]
        lags = (
            each.equations.lags if each.equations else "too short" if each.too_short else "no fit"
            for each in self._regimes
        )
        yield ["Lag order k", *lags]
        yield self._row("Bartlett bandwidth", lambda each: each.bandwidth)
        for part in (self._long_run, self._adjustment, self._relation, self._leadership, self._asymmetry):
            yield from part()

    def _long_run(self) -> Rows:
        estimators = _ESTIMATORS[: max(len(each.long_run) for each in self._equations if each)]
        for other, name in enumerate(self.names[1:]):
            yield self._heading(f"Long-run coefficient on {name}")
            for number, title in enumerate(estimators):
                yield from self._estimate(
                    title, [each.long_run[number] if each else None for each in self._equations], other
                )
        tests = [regime.same_as_before for regime in self._regimes]
        if any(tests):
            yield self._heading("Tests of the same long run as before")
            yield from (self._p_row(title, tests, number) for number, title in enumerate(estimators))
            yield self._p_row("All together", tests)

    def _adjustment(self) -> Rows:
        yield self._heading("Pass-through and adjustment (ARDL)")
        impact, long_run = ([pick(each) if each else None for each in self._equations] for pick in _PASS_THROUGH)
        for other, name in enumerate(self.names[1:]):
            yield from self._estimate(f"From {name}, on impact", impact, other)
            yield from self._estimate(f"From {name}, in the long run", long_run, other)
        yield from self._estimate("Speed of adjustment", [each.speed if each else None for each in self._equations], 0)

    def _relation(self) -> Rows:
        yield self._heading("Tests of no long-run relation")
        tests = [each.no_relation if each else None for each in self._equations]
        for number, title in enumerate(("Bounds F", "Bounds t", "Engle–Granger t")):
            yield [
                title,
                *(Entry(each.relation_statistics[number], _PLACES) if each else None for each in self._equations),
            ]
            yield self._p_row("", tests, number)
        yield self._p_row("All together", tests)

    def _leadership(self) -> Rows:
        yield self._heading("Tests of who leads")
        (affected, *others), every = self.names, self._equations
        for series, name in enumerate(self.names):
            yield self._p_row(
                f"{name} is weakly exogenous", [each.weak_exogeneity[series] if each else None for each in every]
            )
        for other, name in enumerate(others):
            causes = [each.causes_affected[other] if each else None for each in every]
            caused = [each.caused_by_affected[other] if each else None for each in every]
            yield self._p_row(f"{name} does not Granger-cause {affected}", causes)
            yield self._p_row(f"{affected} does not Granger-cause {name}", caused)

    def _asymmetry(self) -> Rows:
        yield self._heading("Asymmetric adjustment of the gap")
        yield self._row("Threshold", lambda each: _entry(each.asymmetry.threshold, abs(each.asymmetry.threshold)))
        yield self._row("Speed above it", lambda each: Entry(each.asymmetry.above, _PLACES))
        yield self._row("Speed below it", lambda each: Entry(each.asymmetry.below, _PLACES))
        yield self._p_row("Test of equal speeds", [each.asymmetry.test if each else None for each in self._equations])

    def _heading(self, title: str) -> list[Value]:
        return [Heading(title), *[None] * len(self._regimes)]

    def _row(self, title: str, cell: Callable[[Equations], Value]) -> list[Value]:
        return [title, *(cell(each) if each else None for each in self._equations)]

    def _estimate(self, title: str, estimates: list[Estimates | None], at: int) -> Rows:
        """With the decimals that it takes to show the smallest of its standard errors."""
        smallest = min(each.errors[at] for each in estimates if each)
        yield [title, *(_entry(each.values[at], smallest) if each else None for each in estimates)]
        yield ["", *(_entry(each.errors[at], smallest, "()") if each else None for each in estimates)]

    def _p_row(self, title: str, tests: list[JointTest | None], at: int | None = None) -> list[Value]:
        def cell(test: JointTest) -> Value:
            if test.no_verdict:
                return _NO_VERDICT
            return Entry(test.p_value if at is None else test.p_values[at], self._p_places, "[]")

        return [title, *(cell(test) if test else None for test in tests)]


_PASS_THROUGH: tuple[Callable[[Equations], Estimates], ...] = (lambda each: each.impact, lambda each: each.long_run[0])


def _entry(value: float, smallest: float, brackets: str = "") -> Entry:
    places = max(_PLACES, -math.floor(math.log10(smallest))) if 0 < smallest < np.inf else _PLACES
    return Entry(value, places if places <= _MOST_PLACES and abs(value) < _LARGEST_WRITTEN_OUT else None, brackets)


def _note(results: Results, found: SingleEquation, lacks_verdicts: bool) -> str:
    settings, rank = results.settings, results.chosen.rank or 1
    criterion = f"BIC, from 2 up (3 with {ROWS_FOR_THREE_LAGS} rows) as the rows allow"
    choice = "k was given" if settings.lags else f"k is chosen by {criterion}"
    extras = (
        "seasonals" * settings.seasonal,
        "dummies" * bool(settings.dummies),
        "exogenous columns" * bool(settings.exogenous),
    )
    sentences = [
        "Conventional standard errors are in parentheses. The p-values, in brackets, are from "
        f"{results.chosen.draws:,} wild bootstrap draws; those of the bounds tests are for the upper bound.",
        f"Each regime stands alone, its lags included, and {choice}. ARDL has k lags of every series, DOLS k leads and "
        "lags, and Engle–Granger k − 1 lagged changes. DOLS and FMOLS use Bartlett's kernel with Andrews' bandwidth.",
        f"Other terms: {', '.join(filter(None, (CASE_TITLES[settings.deterministic], *extras)))}.",
        "A negative speed closes the gap.",
        "Each regime is tested against the one before it." * (len(found.regimes) > 2),
        "The tests take the dates as known, though they were estimated." * settings.date_estimated,
        "The coefficients are estimated, though the analysis imposes them." * bool(settings.relation),
        f"The analysis has {rank} relations, which one equation mixes, so Johansen's are left out." * (rank > 1),
        f"{_NO_VERDICT}: the test's model, or too many of its draws, could not be fitted." * lacks_verdicts,
    ]
    return " ".join(filter(None, sentences))
