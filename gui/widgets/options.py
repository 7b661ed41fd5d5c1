"""A form whose controls are tied to fields of the settings, in both directions."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLayout, QLineEdit, QVBoxLayout, QWidget

from engine.settings import Settings
from engine.support.errors import InputError
from gui.state.document import Document
from gui.widgets.basics import Banner, label, row, tooltip
from gui.widgets.numbers import Number

__all__ = ["Choice", "Number", "Options"]


class Choice(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change a setting


def _as_typed(value: tuple[str, ...] | str | None) -> str:
    return ", ".join(value) if isinstance(value, tuple) else value or ""


class Options(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self.automatic: dict[str, QCheckBox] = {}
        self._document = document
        self._updates: list[Callable[[Settings, Mapping[str, Any]], None]] = []
        self._rows: dict[str, QLayout] = {}
        self._shown: object = None
        self._refusal = Banner("refusal")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(4)
        self.body.addWidget(self._refusal)

    def show_settings(self, chosen: Mapping[str, Any] | None = None) -> None:
        """`chosen` holds the values that automatic options have come to."""
        state = self._document.settings, dict(chosen or {})
        if state != self._shown:
            self._shown = state
            for update in self._updates:
                update(*state)

    def choice(self, field: str, title: str, tip: str, choices: Mapping[Any, str]) -> None:
        box, values = Choice(), list(choices)
        box.addItems(list(choices.values()))
        box.activated.connect(lambda index: self.change(**{field: values[index]}))

        def update(settings: Settings, _: object) -> None:
            if (value := getattr(settings, field)) not in values:  # from a project made on the command line
                values.append(value)
                box.addItem(str(value))
            box.setCurrentIndex(values.index(value))

        self.add(field, title, tip, box, update)

    def number(self, field: str, title: str, tip: str, box: Number, automatic: bool = False) -> None:
        def choose_automatic(ticked: bool) -> None:
            if ticked or box.text():
                self.change(**{field: None if ticked else box.number()})
            else:
                box.setFocus()  # there is no automatic value to start from yet, so one must be typed

        box.entered.connect(lambda: self.change(dragging=True, **{field: box.number()}))
        box.refused.connect(lambda reason: self._refuse(field, reason))
        extras = []
        if automatic:
            self.automatic[field] = check = QCheckBox("Automatic")
            check.setAccessibleName(f"Automatic {title}")
            check.clicked.connect(choose_automatic)
            extras.append(check)

        def update(settings: Settings, chosen: Mapping[str, Any]) -> None:
            given = getattr(settings, field)
            found = chosen.get(field)
            if (number := found and round(found, box.places) if given is None else given) is None:
                box.clear()  # automatic, and not known yet
            elif number != box.number() or not box.text():
                box.show_number(number)
            if automatic:
                self.automatic[field].setChecked(given is None)

        self.add(field, title, tip, box, update, *extras)

    def check(self, field: str, title: str, tip: str) -> None:
        box = QCheckBox(title)
        box.clicked.connect(lambda ticked: self.change(**{field: ticked}))
        self.add(field, "", tip, box, lambda settings, _: box.setChecked(getattr(settings, field)))

    def text(
        self,
        field: str,
        title: str,
        tip: str,
        hint: str,
        parse: Callable[[str], Any] = str.strip,
        show: Callable[[Any], str] = _as_typed,
    ) -> None:
        edit = QLineEdit(placeholderText=hint)
        edit.editingFinished.connect(lambda: self.change(**{field: parse(edit.text())}))

        def update(settings: Settings, _: object) -> None:
            value = getattr(settings, field)
            if not (edit.hasFocus() and edit.isModified() and value == edit.property("setting")):  # or still typing
                edit.setText(show(value))
            edit.setProperty("setting", value)

        self.add(field, title, tip, edit, update)

    def add(
        self,
        field: str,
        title: str,
        tip: str,
        control: QWidget,
        update: Callable[[Settings, Mapping[str, Any]], None],
        *extras: QWidget,
    ) -> None:
        self.controls[field] = control
        control.installEventFilter(self)
        self._updates.append(update)
        self.body.addSpacing(4)
        if title:
            name = label(title)
            name.setToolTip(tooltip(tip))
            control.setAccessibleName(title)
            self.body.addWidget(name)
        for widget in (control, *extras):
            widget.setToolTip(tooltip(tip))
        self._rows[field] = row(control, *extras)
        self.body.addLayout(self._rows[field])

    def eventFilter(self, control: QObject, event: QEvent) -> bool:
        """Leaves the menus' shortcuts to the menus: a text field would take Undo and Ctrl+E for itself."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        is_export = event.key() == Qt.Key.Key_E and event.modifiers() == Qt.KeyboardModifier.ControlModifier
        return is_export or event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)

    def change(self, **fields: Any) -> None:
        try:
            self._document.change(**fields)
            self._refusal.say("")
        except InputError as error:
            self._refuse(next(name for name in fields if name != "dragging"), str(error))

    def _refuse(self, field: str, reason: str) -> None:
        """Says why, just below the control, which goes back to the setting that holds."""
        self.body.removeWidget(self._refusal)
        self.body.insertWidget(self.body.indexOf(self._rows[field]) + 1 if field in self._rows else 0, self._refusal)
        self._refusal.say(reason)
        chosen = self._shown[1] if isinstance(self._shown, tuple) else None
        self._shown = None
        self.show_settings(chosen)
