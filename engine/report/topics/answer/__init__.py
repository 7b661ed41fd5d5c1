"""Whether the relation changed, and its estimates on each side."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.analysis.spread import spread_means
from engine.answer.finding import Answer
from engine.hypotheses.departure import DEPARTURE
from engine.hypotheses.overall import OVERALL
from engine.report.elements.equations import combination
from engine.report.elements.formats import percent
from engine.report.elements.sections import Section, Topic
from engine.report.topics.answer.figures import gap_figure
from engine.report.topics.answer.spread import spread_figure
from engine.report.topics.answer.tables import cointegration_table, estimates_table, regime_json
from engine.report.topics.answer.warnings import answer_warnings
from engine.support.wording import listed

_REFERENCES = {
    "Elliott, Rothenberg and Stock, 1996": "Elliott, G., Rothenberg, T. J. and Stock, J. H. (1996). Efficient tests "
    "for an autoregressive unit root. Econometrica 64, 813–836.",
    "Hansen (1999)": "Hansen, B. E. (1999). The grid bootstrap and the autoregressive model. Review of Economics and "
    "Statistics 81, 594–607.",
    "Pesaran and Shin, 1998": "Pesaran, M. H. and Shin, Y. (1998). Generalized impulse response analysis in linear "
    "multivariate models. Economics Letters 58, 17–29.",
    "Schwarz (1978)": "Schwarz, G. (1978). Estimating the dimension of a model. Annals of Statistics 6, 461–464.",
}


def _numbers(results: Results, answer: Answer) -> dict[str, Any]:
    test = results.test(*answer.deciding) if answer.deciding else None
    (before, after), means = answer.regimes[:2] or (None, None), spread_means(results.sample)
    return {
        "finding": answer.finding,
        "p_value": test.p_value if test else None,
        "kind": answer.change.kind if answer.change else None,
        "pace": answer.change.pace if answer.change else None,
        "relation_p": answer.cointegration.anywhere,
        "gap": {end: getattr(after.gap, end) if after else None for end in ("estimate", "low", "high")},
        "spread": dict(zip(("before", "after"), means, strict=False)) if means else None,
        "before": regime_json(before),
        "after": regime_json(after),
    }


def _methods(results: Results) -> Iterator[str]:
    answer, chosen = results.answer, results.chosen
    if not answer:
        return
    if chosen.relation:
        written = [combination(results.sample.labels, np.array(weights)) for weights in chosen.relation]
        yield f"The cointegrating weights are imposed on both sides: {listed(written)}."
    if np.isfinite(answer.cointegration.known_spread):
        yield "It is also tested by DF-GLS (Elliott, Rothenberg and Stock, 1996), with a level for each side."
    yield "The existence of a relation is tested on each side and on both together, by a wild bootstrap."
    if (overall := results.test(*OVERALL.key)) and not overall.no_verdict:
        yield (
            "A change in its level, weights or speed is tested by the largest of several standardised likelihood "
            "ratios, with rows weighted by their volatility and a recursive wild bootstrap in which growth, short-run "
            "dynamics and variance may differ between the sides."
        )
    if results.test(*DEPARTURE.key):
        yield (
            "A departure of the equilibrium error from its baseline range is tested by a block bootstrap of the "
            "baseline."
        )
    if answer.change:
        yield "The kind of change is chosen by the criterion of Schwarz (1978)."
    if answer.regimes:
        yield (
            f"Intervals are at {percent(chosen.band_coverage)}. Half-lives come from the generalised response of the "
            "equilibrium error in the whole model (Pesaran and Shin, 1998), with the grid bootstrap of Hansen (1999)."
        )


def _json(results: Results) -> dict[str, Any]:
    return {"answer": _numbers(results, results.answer) if results.answer else None}


ANSWER_TOPIC = Topic(
    sections=(
        Section(lambda each: [spread_figure(each)], "The plain facts", "Effect"),
        Section(lambda each: [estimates_table(each), cointegration_table(each)], "The relation", "Estimates"),
        Section(lambda each: [gap_figure(each) if each.effect and not each.unrelated else None], sheet="Estimates"),
    ),
    json=_json,
    warnings=answer_warnings,
    methods=_methods,
    references=_REFERENCES,
)
