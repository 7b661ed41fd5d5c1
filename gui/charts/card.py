"""A figure on screen: its panels with linked time axes, a legend, a hover read-out, and a button to save it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.data.periods import period_label
from engine.report.elements.blocks import Figure, Marker, Panel, Role
from engine.report.elements.formats import shown
from engine.support.errors import InputError
from gui.charts import styles
from gui.charts.export import KINDS, save_figure
from gui.charts.plot import Plot
from gui.charts.ticks import as_date
from gui.widgets import dialogs, theme
from gui.widgets.basics import Card, caption, label, link, row
from gui.widgets.options import Choice

_PANELS_PER_PAGE = 12  # Π of ten series has a hundred
_SHADED = " (shaded: "
ChooseTarget = Callable[[str, str, dict[str, str]], Any]


class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: dict[str, styles.Style] = {}
        self.setFont(caption().font())

    def show_entries(self, entries: dict[str, styles.Style]) -> None:
        self._entries = entries
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            styles.paint_legend(painter, self._entries, QRectF(self.rect()), theme.current())

    def _fit(self) -> None:
        places = styles.legend_places(self._entries, QFontMetricsF(self.font()), self.width())
        self.setFixedHeight(math.ceil(places[-1].bottom()) if places else 0)


class FigureCard(Card):
    """With `pickable`, a click on a panel, or a drag of its marker, picks an x."""

    picked = Signal(float, bool)  # x, and whether it comes from a drag

    def __init__(self, choose_target: ChooseTarget, panel_height: int = 190, pickable: bool = False) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self.plots: list[Plot] = []
        self._choose_target, self._panel_height, self._pickable = choose_target, panel_height, pickable
        self._fills = False
        self._across, self._linking, self._spare = 0, False, list[Plot]()
        self.title, self._caption, self._legend = label(size=1.08, bold=True, wrap=False), caption(), _Legend()
        self.readout = label(look="muted", size=0.93, wrap=False)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.pages = Choice()
        self.pages.setAccessibleName("Panels shown")
        self.pages.setMinimumContentsLength(14)
        self.pages.activated.connect(lambda: self.show_figure(self.figure))
        self.save = link("Save…", "Save this chart as PNG, SVG or PDF, on white.", self._save)
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setAcceptDrops(False)  # so that a dropped file reaches the window
        self.canvas.ci.setContentsMargins(0, 0, 0, 0)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        self.header = row(self.title, self.readout, self.pages, self.save, stretch=1)
        self.body.addLayout(self.header)
        self.body.addWidget(self.canvas, 1)
        self.body.addWidget(self._legend)
        self.body.addWidget(self._caption)
        self.hide()

    def strip(self) -> None:
        """Only the plot and its caption, for a small chart among the options."""
        self.setProperty("look", "")
        self.body.setContentsMargins(0, 0, 0, 0)
        for part in (self.title, self.readout, self.save, self._legend):
            part.hide()

    def fill(self) -> None:
        """The panels share whatever height the card is given."""
        self._fills = True

    def reserve(self, count: int) -> None:
        """Builds plots ahead of their use, which is the slow part of showing a figure."""
        while len(self.plots) + len(self._spare) < count:
            self._spare.append(Plot(self._caption.font(), self._pickable))
            self._spare[-1].view.sigXRangeChanged.connect(self._link)

    def show_figure(self, figure: Figure | None, keep_zoom: bool = False) -> None:
        self.figure = figure
        self.setVisible(figure is not None)
        if figure is None:
            return
        colours, panels = theme.current(), self._page_of(figure)
        self.title.setText(figure.title)
        self._caption.setText(figure.caption)
        self._caption.setVisible(bool(figure.caption))
        self._legend.show_entries(styles.legend_entries(figure, colours))
        self.canvas.setAccessibleName(f"Chart: {figure.title}")
        if self.canvas.backgroundBrush().color().name() != colours.card.lower():
            self.canvas.setBackground(colours.card)
        self._arrange(len(panels), min(figure.columns, len(panels)))
        self._linking = True
        for plot, panel in zip(self.plots, panels, strict=True):
            plot.show_panel(panel, figure.frequency, colours, keep_zoom)
            for marker in plot.markers:
                self._make_draggable(marker)
        self._linking = False

    def held_marker(self) -> tuple[int, Marker] | None:
        """The one in the user's hand, with its place among its panel's."""
        held = (
            (number, plot.panel.markers[number])
            for plot in self.plots
            for number, item in enumerate(plot.markers)
            if item.moving and plot.panel
        )
        return next(held, None)

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.clear()

    def _page_of(self, figure: Figure) -> list[Panel]:
        count = len(figure.panels)
        firsts = range(0, count, _PANELS_PER_PAGE)
        titles = [f"{first + 1}–{min(count, first + _PANELS_PER_PAGE)} of {count}" for first in firsts]
        if titles != [self.pages.itemText(index) for index in range(self.pages.count())]:
            self.pages.clear()
            self.pages.addItems(titles)
        self.pages.setVisible(len(titles) > 1)
        return list(figure.panels[firsts[self.pages.currentIndex()] :][:_PANELS_PER_PAGE])

    def _arrange(self, count: int, across: int) -> None:
        if (count, across) == (len(self.plots), self._across):
            return
        self.reserve(count)
        pool, self._across = self.plots + self._spare, across
        self.canvas.ci.clear()
        self.plots, self._spare = pool[:count], pool[count:]
        for position, plot in enumerate(self.plots):
            self.canvas.ci.addItem(plot, *divmod(position, across))
        height = math.ceil(count / across) * self._panel_height
        (self.canvas.setMinimumHeight if self._pickable or self._fills else self.canvas.setFixedHeight)(height)

    def _link(self, source: Any, across: tuple[float, float]) -> None:
        if self._linking or not (self.figure and self.figure.frequency):
            return
        self._linking = True
        for plot in self.plots:
            if plot.view is not source:
                plot.view.setXRange(*across, padding=0)
        self._linking = False

    def _make_draggable(self, marker: Any) -> None:
        if not marker.movable:
            marker.setMovable(True)
            marker.setHoverPen(pg.mkPen(theme.current().reference, width=4))
            marker.setCursor(Qt.CursorShape.SizeHorCursor)
            marker.sigDragged.connect(lambda line: self.picked.emit(line.value(), True))

    def _at(self, position: QPointF) -> tuple[Plot, float] | None:
        plot = next((plot for plot in self.plots if plot.view.sceneBoundingRect().contains(position)), None)
        return (plot, plot.view.mapSceneToView(position).x()) if plot else None

    def _click(self, event: Any) -> None:
        if event.double():
            for plot in self.plots:
                plot.show_all()
        elif self._pickable and event.button() == Qt.MouseButton.LeftButton and (found := self._at(event.scenePos())):
            self.picked.emit(found[1], False)

    def _hover(self, position: QPointF) -> None:
        found = self._at(position)
        text = _readout(self.figure, found[0].panel, found[1]) if found and self.figure and found[0].panel else ""
        if self.readout.fontMetrics().horizontalAdvance(text) > self.readout.width():
            text = text.partition(_SHADED)[0]  # a number that is cut short would be misread
        self.readout.setText(text)

    def _save(self) -> None:
        if self.figure:
            save_chart(self.figure, self._choose_target, self)


def save_chart(figure: Figure, choose_target: ChooseTarget, parent: QWidget) -> None:
    if path := choose_target("Save the chart", figure.title, KINDS):
        try:
            save_figure(figure, path)
        except InputError as error:
            dialogs.tell(parent, "The chart was not saved.", str(error))


def _readout(figure: Figure, panel: Panel, x: float) -> str:
    line = next((line for line in panel.lines if line.role is not Role.OTHER), panel.lines[0])
    if line.role is Role.BARS:
        bar = int(np.clip(np.searchsorted(line.x, x) - 1, 0, len(line.y) - 1))
        return f"{shown(line.x[bar])} to {shown(line.x[bar + 1])}: {line.y[bar]:.0f} draws"
    nearest = int(np.abs(line.x - x).argmin())
    where = period_label(as_date(line.x[nearest]), figure.frequency) if figure.frequency else shown(line.x[nearest])
    at = line.x[nearest]
    over = [each for each in panel.ribbons if each.x[0] <= at <= each.x[-1]]
    ends = [shown(np.interp(at, each.x, end)) for each in over[:1] for end in (each.low, each.high)]
    band = f"{_SHADED}{' to '.join(ends)})" if ends and all(ends) else ""
    return f"{where}:  {shown(line.y[nearest]) or 'none'}{band}"
