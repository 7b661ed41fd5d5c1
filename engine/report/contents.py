"""The topics of an analysis, named once. Every medium takes its contents from here."""

from functools import partial
from typing import Any

from engine.analysis.results import Results
from engine.report.elements.sections import Paragraph, Parts, Report, Section, Style
from engine.report.render.as_json import plain
from engine.report.topics.answer import ANSWER_TOPIC
from engine.report.topics.answer.opening import opening_of
from engine.report.topics.baseline import BASELINE_TOPIC
from engine.report.topics.classical import CLASSICAL_TOPIC
from engine.report.topics.dating import DATING_TOPIC
from engine.report.topics.paths import PATHS_TOPIC
from engine.report.topics.responses import RESPONSES_TOPIC
from engine.report.topics.sample import SAMPLE_TOPIC
from engine.report.topics.sample.tables import settings_table
from engine.report.topics.single_equation import SINGLE_EQUATION_TOPIC
from engine.report.topics.tests import TESTS_TOPIC
from engine.support.flags import with_flags
from engine.support.notices import SHOWN_AT_FIRST, Notice, gravest_first

TOPICS = (
    SAMPLE_TOPIC,
    BASELINE_TOPIC,
    ANSWER_TOPIC,
    TESTS_TOPIC,
    PATHS_TOPIC,
    RESPONSES_TOPIC,
    DATING_TOPIC,
    CLASSICAL_TOPIC,
    SINGLE_EQUATION_TOPIC,
)


def report_of(results: Results) -> Report:
    sections = [*(section for topic in TOPICS for section in topic.sections), *_CLOSING_SECTIONS]
    return Report(results, opening_of(results), sections, results.version)


def as_dict(results: Results) -> dict[str, Any]:
    entries = {key: value for topic in TOPICS for key, value in topic.json(results).items()}
    return plain(entries | {"warnings": [with_flags(notice) for notice in cautions(results)]})


def cautions(results: Results) -> list[Notice]:
    return gravest_first([*(notice for topic in TOPICS for notice in topic.warnings(results)), *results.sample.notes])


def methods_paragraphs(results: Results) -> list[str]:
    return [text for topic in TOPICS if (text := " ".join(topic.methods(results)))]


def references(results: Results) -> list[str]:
    methods, known = (
        " ".join(methods_paragraphs(results)),
        (each for topic in TOPICS for each in topic.references.items()),
    )
    return [reference for citation, reference in sorted(known) if citation in methods]


def _warnings(results: Results, most: int | None = None) -> Parts:
    if notices := cautions(results):
        yield Paragraph("Warnings", Style.HEADING)
        yield from (Paragraph(notice.text, Style.BULLET) for notice in notices[:most])
    if most and len(notices) > most:
        yield Paragraph(f"The Tests sheet has {len(notices) - most} more, of less weight.", Style.NOTE)


def _methods(results: Results) -> Parts:
    yield Paragraph("Methods", Style.HEADING)
    yield from map(Paragraph, methods_paragraphs(results))
    yield Paragraph("References", Style.HEADING)
    yield from (Paragraph(reference, Style.REFERENCE) for reference in references(results))


_CLOSING_SECTIONS = (
    Section(partial(_warnings, most=SHOWN_AT_FIRST), sheet="Summary"),
    Section(_warnings, "Warnings", "Tests"),
    Section(lambda results: [settings_table(results)], sheet="Settings"),
    Section(_methods, "Methods", "Settings"),
)
