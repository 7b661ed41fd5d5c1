"""Opening, saving and exporting, with the questions that go with them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from engine.about import NAME
from engine.analysis.results import Results
from engine.comparison.results import Comparison
from engine.data.formats.opening import EXTENSIONS, Pasted, Source
from engine.data.options import ImportChoices
from engine.data.questions import Unclear
from engine.data.reader import load, load_pasted
from engine.data.table import Table
from engine.project.project import Project
from engine.project.renaming import Renaming
from engine.project.store import SUFFIX, is_project, open_project, save_project
from engine.report.contents import report_of
from engine.report.elements.sections import Report
from engine.report.render.writers import WRITERS, Writer, is_another_document
from engine.report.topics.comparison import comparison_report
from engine.report.topics.dating.scan import with_search
from engine.support.errors import OUT_OF_MEMORY, InputError
from engine.support.monitor import Monitor, Progress
from engine.support.saving import fingerprint, same_file
from gui.state.computations import Computations
from gui.state.document import new_project, same_numbers, same_work
from gui.state.examples import Example
from gui.state.jobs import JobRunner
from gui.state.preferences import Preferences
from gui.state.recovery import Recovery
from gui.widgets import dialogs
from gui.widgets.basics import commit_typing

Sources = tuple[Source, ...]
_FULL = ", full report"
_NOT_OPENED = "That could not be opened."
_STILL_RUNNING = "The tests are still running."
_LOST = "If you stop now, what has been computed so far is lost."


def _pdf(report: Report, path: Path, monitor: Monitor) -> None:
    from gui.charts.pdf_report import write_pdf  # the charts' library is slow to load

    write_pdf(report, path, monitor)


EXPORTS: dict[str, tuple[str, Writer]] = {**WRITERS, ".pdf": ("PDF document", _pdf)}  # those that need Qt belong here


class FileActions(QObject):
    changed = Signal()
    failed = Signal(object)  # an error that nobody expected

    def __init__(self, computations: Computations, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self.document = document = computations.document
        self.preferences, self._computations, self._window = preferences, computations, window
        self.recovery = Recovery(document, self)
        self.progress: Progress | None = None
        self.exported: Path | None = None  # the workbook of the results as they now are
        self.searching: Callable[[], bool] = lambda: False  # for a date, which is a job of the Data page
        self._jobs, self._exporting = JobRunner(self), False
        self._on_disk: bytes | None = None  # the fingerprint of the project's file, when it was last opened or saved
        self._let_go: tuple[Project | None, object] = None, None  # the work and the run that the user last gave up
        document.changed.connect(self._forget_export)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    @property
    def exportable(self) -> Results | Comparison | None:
        comparer = self._computations.comparer
        return comparer.current if comparer.in_view else self.document.current_results

    def choose_and_open(self) -> None:
        if paths := dialogs.files_to_open(
            self._window, self.preferences.folder, [*(f".{each}" for each in EXTENSIONS), SUFFIX]
        ):
            self.open(paths)

    def open(self, paths: Sequence[Path]) -> None:
        """The open project is replaced only once the new one has been read."""
        if not any(map(is_project, paths)):
            self._read(tuple(paths))
        elif len(paths) > 1:
            dialogs.tell(self._window, "A project cannot be joined with other files.", "Open it by itself.")
        else:
            self._open_project(paths[0])

    def paste(self) -> None:
        from gui.importing.clipboard import clipboard_table

        if (text := clipboard_table(QApplication.clipboard().mimeData())).strip():
            self._read((Pasted(text),))
        else:
            dialogs.tell(
                self._window, "There is no table on the clipboard.", "Copy a block of cells, with its headings."
            )

    def open_example(self, example: Example) -> None:
        def show(project: Project) -> None:
            if self._may_still_close():
                self.document.open(project, example.title)

        self._open(lambda _: example.project(), show)

    def recover(self, path: Path) -> None:
        def restore(project: Project) -> None:
            if self._may_still_close():
                self.recovery.adopt(path)
                self.document.open(project, path.stem, unsaved=True)

        self._open(lambda _: open_project(path), restore)

    def review_import(self) -> None:
        """Reads the same files again in the import preview, and keeps the settings that still apply."""
        project = self.document.project
        if not (project and self.document.sources and (read := self._preview(self.document.sources, project.choices))):
            return
        table, choices, sources = read
        project = self.document.project or project  # a run may have finished meanwhile
        if same_numbers(table, project.table):
            if table.names == project.table.names or self._may_stop_search():
                self.document.reread(table, choices, sources)
            return
        under_way = self._computations.running or self._computations.comparer.running or self.searching()
        if not (under_way or project.results or project.scan or project.comparison) or dialogs.confirm_loss(
            self._window,
            "The data are now read differently, so the results no longer hold.",
            "Using the new data discards them. Your settings are kept, as far as their series are still there.",
            "Use the new data",
        ):
            project, renaming = project.with_its_own_study(), Renaming.between(project, table, choices)
            reread = new_project(table, choices, renaming.of_settings(project.settings))
            reread = replace(reread, pairing=project.pairing and renaming.of_pairing(project.pairing))
            self.document.open(reread, self.document.title, self.document.path, sources, unsaved=True)

    def may_close(self) -> bool:
        """Whether the open project may be let go. Asks, if it has unsaved changes or work under way."""
        commit_typing(self._window)
        if self._exporting and self.busy:
            text = "The report is still being written."
            if not dialogs.confirm_loss(self._window, text, "", "Abandon it", "Wait"):
                return False
        if not self._may_stop_search():
            return False
        only_the_run = self._computations.running and not self.document.modified
        if only_the_run and not dialogs.confirm_loss(self._window, _STILL_RUNNING, _LOST, "Stop them", "Wait"):
            return False
        if not self.document.modified:  # asked anew, since the run may have finished behind that question
            return True
        answer = dialogs.ask(
            self._window,
            f"Save the changes to {self.document.title}?",
            f"{_STILL_RUNNING} They will be stopped, and their results lost. Choose Cancel to wait for them."
            if self._computations.running
            else "A project file keeps the data, the settings and the results together.",
            ["Save", "Don't save", "Cancel"],
        )
        return self.save() if answer == "Save" else answer != "Cancel"

    def may_stop_the_study(self) -> bool:
        """Before a pair of the comparison takes its place."""
        if not (self._computations.running or self.searching()):
            return True
        return dialogs.confirm_loss(self._window, "Your own study is still being computed.", _LOST, "Stop it", "Wait")

    def save(self) -> bool:
        return self.save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save the project", self.document.title, {SUFFIX: "CointShift project"})
        return bool(path and self.save_to(path))

    def save_to(self, path: Path) -> bool:
        if self._changed_elsewhere(path):
            answer = dialogs.ask(
                self._window,
                f"{path.name} has been changed by another window or program since you opened or saved it.",
                "Saving under another name keeps both versions.",
                ["Save as…", "Replace it", "Cancel"],
            )
            if answer != "Replace it":
                return answer == "Save as…" and self.save_as()
        assert self.document.project
        try:
            save_project(self.document.project, path)
        except InputError as error:
            dialogs.tell(self._window, "The project was not saved.", str(error))
            return False
        self._on_disk = fingerprint(path)
        self.preferences.remember(path)
        self.document.mark_saved(path)
        return True

    def export(self) -> None:
        commit_typing(self._window)
        ends = ("", _FULL) if isinstance(self.exportable, Results) else ("",)  # many pairs have one report
        kinds = [(suffix, description + end) for end in ends for suffix, (description, _) in EXPORTS.items()]
        if self.exportable and (
            chosen := self._ask_for_name("Export the report", f"{self.document.title} report", kinds)
        ):
            self.export_to(chosen[0], full=chosen[1].endswith(_FULL))

    def export_to(self, path: Path, full: bool = False) -> None:
        """As the kind of file that the suffix names."""
        results = self.exportable
        assert results
        if path.suffix.lower() not in EXPORTS:
            dialogs.tell(self._window, "The report was not written.", f"End its name in {' or '.join(EXPORTS)}.")
            return
        if not self._may_replace(path):
            return
        write, scan = EXPORTS[path.suffix.lower()][1], self.document.project.scan if self.document.project else None

        def report() -> Report:
            if isinstance(results, Comparison):
                return comparison_report(results)
            return with_search(report_of(results, full), scan, results.settings)

        def note(_: None) -> None:
            self.exported = path if results is self.exportable else None

        self._start(
            "Writing the report",
            lambda monitor: write(report(), path, monitor),
            note,
            "The report was not written.",
        )
        self._exporting = True

    def choose_target(self, title: str, name: str, kinds: dict[str, str]) -> Path | None:
        chosen = self._ask_for_name(title, name, list(kinds.items()))
        return chosen[0] if chosen and self._may_replace(chosen[0]) else None

    def cancel(self) -> None:
        self._jobs.cancel()
        self._show(None)

    def shutdown(self) -> None:
        self._jobs.shutdown()
        self.recovery.close()

    def _read(self, sources: Sources) -> None:
        paths, pasted = _split(sources)

        def work(_: Monitor) -> tuple[Table, ImportChoices] | None:
            try:
                return load_pasted(pasted) if pasted else load(paths)
            except Unclear:
                return None  # the preview shows the file, with the question or the option that mends it

        def show(loaded: tuple[Table, ImportChoices] | None) -> None:
            read = (*loaded, sources) if loaded else self._preview(sources, None)
            if read and self._may_still_close():
                table, choices, used = read
                files = _split(used)[0]
                if len(files) == len(used) == 1:
                    self.preferences.remember(files[0])
                title = files[0].stem if files else "Pasted data"
                self.document.open(new_project(table, choices), title, sources=used)

        self._open(work, show)

    def _preview(self, sources: Sources, choices: ImportChoices | None) -> tuple[Table, ImportChoices, Sources] | None:
        from gui.importing.dialog import ImportDialog

        dialog = ImportDialog(*_split(sources), choices, self._window)
        accepted = dialog.exec()
        dialog.deleteLater()
        if not accepted or dialog.table is None:
            return None
        return dialog.table, dialog.choices, dialog.sources

    def _ask_for_name(self, title: str, name: str, kinds: Sequence[tuple[str, str]]) -> tuple[Path, str] | None:
        suggestion = self.preferences.folder / f"{dialogs.safe_name(name)}{kinds[0][0]}"
        if chosen := dialogs.file_to_save(self._window, title, suggestion, kinds):
            self.preferences.folder = chosen[0].parent
        return chosen

    def _open_project(self, path: Path) -> None:
        def show(read: tuple[bytes | None, Project]) -> None:
            if not self._may_still_close():
                return
            if self.document.path and same_file(path, self.document.path) and fingerprint(path) != read[0]:
                self._start("Reading", work, show, _NOT_OPENED)  # that question has just saved this very file
                return
            self._on_disk = read[0]
            self.preferences.remember(path)
            self.document.open(read[1], path.stem, path)

        def work(_: Monitor) -> tuple[bytes | None, Project]:
            return fingerprint(path), open_project(path)

        self._open(work, show)

    def _open(self, work: Callable[[Monitor], Any], show: Callable[[Any], None]) -> None:
        if self.may_close():
            self._let_go = self.document.project, self._computations.run_under_way
            self._start("Reading", work, show, _NOT_OPENED)

    def _start(self, stage: str, work: Callable[[Monitor], Any], then: Callable[[Any], None], refusal: str) -> None:
        def finish(result: Any) -> None:
            self.progress = None
            then(result)
            self.changed.emit()

        def refuse(error: Exception) -> None:
            self._show(None)
            if isinstance(error, InputError):
                dialogs.tell(self._window, refusal, str(error))
            elif isinstance(error, MemoryError):
                dialogs.tell(self._window, refusal, OUT_OF_MEMORY)
            else:
                self.failed.emit(error)

        self._exporting = False
        self._jobs.start(work, finish, refuse, self._show)
        self._show(Progress(stage))

    def _show(self, progress: Progress | None) -> None:
        self.progress = progress
        self.changed.emit()

    def _may_still_close(self) -> bool:
        """Asks again if the user went on working while the new data were read."""
        commit_typing(self._window)
        (then, run), now = self._let_go, self.document.project
        unchanged = now is None or (then is not None and same_work(now, then))
        return (unchanged and self._computations.run_under_way in (None, run)) or self.may_close()

    def _may_stop_search(self) -> bool:
        if self._computations.comparer.running and not dialogs.confirm_loss(
            self._window, "The comparison is still running.", _LOST, "Stop it", "Wait"
        ):
            return False
        text = "The search for a date is still running."
        return not self.searching() or dialogs.confirm_loss(self._window, text, _LOST, "Stop it", "Wait")

    def _changed_elsewhere(self, path: Path) -> bool:
        own = self.document.path
        return bool(own and same_file(path, own)) and fingerprint(path) not in (None, self._on_disk)

    def _may_replace(self, path: Path) -> bool:
        """The system's dialog asks the same question about last week's report as about the only copy of the data."""
        if any(same_file(path, source) for source in _split(self.document.sources)[0]):
            dialogs.tell(self._window, f"{path.name} holds your data, so it was left as it is.", "Choose another name.")
            return False
        if is_project(path) or not is_another_document(path):
            return True
        question = f"{path.name} was not written by {NAME}, and may hold your data."
        return dialogs.confirm_loss(self._window, question, "Replacing it deletes all that is in it.", "Replace it")

    def _forget_export(self) -> None:
        self.exported = None


def _split(sources: Sources) -> tuple[list[Path], str | None]:
    """The files, and the pasted text if there is any."""
    pasted = next((source.text for source in sources if isinstance(source, Pasted)), None)
    return [source for source in sources if isinstance(source, Path)], pasted
