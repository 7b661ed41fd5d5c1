"""Report tables on screen."""

import textwrap
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QMimeData, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QTableView, QVBoxLayout, QWidget

from engine.report.elements.blocks import Heading, Kind, ReportTable, Shaded
from engine.report.elements.formats import shown
from engine.report.render.copying import as_html, as_latex, as_tabs, one_line
from engine.support.direction import isolated
from gui.widgets import theme
from gui.widgets.basics import Card, caption, heading, link, row, tooltip

Index = QModelIndex | QPersistentModelIndex
NO_INDEX = QModelIndex()
_MOST_ROWS_SHOWN = 24  # longer tables scroll inside their card
_WIDEST_COLUMN = 460
_NARROWEST_BESIDE, _NARROWEST_LABELS, _FRAME = 380, 120, 34
_SHRINKING, _SMALLEST_FONT = (1, 0.9, 0.8, 0.72, 0.65), 8.0
_MEASURED_ROWS = 30
_HEADER_CHARACTERS = 16
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT, _FOREGROUND = Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ForegroundRole


class _Model(QAbstractTableModel):
    """Qt asks about each cell many times over, so the answers are kept."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = ReportTable("", (), ())
        self._texts: dict[tuple[int, int], str] = {}
        self._alignments: list[Qt.AlignmentFlag] = []
        self._headers: list[dict[int, Any]] = []

    def show_table(self, table: ReportTable) -> None:
        self.beginResetModel()
        self.table, self._texts = table, {}
        self._alignments = [self._side(column) | Qt.AlignmentFlag.AlignVCenter for column in range(len(table.columns))]
        self._headers = [self._header(column) for column in range(len(table.columns))]
        self.endResetModel()

    def rowCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.table.columns)

    def text(self, row: int, column: int) -> str:
        if (row, column) not in self._texts:
            value = shown(self.table.rows[row][column], self.table.columns[column].kind, self.table.frequency)
            self._texts[row, column] = self._indent(column) + one_line(value)
        return self._texts[row, column]

    def title(self, column: int) -> str:
        return self._headers[column][_DISPLAY]

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _TOOLTIP and self.table.columns[index.column()].kind is Kind.TEXT:
            return tooltip(self.text(index.row(), index.column()))
        if role == _FOREGROUND and self.table.columns[index.column()].minor:
            return QColor(theme.current().muted)
        value = self.table.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.BackgroundRole and isinstance(value, Shaded):
            return QColor(f"#{value.colour(theme.current().card.lstrip('#'))}")
        if role == Qt.ItemDataRole.FontRole and (isinstance(value, Heading) or getattr(value, "strong", False)):
            font = QFont()
            font.setBold(True)
            return font
        return self._alignments[index.column()] if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        known = orientation == Qt.Orientation.Horizontal and section < len(self._headers)
        return self._headers[section].get(role) if known else None

    def _header(self, column: int) -> dict[int, Any]:
        title = self.table.columns[column].title
        short = textwrap.shorten(title, 4 * _HEADER_CHARACTERS, placeholder="…")
        lines = textwrap.wrap(short, _HEADER_CHARACTERS, break_long_words=False, break_on_hyphens=False)
        return {
            _DISPLAY: "\n".join(self._indent(column) + isolated(line) for line in lines or [title[:40]]),
            _TOOLTIP: tooltip(title),
            _ALIGNMENT: self._side(column) | Qt.AlignmentFlag.AlignBottom,
        }

    def _indent(self, column: int) -> str:
        """Keeps text clear of the numbers to its left."""
        return "    " if column and self._side(column) == Qt.AlignmentFlag.AlignLeft else ""

    def _side(self, column: int) -> Qt.AlignmentFlag:
        is_number = self.table.columns[column].kind not in (Kind.TEXT, Kind.DATE)
        return Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft


class TableCard(Card):
    """A table with its title, its note and a menu to copy it. With `fill` it takes the room that it is given, and
    with `whole` as much as all its rows need."""

    def __init__(self, fill: bool = False, whole: bool = False) -> None:
        super().__init__()
        self.table: ReportTable | None = None
        self._fill, self._title, self._note = fill, heading(), caption()
        self._whole, self._model = whole, _Model(self)
        self._fitted: tuple[int, int, float] | None = None
        self.view = _Grid(self)
        self.view.setModel(self._model)
        copy = link("Copy", "Copy the whole table, for Word or Excel, or as LaTeX.")
        menu = QMenu(copy)
        self.copy_actions = menu.addAction("For Word or Excel", self.copy), menu.addAction("As LaTeX", self.copy_latex)
        copy.setMenu(menu)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.view.addActions(self.copy_actions)
        self.body.addLayout(row(self._title, copy))
        self.body.addWidget(self.view, 1)
        self.body.addWidget(self._note)
        self.hide()

    def fit_beside(self, widest: int, height: int) -> None:
        """For a table that stands beside something else: its font gives way, then its labels. More rows scroll."""
        header, full = self.view.horizontalHeader(), self.font().pointSizeF()
        if not self.table or self._fitted == (widest, height, full):
            return
        self._fitted = widest, height, full
        frame = _FRAME + self.view.verticalScrollBar().sizeHint().width()
        for size in (each * full for each in _SHRINKING if each == 1 or each * full >= _SMALLEST_FONT):
            self.view.set_font_size(size)
            self._size_columns(self.table)
            if header.length() + frame <= widest:
                break
        labels, row_height = self.view.columnWidth(0), self.view.verticalHeader().defaultSectionSize()
        self.view.setColumnWidth(0, min(labels, max(_NARROWEST_LABELS, labels + widest - frame - header.length())))
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setFixedWidth(min(max(header.length() + frame, _NARROWEST_BESIDE), max(widest, _NARROWEST_BESIDE)))
        self.view.show_rows(1)
        spare = height - self.heightForWidth(self.width())
        self.view.show_rows(min(len(self.table.rows), 1 + max(2, spare // row_height)))

    def show_table(self, table: ReportTable | None) -> None:
        self.table = table
        self.setVisible(table is not None)
        if table is None:
            return
        self._title.setText(table.title)
        self._note.setText(table.note)
        self._note.setVisible(bool(table.note))
        self.view.setAccessibleName(table.title)
        self._model.show_table(table)
        self._fitted = None
        self._size_columns(table)
        if not self._fill:
            self.view.show_rows(len(table.rows) if self._whole else min(len(table.rows), _MOST_ROWS_SHOWN))

    def copy(self) -> None:
        if self.table:
            content = QMimeData()
            content.setText(as_tabs(self.table, QLocale.system().decimalPoint()))
            content.setHtml(as_html(self.table))
            QApplication.clipboard().setMimeData(content)

    def copy_latex(self) -> None:
        if self.table:
            QApplication.clipboard().setText(as_latex(self.table))

    def _size_columns(self, table: ReportTable) -> None:
        metrics = self.view.fontMetrics()
        rows = range(0, len(table.rows), len(table.rows) // _MEASURED_ROWS + 1)
        for column in range(len(table.columns)):
            texts = [*self._model.title(column).split("\n"), *(self._model.text(each, column) for each in rows)]
            width = max(map(metrics.horizontalAdvance, texts)) + (14 if table.columns[column].minor else 22)
            is_last = column == len(table.columns) - 1  # it pushes no other column out of sight
            self.view.setColumnWidth(column, width if is_last else min(_WIDEST_COLUMN, width))


class _Grid(QTableView):
    def __init__(self, card: TableCard) -> None:
        super().__init__(card)
        self._copy, self._rows = card.copy, 0
        self.setProperty("look", "report")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalScrollBar().rangeChanged.connect(self._fit_height)

    def set_font_size(self, points: float) -> None:
        font = self.font()
        if font.pointSizeF() == points:
            return
        font.setPointSizeF(points)
        self.setFont(font)
        self.horizontalHeader().setStyleSheet(f"font-size: {points:.1f}pt")  # a styled header ignores setFont
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def show_rows(self, rows: int) -> None:
        self._rows = max(rows, 1)
        self._fit_height()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def _fit_height(self) -> None:
        if self._rows:
            bar = self.horizontalScrollBar()
            extra = self.horizontalHeader().sizeHint().height() + (bar.sizeHint().height() if bar.maximum() else 0)
            self.setFixedHeight(self._rows * self.verticalHeader().defaultSectionSize() + extra + 2)


class TableStack(QWidget):
    """Several tables one below the other. Cards are reused, so that the page does not jump as they are refilled."""

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[TableCard] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(10)

    def show_tables(self, tables: Sequence[ReportTable]) -> None:
        while len(self.cards) < len(tables):
            self.cards.append(TableCard())
            self._layout.addWidget(self.cards[-1])
        for position, card in enumerate(self.cards):
            card.show_table(tables[position] if position < len(tables) else None)
