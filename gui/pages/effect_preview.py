"""The Data page's look at the effect, which follows the date as it is dragged."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QSizePolicy

from engine.analysis.first_look import FirstLook, first_look
from engine.project.project import Project
from engine.report.topics.effect.figures import effect_figure
from engine.report.topics.effect.sentences import size_sentence
from engine.report.topics.effect.view import EffectView
from engine.support.notices import Notice
from gui.charts.card import FigureCard
from gui.pages.page import Workspace
from gui.state.jobs import JobRunner
from gui.widgets import theme
from gui.widgets.basics import Column, caption, label
from gui.widgets.notices import NoticeBanner

_NO_DATE = Notice("Mark the intervention on the Plot tab to see the effect.")
_PREVIEW = (
    "Preview. A date that is chosen by looking at this flatters the interval and the p-value: if you do that, tick "
    "Estimated from these data."
)
_TOO_LARGE = Notice("This model is too large for a first look: the effect appears when you run the tests.")


class EffectPreview(QObject):
    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.computations = workspace.document, workspace.computations
        self.jobs = JobRunner(self)
        self.notice = NoticeBanner("note", self.document.apply)
        self.chart = FigureCard(workspace.files.choose_target, panel_height=110, pickable=True)
        self.chart.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.size_sentence, self.reminder = label(size=1.08, bold=True), caption()
        self.tab = Column(self.notice, self.size_sentence, self.reminder, self.chart, fill=True)
        self.tab.body.setStretchFactor(self.chart, 1)
        self.computations.preview_may_wait = self.tab.isVisible
        self._asked: tuple[Project, object] | None = None
        self.document.opened.connect(self._forget)
        self.document.renamed.connect(self._forget)

    def refresh(self) -> None:
        """A look under way is left to finish, or nothing would be drawn during a drag."""
        project, computations = self.document.project, self.computations
        if not project or self.jobs.busy:
            return
        if self._asked and self._asked[0].settings == project.settings and self._asked[1] is theme.current():
            return
        self._asked = project, theme.current()
        if not project.settings.date or computations.sample_problem or computations.is_large:
            self._show(None, _TOO_LARGE if computations.is_large else None if project.settings.date else _NO_DATE)
            return
        self.jobs.start(lambda _: first_look(project.table, project.settings), self._show, self._refuse)

    def _show(self, look: FirstLook | None, notice: Notice | None = None) -> None:
        self.notice.show_notice(notice)
        self._draw(look)
        self.refresh()

    def _draw(self, look: FirstLook | None) -> None:
        self.size_sentence.setText(size_sentence(EffectView(look)) if look else "")
        self.reminder.setText(_PREVIEW if look else "")
        self.chart.show_figure(effect_figure(look) if look else None)

    def _refuse(self, error: Exception) -> None:
        self._show(None, self.computations.explain(error))

    def _forget(self) -> None:
        self.jobs.cancel()
        self._asked = None
        self._draw(None)
