"""Several figures in the place of one, each a click away."""

from collections.abc import Mapping

from PySide6.QtWidgets import QTabBar

from engine.report.elements.blocks import Figure
from gui.charts.card import ChooseTarget, FigureCard


class FigureGallery(FigureCard):
    def __init__(self, choose_target: ChooseTarget, panel_height: int) -> None:
        super().__init__(choose_target, panel_height)
        self.views, self._figures = QTabBar(drawBase=False, expanding=False), list[Figure]()
        self.views.setAccessibleName("Picture shown")
        self.views.currentChanged.connect(self._show_current)
        self.header.insertWidget(0, self.views)

    def show_figures(self, figures: Mapping[str, Figure]) -> None:
        """By their short titles. The view that is open stays so."""
        current, self._figures = self.views.tabText(self.views.currentIndex()), list(figures.values())
        self.views.blockSignals(True)
        while self.views.count():
            self.views.removeTab(0)
        for title in figures:
            self.views.addTab(title)
        self.views.setCurrentIndex(list(figures).index(current) if current in figures else 0)
        self.views.blockSignals(False)
        self.views.setVisible(len(figures) > 1)
        self.title.setVisible(len(figures) == 1)
        self._show_current()

    def _show_current(self) -> None:
        self.show_figure(self._figures[self.views.currentIndex()])
