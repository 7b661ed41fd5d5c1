"""One panel on screen."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath
from PySide6.QtWidgets import QGraphicsWidget

from engine.data.table import Frequency
from engine.report.blocks import Panel, Role
from engine.report.scales import x_range, y_range
from gui.charts import styles
from gui.charts.ticks import axis_ticks
from gui.widgets.theme import Theme

pg.setConfigOptions(antialias=True)
_AXIS_WIDTH = 52


class _Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.frequency: Frequency | None = None
        self._room_per_tick = 3.7 if side == "bottom" else 1.35  # in lines of text
        self._texts: dict[float, str] = {}
        self.setStyle(tickLength=3, tickAlpha=255, hideOverlappingLabels=False, maxTextLevel=0)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        most = int(size / self._room_per_tick / QFontMetricsF(self.style["tickFont"] or self.font()).height())
        self._texts = dict(
            axis_ticks(low, high, min(max(3, most), 10 if self.orientation == "left" else 20), self.frequency)
        )
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts.get(value, "") for value in values]


class _Title(QGraphicsWidget):
    """Plain text, shortened to fit. pyqtgraph's own titles are HTML, and widen their plot."""

    def __init__(self, font: QFont) -> None:
        super().__init__()
        self.text, self.colour = "", QColor()
        self.setFont(font)
        self.setMinimumHeight(QFontMetricsF(font).height() + 6)
        self.setMaximumHeight(self.minimumHeight())

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(self.font())
        painter.setPen(self.colour)
        area = QRectF(self.rect())
        text = QFontMetricsF(self.font()).elidedText(self.text, Qt.TextElideMode.ElideMiddle, area.width())
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)


class _View(pg.ViewBox):
    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event, axis)
        else:
            event.ignore()  # the plain wheel scrolls the page


class Plot(pg.GraphicsWidget):
    """A title, two axes and a view: several times quicker to build than pyqtgraph's PlotItem with its menus."""

    def __init__(self, font: QFont) -> None:
        super().__init__()
        self.panel: Panel | None = None
        self.view = _View(enableMenu=False)
        self.view.disableAutoRange()
        self.markers: list[Any] = []
        self._title, self._left, self._bottom = _Title(font), _Axis("left"), _Axis("bottom")
        self._items: list[Any] = []
        self._shape: object = None
        grid = pg.QtWidgets.QGraphicsGridLayout(self)
        grid.setContentsMargins(0, 0, 14, 2)
        grid.setSpacing(0)
        grid.addItem(self._title, 0, 0, 1, 2)
        grid.addItem(self._left, 1, 0)
        grid.addItem(self.view, 1, 1)
        grid.addItem(self._bottom, 2, 1)
        grid.setRowStretchFactor(1, 1)
        grid.setColumnStretchFactor(1, 1)
        self._font = font
        for axis in (self._left, self._bottom):
            axis.linkToView(self.view)
            axis.setTickFont(font)
        self._bottom.setHeight(QFontMetricsF(font).height() + 8)

    def show_panel(self, panel: Panel, frequency: Frequency | None, theme: Theme, keep_zoom: bool = False) -> None:
        """Items are kept and refilled while the panel keeps its shape, which makes live redrawing cheap."""
        self.panel, self._bottom.frequency = panel, frequency
        self._title.text, self._title.colour = panel.title, QColor(theme.text)
        self._title.update()
        line_styles = styles.line_styles(panel, theme)
        roles = [line.role for line in panel.lines], [marker.role for marker in panel.markers]
        shape = theme, line_styles, roles, len(panel.ribbons), len(panel.edges)
        if shape != self._shape:
            self._shape = shape
            self._rebuild(panel, line_styles, theme)
        low, high = y_range(panel, 5)  # tall enough for any panning that makes sense
        for area, (start, end) in zip(self._edges, panel.edges, strict=True):
            area.setRect(start, low, end - start, high - low)
        for area, band in zip(self._bands, panel.ribbons, strict=True):
            outline = QPainterPath()
            for x, below, above in band.pieces(low, high):
                outline.addPath(pg.arrayToQPath(np.append(x, x[::-1]), np.append(below, above[::-1])))
            area.setPath(outline)
        for curve, line in zip(self._curves, panel.lines, strict=True):
            curve.setData(line.x, line.y, connect="finite")
            if line.role is Role.POINTS:
                self._dots.setData(line.x[np.isfinite(line.y)], line.y[np.isfinite(line.y)])
        for item, marker in zip(self.markers, panel.markers, strict=True):
            if not item.moving:
                item.setValue(marker.x)
        if not keep_zoom:
            self.show_all()

    def show_all(self) -> None:
        assert self.panel
        across, up = x_range(self.panel, 0.01 if self._bottom.frequency else 0.03), y_range(self.panel, 0.06)
        self.view.setLimits(xMin=across[0], xMax=across[1])
        self.view.setRange(xRange=across, yRange=up, padding=0)
        widths = [
            QFontMetricsF(self._font).horizontalAdvance(text) + 12
            for most in (4, 10)
            for _, text in axis_ticks(*up, most)
        ]
        if (width := max([_AXIS_WIDTH, *widths])) != self._left.fixedWidth:
            self._left.setWidth(width)
        self.view.updateMatrix()  # left to the next paint, it would cause a second one

    def _rebuild(self, panel: Panel, line_styles: list[styles.Style], theme: Theme) -> None:
        for item in self._items:
            self.view.removeItem(item)
        for axis in (self._left, self._bottom):
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)
        no_pen = pg.mkPen(None)
        self._edges = [pg.QtWidgets.QGraphicsRectItem() for _ in panel.edges]
        self._bands = [pg.QtWidgets.QGraphicsPathItem() for _ in panel.ribbons]
        for areas, style in ((self._edges, styles.edge_style(theme)), (self._bands, styles.band_style(theme))):
            for area in areas:
                area.setPen(no_pen)
                area.setBrush(style.fill())
        self._curves = [
            pg.PlotCurveItem([0, 1], [0], stepMode="center", fillLevel=0, brush=style.fill(), pen=no_pen)
            if style.fill_opacity
            else pg.PlotCurveItem(pen=_cosmetic(style))
            for style in line_styles
        ]
        self.markers = [pg.InfiniteLine(pen=_cosmetic(styles.marker_style(each, theme))) for each in panel.markers]
        self._items = [*self._edges, *self._bands, *self._curves, *self.markers]
        if any(line.role is Role.POINTS for line in panel.lines):
            self._dots = pg.ScatterPlotItem(size=7, brush=theme.accent, pen=no_pen)
            self._items.append(self._dots)
        for item in self._items:
            self.view.addItem(item, ignoreBounds=True)


def _cosmetic(style: styles.Style) -> Any:
    pen = style.pen()
    pen.setCosmetic(True)
    return pen
