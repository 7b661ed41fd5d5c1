"""The classical tests: what each asks, what it finds, and whether that agrees with the answer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.answer.finding import Finding, RelationEvidence
from engine.classical.battery import Classical
from engine.classical.constancy import ORDERS
from engine.classical.gregory_hansen import DRAWN_DATES, MODELS, MOST_DRAWS, STATISTICS, critical_value
from engine.classical.joint_test import JointTest
from engine.diagnostics.rank import indicated_rank
from engine.report.elements.blocks import Column, Figure, Kind, Line, Panel, ReportTable
from engine.report.elements.formats import json_date, plain_p, shortened
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.elements.sections import Paragraph, Parts, Section, Topic
from engine.support.wording import listed

_SHIFTS = {"level": "Level", "trend": "Level, with a trend", "regime": "Level and weights"}
_STATISTICS = {"adf": "ADF", "zt": "Zt", "za": "Za"}
_AGREES = "It agrees with the answer."
_P = Column("p", Kind.P_VALUE)
_REFERENCES = {
    "Bierens and Martins (2010)": "Bierens, H. J. and Martins, L. F. (2010). Time-varying cointegration. Econometric "
    "Theory 26, 1453–1490.",
    "Gregory and Hansen (1996)": "Gregory, A. W. and Hansen, B. E. (1996). Residual-based tests for cointegration in "
    "models with regime shifts. Journal of Econometrics 70, 99–126.",
    "Hansen and Johansen (1999)": "Hansen, H. and Johansen, S. (1999). Some tests for parameter constancy in "
    "cointegrated VAR-models. Econometrics Journal 2, 306–333.",
    "Johansen, Mosconi and Nielsen (2000)": "Johansen, S., Mosconi, R. and Nielsen, B. (2000). Cointegration analysis "
    "in the presence of structural breaks in the deterministic trend. Econometrics Journal 3, 216–249.",
    "Zivot and Andrews (1992)": "Zivot, E. and Andrews, D. W. K. (1992). Further evidence on the great crash, the "
    "oil-price shock, and the unit-root hypothesis. Journal of Business and Economic Statistics 10, 251–270.",
}


@dataclass(frozen=True)
class ClassicalVerdict:
    title: str
    question: str
    answer: str  # with its p-value
    agrees: bool | None  # None where the test neither supports the answer nor conflicts with it
    comment: str


def classical_verdicts(results: Results, classical: Classical) -> list[ClassicalVerdict]:
    """In the order of the fields of `Classical`."""
    judge, rank = _Agreement(results), classical.rank_with_break
    ranks = f"Yes, rank {indicated_rank(rank.p_values, results.chosen.level)}"
    return [
        judge.of_a_relation(
            "Gregory–Hansen", "Is there a relation, allowing for one shift at any date?", classical.gregory_hansen
        ),
        judge.of_unit_roots(classical.zivot_andrews),
        judge.of_a_relation(
            "Rank with breaks", "Is there a relation, if level and trend break at your date?", rank, ranks
        ),
        judge.of_a_change(
            "Bierens–Martins",
            "Do the weights move smoothly over the sample?",
            classical.bierens_martins,
            aimed_at=("weights",),
            also="Larger shocks or a moving level can also make it reject.",
        ),
        judge.of_a_change(
            "Chow",
            "Does any coefficient differ between the regimes?",
            classical.chow,
            aimed_at=("level", "weights", "speed", "breakdown", "onset", "unclear"),
            also="It also rejects when only growth or the short-run dynamics change"
            + (", and it takes the date as known." if results.settings.date_estimated else "."),
        ),
        judge.of_a_change(
            "Recursive eigenvalues",
            "Does the strength of the relation vary as the sample grows?",
            classical.fluctuation,
            aimed_at=("speed", "breakdown", "onset"),
            also="It covers the baseline too, so look at its chart for the date.",
        ),
    ]


class _Agreement:
    def __init__(self, results: Results) -> None:
        self.results, self.answer, self.level = results, results.answer, results.chosen.level

    def of_a_relation(self, title: str, question: str, family: JointTest, yes: str = "Yes") -> ClassicalVerdict:
        found, answer = family.p_value <= self.level, self.answer
        shown = bool(
            answer
            and answer.relation_evidence in (RelationEvidence.FIRM, RelationEvidence.WEAK, RelationEvidence.STATIONARY)
        )
        if found == shown:
            agrees, comment = True, _AGREES
        elif found:
            agrees, comment = False, "It differs: the answer could not establish a relation."
        elif answer and answer.change and answer.change.kind in ("breakdown", "onset"):
            agrees, comment = True, "It agrees: it needs a relation throughout, and the answer finds one on one side."
        else:
            agrees, comment = False, "It differs: the answer finds a relation. This test needs more data to show one."
        return self._verdict(title, question, family, yes, agrees, comment)

    def of_unit_roots(self, family: JointTest) -> ClassicalVerdict:
        names, answer = shortened(self.results.sample.names, 30), self.answer
        stationary = [name for name, p in zip(names, family.p_values, strict=False) if p * len(names) <= self.level]
        expected = bool(
            answer
            and (
                answer.relation_evidence is RelationEvidence.STATIONARY
                or answer.cointegration.stationary_series is not None
            )
        )
        if bool(stationary) == expected:
            comment = _AGREES if expected else "It agrees with the answer, which takes the series to wander."
        elif stationary:
            comment = "It differs: the answer takes the series to wander, and a stationary one mimics a relation."
        else:
            comment = "It differs: the answer takes a series to be stationary."
        question = "Is any series stationary by itself, apart from one shift?"
        yes = f"Yes, {listed(stationary, most=3)}"
        return self._verdict("Zivot–Andrews", question, family, yes, bool(stationary) == expected, comment)

    def of_a_change(
        self, title: str, question: str, family: JointTest, aimed_at: tuple[str, ...], also: str
    ) -> ClassicalVerdict:
        found, answer = family.p_value <= self.level, self.answer
        agrees: bool | None
        if not answer or answer.finding is Finding.NO_RELATION:
            agrees, comment = None, "It presumes a relation, which the answer could not establish."
        elif answer.finding is Finding.DEPARTED:
            agrees, comment = None, "No conflict: the answer leaves open whether the relation itself changed."
        elif found and answer.change and answer.change.kind not in (*aimed_at, "unclear"):
            agrees, comment = True, "It agrees that the relation changed. Other kinds of change also make it reject."
        elif found == (answer.finding is Finding.CHANGED):
            agrees, comment = True, _AGREES
        elif found:
            agrees, comment = False, f"It differs: the answer finds no evidence of a change. {also}"
        elif answer.change and answer.change.kind in aimed_at:
            agrees, comment = False, "It differs: the answer finds a change. This test spreads its power more widely."
        else:
            agrees, comment = None, "No conflict: it is not aimed at the kind of change that the answer finds."
        return self._verdict(title, question, family, "Yes", agrees, comment)

    def _verdict(
        self, title: str, question: str, family: JointTest, yes: str, agrees: bool | None, comment: str
    ) -> ClassicalVerdict:
        if family.no_verdict:
            return ClassicalVerdict(title, question, "No verdict", None, family.no_verdict)
        answer = f"{yes if family.p_value <= self.level else 'Not shown'} ({plain_p(family.p_value)})"
        return ClassicalVerdict(title, question, answer, agrees, comment)


def classical_lines(results: Results, classical: Classical) -> list[str]:
    return [
        f"{each.title}. {each.question} {each.answer}. {each.comment}"
        for each in classical_verdicts(results, classical)
    ]


def classical_tables(results: Results, classical: Classical) -> list[ReportTable]:
    return [table for table in _tables(results, classical) if table.rows]


def _tables(results: Results, classical: Classical) -> Iterator[ReportTable]:
    sample, family, labels = results.sample, classical.gregory_hansen, shortened(results.sample.labels, 30)
    statistic = Column("Statistic", Kind.FIXED)
    yield ReportTable(
        "Gregory–Hansen",
        [Column("Shift in"), Column("Test"), statistic, Column("5% value", Kind.FIXED), _P, Column("Break", Kind.DATE)],
        [
            [
                _SHIFTS[model],
                _STATISTICS[name],
                value,
                critical_value(model, name, len(labels) - 1),
                p,
                sample.dates[int(row)],
            ]
            for (model, name), (value, p), row in zip(
                product(MODELS, STATISTICS), _pairs(family), family.rows, strict=False
            )
        ],
        f"Null: no cointegration. {labels[0]} is regressed on the other series, and ADF has "
        f"{results.baseline.lags - 1} lagged changes. The 5% values are the authors'. The p-values come from "
        f"{min(results.chosen.draws, MOST_DRAWS)} wild draws, compared with the data at up to {DRAWN_DATES} dates. The "
        "break is the last date of the old regime.",
        sample.frequency,
    )
    yield ReportTable(
        "Zivot–Andrews",
        [Column("Series"), statistic, _P],
        [[label, *pair] for label, pair in zip(labels, _pairs(classical.zivot_andrews), strict=False)],
        "Null: a unit root, against a stationary series with a trend and one shift in level. The p-values are from "
        "wild draws of a long autoregression of its changes. The verdict multiplies the smallest by the number of "
        "series.",
    )
    yield ReportTable(
        "Rank with breaks (Johansen, Mosconi and Nielsen)",
        [Column("Rank at most", Kind.WHOLE), Column("Trace", Kind.FIXED), _P],
        [[rank, *pair] for rank, pair in enumerate(_pairs(classical.rank_with_break))],
        "Each regime has its own level and trend. The p-values are from a wild bootstrap at each rank.",
    )
    named = [
        *zip((f"Bierens–Martins, order {m}" for m in ORDERS), _pairs(classical.bierens_martins), strict=False),
        *zip(["Chow"], _pairs(classical.chow), strict=False),
        *zip(["Fluctuation of the eigenvalues"], _pairs(classical.fluctuation), strict=False),
    ]
    yield ReportTable(
        "Tests of constancy",
        [Column("Test"), statistic, _P],
        [[title, *pair] for title, pair in named],
        f"Null: one model of rank {results.chosen.rank} for the whole sample, with β estimated. The p-values are from "
        "a wild bootstrap, since χ² rejects far too often here. The verdict on Bierens–Martins allows for all three "
        "orders.",
    )


def _pairs(family: JointTest) -> list[tuple[float, float]]:
    return list(zip(family.statistics.tolist(), family.p_values.tolist(), strict=True))


def eigenvalue_figure(results: Results, classical: Classical) -> Figure | None:
    sample, path = results.sample, classical.eigenvalues
    if len(path.rows) < 2 or not np.isfinite(path.values[-1]).all():
        return None
    x = row_days(sample, path.rows)
    panels = [
        Panel(
            f"Eigenvalue {number}",
            [Line("Sample up to that date", x, values), flat_line("Whole sample", x, values[-1])],
            markers=intervention_markers(sample),
        )
        for number, values in enumerate(path.values.T, 1)
    ]
    caption = "The strength of each relation as the sample grows. A lasting fall after a date is the mark of a break."
    return Figure("Recursive eigenvalues", panels, caption, sample.frequency, columns=min(2, len(panels)))


def classical_json(results: Results, classical: Classical) -> dict[str, Any]:
    """The arrays and NaNs in it are for the JSON writer to convert."""
    sample, family = results.sample, classical.gregory_hansen

    def entries(family: JointTest, count: int) -> list[dict[str, float | None]]:
        pairs = _pairs(family) or [(None, None)] * count  # type: ignore[list-item]
        return [{"statistic": value, "p_value": p} for value, p in pairs]

    shifts: dict[str, dict[str, Any]] = {model: {} for model in MODELS}
    for at, ((model, name), entry) in enumerate(zip(product(MODELS, STATISTICS), entries(family, 9), strict=True)):
        date = json_date(sample, family.rows[at]) if len(family.rows) else None
        shifts[model] |= {name: entry["statistic"], f"{name}_p": entry["p_value"], f"{name}_date": date}
    unit_roots = entries(classical.zivot_andrews, len(sample.names))
    tests = ("gregory_hansen", "zivot_andrews", "rank_with_break", "bierens_martins", "chow", "fluctuation")
    return {
        "gregory_hansen": shifts,
        "zivot_andrews": [{"series": name, **entry} for name, entry in zip(sample.names, unit_roots, strict=True)],
        "rank_with_break": {
            "trace": classical.rank_with_break.statistics,
            "trace_p": classical.rank_with_break.p_values,
        },
        "bierens_martins": [
            {"order": m, **each} for m, each in zip(ORDERS, entries(classical.bierens_martins, 3), strict=True)
        ],
        "chow": entries(classical.chow, 1)[0],
        "fluctuation": entries(classical.fluctuation, 1)[0],
        "recursive_eigenvalues": {
            "date": [json_date(sample, row) for row in classical.eigenvalues.rows],
            "values": classical.eigenvalues.values,
        },
        "verdicts": {
            name: {"p_value": getattr(classical, name).p_value, "agrees": verdict.agrees}
            for name, verdict in zip(tests, classical_verdicts(results, classical), strict=True)
        },
    }


_METHODS = (
    "For comparison we report the tests of Gregory and Hansen (1996), Zivot and Andrews (1992), Johansen, Mosconi and "
    "Nielsen (2000) and Bierens and Martins (2010), a Chow test, and a fluctuation test of the recursive eigenvalues "
    "after Hansen and Johansen (1999), all with p-values from a recursive wild bootstrap."
)


def _parts(results: Results) -> Parts:
    if classical := results.classical:
        yield from map(Paragraph, classical_lines(results, classical))
        yield from classical_tables(results, classical)


def _chart(results: Results) -> Parts:
    figure = eigenvalue_figure(results, results.classical) if results.classical else None
    return [replace(figure, columns=1)] if figure else []


CLASSICAL_TOPIC = Topic(
    sections=(Section(_parts, "Classical tests", "Classical tests"), Section(_chart, sheet="Classical tests")),
    json=lambda results: {"classical": classical_json(results, results.classical)} if results.classical else {},
    methods=lambda results: [_METHODS] if results.classical else [],
    references=_REFERENCES,
)
