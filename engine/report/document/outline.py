"""What the report says, in order and free of any medium. A section is a function in `SECTIONS`."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from engine.about import NAME
from engine.analysis.results import Results
from engine.answer.finding import Finding
from engine.inference.catalogue import TESTS
from engine.report.answer.sentences import statement
from engine.report.answer.tables import estimates_table, existence_table
from engine.report.blocks import Figure, ReportTable
from engine.report.cautions import cautions
from engine.report.classical import classical_lines, classical_tables
from engine.report.dating.changes import changes_table
from engine.report.document.parts import Paragraph, Part, Style, heading
from engine.report.methods import methods_paragraphs, references
from engine.report.opening import about_the_data, opening_figure, opening_table, question
from engine.report.overlay import overlaid_figure
from engine.report.path_figures import PathFigures
from engine.report.path_sentences import path_summary
from engine.report.result_tables import tests_table
from engine.report.verdicts import paper_verdicts, sensitivity_sentence

Section = Callable[[Results], Iterable[Part | None]]
_MOST_PANELS = 6


def outline(results: Results) -> list[Part]:
    """Tables and figures come numbered, each between its caption and its note. Empty sections are left out."""
    parts: list[Part] = []
    counts = Counter[str]()
    for section in SECTIONS:
        found = [part for part in section(results) if part and not (isinstance(part, Paragraph) and not part.text)]
        if not all(isinstance(part, Paragraph) and part.style is Style.HEADING for part in found):
            parts += [each for part in found for each in _captioned(part, counts)]
    return parts


def footer(results: Results) -> str:
    return f"Made with {NAME} {results.version}, after Liao and Wang (2026)"


def _captioned(part: Part, counts: Counter[str]) -> Iterator[Part]:
    if isinstance(part, Paragraph):
        yield part
        return
    word, note = ("Table", part.note) if isinstance(part, ReportTable) else ("Figure", part.caption)
    if isinstance(part, Figure) and len(part.panels) > _MOST_PANELS:
        note += f" These are the first {_MOST_PANELS} of {len(part.panels)} panels; the workbook has them all."
        part = replace(part, panels=part.panels[:_MOST_PANELS])
    counts[word] += 1
    yield Paragraph(f"{word} {counts[word]}. {part.title}", Style.CAPTION)
    yield part
    yield Paragraph(note.strip(), Style.NOTE)


def _answer(results: Results) -> Iterator[Part | None]:
    told = statement(results)
    yield Paragraph(question(results), Style.TITLE)
    yield Paragraph(about_the_data(results), Style.NOTE)
    yield Paragraph(told.finding, Style.FINDING)
    yield Paragraph(told.size, Style.LEAD)
    yield Paragraph(told.doubt, Style.STRONG)
    yield opening_figure(results)
    yield opening_table(results)
    yield Paragraph(" ".join(told.details))
    if not results.answer or results.answer.finding in (Finding.CHANGED, Finding.DEPARTED):
        yield Paragraph("A change after a date need not be caused by the event on it.", Style.NOTE)


def _data(results: Results) -> Iterator[Part | None]:
    yield Paragraph("The series and their relation", Style.HEADING, new_page=True)
    yield overlaid_figure(results.sample)
    if estimates := estimates_table(results):
        yield existence_table(results)
        yield (
            replace(estimates, title="All the estimates")
            if len(results.relation.pivots) > 1 or len(results.sample.breaks) > 1
            else None
        )


def _paths(results: Results) -> Iterator[Part | None]:
    yield heading("How the relation moved after the date")
    if not results.paths:
        yield Paragraph(results.no_paths.text if results.no_paths else "")
        return
    figures = PathFigures(results)
    yield Paragraph(
        f"{path_summary(results)} Where the shaded band leaves the dashed line, the estimate differs from the "
        "baseline's. β is written with every series on one side "
        "of the relation, so its sign is the opposite of the coefficient in the table of estimates.",
        Style.INTRODUCTION,
    )
    yield figures.beta()
    if len(results.relation.pivots) == 1:  # with several relations they would fill pages; the workbook has them
        yield figures.level()
        yield figures.alpha()
    yield PathFigures(results, paper=True).beta() if results.recommended else None


def _tests(results: Results) -> Iterator[Part | None]:
    yield heading("Tests")
    if results.answer and results.answer.deciding:
        yield Paragraph(
            f"The answer quotes the test named {TESTS[results.answer.deciding].title}. The others each ask their own "
            "question, and may differ. A test that does not reject is no proof that nothing changed.",
            Style.INTRODUCTION,
        )
    yield replace(tests_table(results, brief=True), title="Each test and its verdict") if results.tests else None
    for verdict in paper_verdicts(results) if results.paths else ():
        yield Paragraph(f"{verdict.title}: {verdict.answer}", Style.STRONG)
        yield Paragraph(f"{verdict.question} {verdict.explanation}")
    yield Paragraph(sensitivity_sentence(results))
    yield changes_table(results.sample, results.dating) if results.dating else None
    if results.classical:
        yield heading("Classical tests")
        yield from map(Paragraph, classical_lines(results, results.classical))
        yield from classical_tables(results, results.classical)


def _warnings(results: Results) -> list[Part]:
    return [heading("Warnings"), *(Paragraph(warning.text, Style.BULLET) for warning in cautions(results))]


def _methods(results: Results) -> list[Part]:
    return [heading("Methods"), *map(Paragraph, methods_paragraphs(results))]


def _references(results: Results) -> list[Part]:
    return [heading("References"), *(Paragraph(reference, Style.REFERENCE) for reference in references(results))]


SECTIONS: tuple[Section, ...] = (
    _answer,
    _data,
    _paths,
    _tests,
    _warnings,
    _methods,
    _references,
)
