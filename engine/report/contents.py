"""The topics of an analysis, named once. Every medium takes its contents from here."""

from typing import Any

from engine.analysis.results import Results
from engine.report.elements.equations import WEIGHTS_NOTICES
from engine.report.elements.sections import PARAGRAPH, Paragraph, Parts, Report, Section, Style
from engine.report.headline import headline
from engine.report.opening import opening_of
from engine.report.render.as_json import plain
from engine.report.topics.answer import ANSWER_TOPIC
from engine.report.topics.baseline import BASELINE_TOPIC
from engine.report.topics.classical import CLASSICAL_TOPIC
from engine.report.topics.dating import DATING_TOPIC
from engine.report.topics.effect import EFFECT_TOPIC
from engine.report.topics.paths import PATHS_TOPIC
from engine.report.topics.responses import RESPONSES_TOPIC
from engine.report.topics.sample import SAMPLE_TOPIC
from engine.report.topics.sample.tables import settings_table
from engine.report.topics.single_equation import SINGLE_EQUATION_TOPIC
from engine.report.topics.tests import TESTS_TOPIC
from engine.support.flags import with_flags
from engine.support.notices import DOUBTS_IN_VIEW, MOST_DOUBTS, Notice, Severity, gravest_first, with_advice

TOPICS = (
    SAMPLE_TOPIC,
    EFFECT_TOPIC,
    ANSWER_TOPIC,
    BASELINE_TOPIC,
    TESTS_TOPIC,
    PATHS_TOPIC,
    RESPONSES_TOPIC,
    DATING_TOPIC,
    CLASSICAL_TOPIC,
    SINGLE_EQUATION_TOPIC,
)
_PARAGRAPH_WORDS = 70


def report_of(results: Results, full: bool = True) -> Report:
    sections = [*(section for topic in TOPICS for section in topic.sections), *_CLOSING_SECTIONS]
    report = Report(results, opening_of(results, doubts(results)), sections, results.version)
    return report if full else report.abridged()


def as_dict(results: Results) -> dict[str, Any]:
    entries = {key: value for topic in TOPICS for key, value in topic.json(results).items()}
    lists = {"doubts": doubts(results), "warnings": cautions(results)}
    notices = {key: [with_flags(notice) for notice in each] for key, each in lists.items()}
    return plain({"verdict": headline(results)} | entries | notices)


def doubts(results: Results) -> list[Notice]:
    """The warnings on which the answer may depend."""
    return [notice for notice in cautions(results) if notice.severity >= Severity.CAUTION][:MOST_DOUBTS]


def further_warnings(results: Results) -> list[Notice]:
    """Those that stand neither below the headline nor as its offer."""
    offer = weights_offer(results)
    return [notice for notice in _below_the_doubts(results) if notice != offer]


def weights_offer(results: Results) -> Notice | None:
    """The word on known weights, unless it stands below the headline."""
    return next((notice for notice in _below_the_doubts(results) if notice.kind in WEIGHTS_NOTICES), None)


def _below_the_doubts(results: Results) -> list[Notice]:
    return cautions(results)[len(doubts(results)[:DOUBTS_IN_VIEW]) :]


def cautions(results: Results) -> list[Notice]:
    return gravest_first([*(notice for topic in TOPICS for notice in topic.warnings(results)), *results.sample.notes])


def methods_paragraphs(results: Results) -> list[str]:
    """Each topic starts a paragraph, and so does a sentence that would make one too long."""
    paragraphs = [""]
    for text in (text for topic in TOPICS for text in (PARAGRAPH, *topic.methods(results))):
        first, *others = text.split(PARAGRAPH)
        if len(f"{paragraphs[-1]} {first}".split()) > _PARAGRAPH_WORDS:
            paragraphs.append("")
        paragraphs[-1:] = [f"{paragraphs[-1]} {first}", *others]
    return [text.strip() for text in paragraphs if text.strip()]


def references(results: Results) -> list[str]:
    methods, known = (
        " ".join(methods_paragraphs(results)),
        {each for topic in TOPICS for each in topic.references.items()},
    )
    return [reference for citation, reference in sorted(known) if citation in methods]


def _warnings(results: Results) -> Parts:
    if notices := cautions(results):
        yield Paragraph("Warnings", Style.HEADING)
        yield from (Paragraph(with_advice(notice), Style.BULLET) for notice in notices)


def _where_the_warnings_are(results: Results) -> Parts:
    if count := len(_below_the_doubts(results)):
        yield Paragraph(f"The Tests sheet has {count} further warning{'s' * (count > 1)}.", Style.NOTE)


def _methods(results: Results) -> Parts:
    yield Paragraph("Methods", Style.HEADING)
    yield from map(Paragraph, methods_paragraphs(results))
    yield Paragraph("References", Style.HEADING)
    yield from (Paragraph(reference, Style.REFERENCE) for reference in references(results))


_CLOSING_SECTIONS = (
    Section(_where_the_warnings_are, sheet="Summary"),
    Section(_warnings, "Warnings", "Tests"),
    Section(lambda results: [settings_table(results)], sheet="Settings"),
    Section(_methods, "Methods", "Settings"),
)
