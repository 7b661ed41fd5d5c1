"""The search for a date on the Data page: its button and its job, what it found, and the mark of an estimated date."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGridLayout, QProgressBar, QPushButton, QWidget

from engine.analysis.scanning import Scan, scan, scan_settings
from engine.report.elements.formats import duration
from engine.report.render.writers import writer_for
from engine.report.topics.dating.candidates import BY_CHANCE, by_chance_table, span_of, strength, what_happened
from engine.report.topics.dating.scan import breaks_table, scan_details, scan_headline, scan_methods, scan_report
from engine.settings import Settings
from engine.support.errors import OUT_OF_MEMORY, InputError
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice, Remedy
from gui.pages.page import Workspace
from gui.state.document import Document
from gui.state.file_actions import EXPORTS
from gui.state.jobs import JobRunner
from gui.widgets.basics import Banner, Card, Column, button, caption, clear, commit_typing, heading, label, row
from gui.widgets.notices import NoticeBanner
from gui.widgets.tables import TableCard

_TAKE_TIP = "Take this as the intervention. The report will say that it was estimated, and allow for the search."


def moved_date(document: Document, date: str, on_the_plot: bool = False) -> dict[str, Any]:
    """The settings for a date that is set by hand.

    Inside the interval of a date that was found it is still an estimate, and becomes one if it is picked beside the
    evidence. Outside, the search says nothing for it, so it is the user's own.
    """
    settings, found = document.settings, document.project.scan if document.project else None
    if not found or date == settings.date:
        return {"date": date}
    from_the_search = settings.date_estimated or (on_the_plot and found.is_for(settings))
    return {"date": date, "date_estimated": from_the_search and found.covers(date)}


class DateFinder(QObject):
    """Its widgets are for the page to place."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self.jobs = JobRunner(self)
        self._searching: Settings | None = None
        self._drawn: Scan | None = None
        self._progress = Progress("")
        self.start = button(
            "Find the date",
            "Search the whole sample for breaks, with a p-value that allows for the search.",
            self._start,
        )
        self.stop, self._bar = (
            button("Cancel", "Stop. (Esc)", self.cancel),
            QProgressBar(textVisible=False, maximum=1000),
        )
        self._bar.setFixedWidth(140)
        self.status, self.problem = Banner("note", self._bar, self.stop), NoticeBanner("refusal", self._document.apply)
        self.headline, self._details, self._choices = label(bold=True), caption(), QGridLayout()
        self._choices.setColumnStretch(1, 1)
        self._choices.setVerticalSpacing(2)
        self.take: list[QPushButton] = []
        self.finding = Card(self.headline, self._details, look="note")
        self.finding.body.addLayout(self._choices)
        self.table, self.by_chance, self._methods = TableCard(), TableCard(), label()
        self.export = button(
            "Export the search…", "Write it to an Excel workbook, a Word document or a PDF.", self._export
        )
        methods = Card(heading("Methods, for a paper"), self._methods)
        methods.body.addLayout(row(self.export, stretch=None))
        self.tab = Column(self.table, self.by_chance, methods)
        self._document.opened.connect(self.cancel)
        self._document.changed.connect(self._follow)

    @property
    def current(self) -> Scan | None:
        """The scan, unless a setting that bears on it has changed since."""
        found = self._document.project.scan if self._document.project else None
        return found if found and found.is_for(self._document.settings) else None

    def refresh(self) -> None:
        found, busy = self.current, self.jobs.busy
        self.start.setEnabled(not busy and self._workspace.computations.sample is not None)
        left = f", about {duration(self._progress.seconds_left)} left." if self._progress.seconds_left else "…"
        self.status.say(self._progress.stage + left if busy else "")
        self._bar.setValue(round(1000 * self._progress.fraction))
        self.finding.setVisible(found is not None)
        if self._drawn is not found:
            self._drawn = found
            self._draw(found)

    def cancel(self) -> None:
        self.jobs.cancel()
        self._searching = None
        self.problem.show_notice(None)
        self.changed.emit()

    def _follow(self) -> None:
        """A search under way, or its refusal, is of no use once its sample or model has changed."""
        if self._searching and self._searching != scan_settings(self._document.settings):
            self.cancel()

    def _draw(self, found: Scan | None) -> None:
        clear(self._choices)
        self.take = []
        if not found:
            return
        self.headline.setText(scan_headline(found))
        self._details.setText(" ".join(scan_details(found)))
        self._details.setVisible(bool(self._details.text()))
        self.table.show_table(breaks_table(found))
        self._methods.setText(scan_methods(found))
        self.by_chance.show_table(by_chance_table(found))
        if len(found.breaks) > 1:
            self._offer(found.remedy(*found.breaks), "primary")
        for each in found.candidates:
            if not each.significant and each is found.candidates[len(found.breaks)]:
                divider = label(BY_CHANCE, bold=True, size=0.93)
                divider.setContentsMargins(0, 8 * bool(found.breaks), 0, 0)
                self._add_line(divider)
            words = f"{what_happened(found, each)} ({span_of(found.sample, each)}; {strength(each)})"
            self._offer(found.remedy(each), "primary" if each.significant and len(found.breaks) == 1 else "link", words)

    def _offer(self, remedy: Remedy, look: str, words: str = "") -> None:
        self.take.append(button(remedy.label, _TAKE_TIP, partial(self._document.apply, remedy), look))
        self._add_line(self.take[-1], label(words))

    def _add_line(self, *widgets: QWidget) -> None:
        """One widget takes the whole width."""
        line = self._choices.count()
        for place, widget in enumerate(widgets):
            self._choices.addWidget(widget, line, place, 1, 3 - len(widgets))
            widget.show()

    def _start(self) -> None:
        commit_typing(self.start.window())
        if project := self._document.project:
            self._run(partial(scan, project.table, project.settings), self._document.set_scan, "Searching for a date")

    def _export(self) -> None:
        found, name = self.current, f"{self._document.title} scan"
        kinds = {suffix: description for suffix, (description, _) in EXPORTS.items()}
        if not (found and (path := self._workspace.files.choose_target("Export the search", name, kinds))):
            return

        def write(monitor: Monitor) -> None:
            writer = EXPORTS[".pdf"][1] if path.suffix.lower() == ".pdf" else writer_for(path)
            writer(scan_report(found), path, monitor)

        self._run(write, lambda _: None, "Writing the report")

    def _run(self, work: Callable[[Monitor], Any], on_result: Callable[[Any], None], stage: str) -> None:
        def finish(result: Any) -> None:
            on_result(result)
            self.changed.emit()

        self.problem.show_notice(None)
        self._searching = scan_settings(self._document.settings)
        self.jobs.start(work, finish, self._refuse, self._advance)
        self._advance(Progress(stage))

    def _advance(self, progress: Progress) -> None:
        self._progress = progress
        self.changed.emit()

    def _refuse(self, error: Exception) -> None:
        self.changed.emit()
        if isinstance(error, InputError | MemoryError):
            self.problem.show_notice(error.notice if isinstance(error, InputError) else Notice(OUT_OF_MEMORY))
        else:
            self._workspace.computations.failed.emit(error)
