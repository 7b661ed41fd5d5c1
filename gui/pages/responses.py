"""The tab of responses to shocks: before, after, and at a date that a slider picks."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from engine.analysis.results import Results
from engine.answer.finding import Finding
from engine.report.topics.paths.view import PathView
from engine.report.topics.responses import ResponseViews
from gui.charts.card import FigureCard
from gui.widgets import theme
from gui.widgets.basics import Banner, Card, Column, label, row, tooltip
from gui.widgets.options import Choice
from gui.widgets.tables import TableCard


class _DateSlider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the page


class ResponsesTab(Column):
    def __init__(self, figure: FigureCard, on_change: Callable[[], None]) -> None:
        note, controls, variance = Banner("note"), Card(), TableCard()
        super().__init__(note, controls, figure, variance)
        self.note, self.controls, self.figure, self.variance = note, controls, figure, variance
        self.shock, self.kind, self.slider = Choice(), Choice(), _DateSlider(Qt.Orientation.Horizontal)
        self.kind.addItems(["Generalised", "Cholesky"])
        self.kind.setMinimumContentsLength(11)
        self._drawn: tuple[object, ...] = ()
        for control, name, tip in (
            (self.shock, "Shock to", "What is shocked, by one standard deviation."),
            (
                self.kind,
                "Kind of shock",
                "Generalised responses do not depend on the order of the series. Cholesky ones do, and come with a "
                "variance decomposition.",
            ),
            (self.slider, "Date along the path", "Draws the recommended path's model at this date over the later one."),
        ):
            control.setAccessibleName(name)
            control.setToolTip(tooltip(tip))
        self.date = label(wrap=False)
        controls.body.addLayout(
            row(label("Shock to", wrap=False), self.shock, self.kind, self.date, self.slider, stretch=1)
        )
        self.slider.setMaximum(0)
        self.slider.setMinimumWidth(240)
        for signal in (self.shock.currentIndexChanged, self.kind.currentIndexChanged, self.slider.valueChanged):
            signal.connect(lambda _: on_change())

    def show_results(self, results: Results | None) -> None:
        views = ResponseViews(results) if results and results.responses else None
        self.note.say("" if views else _why_none(results))
        self.controls.setVisible(views is not None)
        if not (results and views):
            self._drawn = ()
            self.figure.show_figure(None)
            self.variance.show_table(None)
            return
        cholesky, path = self.kind.currentIndex() == 1, PathView(results).recommended
        self._offer(views.shocks(cholesky))
        with QSignalBlocker(self.slider):
            if path and (last := len(path.paths.points) - 1) != self.slider.maximum():
                self.slider.setMaximum(last)
                self.slider.setValue(last // 2)
        point = self.slider.value() if path else None
        self.date.setText("" if point is None else f"Path at {views.date_of(point)}")
        self.slider.setVisible(point is not None)
        state = results.responses, theme.current(), cholesky, self.shock.currentData(), point
        if state != self._drawn:
            self.figure.show_figure(views.figure(self.shock.currentData(), point))
            if state[:3] != self._drawn[:3]:
                self.variance.show_table(views.variance_table() if cholesky else None)
            self._drawn = state

    def _offer(self, shocks: dict[int, str]) -> None:
        """The same series stays chosen when the kind of shock changes."""
        if list(shocks.items()) == [
            (self.shock.itemData(i), self.shock.itemText(i)) for i in range(self.shock.count())
        ]:
            return
        chosen = self.shock.currentText()
        with QSignalBlocker(self.shock):
            self.shock.clear()
            for number, name in shocks.items():
                self.shock.addItem(name, number)
            self.shock.setCurrentIndex(max(0, self.shock.findText(chosen)))


def _why_none(results: Results | None) -> str:
    if results and results.answer and results.answer.finding is Finding.NO_RELATION and not results.paths:
        return "Responses need a long-run relation, and none could be shown."
    return "The responses to shocks appear here once the tests are run."
