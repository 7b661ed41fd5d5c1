"""The measures that Word and PDF share, so that the two look alike."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from engine.report.elements.blocks import Figure, Kind, ReportTable
from engine.report.elements.formats import shown_rows
from engine.report.elements.scales import height_of_rows
from engine.report.elements.sections import Part, Style
from engine.report.render.copying import one_line
from engine.report.render.office.basics import ACCENT, INK, MUTED
from engine.report.render.text_widths import text_width

TEXT_WIDTH = 468  # points: 6.5 inches, which suits A4 and Letter
TEXT_HEIGHT = 728
_HARD_HYPHEN = "\u2011"
_LONGEST_KEPT_WHOLE = 20  # rows
_PADDING = 8  # a cell's margins, in points
_LARGEST_FONT, _SMALL_FONT, _SMALLEST_FONT = 9.0, 7.0, 5.0
_LINE = 1.22  # its height, in font sizes
_LONGEST_WORD = 30  # font sizes: nearly half the page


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
    return 170 if len(figure.panels) == 1 else 129


def height_at_most(part: Part) -> float:
    """In points, in a wide font."""
    if isinstance(part, Figure):
        rows = math.ceil(len(part.panels) / max(1, min(part.columns, len(part.panels))))
        return rows and rows * (panel_height(part) + 3) + 2 * LOOKS[Style.NOTE].size
    if isinstance(part, ReportTable):
        return (len(part.rows) + 2) * (_LINE * _LARGEST_FONT + 3)
    look = LOOKS[part.style]
    lines = math.ceil(1.03 * look.size * text_width(part.text, look.bold) / (TEXT_WIDTH - look.hanging))
    return look.before + lines * _LINE * look.size + look.after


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

    def unbreakable(self, row: int, column: int) -> str:
        """A cell's text. If it wraps, its hyphens are of the kind at which no line ends."""
        text = self.rows[row][column]
        wraps = self.size * text_width(text, self.is_heading(row)) > self.widths[column] - _PADDING + 0.01
        return text.replace("-", _HARD_HYPHEN) if wraps and " " in text else text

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
        grid = cls(rows, [], _LARGEST_FONT)
        least, wanted, roomy = np.array([grid._needs(j, each.kind) for j, each in enumerate(table.columns)]).T
        room = TEXT_WIDTH - _PADDING * len(least)
        # The font shrinks a little to keep every cell on one line, and as far as it must to keep words and numbers so.
        size = min(_LARGEST_FONT, max(room / wanted.sum(), _SMALL_FONT), room / least.sum())
        size = max(_SMALLEST_FONT, math.floor(2 * size) / 2)
        widths = least * size
        for more in (wanted * size, roomy * size):
            widths += np.clip((room - widths.sum()) / max(1e-9, (more - widths).sum()), 0, 1) * (more - widths)
        widths += _PADDING
        return cls(rows, (widths * min(1.4, TEXT_WIDTH / widths.sum())).tolist(), size)

    def _needs(self, column: int, kind: Kind) -> list[float]:
        """The widths, in font sizes, of what must not break; of the cells below the header; and of all of them."""
        cells = [(row[column], self.is_heading(at)) for at, row in enumerate(self.rows)]
        words = max((text_width(word, bold) for text, bold in cells for word in text.split()), default=1.0)
        title, *whole = (text_width(text, bold) for text, bold in cells)
        numbers = [width for (text, _), width in zip(cells[1:], whole, strict=True) if not text[:1].isalpha()]
        least = max([min(words, _LONGEST_WORD), *(numbers if kind is not Kind.TEXT else ())])
        return list(accumulate([least, max(whole, default=0), title], max))
