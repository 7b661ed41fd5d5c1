"""Opening, saving and exporting, with the questions that go with them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from engine.data.formats.opening import Source
from engine.data.options import ImportChoices
from engine.data.reader import EXTENSIONS, Pasted, Unclear, load, load_pasted
from engine.data.table import Table
from engine.project.project import Project
from engine.project.store import SUFFIX, is_project, open_project, save_project
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress
from gui.state.document import Document, new_project
from gui.state.examples import Example
from gui.state.jobs import JobRunner
from gui.state.preferences import Preferences
from gui.state.recovery import Recovery
from gui.widgets import dialogs
from gui.widgets.basics import commit_typing

Sources = tuple[Source, ...]
WORKBOOK = {".xlsx": "Excel workbook"}


class FileActions(QObject):
    changed = Signal()
    failed = Signal(object)  # an error that nobody expected

    def __init__(self, document: Document, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self.document, self.preferences, self._window = document, preferences, window
        self.recovery = Recovery(document, self)
        self.progress: Progress | None = None
        self.exported: Path | None = None  # the workbook of the results as they now are
        self._jobs, self._exporting = JobRunner(self), False
        document.changed.connect(self._forget_export)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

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
            self._open(lambda _: open_project(paths[0]), lambda project: self._opened_project(project, paths[0]))

    def paste(self) -> None:
        from gui.importing.clipboard import clipboard_table

        if (text := clipboard_table(QApplication.clipboard().mimeData())).strip():
            self._read((Pasted(text),))
        else:
            dialogs.tell(
                self._window, "There is no table on the clipboard.", "Copy a block of cells, with its headings."
            )

    def open_example(self, example: Example) -> None:
        self._open(lambda _: example.project(), lambda project: self.document.open(project, example.title))

    def recover(self, path: Path) -> None:
        def restore(project: Project) -> None:
            self.recovery.adopt(path)
            self.document.open(project, path.stem, unsaved=True)

        self._open(lambda _: open_project(path), restore)

    def review_import(self) -> None:
        """Reads the same files again in the import preview, and keeps the settings that still apply."""
        project = self.document.project
        if project and self.document.sources and (read := self._preview(self.document.sources, project.choices)):
            table, choices, sources = read
            reread = new_project(table, choices, project.settings)
            self.document.open(reread, self.document.title, self.document.path, sources, unsaved=True)

    def may_close(self) -> bool:
        """Whether the open project may be let go. Asks, if it has unsaved changes."""
        commit_typing(self._window)
        if self._exporting and self.busy:
            answer = dialogs.ask(self._window, "The workbook is still being written.", "", ["Abandon it", "Wait"])
            if answer == "Wait":
                return False
        if not self.document.modified:
            return True
        answer = dialogs.ask(
            self._window,
            f"Save the changes to {self.document.title}?",
            "A project file keeps the data, the settings and the results together.",
            ["Save", "Don't save", "Cancel"],
        )
        return self.save() if answer == "Save" else answer != "Cancel"

    def save(self) -> bool:
        return self.save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save the project", self.document.title, {SUFFIX: "CointShift project"})
        return bool(path and self.save_to(path))

    def save_to(self, path: Path) -> bool:
        assert self.document.project
        try:
            save_project(self.document.project, path)
        except InputError as error:
            dialogs.tell(self._window, "The project was not saved.", str(error))
            return False
        self.preferences.remember(path)
        self.document.mark_saved(path)
        return True

    def export(self) -> None:
        commit_typing(self._window)
        if self.document.current_results and (
            path := self.choose_target("Export the workbook", f"{self.document.title} report", WORKBOOK)
        ):
            self.export_to(path)

    def export_to(self, path: Path) -> None:
        results = self.document.current_results
        assert results

        def write(monitor: Monitor) -> None:
            from engine.report.workbook.analysis import write_workbook

            write_workbook(results, path, monitor)

        def note(_: None) -> None:
            self.exported = path if results is self.document.current_results else None

        self._start("Writing the workbook", write, note, "The workbook was not written.")
        self._exporting = True

    def choose_target(self, title: str, name: str, kinds: dict[str, str]) -> Path | None:
        suggestion = self.preferences.folder / f"{dialogs.safe_name(name)}{next(iter(kinds))}"
        if path := dialogs.file_to_save(self._window, title, suggestion, kinds):
            self.preferences.folder = path.parent
        return path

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
            if read := (*loaded, sources) if loaded else self._preview(sources, None):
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

    def _opened_project(self, project: Project, path: Path) -> None:
        self.preferences.remember(path)
        self.document.open(project, path.stem, path)

    def _open(self, work: Callable[[Monitor], Any], show: Callable[[Any], None]) -> None:
        if self.may_close():
            self._start("Reading", work, show, "That could not be opened.")

    def _start(self, stage: str, work: Callable[[Monitor], Any], then: Callable[[Any], None], refusal: str) -> None:
        def finish(result: Any) -> None:
            self.progress = None
            then(result)
            self.changed.emit()

        def refuse(error: Exception) -> None:
            self._show(None)
            if isinstance(error, InputError):
                dialogs.tell(self._window, refusal, str(error))
            else:
                self.failed.emit(error)

        self._exporting = False
        self._jobs.start(work, finish, refuse, self._show)
        self._show(Progress(stage))

    def _show(self, progress: Progress | None) -> None:
        self.progress = progress
        self.changed.emit()

    def _forget_export(self) -> None:
        self.exported = None


def _split(sources: Sources) -> tuple[list[Path], str | None]:
    """The files, and the pasted text if there is any."""
    pasted = next((source.text for source in sources if isinstance(source, Pasted)), None)
    return [source for source in sources if isinstance(source, Path)], pasted
