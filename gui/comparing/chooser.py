"""Ticking the series to compare, found by their keys or by a search, and giving some a date of their own."""

from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QTableView

from engine.comparison.keys import keys_of, matching
from engine.comparison.own_dates import read_own_dates
from engine.data.formats.opening import EXTENSIONS
from engine.data.periods import parse_period, period_label
from engine.data.table import Table
from engine.support.direction import isolated
from engine.support.errors import InputError
from engine.support.wording import listed
from gui.state.comparer import Comparer
from gui.state.preferences import Preferences
from gui.widgets import dialogs, theme
from gui.widgets.basics import Banner, Card, button, caption, clear, link, row, tooltip
from gui.widgets.options import Choice
from gui.widgets.tables import NO_INDEX, Index

_TITLES = ("Series", "Rows", "From", "To", "Own date")
NAME, OWN_DATE = 0, 4
_Role = Qt.ItemDataRole


class _Model(QAbstractTableModel):
    def __init__(self, chooser: "SeriesChooser") -> None:
        super().__init__(chooser)
        self.chooser, self.names = chooser, list[str]()
        self.ticked, self.dates = set[str](), dict[str, str]()

    def rowCount(self, parent: Index = NO_INDEX) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = NO_INDEX) -> int:
        return len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return _TITLES[section] if orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        own = {NAME: Qt.ItemFlag.ItemIsUserCheckable, OWN_DATE: Qt.ItemFlag.ItemIsEditable}
        return Qt.ItemFlag.ItemIsEnabled | own.get(index.column(), Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        name, column = self.names[index.row()], index.column()
        if role == _Role.CheckStateRole and column == NAME:
            return Qt.CheckState.Checked if name in self.ticked else Qt.CheckState.Unchecked
        if role == _Role.EditRole:
            return self.dates.get(name, "")
        if role == _Role.ToolTipRole:
            return tooltip("Click and type, if its event came at another date." if column == OWN_DATE else name)
        if role == _Role.ForegroundRole and column != NAME and not (column == OWN_DATE and name in self.dates):
            return QColor(theme.current().muted)
        if role != _Role.DisplayRole:
            return None
        usual = "as the others" * (name in self.ticked)
        return (isolated(name), *self.chooser.extent(name), self.dates.get(name, usual))[column]

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        name = self.names[index.row()]
        if index.column() == OWN_DATE:
            self.chooser.give_date(name, value.strip())
        else:
            self.chooser.tick(self.ticked | {name} if name not in self.ticked else self.ticked - {name})
        return True


class SeriesChooser(Card):
    ticked = Signal(object)  # the names, in the table's order

    def __init__(self, comparer: Comparer, preferences: Preferences) -> None:
        super().__init__()
        self._comparer, self._preferences, self._model = comparer, preferences, _Model(self)
        self._table: Table | None = None
        self._keys: dict[str, tuple[str, ...]] = {}
        self._columns: dict[str, int] = {}
        self.key_choices: list[Choice] = []
        self._key_row = QHBoxLayout()
        self.search = QLineEdit(placeholderText="Find series, such as: maize white", clearButtonEnabled=True)
        self.search.setAccessibleName("Find series")
        self.search.textChanged.connect(self._narrow)
        self.only = button("", "Tick the series in this list, and no others.", lambda: self.tick(set(self.names)))
        self.add = button("Add them", "Tick these too.", lambda: self.tick(self._model.ticked | set(self.names)))
        self.none = link("Untick all", "", lambda: self.tick(set()))
        self.from_file = link("Own dates from a file…", "Two columns: a series' name, and its date.", self._read_dates)
        self.refusal, self._count = Banner("refusal"), caption()
        self.view = view = QTableView(showGrid=False, wordWrap=False)
        view.setModel(self._model)
        view.setProperty("look", "report")
        view.setAccessibleName("Series to compare")
        view.setTabKeyNavigation(False)
        view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        view.clicked.connect(lambda index: view.edit(index) if index.column() == OWN_DATE else None)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = view.horizontalHeader()
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("as the others") + 20)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.body.addLayout(self._key_row)
        self.body.addLayout(row(self.search, self.only, self.add))
        self.body.addWidget(self.refusal)
        self.body.addWidget(view, 1)
        foot = row(self._count, self.none, self.from_file)
        foot.setSpacing(18)
        self.body.addLayout(foot)

    @property
    def names(self) -> list[str]:
        """Those in the list."""
        return self._model.names

    def refresh(self) -> None:
        table, pairing, model = self._comparer.document.table, self._comparer.pairing, self._model
        model.ticked, model.dates = {*pairing.series, *filter(None, [pairing.against])}, dict(pairing.own_dates)
        if table is not self._table:
            self._show_table(table)
        self.add.setVisible(bool(model.ticked - set(self.names)))
        hidden = len(model.ticked - set(self.names))
        self._count.setText(
            f"{len(model.ticked):,} of {len(table.names):,} series ticked"
            f"{f', {hidden:,} of them not in this list' * bool(hidden)}."
        )
        self.view.viewport().update()

    def extent(self, name: str) -> tuple[str, str, str]:
        """How many values it has, and its first and last date."""
        table = self._table
        assert table
        dates = table.dates[~np.isnan(table.values[:, self._columns[name]])]
        first, last = (period_label(dates[end], table.frequency) if len(dates) else "" for end in (0, -1))
        return f"{len(dates):,}", first, last

    def tick(self, names: set[str]) -> None:
        self.ticked.emit(tuple(name for name in self._columns if name in names))

    def give_date(self, name: str, date: str) -> None:
        try:
            if date:
                parse_period(date, self._comparer.document.table.frequency)
        except InputError as error:
            self.refusal.say(f"The date of {name} was not changed. {error}")
        else:
            self._set_dates({name: date})

    def _set_dates(self, dates: dict[str, str]) -> None:
        self.refusal.say("")
        every = dict(self._comparer.pairing.own_dates) | dates
        self._comparer.choose(own_dates=tuple(each for each in every.items() if each[1]))

    def _read_dates(self) -> None:
        paths: list[Path] = dialogs.files_to_open(self, self._preferences.folder, [f".{each}" for each in EXTENSIONS])
        table, pairing = self._comparer.document.table, self._comparer.pairing
        try:
            self._set_dates(dict(each for path in paths for each in read_own_dates(path, table, pairing)))
        except InputError as error:
            self.refusal.say(str(error))

    def _show_table(self, table: Table) -> None:
        earlier, self._table = self._table, table
        if earlier and earlier.names == table.names:
            return
        self._columns, self._keys = {name: at for at, name in enumerate(table.names)}, keys_of(table.names)
        clear(self._key_row)
        self.key_choices = [Choice() for _ in next(iter(self._keys.values()), ())]
        for number, box in enumerate(self.key_choices, 1):
            box.setAccessibleName(f"Key {number}")
            box.setToolTip(tooltip("Lists only the series with this key."))
            box.setMaxVisibleItems(20)
            box.activated.connect(self._narrow)
            self._key_row.addWidget(box, 1)
        self.refusal.say("")
        self.search.clear()
        self._narrow()

    def _narrow(self) -> None:
        """Each key offers the values that the other keys leave."""
        wanted = [box.currentData() for box in self.key_choices]

        def fits(keys: tuple[str, ...], but: int = -1) -> bool:
            return all(want in (None, keys[at]) for at, want in enumerate(wanted) if at != but)

        for at, box in enumerate(self.key_choices):
            values = sorted({keys[at] for keys in self._keys.values() if fits(keys, but=at)}, key=str.casefold)
            box.clear()
            box.addItem(isolated(f"Any: {listed(values, 'or', most=1)}"), None)
            for value in values:
                box.addItem(isolated(value), value)
            box.setCurrentIndex(1 + values.index(wanted[at]) if wanted[at] in values else 0)
        keyed = any(want is not None for want in wanted)
        names = [name for name, keys in self._keys.items() if fits(keys)] if keyed else list(self._columns)
        self._model.beginResetModel()
        self._model.names = matching(names, self.search.text())
        self._model.endResetModel()
        self.only.setText(f"Tick these {len(self.names):,}")
        self.only.setEnabled(bool(self.names))
        self.refresh()
