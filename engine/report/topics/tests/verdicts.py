"""What each test says, in plain words. A test that does not reject is never taken as proof."""

import math
from dataclasses import dataclass

from engine.analysis.results import Results
from engine.answer.finding import Finding
from engine.hypotheses.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.report.elements.formats import p_phrase, percent
from engine.support.wording import listed


@dataclass(frozen=True)
class Verdict:
    title: str
    question: str
    answer: str  # a few words
    explanation: str
    found: bool | None  # whether it rejects; None without a verdict


def paper_verdicts(results: Results) -> list[Verdict]:
    return [verdict_of(results, test) for test in results.tests if test.key.method == "published"]


def detail_verdicts(results: Results) -> list[Verdict]:
    """Of the calibrated tests that the finding does not rest on."""
    detail = (test for test in results.tests if test.key.method == "calibrated" and not TESTS[test.key].decides)
    return [verdict_of(results, test) for test in detail]


def verdict_of(results: Results, test: Outcome) -> Verdict:
    hypothesis = TESTS[test.key]
    if test.no_verdict:
        return Verdict(hypothesis.title, hypothesis.question, "No verdict", test.no_verdict, None)
    reading = hypothesis.if_rejected if test.rejects else hypothesis.if_not_rejected
    answer, explanation = reading.answer, reading.explanation
    if test.rejects and hypothesis.dates_a_break and test.peak_row is not None:
        answer += f", around {results.sample.period(test.peak_row)}"
    if test.borderline:
        explanation += (
            f" The p-value is within Monte Carlo error (±{1.96 * test.monte_carlo_error:.3f}) of "
            f"{percent(test.significance)}: use more draws to settle it."
        )
    if test.rejects and results.answer and results.answer.finding is not Finding.CHANGED:
        explanation += (
            " It presumes a relation, so it does not decide the answer."
            if results.answer.finding is Finding.NO_RELATION
            else " It is one look among several, so it does not decide the answer."
        )
    return Verdict(hypothesis.title, hypothesis.question, f"{answer} ({p_phrase(test)})", explanation, test.rejects)


def sensitivity_sentence(results: Results) -> str:
    """Whether the tests decide the same way in every variation."""
    if not results.sensitivity:
        return ""
    variations = [each for each in results.sensitivity.variations if not each.refusal]
    changes, undecided = [], 0
    for test in results.tests:
        varied = [each.p_values[test.key] for each in variations if test.key in each.p_values]
        p_values = [p_value for p_value in varied if not math.isnan(p_value)]
        undecided += len(varied) - len(p_values)
        rejections = sum(p_value <= test.significance for p_value in p_values)
        if 0 < rejections < len(p_values):
            changes.append(f"{TESTS[test.key].title} rejects in {rejections} of {len(p_values)}")
    unfit = len(results.sensitivity.variations) - len(variations)
    gaps = f" {unfit} more could not be fitted." * bool(unfit) + " Some tests gave no verdict." * bool(undecided)
    if results.dating and (results.dating.search or results.dating.changes):
        gaps += " The overall test, which here allows for several or estimated dates, was not varied."
    if changes:
        return (
            f"Some verdicts depend on the bandwidth or the lag order. Of the settings tried, {listed(changes)}.{gaps}"
        )
    return f"Every verdict holds in all {len(variations)} settings of bandwidth and lag order that were tried.{gaps}"
