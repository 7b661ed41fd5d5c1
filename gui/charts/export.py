"""A figure as PNG, SVG or PDF for a journal: on white, at the width of a page, whatever the window looks like.

It is painted straight from its description. pyqtgraph's exporters copy the screen, and its SVG exporter fails.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter, QPen, QPolygonF
from PySide6.QtSvg import QSvgGenerator

from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Panel, Role, unbroken
from engine.report.elements.scales import height_of_rows, x_range, y_range
from engine.support.direction import isolated
from engine.support.saving import atomic_write
from gui.charts import styles
from gui.charts.ticks import axis_ticks
from gui.widgets.theme import LIGHT

KINDS = {".png": "PNG image, 600 dpi", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
_PAPER = replace(LIGHT, text="#000000", muted="#333333")
_UNITS_PER_INCH, _PNG_DPI = 96, 600
WIDTH, _LEGEND_ROW = 624, 18  # 6.5 inches
_MOST_PIXELS = 60e6


def save_figure(figure: Figure, path: Path) -> None:
    size = QSize(WIDTH, figure_height(figure, _panel_height(figure)))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    {".png": _write_png, ".svg": _write_svg, ".pdf": _write_pdf}[path.suffix.lower()](figure, size, buffer)
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def figure_height(figure: Figure, panel_height: int) -> int:
    return _rows(figure) * panel_height + _legend_height(figure)


def paint_figure(painter: QPainter, figure: Figure, panel_height: int) -> None:
    """From the painter's origin, `WIDTH` wide and `figure_height` high."""
    width = WIDTH / _across(figure)
    for position, panel in enumerate(figure.panels):
        row, column = divmod(position, _across(figure))
        _PanelPainter(painter, figure, panel, QRectF(column * width, row * panel_height, width, panel_height)).paint()
    painter.setFont(_font())
    area = QRectF(50, _rows(figure) * panel_height + 2, WIDTH - 60, _LEGEND_ROW)
    styles.paint_legend(painter, styles.legend_entries(figure, _PAPER), area, _PAPER)


