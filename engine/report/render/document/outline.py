"""A report as the one run of parts that Word and PDF set."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from engine.report.elements.blocks import Figure, ReportTable
from engine.report.elements.sections import Paragraph, Part, Report, Style, without_empty
from engine.report.render.document.layout import TEXT_HEIGHT, height_at_most

_MOST_PANELS = 6


def outline(report: Report) -> list[Part]:
    """Tables and figures come numbered, each between its caption and its note. Empty sections are left out."""
    opening, counts = report.opening, Counter[str]()
    first_page = [Paragraph(opening.question, Style.TITLE), Paragraph(opening.about, Style.NOTE), *opening.statement]
    parts, details = without_empty([*first_page, opening.figure, opening.table]), without_empty(opening.details)
    new_page = not details or _fit_on_a_page([*parts, *details])
    parts += details if new_page else [Paragraph("In more detail", Style.HEADING, new_page=True), *details]
    for section in report.sections:
        if section.heading and (found := report.parts(section)):
            own_heading = isinstance(found[0], Paragraph) and found[0].style is Style.HEADING
            parts += [Paragraph(section.heading, Style.HEADING, new_page), *found[own_heading:]]
            new_page = False
    return [each for part in parts for each in _captioned(part, counts)]


def _fit_on_a_page(parts: list[Part]) -> bool:
    return sum(height_at_most(each) for part in parts for each in _captioned(part, Counter())) <= TEXT_HEIGHT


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
