"""Item models over the raw cells, the table as read and its series. They format only what is on screen."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from engine.data.grid import cell_text, column_letter
from engine.data.periods import period_label
from engine.data.source import SourceReading
from engine.data.table import Table
from gui.widgets.basics import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LONGEST_SHOWN = 300


def literal_tip(text: str) -> str:
    """Qt reads a tooltip as HTML when it looks like it."""
    return tooltip(text[:_LONGEST_SHOWN])


def tint() -> QColor:
    """A wash of the highlight colour, under which text stays legible in light and dark."""
    colour = QColor(QApplication.palette().color(QPalette.ColorRole.Highlight))
    colour.setAlpha(45)
    return colour


class RawModel(QAbstractTableModel):
    """The cells of the file, with the headings and dates that were found tinted."""

    def __init__(self, reading: SourceReading | None = None) -> None:
        super().__init__()
        self._grid = reading.grid if reading else None
        self._rows: set[int] = set()
        self._columns: set[int] = set()
        if reading:
            found = reading.findings
            lines = (found.heading_lines, found.date_lines)
            self._rows, self._columns = lines[::-1] if found.guesses.get("layout") == "rows" else lines

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if self._grid is None or parent.isValid() else self._grid.cells.shape[0]

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if self._grid is None or parent.isValid() else self._grid.cells.shape[1]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self._grid is None:
            return None
        if role in (Role.DisplayRole, Role.ToolTipRole):
            text = self._grid.text(index.row(), index.column())[:_LONGEST_SHOWN]
            return text if role == Role.DisplayRole else literal_tip(text)
        if role == Role.BackgroundRole and (index.row() in self._rows or index.column() in self._columns):
            return tint()
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return column_letter(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)


class SeriesModel(QAbstractTableModel):
    """One row a series, whose name can be edited. Renames outlast a new reading of the files."""

    renamed = Signal()
    refused = Signal(str)

    def __init__(self, renames: dict[str, str]) -> None:
        super().__init__()
        self._renames = renames
        self._read_as: tuple[str, ...] = ()

    def show(self, names: tuple[str, ...], aliases: tuple[tuple[str, str], ...] = ()) -> None:
        self.beginResetModel()
        for other, name in aliases:  # a saved project may know a series by its former name
            if other in self._renames:
                self._renames[name] = self._renames.pop(other)
        self._read_as = names
        # A new reading may bring a series whose own name was given to another.
        while clashing := [old for old, new in self.renames() if new in names and self._renames.get(new, new) == new]:
            del self._renames[clashing[0]]
        self.endResetModel()

    def name(self, row: int) -> str:
        return self._renames.get(self._read_as[row], self._read_as[row])

    def renames(self) -> tuple[tuple[str, str], ...]:
        return tuple((old, new) for old, new in self._renames.items() if old != new and old in self._read_as)

    def matching(self, search: str) -> list[int]:
        """The series that have every word of the search in their old or new name."""
        words = search.casefold().split()
        texts = (f"{old} {self.name(row)}".casefold() for row, old in enumerate(self._read_as))
        return [row for row, text in enumerate(texts) if all(word in text for word in words)]

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._read_as)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        old, new = self._read_as[index.row()], self.name(index.row())
        if role in (Role.DisplayRole, Role.EditRole):
            return new
        if role == Role.ToolTipRole:
            return literal_tip(f"In the file: {old}")
        if role == Role.FontRole and old != new:
            font = QFont()
            font.setItalic(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        old = self._read_as[index.row()]
        new = cell_text(str(value)) or old
        if any(self.name(row) == new for row in range(len(self._read_as)) if row != index.row()):
            self.refused.emit(f"Another series is already called '{new}'.")
            return False
        self._renames[old] = new
        self.dataChanged.emit(index, index)
        self.renamed.emit()
        return True


class TableModel(QAbstractTableModel):
    """Some series of a table, under their current names, with the periods down the side."""

    def __init__(self, table: Table | None, columns: list[int], names: list[str]) -> None:
        super().__init__()
        self._table, self._columns, self._names = table, columns, names

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if self._table is None or parent.isValid() else len(self._table.dates)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and self._table is not None:
            value = float(self._table.values[index.row(), self._columns[index.column()]])
            # No grouping and always a point, so that a misread decimal mark shows at a glance.
            return "" if math.isnan(value) else f"{value:.{15 if abs(value) >= 1e9 else 10}g}"
        return _RIGHT if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if self._table is None or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if orientation == Qt.Orientation.Vertical:
            return period_label(self._table.dates[section], self._table.frequency)
        return self._names[section] if role == Role.DisplayRole else literal_tip(self._names[section])
