"""The table's series, with tick boxes for what each is used as."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSortFilterProxyModel, Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QVBoxLayout, QWidget

from engine.data.sample import series_names
from engine.report.elements.formats import shortened
from engine.settings import Settings
from engine.support.wording import listed
from gui.state.document import Document
from gui.widgets.basics import caption, tooltip
from gui.widgets.tables import NO_INDEX, Index

_TITLES = {"series": "Series", "log": "Log", "exogenous": "Exogenous columns"}
_ROWS_SHOWN = 7


class _Model(QAbstractTableModel):
    def __init__(self, document: Document, fields: tuple[str, ...], parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self.fields = document, fields
        self.names: tuple[str, ...] = ()

    def rowCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return _TITLES[self.fields[section]] if wanted else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        field, is_series = self.fields[index.column()], self.names[index.row()] in self.ticked("series")
        usable = field == "series" or is_series == (field == "log")
        return Qt.ItemFlag.ItemIsUserCheckable | (Qt.ItemFlag.ItemIsEnabled if usable else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        name = self.names[index.row()]
        if role == Qt.ItemDataRole.CheckStateRole and self.flags(index) & Qt.ItemFlag.ItemIsEnabled:
            return (
                Qt.CheckState.Checked if name in self.ticked(self.fields[index.column()]) else Qt.CheckState.Unchecked
            )
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(f"Use the natural logarithm of {name}" if index.column() else name)
        return name if role == Qt.ItemDataRole.DisplayRole and not index.column() else None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        field, name = self.fields[index.column()], self.names[index.row()]
        chosen = {each: self.ticked(each) for each in _TITLES}
        others = tuple(each for each in chosen[field] if each != name)
        chosen[field] = (*others, name) if Qt.CheckState(value) == Qt.CheckState.Checked else others
        if not chosen["series"]:
            return False  # to the settings, no series at all means every series
        settings = self.document.settings
        logs = tuple(each for each in chosen["series"] if each in chosen["log"])
        keeps_all = field != "log" and settings.log is True
        self.document.change(
            series=chosen["series"],
            log=keeps_all or len(logs) == len(chosen["series"]) or logs or False,
            exogenous=tuple(each for each in chosen["exogenous"] if each not in chosen["series"]),
            normalise_on=settings.normalise_on if set(settings.normalise_on) <= set(chosen["series"]) else (),
            relation=settings.relation if chosen["series"] == self.ticked("series") else (),  # weights go by position
        )
        return True

    def ticked(self, field: str) -> tuple[str, ...]:
        settings: Settings = self.document.settings
        if field == "series" or (field == "log" and settings.log is True):
            return series_names(self.names, settings)
        return getattr(settings, field) or ()


class SeriesList(QWidget):
    """`fields` are its columns: series and log, or exogenous."""

    def __init__(self, document: Document, *fields: str) -> None:
        super().__init__()
        self._model = _Model(document, fields, self)
        matching = QSortFilterProxyModel(self, filterCaseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        matching.setSourceModel(self._model)
        self.search = QLineEdit(placeholderText="Find a series", clearButtonEnabled=True)
        self.search.textChanged.connect(matching.setFilterFixedString)
        self.view = view = QTableView(showGrid=False, wordWrap=False)
        view.setTabKeyNavigation(False)
        view.setModel(matching)
        view.setAccessibleName(_TITLES[fields[0]])
        view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = view.horizontalHeader()
        header.setDefaultSectionSize(44)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.search)
        layout.addWidget(view)
        self._summary = caption()
        layout.addWidget(self._summary)

    def refresh(self) -> None:
        model, project = self._model, self._model.document.project
        if project and model.document.table.names != model.names:
            model.beginResetModel()
            model.names = model.document.table.names
            model.endResetModel()
            self.search.clear()
            self.search.setVisible(len(model.names) > _ROWS_SHOWN)
            rows = min(len(model.names), _ROWS_SHOWN) * self.view.verticalHeader().defaultSectionSize()
            self.view.setFixedHeight(rows + self.view.horizontalHeader().sizeHint().height() + 4)
        self.view.viewport().update()
        ticked = model.ticked(model.fields[0])
        self._summary.setText(f"Ticked: {listed(shortened(ticked, 40))}.")
        self._summary.setVisible(bool(ticked) and len(model.names) > _ROWS_SHOWN)  # they may be scrolled out of sight