def _write_png(figure: Figure, size: QSize, buffer: QBuffer) -> None:
    scale = min(_PNG_DPI / _UNITS_PER_INCH, math.sqrt(_MOST_PIXELS / (size.width() * size.height())))
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    _paint(figure, QPainter(image), size, scale)
    image.setDotsPerMeterX(round(scale * _UNITS_PER_INCH / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    image.save(buffer, "PNG")  # type: ignore[call-overload]


def _write_svg(figure: Figure, size: QSize, buffer: QBuffer) -> None:
    bootstrap = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default, SVG Tiny, cannot clip
    bootstrap.setOutputDevice(buffer)
    bootstrap.setResolution(_UNITS_PER_INCH)
    bootstrap.setSize(size)
    bootstrap.setViewBox(QRectF(0, 0, size.width(), size.height()))
    bootstrap.setTitle(figure.title)
    bootstrap.setDescription(figure.caption)
    _paint(figure, QPainter(bootstrap), size, 1)


def _write_pdf(figure: Figure, size: QSize, buffer: QBuffer) -> None:
    bootstrap = QPdfWriter(buffer)
    inches = QSizeF(size.width() / _UNITS_PER_INCH, size.height() / _UNITS_PER_INCH)
    bootstrap.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
    bootstrap.setPageMargins(QMarginsF())
    bootstrap.setTitle(figure.title)
    _paint(figure, QPainter(bootstrap), size, bootstrap.resolution() / _UNITS_PER_INCH)


def _across(figure: Figure) -> int:
    return min(figure.columns, len(figure.panels))


def _rows(figure: Figure) -> int:
    return math.ceil(len(figure.panels) / _across(figure))


def _panel_height(figure: Figure) -> int:
    if names := figure.panels[0].row_labels:
        return round(height_of_rows(len(names)) * _UNITS_PER_INCH / 72)
    return 280 if len(figure.panels) == 1 else 180


def _font(bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(11)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _legend_height(figure: Figure) -> int:
    places = styles.legend_places(styles.legend_entries(figure, _PAPER), QFontMetricsF(_font()), WIDTH - 60)
    return math.ceil(places[-1].bottom()) + 8 if places else 0


def _paint(figure: Figure, painter: QPainter, size: QSize, scale: float) -> None:
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        painter.fillRect(QRectF(0, 0, size.width() + 1, size.height() + 1), Qt.GlobalColor.white)
        paint_figure(painter, figure, _panel_height(figure))
    finally:
        painter.end()


class _PanelPainter:
    def __init__(self, painter: QPainter, figure: Figure, panel: Panel, cell: QRectF) -> None:
        self.painter, self.figure, self.panel, self.cell = painter, figure, panel, cell
        self.x_range, self.y_range = (
            x_range(panel, margin=0.0 if figure.frequency else 0.03),
            y_range(panel, margin=0.0 if panel.row_labels else 0.05),
        )
        names = [(float(height), isolated(name)) for height, name in enumerate(panel.row_labels[::-1], 1)]
        self.y_ticks = names or axis_ticks(*self.y_range, 6)
        widest = max((QFontMetricsF(_font()).horizontalAdvance(text) for _, text in self.y_ticks), default=0)
        self.area = cell.adjusted(
            max(50, widest + 10), 34 if _across(figure) > 2 else 24, -16, -38 if figure.x_label else -24
        )

    def paint(self) -> None:
        painter, panel = self.painter, self.panel
        painter.save()
        painter.setClipRect(self.area)
        low, high = self.y_range
        for x, y, style in styles.shaded_areas(panel, _PAPER, 2 * low - high, 2 * high - low):
            self._fill(x, y, style)
        for line, style in zip(panel.lines, styles.line_styles(panel, _PAPER), strict=True):
            if line.role is Role.BARS:
                self._fill(*styles.outline(line), style)
            else:
                self._stroke(line.x, line.y, style, dots=line.role is Role.POINTS)
        for marker in panel.markers:
            self._stroke(np.full(2, marker.x), np.array([low, high]), styles.marker_style(marker, _PAPER))
        painter.restore()
        self._axes()

    def _points(self, x: Array, y: Array) -> list[QPointF]:
        (left, right), (low, high), area = self.x_range, self.y_range, self.area
        across = area.left() + (x - left) / (right - left) * area.width()
        down = area.bottom() - np.clip((y - low) / (high - low), -100, 100) * area.height()
        return [QPointF(*point) for point in zip(across.tolist(), down.tolist(), strict=True)]

    def _fill(self, x: Array, y: Array, style: styles.Style) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(style.fill())
        self.painter.drawPolygon(QPolygonF(self._points(x[np.isfinite(y)], y[np.isfinite(y)])))

    def _stroke(self, x: Array, y: Array, style: styles.Style, dots: bool = False) -> None:
        self.painter.setPen(replace(style, width=0.75 * style.width).pen())
        self.painter.setBrush(QColor(style.colour) if dots else Qt.BrushStyle.NoBrush)
        for stretch in unbroken(y):
            points = self._points(x[stretch], y[stretch])
            self.painter.drawPolyline(QPolygonF(points))
            for point in points if dots else ():
                self.painter.drawEllipse(point, 2, 2)

    def _axes(self) -> None:
        painter, area, align = self.painter, self.area, Qt.AlignmentFlag
        painter.setPen(QPen(QColor(_PAPER.text), 0.7))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setFont(_font())
        painter.drawRect(area)
        for value, text in axis_ticks(*self.x_range, max(4, int(area.width() / 52)), self.figure.frequency):
            point = self._points(np.array([value]), np.array(self.y_range[:1]))[0]
            painter.drawLine(point, point + QPointF(0, 3))
            middle = min(point.x(), self.cell.right() - 1 - QFontMetricsF(_font()).horizontalAdvance(text) / 2)
            painter.drawText(QRectF(middle - 50, point.y() + 4, 100, 14), align.AlignCenter, text)
        for value, text in self.y_ticks:
            point = self._points(np.array(self.x_range[:1]), np.array([value]))[0]
            painter.drawLine(point, point - QPointF(3, 0))
            painter.drawText(
                QRectF(point.x() - 405, point.y() - 7, 400, 14), align.AlignRight | align.AlignVCenter, text
            )
        painter.drawText(
            QRectF(area.left(), area.bottom() + 19, area.width(), 15), align.AlignCenter, self.figure.x_label
        )
        painter.setFont(_font(bold=True))
        title = QRectF(self.cell.topLeft() + QPointF(8, 0), QPointF(self.cell.right() - 2, area.top() - 4))
        lines = 1.6 if _across(self.figure) > 2 else 1
        text = QFontMetricsF(painter.font()).elidedText(
            isolated(self.panel.title), Qt.TextElideMode.ElideMiddle, lines * title.width()
        )
        painter.drawText(title, align.AlignHCenter | align.AlignBottom | Qt.TextFlag.TextWordWrap, text)
