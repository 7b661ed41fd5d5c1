"""The tab of the classical tests: one line on each, and their figures behind a fold."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from engine.analysis.results import Results
from engine.classical.battery import Classical
from engine.report.topics.classical import classical_tables, classical_verdicts, eigenvalue_figure
from engine.support.notices import Remedy
from gui.charts.card import FigureCard
from gui.pages.page import Workspace
from gui.widgets import theme
from gui.widgets.basics import Banner, Card, Column, Fold, button, caption, clear, label
from gui.widgets.options import Options
from gui.widgets.tables import TableStack

_OFFER = (
    "Referees often ask for Gregory–Hansen, Zivot–Andrews, the rank test with breaks, Bierens–Martins, a Chow test and "
    "recursive eigenvalues. They do not change the answer."
)
_MARKS = {True: ("✓ Agrees", "found"), False: ("Differs", "doubt"), None: ("–", "muted")}


class ClassicalTab(Column):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._shown = workspace, tuple[object, ...]()
        self.start = button(
            "Run the classical tests",
            "Run the analysis with these tests as well.",
            lambda: workspace.apply_and_run(Remedy.of("", classical=True)),
            "primary",
        )
        self.offer, self.verdicts, self._grid = Banner("note", self.start), Card(), QGridLayout()
        self._grid.setHorizontalSpacing(16)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 1)
        self.verdicts.body.addLayout(self._grid)
        self.options = Options(workspace.document)
        self.options.check("classical", "Include these tests in every run", "They then reach the report as well.")
        self.tables, self.chart = TableStack(), FigureCard(workspace.files.choose_target, panel_height=170)
        self.details = Fold("Statistics and p-values", self.tables)
        super().__init__(self.offer, self.verdicts, self.details, self.chart, self.options)

    def show_tests(self, results: Results | None, classical: Classical | None) -> None:
        """Cheap while they stay the same."""
        running, wanted = self._workspace.computations.running, self._workspace.document.settings.classical
        self.offer.say("" if classical else "They come last in the run." if running and wanted else _OFFER)
        self.start.setVisible(not running)
        self.options.show_settings()
        self.options.setVisible(wanted)
        for widget in (self.verdicts, self.details):
            widget.setVisible(classical is not None)
        if (state := (classical, theme.current())) == self._shown:
            return
        self._shown = state
        clear(self._grid)
        self.tables.show_tables(classical_tables(results, classical) if results and classical else [])
        self.chart.show_figure(eigenvalue_figure(results, classical) if results and classical else None)
        for number, verdict in enumerate(classical_verdicts(results, classical) if results and classical else ()):
            top, (mark, look) = 3 * number, _MARKS[verdict.agrees]
            self._grid.addWidget(label(verdict.title, bold=True, wrap=False), top, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(label(f"{verdict.question} {verdict.answer}."), top, 1)
            self._grid.addWidget(caption(verdict.comment), top + 1, 1)
            self._grid.addWidget(label(mark, look, wrap=False), top, 2, 2, 1, Qt.AlignmentFlag.AlignCenter)
            self._grid.setRowMinimumHeight(top + 2, 4)
