"""The report as PDF, from the outline that the Word file has. It paints without widgets, so any thread may call it."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter, QPen, QTextLayout, QTextOption

from engine.about import NAME
from engine.report.elements.blocks import Figure, Kind, ReportTable, Shaded
from engine.report.elements.sections import Paragraph, Report, Style
from engine.report.render.copying import one_line
from engine.report.render.document.layout import LOOKS, TEXT_WIDTH, Grid, Look, panel_height
from engine.report.render.document.outline import outline
from engine.report.render.office.basics import INK, MUTED
from engine.support.monitor import Monitor, Progress
from engine.support.saving import atomic_write
from gui.charts.export import WIDTH, figure_height, paint_figure

_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 595, 842, 57  # A4, in points, as is every length here
_FINE = 10  # Qt takes only whole font sizes, so text is laid out so many times larger and painted smaller
_FAMILIES = ["Calibri", "Carlito", "Helvetica Neue", "Arial", "Liberation Sans"]
_CELL_MARGIN = 3.5


@dataclass(frozen=True)
class _Strip:
    """A piece that no page break divides: a line of text, a table's row, a figure."""

    height: float
    paint: Callable[[QPainter], None]
    before: float = 0  # space, which the top of a page swallows
    keeps: bool = False  # on the page of the next one
    new_page: bool = False
    header: "_Strip | None" = None  # repeated above it at the top of a page


def write_pdf(report: Report, path: str | os.PathLike[str], monitor: Monitor) -> None:
    """An earlier file is replaced only once the new one is complete."""
    strips: list[_Strip] = []
    for part in outline(report):
        monitor.check()
        strips += (
            _rows(part)
            if isinstance(part, ReportTable)
            else _figure(part)
            if isinstance(part, Figure)
            else _lines(part)
        )
    pages, buffer = _paged(strips), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(report.opening.question)
    writer.setCreator(f"{NAME} {report.version}")
    with QPainter(writer) as painter:
        painter.scale(writer.resolution() / 72, writer.resolution() / 72)
        for number, page in enumerate(pages):
            monitor.report(Progress("Writing the PDF report", number / len(pages)))
            if number:
                writer.newPage()
            foot = _Text(
                f"{report.footer} · page {number + 1}", LOOKS[Style.NOTE], TEXT_WIDTH, Qt.AlignmentFlag.AlignHCenter
            )
            for top, paint in (*page, (_PAGE_HEIGHT - 40, foot.paint)):
                painter.save()
                painter.translate((_PAGE_WIDTH - TEXT_WIDTH) / 2, top)
                paint(painter)
                painter.restore()
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def _paged(strips: list[_Strip]) -> list[list[tuple[float, Callable[[QPainter], None]]]]:
    """What each page has, and how far down."""
    pages: list[list[tuple[float, Callable[[QPainter], None]]]] = [[]]
    top, bottom = float(_MARGIN), _PAGE_HEIGHT - _MARGIN
    for at, strip in enumerate(strips):
        end = next((each for each in range(at, len(strips)) if not strips[each].keeps), at)
        needed = sum(each.before + each.height for each in strips[at : end + 1])
        if needed > bottom - _MARGIN:  # no page would hold them together
            needed = strip.before + strip.height
        if (strip.new_page or top + needed > bottom) and pages[-1]:
            pages.append([(_MARGIN, strip.header.paint)] if strip.header else [])
            top = _MARGIN + (strip.header.height if strip.header else 0)
        else:
            top += strip.before
        pages[-1].append((top, strip.paint))
        top += strip.height
    return pages


