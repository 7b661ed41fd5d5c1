"""The import preview. Every change reads the files again, off the GUI thread."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QListWidget,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from engine.data.aliases import renamed
from engine.data.formats.opening import EXTENSIONS, Pasted, Source
from engine.data.options import ALLOWED, ImportChoices, ImportOptions
from engine.data.reader import Preview, preview
from engine.data.source import SourceReading
from engine.data.table import Table
from engine.support.direction import isolated
from engine.support.errors import InputError
from gui.importing.models import RawModel, literal_tip
from gui.importing.options_panel import OptionsPanel, narrow_combo
from gui.importing.views import Banner, CellView, TablePane, pane, plain_label, titled
from gui.state.jobs import JobRunner

FILE_FILTER = f"Data files ({' '.join(f'*.{extension}' for extension in EXTENSIONS)});;All files (*)"


class ImportDialog(QDialog):
    """Once accepted, `table` and `choices` hold the result, and `sources` what it came from."""

    def __init__(
        self,
        paths: Sequence[Path] = (),
        pasted: str | None = None,
        choices: ImportChoices | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.table: Table | None = None
        self.choices = choices or ImportChoices()
        self._sources: list[Source] = [*([] if pasted is None else [Pasted(pasted)]), *map(Path, paths)]
        self._options = [self.choices.options_for(index) for index in range(len(self._sources))]
        self._preview: Preview | None = None
        self._jobs = JobRunner(self)
        self.setWindowTitle("Import data")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._create_widgets()
        self._arrange()
        self._connect()
        self._list_files(0)
        self.import_button.setDefault(True)
        self.files.setFocus()

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(self._sources)

    @property
    def paths(self) -> tuple[Path, ...]:
        return tuple(source for source in self._sources if isinstance(source, Path))

    def add_files(self, paths: Sequence[Path]) -> None:
        if new := [path for path in dict.fromkeys(paths) if path not in self._sources]:
            self._sources += new
            self._options += [ImportOptions()] * len(new)
            self._list_files(len(self._sources) - 1)

    def accept(self) -> None:
        if self._preview and self._preview.table and not self._jobs.busy:
            self.choices = replace(self._preview.choices, renames=self.result_pane.series.renames())
            self.table = renamed(self._preview.table, self.choices.renames)
            super().accept()

    def done(self, result: int) -> None:
        self._jobs.shutdown()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the search field ends the search, not the dialog."""
        if not (event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.result_pane.search.hasFocus()):
            super().keyPressEvent(event)

    def _create_widgets(self) -> None:
        self.files = QListWidget()
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.files.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.files.setFixedHeight(5 * self.fontMetrics().height())
        self.add_button = QPushButton("&Add files…", autoDefault=False)
        self.add_button.setToolTip("Further files are joined to these on the dates that they share.")
        self.remove_button = QPushButton("&Remove", autoDefault=False)
        self.options = OptionsPanel()
        self.mixed = narrow_combo()
        self.mixed.setToolTip(
            "How series of a higher frequency are brought to the lowest: daily prices to months, say."
        )
        self.mixed.addItem("Automatic", None)
        for value, text in ALLOWED["mixed"].items():
            self.mixed.addItem(text, value)
        self.mixed.setCurrentIndex(max(0, self.mixed.findData(self.choices.mixed)))
        self.banner = Banner()
        self.raw, self._raw_title = CellView("The file as it is"), plain_label()
        self.result_pane = TablePane(dict(self.choices.renames))
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._progress = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._progress.setFixedWidth(160)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = self._buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        for widget, name in ((self.files, "Files"), (self.notes, "Notes"), (self._progress, "Reading")):
            widget.setAccessibleName(name)

    def _arrange(self) -> None:
        body, foot, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        layout.addWidget(self.banner)
        layout.addLayout(body, 1)
        layout.addLayout(foot)
        file_side = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        file_side.addWidget(pane(titled("The file", self._raw_title), self.raw))
        file_side.addWidget(pane(titled("Notes", plain_label()), self.notes))
        file_side.setStretchFactor(0, 1)
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(file_side)
        halves.addWidget(self.result_pane)
        halves.setSizes([1000, 1000])
        for splitter in (file_side, self.result_pane.splitter):
            splitter.setSizes([400, 160])
        for splitter in (file_side, self.result_pane.splitter, halves):
            splitter.setHandleWidth(10)
        body.setSpacing(12)
        body.addWidget(self._side_panel())
        body.addWidget(halves, 1)
        foot.addWidget(self._progress)
        foot.addWidget(self._buttons, 1)
        self.resize(QSize(1280, 680).boundedTo(self.screen().availableSize() * 0.92))

    def _side_panel(self) -> QWidget:
        side = QWidget()
        column, file_buttons = QVBoxLayout(side), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        file_buttons.addWidget(self.add_button)
        file_buttons.addWidget(self.remove_button)
        column.addWidget(plain_label("Files", bold=True))
        column.addWidget(self.files)
        column.addLayout(file_buttons)
        column.addSpacing(6)
        column.addWidget(plain_label("How this file is read", bold=True))
        column.addWidget(self.options)
        column.addSpacing(6)
        label = plain_label("Where &frequencies differ", bold=True)
        label.setBuddy(self.mixed)
        column.addWidget(label)
        column.addWidget(self.mixed)
        column.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(side)
        scroll.setFixedWidth(42 * self.fontMetrics().horizontalAdvance("0"))
        return scroll

    def _connect(self) -> None:
        self.files.currentRowChanged.connect(self._show_file)
        self.add_button.clicked.connect(self._choose_files)
        self.remove_button.clicked.connect(self._remove_file)
        self.options.changed.connect(self._set_option)
        self.banner.answered.connect(self._answer)
        self.mixed.currentIndexChanged.connect(self._read)
        self._jobs.busy_changed.connect(self._show_state)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def _choose_files(self) -> None:
        folder = str(self.paths[-1].parent) if self.paths else ""
        self.add_files([Path(name) for name in QFileDialog.getOpenFileNames(self, "Add files", folder, FILE_FILTER)[0]])

    def _remove_file(self) -> None:
        row = self.files.currentRow()
        del self._sources[row], self._options[row]
        self._list_files(min(row, len(self._sources) - 1))

    def _list_files(self, current: int) -> None:
        self._preview = None
        self.files.clear()
        for row, source in enumerate(self._sources):
            self.files.addItem(source.name)
            self.files.item(row).setToolTip(literal_tip(source.name))
        self.files.setCurrentRow(current)
        self.remove_button.setEnabled(bool(self._sources))
        self._read()

    def _set_option(self, option: str, value: object, row: int | None = None) -> None:
        row = self.files.currentRow() if row is None else row
        if row >= 0 and getattr(self._options[row], option) != value:
            changes: dict[str, Any] = {option: value}
            if option == "date_column" and value is not None and self.options.periods_across:
                changes["layout"] = "rows"  # the list offered rows, which mean nothing in another layout
            self._options[row] = replace(self._options[row], **changes)
            self._read()

    def _answer(self, option: str, value: str) -> None:
        if option == "mixed":
            self.mixed.setCurrentIndex(self.mixed.findData(value))
        else:
            self._set_option(option, value, self._troubled_file())

    def _troubled_file(self) -> int | None:
        readings = self._preview.sources if self._preview else ()
        return next((row for row, reading in enumerate(readings) if reading.problem), None)

    def _read(self) -> None:
        sources = tuple(self._sources)
        choices = ImportChoices(options=tuple(self._options), mixed=self.mixed.currentData())
        self._jobs.start(
            lambda monitor: preview(sources, choices, monitor.check), self._show_preview, self._show_failure
        )

    def _show_preview(self, result: Preview) -> None:
        asked_before = self._troubled_file()
        self._preview = result
        self.banner.show_problem(result.problem)
        self.result_pane.show_table(result.table)
        notes = result.table.notes if result.table else ()
        self.notes.setPlainText("\n".join(isolated(f"• {note.text}") for note in notes))
        self.notes.setPlaceholderText("Nothing unusual was found." if result.table else "")
        kept = any("mixed" in reading.findings.guesses for reading in result.sources)
        self.mixed.setItemText(0, f"Auto: {ALLOWED['mixed']['keep']}" if kept else "Automatic")
        if (troubled := self._troubled_file()) not in (None, asked_before):
            self.files.setCurrentRow(troubled or 0)
        self._show_file()

    def _show_failure(self, error: Exception) -> None:
        problem = InputError(
            f"The data could not be read, through a fault in the program ({error!r}). Try other options."
        )
        self._show_preview(Preview((), self.choices, problem=problem))

    def _show_file(self) -> None:
        row = self.files.currentRow()
        readings = self._preview.sources if self._preview else ()
        reading = readings[row] if 0 <= row < len(readings) else None
        self.raw.show_model(RawModel(reading))
        sheet = f", sheet '{reading.grid.sheet}'" if reading and reading.grid and reading.grid.sheet else ""
        self._raw_title.setText(reading.name + sheet if reading else "")
        if reading is None and 0 <= row < len(self._sources):
            reading = SourceReading(self._sources[row].name)
        self.options.show_file(reading, self._options[row] if reading else ImportOptions())

    def _show_state(self, busy: bool) -> None:
        self._progress.setVisible(busy)
        self.banner.setEnabled(not busy)
        self.import_button.setEnabled(not busy and bool(self._preview and self._preview.table))
