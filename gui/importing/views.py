"""The panes of the import preview."""

from PySide6.QtCore import QAbstractItemModel, QSortFilterProxyModel, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListView,
    QPushButton,
    QSplitter,
    QStyle,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from engine.data.findings import counted
from engine.data.periods import period_label
from engine.data.questions import Question
from engine.data.table import Frequency, Table
from engine.support.errors import InputError
from gui.importing.models import Index, SeriesModel, TableModel, tint
from gui.widgets.basics import Label

_WIDEST_COLUMN = 22  # characters
_FITTED_COLUMNS = 60


def plain_label(text: str = "", bold: bool = False) -> QLabel:
    label = Label(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    if bold:
        font = label.font()
        font.setBold(True)
        label.setFont(font)
    return label


class CellView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(40)
        header.setTextElideMode(Qt.TextElideMode.ElideRight)
        self._shown: QAbstractItemModel | None = None

    def show_model(self, model: QAbstractItemModel) -> None:
        selection = self.selectionModel()
        self.setModel(model)
        self._shown = model  # the view does not own it
        if selection:
            selection.deleteLater()
        unit = self.fontMetrics().horizontalAdvance("0")
        for column in range(min(model.columnCount(), _FITTED_COLUMNS)):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, max(7 * unit, min(self.columnWidth(column) + unit, _WIDEST_COLUMN * unit)))


class Banner(QFrame):
    """A refusal, or a question with a button for each answer."""

    answered = Signal(str, str)  # the option and its value

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._icon, self.message = QLabel(), plain_label()
        self.message.setWordWrap(True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.addWidget(self._icon)
        self._row.addWidget(self.message, 1)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint())
        super().paintEvent(event)

    def show_problem(self, problem: Exception | None) -> None:
        while self.buttons:
            button = self.buttons.pop()
            button.hide()
            button.deleteLater()
        self.setVisible(problem is not None)
        icons = QStyle.StandardPixmap
        icon = icons.SP_MessageBoxQuestion if isinstance(problem, Question) else icons.SP_MessageBoxWarning
        self._icon.setPixmap(self.style().standardIcon(icon).pixmap(28))
        self.message.setText(problem.prompt if isinstance(problem, Question) else str(problem or ""))
        if isinstance(problem, Question):
            for value, meaning in problem.answers:
                self._add_answer(problem.option, value, meaning)
        elif isinstance(problem, InputError) and problem.remedy:
            ((option, value),) = problem.remedy.changes
            self._add_answer(option, value, problem.remedy.label)

    def _add_answer(self, option: str, value: str, meaning: str) -> None:
        button = QPushButton(meaning[0].upper() + meaning[1:])
        button.setAutoDefault(False)
        button.clicked.connect(lambda: self.answered.emit(option, value))
        self._row.addWidget(button)
        self.buttons.append(button)


class _Shortlist(QSortFilterProxyModel):
    def __init__(self) -> None:
        super().__init__()
        self._rows: set[int] = set()

    def keep(self, rows: list[int]) -> None:
        self._rows = set(rows)
        self.invalidate()

    def filterAcceptsRow(self, source_row: int, source_parent: Index) -> bool:
        return source_row in self._rows


class TablePane(QWidget):
    """The table as read, over the list in which its series are searched and renamed."""

    def __init__(self, renames: dict[str, str]) -> None:
        super().__init__()
        self._table: Table | None = None
        self.series = SeriesModel(renames)
        self.summary, self.view = plain_label(), CellView("The table as read")
        self.search = QLineEdit(placeholderText="Search series", clearButtonEnabled=True)
        self.search.setAccessibleName("Search series")
        self.search.setToolTip("Shows only the series whose names have these words. All series are imported.")
        self.hint = plain_label()
        self._shortlist = _Shortlist()
        self._shortlist.setSourceModel(self.series)
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Series")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setModel(self._shortlist)
        self.search.textChanged.connect(self._filter)
        self.series.renamed.connect(self._show_columns)
        self.series.refused.connect(self.hint.setText)
        self.list.selectionModel().currentChanged.connect(lambda index, _: self._reveal(index.row()))
        self._columns: list[int] = []
        self._arrange()

    def _arrange(self) -> None:
        finder = QHBoxLayout()
        finder.addWidget(self.search, 1)
        finder.addWidget(self.hint)
        lower = pane(finder, self.list)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(pane(titled("As read", self.summary), self.view))
        self.splitter.addWidget(lower)
        self.splitter.setStretchFactor(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.splitter)

    def show_table(self, table: Table | None) -> None:
        self._table = table
        self.series.show(table.names if table else (), table.aliases if table else ())
        self.summary.setText(_summary(table) if table else "nothing yet: see the message above")
        self._filter()

    def _filter(self) -> None:
        self._columns = self.series.matching(self.search.text())
        self._shortlist.keep(self._columns)
        self._show_columns()

    def _show_columns(self) -> None:
        names = [self.series.name(column) for column in self._columns]
        self.view.show_model(TableModel(self._table, self._columns, names))
        found = f"{len(names):,} of {self.series.rowCount():,}. " if self.search.text().strip() else ""
        self.hint.setText(found + "Double-click to rename." if self._table else "")

    def _reveal(self, column: int) -> None:
        if column >= 0:
            self.view.scrollTo(self.view.model().index(max(0, self.view.rowAt(0)), column))


def titled(title: str, detail: QLabel) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(plain_label(title, bold=True))
    detail.setMinimumWidth(1)  # a long name is cut off rather than widening the dialog
    row.addWidget(detail, 1)
    return row


def pane(top: QHBoxLayout, body: QWidget) -> QWidget:
    widget = QWidget()
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addLayout(top)
    layout.addWidget(body, 1)
    return widget


def _summary(table: Table) -> str:
    first, last = (period_label(table.dates[end], table.frequency) for end in (0, -1))
    span = "no dates" if table.frequency is Frequency.UNDATED else f"{table.frequency}, {first} to {last}"
    return f"{len(table.names):,} series, {counted(len(table.dates), 'row')}, {span}"
