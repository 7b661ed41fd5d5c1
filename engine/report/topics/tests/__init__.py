"""Every test of a change, and how far its verdict depends on the settings."""

from dataclasses import asdict, replace
from typing import Any

from engine.analysis.results import Results
from engine.hypotheses.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.report.elements.formats import json_date, percent
from engine.report.elements.sections import Paragraph, Parts, Section, Style, Topic
from engine.report.topics.tests.figures import (
    cross_validation_figure,
    histograms_figure,
    scores_figure,
    sensitivity_figure,
)
from engine.report.topics.tests.tables import draws_table, sensitivity_table, tests_table
from engine.report.topics.tests.verdicts import Verdict, detail_verdicts, paper_verdicts, sensitivity_sentence
from engine.report.topics.tests.warnings import warnings_on_power, warnings_on_tests

_REFERENCES = {
    "Politis and Romano (1994)": "Politis, D. N. and Romano, J. P. (1994). The stationary bootstrap. Journal of the "
    "American Statistical Association 89, 1303–1313.",
}


def _test(results: Results, test: Outcome) -> dict[str, Any]:
    names = ("statistic", "critical_value", "p_value", "monte_carlo_error", "failed_draws")
    entry = {name: getattr(test, name) for name in names}
    if TESTS[test.key].dates_a_break:
        entry["break_date"] = None if test.peak_row is None else json_date(results.sample, test.peak_row)
    return entry


def _json(results: Results) -> dict[str, Any]:
    document: dict[str, Any] = {"tests": {}}
    for test in results.tests:
        document["tests"].setdefault(test.key.method, {})[test.key.name] = _test(results, test)
    if results.sensitivity:
        document["sensitivity"] = [
            {"settings": asdict(each.chosen), "p_values": {str(key): p for key, p in each.p_values.items()}}
            for each in results.sensitivity.variations
        ]
    return document


def _methods(results: Results) -> list[str]:
    chosen, sentences = results.chosen, []
    if results.paths and chosen.method != "published":
        sentences.append(
            "Constancy of both vectors, constancy of the cointegrating vectors alone, smoothness (with a half-width of "
            f"{chosen.break_bandwidth:.3g}) and a shift in level or growth are tested by likelihood ratios, with "
            "p-values from a "
            "recursive wild bootstrap whose speed of adjustment is corrected for bias."
        )
    if results.paths and chosen.method != "calibrated":
        blocks = (
            f"moving blocks of length {chosen.block_length}"
            if chosen.block_scheme == "moving"
            else f"the stationary blocks of Politis and Romano (1994), of mean length {chosen.block_length}"
        )
        sentences.append(
            f"The two tests of Liao and Wang (2026) are computed as published, with {blocks}, and the "
            f"{chosen.smooth_kernel.capitalize()} kernel with bandwidth {chosen.smooth_bandwidth:.3g} in the second "
            "stage."
        )
    return [
        *sentences,
        f"Each test uses {chosen.draws:,} draws (seed {chosen.seed}) and the {percent(chosen.level)} level.",
    ]


def _in_words(verdicts: list[Verdict]) -> Parts:
    for verdict in verdicts:
        yield Paragraph(f"{verdict.title}: {verdict.answer}", Style.STRONG)
        yield Paragraph(f"{verdict.question} {verdict.explanation}", Style.NOTE)


def _published(results: Results) -> Parts:
    if verdicts := paper_verdicts(results):
        yield Paragraph("The tests of Liao and Wang (2026), as published", Style.HEADING)
        yield from _in_words(verdicts)


def _briefly(results: Results) -> Parts:
    if results.answer and results.answer.deciding:
        yield Paragraph(
            f"The answer quotes the test named {TESTS[results.answer.deciding].title}. The others each ask their own "
            "question, and may differ. A test that does not reject is no proof that nothing changed.",
            Style.INTRODUCTION,
        )
    yield replace(tests_table(results, brief=True), title="Each test and its verdict") if results.tests else None
    yield from _in_words(paper_verdicts(results) if results.paths else [])
    yield Paragraph(sensitivity_sentence(results))


def _charts(results: Results) -> Parts:
    return [scores_figure(results), histograms_figure(results), cross_validation_figure(results)]


TESTS_TOPIC = Topic(
    sections=(
        Section(_published, sheet="Summary"),
        Section(_briefly, "Tests"),
        Section(lambda results: [tests_table(results), *_in_words(detail_verdicts(results))], sheet="Tests"),
        Section(_charts, "The tests in charts", "Test charts", extra=True),
        Section(lambda results: [sensitivity_table(results), sensitivity_figure(results)], sheet="Sensitivity"),
        Section(lambda results: [draws_table(results)], sheet="Draws", listing=True, extra=True),
    ),
    json=_json,
    warnings=lambda results: [*warnings_on_tests(results), *warnings_on_power(results)],
    methods=_methods,
    references=_REFERENCES,
)
