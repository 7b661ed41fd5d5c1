"""Compare many: a side page of the Data step."""

from typing import Any

from PySide6.QtCore import QModelIndex, Signal

from engine.comparison.plan import check_count
from engine.comparison.results import Comparison, Row
from engine.report.topics.comparison import sentences
from engine.report.topics.comparison.figures import forest_figure, paths_figure
from engine.report.topics.comparison.tables import heat_map, relations_table
from engine.report.topics.comparison.view import ComparisonView
from engine.support.errors import InputError
from engine.support.notices import Notice
from gui.charts.card import FigureCard, save_chart
from gui.comparing.choices import CommonChoices, PairChoices
from gui.comparing.chooser import SeriesChooser
from gui.comparing.forest import Forest
from gui.pages.page import Page, Workspace
from gui.widgets.basics import Banner, Card, Column, caption, label, link, row, tooltip
from gui.widgets.notices import NoticeBanner, NoticeList
from gui.widgets.tables import TableCard

SERIES, EFFECTS, RELATIONS, PATHS, HEAT_MAP = range(5)
_MOST_DRAWN_LIVE = 100  # with more rows, only the forest follows each that comes in
_STALE = "This comparison is out of date: a choice has changed since. Compare again; unchanged pairs take no time."
_STOPPED = "Stopped before every pair was done, so nothing is counted yet. Compare goes on from here."


class _SmallCharts(FigureCard):
    opened = Signal(int)  # the panel's place in the figure

    def _click(self, event: Any) -> None:
        if event.double() and self.figure and (found := self._at(event.scenePos())) and found[0].panel:
            self.opened.emit(list(self.figure.panels).index(found[0].panel))


class ComparePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.comparer = comparer = self.computations.comparer
        self.view: ComparisonView | None = None
        self._tabled: ComparisonView | None = None
        self._charted: ComparisonView | None = None
        self.pairs, self.common = PairChoices(comparer), CommonChoices(comparer)
        self.chooser = SeriesChooser(comparer, workspace.files.preferences)
        self.chooser.ticked.connect(self.pairs.take)
        self.back = link("← Back to Data", "To study one relation.", lambda: workspace.show_page("data"))

        self.problem, self.state = NoticeBanner("refusal", self.document.apply), Banner("caution")
        self.hint = Banner("note")
        self.headline, self.counts = label(size=1.2, bold=True), label()
        self.doubts = NoticeList(self.document.apply, "doubt")
        self.summary = Card(self.headline, self.counts, self.doubts)
        self.summary.body.setSpacing(2)
        self.forest, self.remark = Forest(), caption()
        self.open = link("Open this pair", "Its full analysis. Back returns here.", self.forest.open_current)
        self.save = link("Save the plot…", "As PNG, SVG or PDF, on white.", self._save_forest)
        effects, foot = Card(self.forest), row(self.remark, self.open, self.save)
        foot.setSpacing(18)
        effects.body.addLayout(foot)
        effects.body.setStretchFactor(self.forest, 1)
        self.relations, self.heat = TableCard(fill=True), TableCard(fill=True)
        self.paths = _SmallCharts(workspace.files.choose_target, panel_height=105)
        self.paths.fill()
        self.forest.opened.connect(self._open)
        self.forest.chosen.connect(self._show_remark)
        self.paths.opened.connect(self._open_analysed)
        self.relations.view.doubleClicked.connect(lambda index: self._open_analysed(index.row()))
        self.heat.view.doubleClicked.connect(self._open_cell)
        tabs = {"Series": self.chooser, "Effects": effects, "Relations": self.relations, "Paths": self.paths}
        self.lay_out(
            "Compare many",
            [self.back, self.pairs, self.common],
            [self.hint, self.problem, self.state, self.summary],
            {title: Column(tab, fill=True) for title, tab in (tabs | {"Heat map": self.heat}).items()},
        )
        self._turn_to_what_there_is()
        self.document.opened.connect(self._turn_to_what_there_is)

    @property
    def busy(self) -> bool:
        return self.comparer.running

    def cancel(self) -> None:
        self.comparer.cancel()

    def follow_run(self) -> None:
        if self.tabs.currentIndex() == SERIES and not self._too_many_or_few():
            self.tabs.setCurrentIndex(EFFECTS)

    def refresh(self) -> None:
        if not (self.document.project and self.comparer.in_view):
            return
        comparer, pairing, shown = self.comparer, self.comparer.pairing, self.comparer.shown
        self.pairs.show_pairing(pairing)
        self.common.show_pairing(pairing)
        self.draw(self._take, shown)
        whole = shown is not None and shown is not comparer.live
        too_many = self._too_many_or_few() if pairing.count else None
        self.problem.show_notice(too_many or (comparer.problem if comparer.as_asked else None))
        stale = whole and not comparer.current
        self.state.say("" if self.busy or not shown else _STALE if stale else "" if whole else _STOPPED)
        self.hint.say("" if shown else self.document.project.description)
        self.summary.setVisible(whole and not stale)
        if not (shown or self.busy):
            self.tabs.setCurrentIndex(SERIES)
        for tab in (EFFECTS, RELATIONS, PATHS):
            self.tabs.setTabEnabled(tab, bool(shown) or self.busy)
        self.tabs.setTabVisible(HEAT_MAP, bool(self.view and self.view.all_pairs))
        tab = self.tabs.currentIndex()
        if tab == SERIES:
            self.chooser.refresh()
        elif tab == EFFECTS:
            self.draw(self.forest.show_view, self.view)
        elif not (self.busy and self.view and len(self.view.rows) > _MOST_DRAWN_LIVE):
            self.draw((self._draw_relations, self._draw_paths, self._draw_heat)[tab - RELATIONS], self.view)

    def _too_many_or_few(self) -> Notice | None:
        try:
            check_count(self.comparer.pairing)
        except InputError as error:
            return error.notice
        return None

    def _turn_to_what_there_is(self) -> None:
        self.tabs.setTabEnabled(EFFECTS, True)
        self.tabs.setCurrentIndex(EFFECTS if self.comparer.shown else SERIES)

    def _take(self, comparison: Comparison | None) -> None:
        self.view = view = ComparisonView(comparison) if comparison else None
        if view and comparison is not self.comparer.live:
            self.headline.setText(sentences.headline(view))
            self.counts.setText(sentences.further_counts(view))
            self.doubts.show_notices(sentences.comparison_doubts(view))
            self.summary.setToolTip(tooltip(f"{sentences.counting_note(view)} {sentences.condition_sentence(view)}"))

    def _draw_relations(self, view: ComparisonView | None) -> None:
        self._tabled = view
        self.relations.show_table(relations_table(view) if view else None)

    def _draw_paths(self, view: ComparisonView | None) -> None:
        self._charted = view
        self.paths.show_figure(paths_figure(view, columns=4) if view else None)

    def _draw_heat(self, view: ComparisonView | None) -> None:
        self.heat.show_table(heat_map(view) if view else None)

    def _show_remark(self) -> None:
        chosen, view = self.forest.current, self.forest.view
        hint = f"Blue: moved, allowing for the number of pairs. {sentences.condition_sentence(view)}" if view else ""
        self.remark.setText(
            (sentences.remark(chosen) or "No doubt arose here. Its full analysis checks more.") if chosen else hint
        )
        self.open.setEnabled(chosen is not None)
        self.save.setEnabled(bool(view and view.analysed) and self.comparer.live is None)

    def _save_forest(self) -> None:
        if self.view:
            save_chart(forest_figure(self.view), self.workspace.files.choose_target, self)

    def _open_analysed(self, number: int) -> None:
        """Of the rows as they were drawn, which may lag behind a long run."""
        if view := self._tabled if self.tabs.currentIndex() == RELATIONS else self._charted:
            self._open(view.analysed[number][0])

    def _open_cell(self, index: QModelIndex) -> None:
        if view := self.view:
            names = view.series[index.row()], view.series[index.column()]
            self._open(next((each for each in view.rows if (each.pair.series, each.pair.against) == names), None))

    def _open(self, chosen: Row | None) -> None:
        """A pair that was refused opens on its data, where the refusal stands with its remedy."""
        if not (chosen and self.view and self.workspace.files.may_stop_the_study()):
            return
        self.computations.cancel()
        self.comparer.open_pair(self.view.comparison, chosen.pair)
        self.workspace.show_page("report" if chosen.measured or self.document.current_results else "data")
        if chosen.measured and not self.document.current_results:
            self.workspace.run()
