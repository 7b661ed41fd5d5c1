"""One panel on screen."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath

from engine.data.table import Frequency
from engine.report.elements.blocks import Panel, Role
from engine.report.elements.scales import x_range, y_range
from gui.charts import styles
from gui.charts.frame import Frame
from gui.widgets.theme import Theme

pg.setConfigOptions(antialias=True)
_DOT_RADIUS = 3.5


class _View(pg.ViewBox):
    """Pans and zooms, and paints its shapes itself: an item for each would make live redrawing slow."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.disableAutoRange()
        self.shapes: list[tuple[QPainterPath, styles.Style]] = []
        self.dots: list[tuple[QPointF, styles.Style]] = []
        self.uprights: list[tuple[float, styles.Style]] = []

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels, area = self.childTransform(), self.rect()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        for path, style in self.shapes:
            if style.fill_opacity:
                painter.fillPath(to_pixels.map(path), style.fill())
            else:
                painter.strokePath(to_pixels.map(path), style.pen())
        for x, style in self.uprights:
            across = to_pixels.map(QPointF(x, 0)).x()
            painter.setPen(style.pen())
            painter.drawLine(QLineF(across, area.top(), across, area.bottom()))
        painter.setPen(Qt.PenStyle.NoPen)
        for point, style in self.dots:
            painter.setBrush(QColor(style.colour))
            painter.drawEllipse(to_pixels.map(point), _DOT_RADIUS, _DOT_RADIUS)

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event, axis)
        else:
            event.ignore()  # the plain wheel scrolls the page


class Plot(Frame):
    """With `movable`, the markers are items that the mouse can take hold of."""

    def __init__(self, font: QFont, movable: bool = False) -> None:
        super().__init__(_View(), font)
        self.panel: Panel | None = None
        self.markers: list[Any] = []
        self._movable, self._marker_styles = movable, list[styles.Style]()

    def show_panel(self, panel: Panel, frequency: Frequency | None, theme: Theme, keep_zoom: bool = False) -> None:
        self.panel = panel
        self.describe(panel.title, frequency, theme)
        lines = list(zip(panel.lines, styles.line_styles(panel, theme), strict=True))
        areas = styles.shaded_areas(panel, theme, *y_range(panel, 5))  # tall enough for any panning that makes sense
        outlines = areas + [(*styles.outline(line), style) for line, style in lines]
        self.view.shapes = [(pg.arrayToQPath(x, y, connect="finite"), style) for x, y, style in outlines]
        self.view.dots = [
            (QPointF(x, y), style)
            for line, style in lines
            if line.role is Role.POINTS
            for x, y in zip(line.x, line.y, strict=True)
            if np.isfinite(y)
        ]
        uprights = [(marker.x, styles.marker_style(marker, theme)) for marker in panel.markers]
        if self._movable:
            self._move_markers(uprights)
        else:
            self.view.uprights = uprights
        if not keep_zoom:
            self.show_all()

    def show_all(self) -> None:
        assert self.panel
        across, up = x_range(self.panel, 0.01 if self.frequency else 0.03), y_range(self.panel, 0.06)
        self.view.setLimits(xMin=across[0], xMax=across[1])
        self.view.setRange(xRange=across, yRange=up, padding=0)
        self.make_room_for(*up)
        self.view.updateMatrix()  # left to the next paint, it would cause a second one

    def _move_markers(self, uprights: list[tuple[float, styles.Style]]) -> None:
        """The items are kept if they can be, since one of them may be in the user's hand."""
        if (wanted := [style for _, style in uprights]) != self._marker_styles:
            for item in self.markers:
                self.view.removeItem(item)
            self._marker_styles, self.markers = wanted, [pg.InfiniteLine(pen=_cosmetic(style)) for style in wanted]
            for item in self.markers:
                self.view.addItem(item, ignoreBounds=True)
        for item, (x, _) in zip(self.markers, uprights, strict=True):
            if not item.moving:
                item.setValue(x)


def _cosmetic(style: styles.Style) -> Any:
    pen = style.pen()
    pen.setCosmetic(True)
    return pen