class _Text:
    """Plain text, wrapped to a width."""

    def __init__(
        self,
        text: str,
        look: Look,
        width: float,
        side: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
        indent: float = 0,
    ) -> None:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(look.size * _FINE))
        font.setBold(look.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        for joining in ("liga", "clig", "dlig"):  # a ligature drops out of searched or copied text
            font.setFeature(QFont.Tag(joining), 0)
        option = QTextOption(side)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self._layout, self._colour = QTextLayout(one_line(text), font), QColor(f"#{look.colour}")
        self._layout.setTextOption(option)
        self._layout.beginLayout()
        while (line := self._layout.createLine()).isValid():
            left = look.hanging if line.lineNumber() else indent
            line.setLineWidth((width - left) * _FINE)
            line.setPosition(QPointF(left * _FINE, 0))
        self._layout.endLayout()
        self.count, self.leading = self._layout.lineCount(), 1.25 * look.size

    def paint_line(self, number: int, painter: QPainter, left: float = 0, top: float = 0) -> None:
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setPen(self._colour)
        self._layout.lineAt(number).draw(painter, QPointF(left, top) * _FINE)
        painter.restore()

    def paint(self, painter: QPainter, left: float = 0, top: float = 0) -> None:
        for number in range(self.count):
            self.paint_line(number, painter, left, top + number * self.leading)


def _lines(paragraph: Paragraph) -> Iterator[_Strip]:
    look, bulleted = LOOKS[paragraph.style], paragraph.style is Style.BULLET
    text = _Text(paragraph.text, look, TEXT_WIDTH, indent=look.hanging * bulleted)
    if bulleted:
        yield _Strip(0, _Text("•", look, TEXT_WIDTH).paint, keeps=True)
    for number in range(text.count):
        last = number == text.count - 1
        keeps = look.keeps or (not last and number in (0, text.count - 2))  # no line stands alone on a page
        yield _Strip(
            text.leading + look.after * last,
            partial(text.paint_line, number),
            0 if number else look.before,
            keeps,
            paragraph.new_page and not number,
        )


def _figure(figure: Figure) -> Iterator[_Strip]:
    scale = TEXT_WIDTH / WIDTH
    height = round(panel_height(figure) / scale)

    def paint(painter: QPainter) -> None:
        painter.scale(scale, scale)
        paint_figure(painter, figure, height)

    yield _Strip(scale * figure_height(figure, height), paint, keeps=True)


def _rows(table: ReportTable) -> Iterator[_Strip]:
    grid = Grid.of(table)
    header = _row(table, grid, 0)
    yield header
    yield from (replace(_row(table, grid, number), header=header) for number in range(1, len(grid.rows)))


def _row(table: ReportTable, grid: Grid, number: int) -> _Strip:
    cells, last = [], number == len(grid.rows) - 1
    shaded = [
        each if isinstance(each, Shaded) else None for each in (table.rows[number - 1] if number else grid.rows[0])
    ]
    for at, (shade, column, width) in enumerate(zip(shaded, table.columns, grid.widths, strict=True)):
        bold = grid.is_heading(number) or (shade is not None and shade.strong)
        look = Look("", grid.size, bold, MUTED if column.minor else INK)
        side = Qt.AlignmentFlag.AlignLeft if column.kind is Kind.TEXT else Qt.AlignmentFlag.AlignRight
        cells.append(_Text(grid.unbreakable(number, at), look, width - 2 * _CELL_MARGIN, side))
    height = max(cell.count * cell.leading for cell in cells) + 3

    def paint(painter: QPainter) -> None:
        for at, cell in enumerate(cells):
            if (shade := shaded[at]) is not None:
                painter.fillRect(
                    QRectF(sum(grid.widths[:at]), 0, grid.widths[at], height), QColor(f"#{shade.colour()}")
                )
            cell.paint(painter, sum(grid.widths[:at]) + _CELL_MARGIN, 1.5)
        painter.setPen(QPen(QColor(f"#{MUTED}"), 0.6))
        for down in (0, height) if number == 0 else (height,) * last:
            painter.drawLine(QPointF(0, down), QPointF(sum(grid.widths), down))

    return _Strip(height, paint, keeps=grid.keeps(number))
