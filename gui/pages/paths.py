"""Step 4: the paths, which follow the options live, and the tests as they are drawn."""

from dataclasses import asdict

from PySide6.QtWidgets import QCheckBox

from engine.analysis.results import Results
from engine.hypotheses.catalogue import TESTS
from engine.paths.local import Paths
from engine.report.topics.answer.figures import gap_figure
from engine.report.topics.answer.sentences import relation_sentence
from engine.report.topics.paths.figures import PathFigures
from engine.report.topics.paths.sentences import path_summary, remark
from engine.report.topics.tests.figures import (
    cross_validation_figure,
    histograms_figure,
    scores_figure,
    sensitivity_figure,
)
from engine.report.topics.tests.tables import sensitivity_table, tests_table
from engine.report.topics.tests.verdicts import sensitivity_sentence
from engine.support.notices import Notice
from gui.charts.card import FigureCard
from gui.pages.classical import ClassicalTab
from gui.pages.data import date_options
from gui.pages.page import STALE, Page, Workspace
from gui.pages.path_options import PathChoice, advanced_options, bandwidth_options, draw_options
from gui.pages.responses import ResponsesTab
from gui.pages.single_equation import SingleEquationTab
from gui.widgets.basics import Banner, Card, Column, Fold, button, tooltip
from gui.widgets.notices import NoticeBanner
from gui.widgets.tables import TableCard

_BETA, _ALPHA, _PI = "Equilibrium (β)", "Adjustment (α)", "Long-run matrix (Π)"
_RESPONSES, _TESTS, _SENSITIVITY = "Responses", "Tests", "Sensitivity"
_CLASSICAL, _SINGLE = "Classical tests", "ARDL table"


class PathsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        document = self.document

        def card(height: int = 190) -> FigureCard:
            return FigureCard(workspace.files.choose_target, height)

        self.date, self.bandwidth = date_options(document, "Intervention date"), bandwidth_options(document)
        self.bootstrap, self.advanced = draw_options(document), advanced_options(document)
        self.kernel = card(92)
        self.kernel.strip()
        self.beta, self.error, self.alpha, self.half_life, self.pi = card(210), card(), card(), card(), card(170)
        self.histograms, self.scores, self.varied, self.curve = card(130), card(160), card(), card()
        for live in (self.histograms, self.scores):
            live.reserve(len(TESTS))
        self.tests, self.variations = TableCard(), TableCard()

        self.problem, self.no_paths = NoticeBanner("refusal", document.apply), NoticeBanner("caution", document.apply)
        self.summary, self.remark = Banner("note"), NoticeBanner("note", document.apply)
        self.view, self.level, self.responses = PathChoice(self.refresh), card(), ResponsesTab(card(150), self.refresh)
        self.speed = card()
        self._bandwidth_seen: float | None = None
        self.orthonormal = QCheckBox("Show orthonormal β")
        self.orthonormal.setToolTip(tooltip("β scaled to length 1, which does not depend on a choice of series."))
        self.orthonormal.toggled.connect(self.refresh)
        self.to_report = button("Read the report", "", lambda: workspace.show_page("report"))
        self.verdict = Banner("note", self.to_report)
        self.check = button("Check sensitivity", "", workspace.run_sensitivity)
        self.robustness = Banner("note", self.check)
        self.stale = Banner("caution")
        self.classical, self.single_equation = ClassicalTab(workspace), SingleEquationTab(workspace)
        self.lay_out(
            "Paths and tests",
            [
                Card(self.date, self.view),
                Card(self.bandwidth, self.kernel),
                Card(self.bootstrap),
                Card(Fold("Advanced", self.advanced)),
            ],
            [self.problem, self.no_paths, self.stale],
            {
                _BETA: Column(
                    self.remark, self.summary, self.beta, self.orthonormal, self.level, self.speed, self.error
                ),
                _ALPHA: Column(self.alpha, self.half_life),
                _PI: Column(self.pi),
                _RESPONSES: self.responses,
                _TESTS: Column(self.verdict, self.tests, self.histograms, self.scores),
                _SENSITIVITY: Column(self.robustness, self.variations, self.varied, self.curve),
                _CLASSICAL: self.classical,
                _SINGLE: self.single_equation,
            },
        )
        document.opened.connect(self._start_afresh)

    def refresh(self) -> None:
        computations, document = self.computations, self.document
        shown = computations.shown
        chosen = asdict(shown.chosen) if shown else None
        for options in (self.date, self.bandwidth, self.bootstrap, self.advanced):
            options.show_settings(chosen)
        self.problem.show_notice(computations.problem)
        self.no_paths.show_notice(_why_no_paths(shown) if shown else computations.no_preview)
        self._follow_bandwidth()
        self.view.follow(shown)
        paths, bands, recommended = (shown.paths, shown.bands, shown.recommended) if shown else (None, None, None)
        looks = recommended, bands, *self.view.looks
        self.draw(self._draw_kernel, paths, self.view.paper)
        tab, tested = self.tabs.tabText(self.tabs.currentIndex()), computations.live or document.results
        is_stale = bool(tested and tested.settings != document.settings)
        self.stale.say(STALE if is_stale and tab in (_RESPONSES, _TESTS, _SENSITIVITY, _CLASSICAL, _SINGLE) else "")
        for part in (self.tests, self.histograms, self.scores, self.variations, self.varied, self.responses.figure):
            part.setEnabled(not is_stale)
        if tab == _BETA:
            self.draw(self._draw_beta, self.orthonormal.isChecked(), paths or shown, shown and shown.answer, *looks)
        elif tab in (_ALPHA, _PI):
            self.draw(self._draw_alpha if tab == _ALPHA else self._draw_pi, paths, *looks)
        elif tab == _RESPONSES:
            self.responses.show_results(tested)
        elif tab == _TESTS:
            self._show_verdict()
            self.draw(self._draw_tests, tested)
            scored = [test.scores for test in tested.tests if len(test.scores)] if tested else []
            self.draw(self._draw_scores, scored[-1] if scored else None, computations.running)
        elif tab == _CLASSICAL:
            self.classical.show_tests(tested, tested.classical if tested else None)
        elif tab == _SINGLE:
            self.single_equation.show_results(tested)
        else:
            self._show_robustness()
            self.draw(self._draw_sensitivity, document.results, paths)

    def follow_run(self) -> None:
        settings = self.document.settings
        filled_by_it = {_CLASSICAL: settings.classical, _SINGLE: settings.single_equation}
        if not filled_by_it.get(self.tabs.tabText(self.tabs.currentIndex())):
            self.show_tab(_TESTS)

    def _start_afresh(self) -> None:
        self._bandwidth_seen = self.document.settings.bandwidth
        self.view.choose(paper=False)
        self.view.free.setChecked(False)
        self.tabs.setCurrentIndex(0)

    def _follow_bandwidth(self) -> None:
        """Whoever moves the paper's bandwidth wants to see what it does."""
        seen, self._bandwidth_seen = self._bandwidth_seen, self.document.settings.bandwidth
        if self._bandwidth_seen not in (seen, None):
            self.view.choose(paper=True)

    def _figures(self) -> PathFigures | None:
        shown = self.computations.shown
        return PathFigures(shown, *self.view.looks) if shown and shown.paths else None

    def _draw_kernel(self, _: Paths | None, paper: bool) -> None:
        figures = self._figures()
        self.kernel.show_figure(figures.window() if figures and paper else None)

    def _draw_beta(self, orthonormal: bool, *_: object) -> None:
        figures, shown = self._figures(), self.computations.shown
        # A β that is held is a flat line, so its place goes to the level and the speed.
        with_beta = figures is not None and figures.view.traces_beta
        self.beta.show_figure(
            (figures.orthonormal_beta() if orthonormal else figures.beta()) if figures and with_beta else None
        )
        self.level.show_figure(figures.level() if figures else None)
        self.speed.show_figure(figures.alpha() if figures and not with_beta else None)
        self.error.show_figure(gap_figure(shown) if shown else None)
        self.orthonormal.setVisible(with_beta)
        self.summary.say(path_summary(shown, figures.view.free) if shown and figures and not figures.view.paper else "")
        self.remark.show_notice(remark(figures.view) if figures else None)

    def _draw_alpha(self, *_: object) -> None:
        figures = self._figures()
        self.alpha.show_figure(figures.alpha() if figures else None)
        self.half_life.show_figure(figures.half_life() if figures else None)

    def _draw_pi(self, *_: object) -> None:
        figures = self._figures()
        self.pi.show_figure(figures.pi() if figures else None)

    def _show_verdict(self) -> None:
        results = self.document.current_results
        self.to_report.setVisible(results is not None and not self.computations.live)
        if self.computations.live or (self.computations.running and not results):
            self.verdict.say("The tests are being drawn. Their p-values settle as the draws come in.")
        elif results:
            self.verdict.say(relation_sentence(results, alone=True))
        else:
            has_more_to_say = self.document.results or self.computations.problem
            self.verdict.say("" if has_more_to_say else "Press Run the tests, below, to see the p-values here.")

    def _draw_tests(self, results: Results | None) -> None:
        self.tests.show_table(tests_table(results, brief=True) if results else None)
        self.histograms.show_figure(histograms_figure(results) if results else None)

    def _draw_scores(self, *_: object) -> None:
        results = self.computations.live or self.document.results
        self.scores.show_figure(scores_figure(results) if results else None)

    def _show_robustness(self) -> None:
        results = self.document.current_results
        sentence = sensitivity_sentence(results) if results else ""
        self.robustness.say(
            sentence or "Would the verdict hold with narrower or wider windows, or one lag more or less?"
        )
        self.check.setVisible(not sentence)
        self.check.setEnabled(not self.computations.running)

    def _draw_sensitivity(self, results: Results | None, _: Paths | None) -> None:
        shown = self.computations.shown
        self.variations.show_table(sensitivity_table(results) if results else None)
        self.varied.show_figure(sensitivity_figure(results) if results else None)
        self.curve.show_figure(cross_validation_figure(shown) if shown else None)


def _why_no_paths(results: Results) -> Notice | None:
    """Or why those that there are deserve doubt."""
    if results.no_paths:
        return results.no_paths.after("The paths are left out. ")
    tested, rank = results.baseline.rank_tests.rank, len(results.relation.pivots)
    if tested != rank and not (results.settings.rank or results.settings.relation):
        return Notice(f"These paths assume rank {rank}, while the baseline's trace test gives {tested}.", "rank")
    return None
