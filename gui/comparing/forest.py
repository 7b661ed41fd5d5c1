"""The forest plot on screen. It is a column of a table, so it scrolls through any number of pairs."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLineF, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from engine.comparison.results import Row
from engine.report.topics.comparison.figures import effect_range, shown_effects
from engine.report.topics.comparison.sentences import brief_remark, remark
from engine.report.topics.comparison.view import ComparisonView
from engine.support.direction import isolated
from gui.charts.ticks import axis_ticks
from gui.widgets import theme
from gui.widgets.basics import tooltip
from gui.widgets.tables import NO_INDEX, Index

_NAME, _PLOT, _EFFECT, _Q, _COURSE, _FINDING, _DOUBT = range(7)
_TITLES = ("Series", "", "Effect", "q", "Course", "Relation", "Gravest doubt")
_TIPS = {
    _EFFECT: "The mean distance from the predicted path, with its interval.",
    _Q: "The effect's p-value, adjusted for the number of pairs. It appears when all are done.",
    _FINDING: "The pair's own finding on its long-run relation.",
}
_MARGIN, _NARROWEST_PLOT, _WIDEST_TEXT, _MEASURED_ROWS = 14, 150, 190, 60
_Role = Qt.ItemDataRole


class _Model(QAbstractTableModel):
    def __init__(self, forest: "Forest") -> None:
        super().__init__(forest)
        self.view: ComparisonView | None = None

    def rowCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.view.rows) if self.view else 0

    def columnCount(self, parent: Index = NO_INDEX) -> int:
        return len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not self.view:
            return None
        own = {_NAME: "Pair" * self.view.all_pairs, _EFFECT: f"Effect, in {self.view.unit}"}
        texts = {_Role.DisplayRole: own.get(section) or _TITLES[section], _Role.ToolTipRole: _TIPS.get(section)}
        return texts.get(_Role(role))

    def texts(self, number: int) -> list[str]:
        view = self.view
        assert view
        row = view.rows[number]
        if not (found := row.measured):
            return [view.label(row), remark(row), *[""] * 5]
        scale, q_value = view.scale_of(found), row.q_value
        effect = scale.signed(found.effect).replace(f" {scale.unit} (", " (", int(not view.mixed))
        q_text = "" if math.isnan(q_value) else "<0.001" if q_value < 0.001 else f"{q_value:.3f}"
        return [view.label(row), "", effect, q_text, str(found.course), str(found.finding), brief_remark(row)]

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        assert self.view
        row, column = self.view.rows[index.row()], index.column()
        if role == _Role.DisplayRole:
            return isolated(self.texts(index.row())[column])
        if role == _Role.ToolTipRole:
            return tooltip(f"{row.pair.series} against {row.pair.against}" if column == _NAME else remark(row))
        if role == _Role.ForegroundRole and (column == _DOUBT or not row.measured):
            return QColor(theme.current().muted)
        if role == _Role.FontRole and column == _NAME and self.view.comparison.moved(row):
            return _bold()
        return None


def _bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


class _Axis(QHeaderView):
    def __init__(self, forest: "Forest") -> None:
        super().__init__(Qt.Orientation.Horizontal, forest)
        self._forest = forest
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        painter.save()
        super().paintSection(painter, rect, section)
        painter.restore()
        if section == _PLOT:
            painter.setPen(QColor(theme.current().muted))
            for value, text in axis_ticks(*self._forest.span, max(3, rect.width() // 45)):
                x, width = self._forest.place(value, rect), self.fontMetrics().horizontalAdvance(text)
                painter.drawText(QPointF(x - width / 2, rect.bottom() - 6), text)
                painter.drawLine(QLineF(x, rect.bottom() - 3, x, rect.bottom()))


class _Intervals(QStyledItemDelegate):
    def __init__(self, forest: "Forest") -> None:
        super().__init__(forest)
        self._forest = forest

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        forest, colours, rect = self._forest, theme.current(), option.rect
        if not forest.view or index.row() >= len(forest.effects):
            return
        estimate, low, high = (forest.place(each, rect) for each in forest.effects[index.row()])
        zero, middle = forest.place(0, rect), rect.center().y() + 0.5
        colour = QColor(
            colours.accent if forest.view.comparison.moved(forest.view.rows[index.row()]) else colours.muted
        )
        painter.save()
        painter.setPen(QPen(QColor(colours.reference), 1))
        painter.drawLine(QLineF(zero, rect.top(), zero, rect.bottom() + 1))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 1.6))
        painter.drawLine(QLineF(low, middle, high, middle))
        ends = forest.effects[index.row()][1:]
        for x, back, cut in ((low, 5, ends[0] < forest.span[0]), (high, -5, ends[1] > forest.span[1])):
            for rise in (-3, 3) * bool(cut):  # an arrow's head
                painter.drawLine(QLineF(x, middle, x + back, middle + rise))
        painter.setBrush(colour)
        painter.drawEllipse(QPointF(estimate, middle), 3, 3)
        painter.restore()


class Forest(QTableView):
    opened = Signal(object)  # a row
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.view: ComparisonView | None = None
        self.span, self.effects = (-1.0, 1.0), list[list[float]]()
        self._model = _Model(self)
        self.setHorizontalHeader(_Axis(self))
        self.setModel(self._model)
        self.setItemDelegateForColumn(_PLOT, _Intervals(self))
        self.setProperty("look", "report")
        self.setObjectName("forest")
        self.setAccessibleName("The effects, from the highest to the lowest")
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.doubleClicked.connect(self.open_current)
        self.selectionModel().selectionChanged.connect(self.chosen)

    @property
    def current(self) -> Row | None:
        selected = self.selectionModel().selectedRows()
        return self.view.rows[selected[0].row()] if self.view and selected else None

    def show_view(self, view: ComparisonView | None) -> None:
        """The chosen pair stays so while rows come in around it."""
        held, scrolled = self.current, self.verticalScrollBar().value()
        self._model.beginResetModel()
        self.view = self._model.view = view
        self._model.endResetModel()
        self.clearSpans()
        if view:
            effects = shown_effects(view, view.analysed)
            self.span, self.effects = effect_range(effects), effects.tolist()
            for number in range(len(view.analysed), len(view.rows)):
                self.setSpan(number, _PLOT, 1, len(_TITLES) - _PLOT)
            for number in (at for at, row in enumerate(view.rows) if held and row.pair == held.pair):
                self.selectRow(number)
            self.verticalScrollBar().setValue(scrolled)
            self._size_columns()
        self.chosen.emit()

    def place(self, value: float, rect: QRect) -> float:
        low, high = self.span
        share = (value - low) / (high - low) if high > low else 0.5
        return rect.left() + _MARGIN + min(1.0, max(0.0, share)) * (rect.width() - 2 * _MARGIN)

    def open_current(self) -> None:
        if row := self.current:
            self.opened.emit(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_current()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fill_with_plot()

    def _size_columns(self) -> None:
        count = self._model.rowCount()
        texts = [self._model.texts(number) for number in range(0, count, count // _MEASURED_ROWS + 1)]
        for column in set(range(len(_TITLES))) - {_PLOT}:
            cells = [self._model.headerData(column, Qt.Orientation.Horizontal), *(each[column] for each in texts)]
            width = max(map(self.fontMetrics().horizontalAdvance, cells)) * (1.12 if column == _NAME else 1) + 14
            self.setColumnWidth(column, round(min(width, _WIDEST_TEXT) if column in (_NAME, _DOUBT) else width))
        self._fill_with_plot()

    def _fill_with_plot(self) -> None:
        others = self.horizontalHeader().length() - self.columnWidth(_PLOT)
        self.setColumnWidth(_PLOT, max(_NARROWEST_PLOT, self.viewport().width() - others))
