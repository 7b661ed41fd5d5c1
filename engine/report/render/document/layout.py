"""The measures that Word and PDF share, so that the two look alike."""

import math
from dataclasses import dataclass

import numpy as np

from engine.report.elements.blocks import Figure, Kind, ReportTable
from engine.report.elements.formats import shown_rows
from engine.report.elements.scales import height_of_rows
from engine.report.elements.sections import Style
from engine.report.render.copying import one_line
from engine.report.render.office.basics import ACCENT, INK, MUTED

TEXT_WIDTH = 468  # points: 6.5 inches, which suits A4 and Letter
_LONGEST_KEPT_WHOLE = 20  # rows
_CHARACTER, _PADDING = 0.52, 9  # a character's width as a share of the font's size; a cell's margins in points


@dataclass(frozen=True)
class Look:
    name: str  # of the style in Word
    size: float  # in points, as are the spaces
    bold: bool = False
    colour: str = INK
    before: float = 0
    after: float = 6
    keeps: bool = False  # stays on the page of what follows
    hanging: float = 0


LOOKS = {
    Style.TITLE: Look("Title", 18, True, ACCENT, after=3, keeps=True),
    Style.HEADING: Look("Heading 1", 13, True, ACCENT, before=14, after=4, keeps=True),
    Style.FINDING: Look("Finding", 13, True, before=6, after=4),
    Style.LEAD: Look("Lead", 11.5),
    Style.STRONG: Look("Verdict", 10.5, True, before=2, after=1, keeps=True),
    Style.BODY: Look("Normal", 10.5),
    Style.INTRODUCTION: Look("Introduction", 10.5, keeps=True),
    Style.BULLET: Look("List Bullet", 10.5, after=3, hanging=18),
    Style.REFERENCE: Look("Bibliography", 9.5, after=3, hanging=18),
    Style.CAPTION: Look("Caption", 10, True, before=8, after=3, keeps=True),
    Style.NOTE: Look("Note", 8.5, colour=MUTED, before=3, after=8),
}


def panel_height(figure: Figure) -> int:
    """In points."""
    if names := figure.panels[0].row_labels:
        return height_of_rows(len(names))
    return 204 if len(figure.panels) == 1 else 129


@dataclass(frozen=True)
class Grid:
    """A table's texts, the header first, with column widths that suit the page and a font size that lets them."""

    rows: list[list[str]]
    widths: list[float]
    size: float

    def is_heading(self, row: int) -> bool:
        """The header, or a row that only names the rows below it."""
        return row == 0 or not any(self.rows[row][1:])

    def keeps(self, row: int) -> bool:
        """Whether a row stays on the page of what follows it."""
        return len(self.rows) <= _LONGEST_KEPT_WHOLE or row in (1, len(self.rows) - 1) or self.is_heading(row)

    @classmethod
    def of(cls, table: ReportTable) -> "Grid":
        body = [
            [
                text if isinstance(value, str | np.datetime64) else text.replace("-", "−")
                for text, value in zip(texts, values, strict=True)
            ]
            for texts, values in zip(shown_rows(table), table.rows, strict=True)
        ]
        rows = [[one_line(text) for text in row] for row in ([each.title for each in table.columns], *body)]
        least, wanted = np.zeros((2, len(table.columns)))
        for j, (column, cells) in enumerate(zip(table.columns, zip(*rows, strict=True), strict=True)):
            wanted[j] = max(map(len, cells))
            longest_word = max((len(word) for cell in cells for word in cell.split()), default=1)
            least[j] = min(wanted[j], 18, max(longest_word + 1, 14 if column.kind is Kind.TEXT else 8))
            if column.kind is Kind.DATE:  # digits are wide, and a date would break at its hyphen
                least[j] = wanted[j] = wanted[j] + 2
        room = TEXT_WIDTH - _PADDING * len(least)
        size = max(5.0, min(9.0, math.floor(2 * room / (_CHARACTER * max(1, least.sum()))) / 2))
        least, wanted = (each * _CHARACTER * size + _PADDING for each in (least, wanted))
        share = np.clip((TEXT_WIDTH - least.sum()) / max(1e-9, (wanted - least).sum()), 0, 1)
        widths = least + share * (wanted - least)
        return cls(rows, (widths * min(1.4, TEXT_WIDTH / widths.sum())).tolist(), size)
