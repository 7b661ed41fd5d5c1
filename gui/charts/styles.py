"""How each part of a figure is drawn, on screen and on paper alike."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from engine.model.stacks import Array
from engine.report.elements.blocks import OTHER_COLOURS, Figure, Line, Marker, Panel, Role
from engine.support.direction import isolated
from gui.widgets.theme import Theme

_MANY_POINTS = 250  # beyond this a thick line hides detail, and is slow to draw
_SWATCH, _GAP = 20.0, 14.0


@dataclass(frozen=True)
class Style:
    colour: str
    width: float = 1.0
    dashed: bool = False
    fill_opacity: float = 0.0  # above 0, it is an area and not a line

    def pen(self) -> QPen:
        pen = QPen(QColor(self.colour), self.width, Qt.PenStyle.DashLine if self.dashed else Qt.PenStyle.SolidLine)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        return pen

    def fill(self) -> QColor:
        colour = QColor(self.colour)
        colour.setAlphaF(self.fill_opacity)
        return colour


def band_style(theme: Theme, layers: int = 1) -> Style:
    """Bands overlap, so an inner one looks as dark as its `layers` together."""
    return Style(theme.accent, fill_opacity=1 - 0.86**layers)


def edge_style(theme: Theme) -> Style:
    return Style(theme.muted, fill_opacity=0.10)


def marker_style(marker: Marker, theme: Theme) -> Style:
    return Style(theme.accent, 2.2) if marker.role is Role.ESTIMATE else Style(theme.text, 1.2, dashed=True)


def line_styles(panel: Panel, theme: Theme) -> list[Style]:
    others, styles = cycle(OTHER_COLOURS), []
    for line in panel.lines:
        if line.role is Role.REFERENCE:
            styles.append(Style(theme.reference, 1.5, dashed=True))
        elif line.role is Role.OTHER:
            styles.append(Style(next(others), 1.4))
        elif line.role is Role.BARS:
            styles.append(Style(theme.accent, fill_opacity=0.35))
        else:
            styles.append(Style("#999999" if line.faint else theme.accent, 1.0 if len(line.x) > _MANY_POINTS else 1.8))
    return styles


def shaded_areas(panel: Panel, theme: Theme, floor: float, ceiling: float) -> list[tuple[Array, Array, Style]]:
    """The outline and style of each shaded stretch and each piece of a ribbon, held between `floor` and `ceiling`."""
    heights = np.array([floor, ceiling, ceiling, floor])
    return [(np.repeat(ends, 2), heights, edge_style(theme)) for ends in panel.edges] + [
        (np.append(x, x[::-1]), np.append(below, above[::-1]), band_style(theme))
        for band in panel.ribbons
        for x, below, above in band.pieces(floor, ceiling)
    ]


def outline(line: Line) -> tuple[Array, Array]:
    """The points that draw a line. Those of bars run round them."""
    return (np.repeat(line.x, 2), np.pad(np.repeat(line.y, 2), 1)) if line.role is Role.BARS else (line.x, line.y)


def legend_entries(figure: Figure, theme: Theme) -> dict[str, Style]:
    """One legend serves all panels. A line that only repeats its panel's title needs no entry."""
    entries: dict[str, Style] = {}
    for panel in figure.panels:
        styled = zip(panel.lines, line_styles(panel, theme), strict=True)
        entries |= {line.label: style for line, style in styled if line.label != panel.title}
        entries |= {band.label: band_style(theme, panel.depth(band)) for band in panel.ribbons}
        entries |= {marker.label: marker_style(marker, theme) for marker in panel.markers}
        entries |= {panel.edge_label: edge_style(theme)} if panel.edges else {}
    return entries


def legend_places(entries: dict[str, Style], metrics: QFontMetricsF, width: float) -> list[QRectF]:
    places, x, y, height = [], 0.0, 0.0, metrics.height() + 2
    for text in entries:
        needed = _SWATCH + 5 + metrics.horizontalAdvance(text)
        if x and x + needed > width:
            x, y = 0.0, y + height
        places.append(QRectF(x, y, needed + _GAP, height))
        x += needed + _GAP
    return places


def paint_legend(painter: QPainter, entries: dict[str, Style], area: QRectF, theme: Theme) -> None:
    places = legend_places(entries, QFontMetricsF(painter.font()), area.width())
    for (text, style), place in zip(entries.items(), places, strict=True):
        place.translate(area.topLeft())
        middle = place.center().y()
        if style.fill_opacity:
            painter.fillRect(QRectF(place.left(), middle - 5, _SWATCH, 10), style.fill())
        else:
            painter.setPen(style.pen())
            painter.drawLine(QPointF(place.left(), middle), QPointF(place.left() + _SWATCH, middle))
        painter.setPen(QColor(theme.muted))
        painter.drawText(place.adjusted(_SWATCH + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, isolated(text))
