"""The axes and the title around a panel. pyqtgraph's own take several times as long to draw, and read text as HTML."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from engine.data.table import Frequency
from engine.support.direction import isolated
from gui.charts.ticks import Ticks, axis_ticks
from gui.widgets.theme import Theme

_TICK = 3
_NARROWEST = 52
_LINES_A_TICK_ACROSS, _LINES_A_TICK_UP = 3.7, 1.35
_RIGHT_MARGIN = 14


class Frame(pg.GraphicsWidget):
    """Keeps its view inside the margins that the texts need."""

    def __init__(self, view: Any, font: QFont) -> None:
        super().__init__()
        self.view, self._metrics, self._left = view, QFontMetricsF(font), float(_NARROWEST)
        self._title, self._text, self._muted, self._border = "", QColor(), QColor(), QColor()
        self.frequency: Frequency | None = None
        self.setFont(font)
        view.setParentItem(self)
        view.sigTransformChanged.connect(self._redraw)
        self.geometryChanged.connect(self._place_view)

    def describe(self, title: str, frequency: Frequency | None, theme: Theme) -> None:
        self._title, self.frequency = title, frequency
        self._text, self._muted, self._border = map(QColor, (theme.text, theme.muted, theme.border))
        self.update()

    def make_room_for(self, low: float, high: float) -> None:
        """Widens the left margin to fit the ticks of that range."""
        texts = (text for most in (4, 10) for _, text in axis_ticks(low, high, most))
        self._left = max([_NARROWEST, *(self._metrics.horizontalAdvance(text) + 12 for text in texts)])
        self._place_view()

    def ticks(self) -> tuple[Ticks, Ticks]:
        """Returns those across and those up, for the range in view."""
        (across, up), area, line = self.view.viewRange(), self.view.geometry(), self._metrics.height()
        most_across = min(max(3, int(area.width() / _LINES_A_TICK_ACROSS / line)), 20)
        most_up = min(max(3, int(area.height() / _LINES_A_TICK_UP / line)), 10)
        return axis_ticks(across[0], across[1], most_across, self.frequency), axis_ticks(up[0], up[1], most_up)

    def paint(self, painter: QPainter, *_: object) -> None:
        metrics, area, ((left, right), (low, high)) = self._metrics, self.view.geometry(), self.view.viewRange()
        x_axis, y_axis = area.bottom() + 0.5, area.left() - 0.5
        lines = [QLineF(y_axis, area.top(), y_axis, x_axis), QLineF(y_axis, x_axis, area.right(), x_axis)]
        across, up = self.ticks()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setFont(self.font())
        painter.setPen(self._muted)
        for value, text in across:
            x, width = area.left() + (value - left) / (right - left) * area.width(), metrics.horizontalAdvance(text)
            lines.append(QLineF(x, x_axis, x, x_axis + _TICK))
            start = min(max(0.0, x - width / 2), self.size().width() - width)
            painter.drawText(QPointF(start, x_axis + _TICK + 2 + metrics.ascent()), text)
        for value, text in up:
            y = area.bottom() - (value - low) / (high - low) * area.height()
            lines.append(QLineF(y_axis - _TICK, y, y_axis, y))
            end = y_axis - _TICK - 4
            painter.drawText(QPointF(end - metrics.horizontalAdvance(text), y + metrics.capHeight() / 2), text)
        painter.setPen(self._border)
        painter.drawLines(lines)
        painter.setPen(self._text)
        title = metrics.elidedText(isolated(self._title), Qt.TextElideMode.ElideMiddle, area.right())
        painter.drawText(QRectF(0, 0, area.right(), area.top()), Qt.AlignmentFlag.AlignCenter, title)

    def _place_view(self) -> None:
        line = self._metrics.height()
        self.view.setGeometry(self.rect().adjusted(self._left, line + 6, -_RIGHT_MARGIN, -line - 10))

    def _redraw(self) -> None:
        self.update()
