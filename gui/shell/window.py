"""The main window: a sidebar of steps, their pages, and the action bar."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMainWindow, QMessageBox, QStackedWidget, QVBoxLayout, QWidget

from engine.about import NAME
from engine.analysis.run_time import LONG_JOB_SECONDS, run_time
from engine.report.elements.formats import duration
from engine.report.headline import statement
from engine.support.user_folder import log_unexpected
from gui.comparing.way_back import WayBack
from gui.pages.directory import build_page
from gui.pages.page import STEPS, Page, Workspace
from gui.shell.action_bar import ActionBar
from gui.shell.collector import Collector
from gui.shell.help import HelpWindow
from gui.shell.menus import Commands, Menus
from gui.state.computations import Computations
from gui.state.document import Document
from gui.state.file_actions import FileActions
from gui.state.preferences import Preferences
from gui.widgets import dialogs, theme
from gui.widgets.basics import commit_typing


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply_theme(self.preferences.theme)
        self.document = Document(self)
        self.computations = Computations(self.document, self)
        self.files = FileActions(self.computations, self.preferences, self)
        self.help: HelpWindow | None = None
        self._collector = Collector(self)
        self._pages: dict[str, Page] = {}
        self.files.searching = lambda: "data" in self._pages and self._pages["data"].busy
        self._reporting = False
        self._idle = QTimer(self, singleShot=True, interval=200)
        self._idle.timeout.connect(self._get_ready_to_run)
        self._build()
        self.menus = Menus(
            self,
            self.files,
            Commands(self.show_page, self.set_theme, self.run, self.run_sensitivity, self.cancel, self.show_help),
        )

        self.document.opened.connect(self._show_opened)
        for source in (self.computations, self.files):
            source.changed.connect(self._refresh)
            source.failed.connect(self.report_unexpected)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_colours)
        self.show_page("start")

    def _build(self) -> None:
        self.sidebar = QListWidget()
        self.sidebar.setObjectName("sidebar")
        self.sidebar.setAccessibleName("Steps")
        self.sidebar.addItems([f"{number}   {title}" for number, title in enumerate(STEPS.values(), 1)])
        self.sidebar.setFixedWidth(self.fontMetrics().horizontalAdvance("4   Paths and tests") + 52)
        self.sidebar.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Not the current row: Qt moves that to the first step when the sidebar gets the focus with none chosen.
        self.sidebar.itemSelectionChanged.connect(self._show_selected_step)
        self._stack = QStackedWidget()
        self.bar = ActionBar()
        self.bar.run.clicked.connect(self.run)
        self.bar.cancel.clicked.connect(self.cancel)
        self.bar.export.clicked.connect(self.files.export)

        self.way_back = WayBack(lambda: self.show_page("compare"))

        right = QVBoxLayout()
        right.addWidget(self.way_back)
        right.addWidget(self._stack, 1)
        right.addWidget(self.bar)
        centre = QWidget()
        self.setCentralWidget(centre)
        whole = QHBoxLayout(centre)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(0)
        whole.addWidget(self.sidebar)
        whole.addLayout(right, 1)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.geometry):
            room = self.screen().availableSize()
            self.resize(min(1360, room.width()), min(860, room.height() - 40))

    def page(self, name: str) -> Page:
        if name not in self._pages:
            workspace = Workspace(
                self.document,
                self.computations,
                self.files,
                self.show_page,
                self.run,
                self.run_sensitivity,
                self.show_help,
            )
            self._pages[name] = build_page(name, workspace)
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def show_page(self, name: str) -> None:
        if name == "compare" and self.document.project and self.document.project.set_aside:
            self.computations.cancel()  # the pair's results must not land in the study that comes back
            self.computations.comparer.leave_pair()
        self._stack.setCurrentWidget(self.page(name))
        self.computations.comparer.in_view = name == "compare"
        self.bar.offer_to_compare(name == "compare")
        self.sidebar.blockSignals(True)
        self.sidebar.setCurrentRow(list(STEPS).index(name) if name in STEPS else -1)
        self.sidebar.blockSignals(False)
        self._refresh()

    def run(self) -> None:
        if self.computations.comparer.in_view:
            commit_typing(self)
            self.computations.comparer.start()
            self.page("compare").follow_run()
        elif self._may_start(sensitivity=False):
            if self._stack.currentWidget() is self._pages.get("paths"):
                self.page("paths").follow_run()
                self.computations.run()
            else:
                self.computations.run()
                self.show_page("report")

    def run_sensitivity(self) -> None:
        if self._may_start(sensitivity=True):
            self.show_page("paths")
            self.page("paths").show_tab("Sensitivity")
            self.computations.run_sensitivity()

    def cancel(self) -> None:
        if isinstance(page := self._stack.currentWidget(), Page) and page.busy:
            page.cancel()
        else:
            (self.files if self.files.busy else self.computations).cancel()

    def set_theme(self, choice: str) -> None:
        self.preferences.theme = choice
        theme.apply_theme(choice)
        self._refresh()

    def show_help(self) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show()
        self.help.raise_()

    def report_unexpected(self, error: BaseException) -> None:
        log = log_unexpected(error)
        if self._reporting:  # one fault can recur at every repaint
            return
        self._reporting = True
        try:
            self.files.recovery.save_now()
            where = f"The details are in a log, which stays on this computer:\n{log}" if log else ""
            text = "Something went wrong that should not have. Your data and settings are kept, and you can go on."
            answers = ["Show the log", "Continue"] if log else ["Continue"]
            if dialogs.ask(self, text, where, answers, QMessageBox.Icon.Information) != "Continue" and log:
                dialogs.open_outside(log.parent)
        finally:
            self._reporting = False

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.files.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_close():
            event.ignore()
            return
        self.preferences.geometry = self.saveGeometry()
        self._idle.stop()
        self.files.cancel()
        self.hide()  # at once, since a library's own step cannot be cut short
        if self.help:
            self.help.close()
        self.computations.shutdown()
        self.files.shutdown()
        for page in self._pages.values():
            page.shutdown()
        self._collector.stop()
        event.accept()

    def _may_start(self, sensitivity: bool) -> bool:
        commit_typing(self)
        if self.computations.sample_problem:
            self.show_page("data")
            return False
        return self._worth_waiting(self._seconds_ahead(sensitivity))

    def _seconds_ahead(self, sensitivity: bool) -> float:
        """From the preview, which knows the automatic choices, unless there is none or it lags behind."""
        preview, ahead = self.computations.shown, self.computations.run_time
        if not ahead:
            return 0
        if preview and preview.settings == self.document.settings and not self.computations.is_large:
            ahead = run_time(preview.sample, preview.chosen)
        return ahead.sensitivity + (0 if self.document.current_results else ahead.run) if sensitivity else ahead.run

    def _worth_waiting(self, seconds: float) -> bool:
        if seconds <= LONG_JOB_SECONDS:
            return True
        details = "You can go on working meanwhile, and cancel at any time. Fewer draws make it shorter."
        return dialogs.ask(self, f"This will take about {duration(seconds)}.", details, ["Run", "Cancel"]) == "Run"

    def _show_selected_step(self) -> None:
        for index in self.sidebar.selectedIndexes():
            self.show_page(list(STEPS)[index.row()])

    def _show_opened(self) -> None:
        project = self.document.project
        many = project and project.pairing and not project.set_aside
        self.show_page("report" if self.document.current_results else "compare" if many else "data")
        self._idle.start()

    def _get_ready_to_run(self) -> None:
        self.page("report")
        self.computations.warm_up()

    def _follow_system_colours(self) -> None:
        self.set_theme(self.preferences.theme)

    def _refresh(self) -> None:
        document, computations, files = self.document, self.computations, self.files
        work = computations.comparer if computations.comparer.in_view else computations
        is_open, progress = document.project is not None, files.progress or work.progress
        can_run = is_open and not progress  # even with a problem: what has just been typed may mend it
        can_export = files.exportable is not None and not progress
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}[*] – {NAME}" if is_open else f"{NAME}[*]")
        self.setWindowModified(document.modified)
        for row in range(1, len(STEPS)):
            flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
            self.sidebar.item(row).setFlags(flags if is_open else Qt.ItemFlag.NoItemFlags)
        page = self._stack.currentWidget()
        assert isinstance(page, Page)
        self.bar.setVisible(bool(progress) or (is_open and page is not self._pages.get("simulation")))
        self.bar.show_state(self._status(), progress, can_run, can_export)
        self.way_back.refresh(document)
        self.menus.enable(can_run, can_export)
        self._collector.postpone_full = bool(progress)
        page.refresh()

    def _status(self) -> str:
        if self.files.exported:
            return f"The report is saved as {self.files.exported}."
        if self.computations.comparer.in_view:
            return self.computations.comparer.status
        if self.computations.notice:
            return self.computations.notice
        if problem := self.computations.problem:
            return problem.text
        if results := self.document.current_results:
            return statement(results).lead
        ahead = self.computations.run_time
        if self.computations.examining and ahead and ahead.baseline > LONG_JOB_SECONDS:
            return f"The checks of the baseline take about {duration(ahead.baseline)}. You can go on working meanwhile."
        if no_preview := self.computations.no_preview:
            return no_preview.text
        if self.files.recovery.left_by_a_crash:
            return "Unsaved work from an earlier run was kept. You can recover it on the Start page."
        return "The settings have changed. Run the tests again." if self.document.results else "Ready to run."
