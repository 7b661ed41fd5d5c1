"""One drop-down list for each import option. Its first entry leaves the choice to the reader and shows the guess."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from engine.data.grid import column_letter
from engine.data.options import ALLOWED, ImportOptions
from engine.data.questions import Question
from engine.data.source import SourceReading

_OPTIONS = {
    "sheet": ("&Sheet", "Which sheet to read. Left to itself, every sheet with dated numbers is read."),
    "layout": (
        "&Layout",
        "Whether each series fills a column, fills a row, or is stacked under a key such as a country.",
    ),
    "header_row": ("&Header row", "The row that names the series, or that holds the periods where they run across."),
    "date_column": ("&Date column", "Where the dates are. Type A+B for a year and a period in separate columns."),
    "date_order": ("Date &order", "Whether 01/02/2020 is 1 February or 2 January."),
    "decimal": ("De&cimal mark", "Whether 1,234 is a little over one, or over a thousand."),
    "separator": ("Se&parator", "What stands between the fields of a text file."),
    "encoding": ("&Encoding", "Change this if accented letters in the names look wrong. Any other can be typed."),
    "stacked": ("Fre&quency", "This file holds several frequencies under one another. Choose the one to read."),
    "duplicates": ("D&uplicate dates", "Which value to keep where a date occurs more than once."),
    "date_numbers": ("Date &numbers", "The dates are plain numbers. Choose the program whose count they follow."),
}
_TYPED = ("header_row", "date_column", "encoding")
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp850": "Western (DOS)",
    "mac-roman": "Western (Mac)",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_MOST_LISTED = 40


def narrow_combo() -> QComboBox:
    """A list that does not widen the dialog to its longest entry."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(14)
    return box


class OptionsPanel(QWidget):
    changed = Signal(str, object)  # the option and its value

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.boxes: dict[str, QComboBox] = {}
        for option, (label, tip) in _OPTIONS.items():
            box = self.boxes[option] = narrow_combo()
            box.setToolTip(tip)
            box.setEditable(option in _TYPED)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.activated.connect(lambda _, option=option: self._announce(option))
            if editor := box.lineEdit():
                box.setCompleter(None)  # type: ignore[arg-type]
                editor.editingFinished.connect(lambda option=option: self._announce(option))
            self._form.addRow(label, box)
        self.show_file(None, ImportOptions())

    def show_file(self, reading: SourceReading | None, options: ImportOptions) -> None:
        guesses = reading.findings.guesses if reading else {}
        if reading and reading.block:
            guesses = {"date_order": "not in doubt"} | guesses
        self.periods_across = guesses.get("layout") == "rows"
        for option, box in self.boxes.items():
            value, entries = getattr(options, option), _entries(option, reading)
            guess = guesses.get(option) if value is None else None
            box.clear()
            box.addItem("Automatic" if guess is None else f"Auto: {entries.get(guess, guess)}", None)
            if value is not None:
                entries.setdefault(str(value), str(value))
            for key, text in entries.items():
                box.addItem(text, key)
            box.setCurrentIndex(0 if value is None else box.findData(str(value)))
            if editor := box.lineEdit():
                editor.setCursorPosition(0)
            self._form.setRowVisible(box, value is not None or _applies(option, reading))
        self.setEnabled(reading is not None)

    def _announce(self, option: str) -> None:
        box = self.boxes[option]
        text = box.currentText()
        listed = box.findText(text, Qt.MatchFlag.MatchExactly)
        value = box.itemData(listed) if listed >= 0 else text.strip() or None
        if option == "header_row" and value is not None:
            if not (value.isdecimal() and len(value) < 10):
                box.setEditText(box.itemText(box.currentIndex()))
                return
            value = int(value)
        self.changed.emit(option, value)


def _applies(option: str, reading: SourceReading | None) -> bool:
    if reading is None:
        return option in ("layout", "header_row", "date_column", "date_order", "decimal")
    if option == "sheet":
        return bool(reading.sheets)
    if option in ("separator", "encoding", "stacked", "duplicates", "date_numbers"):
        asked = isinstance(reading.problem, Question) and reading.problem.option == option
        return asked or option in reading.findings.guesses
    return True


def _entries(option: str, reading: SourceReading | None) -> dict[str, str]:
    if option in ALLOWED:
        return dict(ALLOWED[option])
    if option == "encoding":
        return dict(_ENCODINGS)
    if option == "sheet":
        return {name: name for name in reading.sheets} if reading else {}
    height, width = reading.grid.cells.shape if reading and reading.grid else (0, 0)
    rows = {str(row): f"Row {row}" for row in range(1, min(height, _MOST_LISTED) + 1)}
    if option == "header_row":
        return {"0": "None"} | rows
    across = reading is not None and reading.findings.guesses.get("layout") == "rows"
    columns = {letter: f"Column {letter}" for letter in map(column_letter, range(min(width, _MOST_LISTED)))}
    return {"none": "None: number the rows"} | (rows if across else columns)
