"""A report as its renderers see it: an opening, and sections of paragraphs, tables and figures."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from engine.about import NAME
from engine.analysis.results import Results
from engine.report.elements.blocks import Figure, ReportTable
from engine.support.notices import Notice

Style = Enum("Style", "TITLE HEADING FINDING LEAD STRONG BODY INTRODUCTION BULLET REFERENCE CAPTION NOTE")
PARAGRAPH = "\x1e"  # among the sentences of a topic's methods, it starts a new paragraph
_ABRIDGED = (
    "This is the short report. The full one, a choice when exporting, adds further charts and checks, the responses to "
    "shocks and the bootstrap draws."
)


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Style = Style.BODY
    new_page: bool = False


Part = Paragraph | ReportTable | Figure
Parts = Iterable[Part | None]


def without_empty(parts: Parts) -> list[Part]:
    return [part for part in parts if part and (not isinstance(part, Paragraph) or part.text)]


@dataclass(frozen=True)
class Section:
    describe: Callable[[Any], Parts]  # from the report's subject
    heading: str = ""  # in Word and PDF, which leave out a section that has none
    sheet: str = ""  # in the workbook and the window; several sections may share one
    listing: bool = False  # one long table, alone on its sheet
    extra: bool = False  # left out of the short report


@dataclass(frozen=True, kw_only=True)
class Topic:
    sections: Sequence[Section]
    json: Callable[[Results], dict[str, Any]] = lambda _: {}
    warnings: Callable[[Results], Iterable[Notice]] = lambda _: ()
    methods: Callable[[Results], Iterable[str]] = lambda _: ()  # sentences
    references: Mapping[str, str] = field(default_factory=dict)  # by the citation as the methods spell it


@dataclass(frozen=True, eq=False)
class Opening:
    """What one screen, and one page, holds."""

    question: str
    about: str
    statement: Sequence[Paragraph]
    figure: Figure
    table: ReportTable | None
    details: Sequence[Paragraph] = ()


@dataclass(frozen=True, eq=False)
class Report:
    subject: object
    opening: Opening
    sections: Sequence[Section]
    version: str
    first_sheet: str = "Summary"  # the opening's. Sections that name it follow there

    def parts(self, section: Section) -> list[Part]:
        return without_empty(section.describe(self.subject))

    def abridged(self) -> "Report":
        """The short report, which says so on its first sheet."""
        note = Section(lambda _: [Paragraph(_ABRIDGED, Style.NOTE)], sheet=self.first_sheet)
        return replace(self, sections=[*(each for each in self.sections if not each.extra), note])

    @property
    def sheets(self) -> dict[str, list[Section]]:
        """The listings last."""
        ordered = sorted((each for each in self.sections if each.sheet), key=lambda each: each.listing)
        return {each.sheet: [other for other in ordered if other.sheet == each.sheet] for each in ordered}

    def tables(self, sheet: str) -> Iterator[ReportTable]:
        return (
            part for each in self.sheets[sheet] for part in each.describe(self.subject) if isinstance(part, ReportTable)
        )

    @property
    def footer(self) -> str:
        return f"Made with {NAME} {self.version}, after Liao and Wang (2026)"
