"""The comparison of many pairs: what is chosen, the job under way, and the way into one pair and back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.analysis.results import Results
from engine.batch.checkpoint import FinishedRows
from engine.batch.run import compare
from engine.comparison.plan import MAX_PAIRS, Pair, Pairing, pair_settings
from engine.comparison.results import Comparison
from engine.settings import Settings
from engine.support.monitor import Progress
from engine.support.notices import Notice
from gui.state.document import Document
from gui.state.jobs import JobRunner

_MOST_TICKED_AT_FIRST = 40
_VISITS_KEPT = 8


class Comparer(QObject):
    changed = Signal()

    def __init__(self, document: Document, explain: Callable[[Exception], Notice], parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.jobs, self._explain = document, JobRunner(self), explain
        self.in_view = False  # Run and Export then mean the comparison
        self._forget()
        document.opened.connect(self._forget)
        document.renamed.connect(self._forget)

    def _forget(self) -> None:
        self.jobs.cancel()
        self.progress: Progress | None = None
        self.live: Comparison | None = None  # the rows so far; after Cancel they stay in view
        self.problem: Notice | None = None
        self._asked: tuple[Settings, Pairing] | None = None
        self._finished = FinishedRows()
        self._visiting: Settings | None = None
        self._visits: dict[Settings, tuple[Settings, Results | None]] = {}

    @property
    def running(self) -> bool:
        return self.jobs.busy

    @property
    def pairing(self) -> Pairing:
        """Without series that the table no longer has. At first, all of a small table against its first."""
        project, exogenous = self.document.project, self.document.settings.exogenous
        if not project:
            return Pairing()
        names = dict.fromkeys(name for name in self.document.table.names if name not in exogenous)
        if not (given := project.pairing):
            return Pairing(tuple(names), next(iter(names))) if 0 < len(names) <= _MOST_TICKED_AT_FIRST else Pairing()
        series = tuple(name for name in given.series if name in names)
        return replace(
            given,
            series=series,
            against=given.against if given.against is None or given.against in names else next(iter(series), None),
            own_dates=tuple(each for each in given.own_dates if each[0] in names),
        )

    @property
    def current(self) -> Comparison | None:
        """The finished comparison, unless a choice has changed since."""
        found = self.document.project.comparison if self.document.project else None
        return found if found and found.is_for(self.document.settings, self.pairing) else None

    @property
    def as_asked(self) -> bool:
        """Whether the last attempt, and so its rows or its refusal, was for the choices as they now are."""
        return self._asked == (self.document.settings, self.pairing)

    @property
    def shown(self) -> Comparison | None:
        if self.live and (self.running or self.as_asked) and (self.running or not self.current):
            return self.live
        return self.document.project.comparison if self.document.project else None

    @property
    def status(self) -> str:
        if self.current:
            return "Double-click a pair for its full analysis."
        if not self.pairing.count:
            return "Tick the series to compare."
        return "Ready to compare." if self.document.settings.date else "Give the intervention date."

    def choose(self, **changes: Any) -> None:
        if (pairing := replace(self.pairing, **changes)) != self.pairing:
            self.document.set_comparison(pairing=pairing)

    def start(self) -> None:
        if not (project := self.document.project):
            return
        if len(self._finished) > 2 * MAX_PAIRS:
            self._finished = FinishedRows()
        pairing, finished = self.pairing, self._finished
        self._asked, self.live, self.problem = (project.settings, pairing), None, None
        self.progress = Progress("Comparing")

        def keep(comparison: Comparison) -> None:
            self.live = self.progress = None
            self.document.set_comparison(comparison=comparison)

        def refuse(error: Exception) -> None:
            self.progress, self.problem = None, self._explain(error)
            self.changed.emit()

        def advance(progress: Progress) -> None:
            assert isinstance(progress.partial, Comparison)
            self.progress, self.live = progress, progress.partial
            self.changed.emit()

        self.jobs.start(
            lambda monitor: compare(project.table, project.settings, pairing, monitor, finished), keep, refuse, advance
        )
        if project.pairing != pairing:
            self.document.set_comparison(pairing=pairing)
        self.changed.emit()

    def cancel(self) -> None:
        self.jobs.cancel()
        self.progress = None
        self.changed.emit()

    def open_pair(self, comparison: Comparison, pair: Pair) -> None:
        """A pair that was open lately comes back as it was left."""
        self._visiting = pair_settings(comparison.settings, pair)
        self.document.visit(*self._visits.pop(self._visiting, (self._visiting, None)))

    def leave_pair(self) -> None:
        if self._visiting:
            self._visits[self._visiting] = self.document.settings, self.document.results
            self._visits, self._visiting = dict(list(self._visits.items())[-_VISITS_KEPT:]), None
        self.document.come_back()
