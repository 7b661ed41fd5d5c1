"""Where the finding on the relation rests on little."""

from collections.abc import Iterator
from dataclasses import replace

from engine.analysis.results import Results
from engine.answer.finding import Answer, Finding, RelationEvidence
from engine.report.elements.equations import known_relation_notice
from engine.report.elements.formats import plain_p
from engine.support.notices import Notice, Remedy, Severity
from engine.thresholds import LITTLE_EXPLAINED, SHORT_BASELINE, WEAKLY_SHOWN


def answer_warnings(results: Results) -> Iterator[Notice]:
    if not (answer := results.answer):
        return
    sample, settings = results.sample, results.settings
    if sample.split < SHORT_BASELINE:
        yield Notice(
            f"The baseline has only {sample.split} observations, too few for a reliable estimate of a relation. Use "
            "earlier or more frequent data if there are any.",
            "short baseline",
            Severity.GRAVE,
            Remedy.of("Start earlier", start=None) if settings.start else None,
        )
    yield from results.fragility
    if notice := known_relation_notice(sample, settings, results.baseline):
        effect = results.effect
        may_decide = effect and not effect.mean.is_clear and effect.explained >= LITTLE_EXPLAINED
        yield replace(notice, severity=Severity.CAUTION) if may_decide and notice.kind == "one for one" else notice
    if text := _weak_relation(results, answer):
        matters = answer.finding is Finding.CHANGED
        advice = " Quote the effect, whose interval allows for that." * bool(matters and results.effect)
        yield Notice(text + advice, "weak relation", Severity.CAUTION if matters else Severity.NOTE)


def _weak_relation(results: Results, answer: Answer) -> str:
    if answer.finding is Finding.NO_RELATION or (answer.change and answer.change.kind == "onset"):
        return ""
    before, tests = answer.cointegration.before, "The tests of a change"
    shows = "shows only weakly" if before < WEAKLY_SHOWN else "does not show"
    return {
        RelationEvidence.WEAK: f"{tests} rest on a relation that the baseline alone {shows} ({plain_p(before)}).",
        RelationEvidence.STATIONARY: f"{tests} assume a relation: the trace test gives full rank, and so cannot say "
        "which combination is special.",
        RelationEvidence.ASSUMED: f"{tests} assume a relation, as you asked; the data do not establish one.",
        RelationEvidence.NONE: f"{tests} assume a relation, which the data do not establish.",
    }.get(answer.relation_evidence, "")
