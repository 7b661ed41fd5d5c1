"""A form whose controls are tied to fields of the settings, in both directions."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QValidator, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QVBoxLayout, QWidget

from engine.settings import Settings
from engine.support.errors import InputError
from gui.state.document import Document
from gui.widgets.basics import Banner, label, row, tooltip


class Choice(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change a setting


class Number(QDoubleSpinBox):
    """Takes a decimal point or a decimal comma, whatever the system's language."""

    def __init__(self, low: float, high: float, decimals: int = 0, step: float = 1) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setLocale(QLocale.c())
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)
        self.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
        self.setMinimumWidth(70)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        text = text.replace(",", "." if self.decimals() else "")
        verdict: Any = super().validate(text, position)
        # Qt would swallow the digit that takes a number past its limit, and keep the digits before it.
        if (
            verdict[0] == QValidator.State.Invalid
            and text.replace(".", "", 1).isdecimal()
            and float(text) > self.maximum()
        ):
            return QValidator.State.Acceptable, self.textFromValue(self.maximum()), position
        return verdict[0], text, position

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _as_typed(value: tuple[str, ...] | str | None) -> str:
    return ", ".join(value) if isinstance(value, tuple) else value or ""


class Options(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self.automatic: dict[str, QCheckBox] = {}
        self._document = document
        self._updates: list[Callable[[Settings, Mapping[str, Any]], None]] = []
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
        def value() -> float:
            return box.value() if box.decimals() else round(box.value())

        box.valueChanged.connect(lambda: self.change(dragging=True, **{field: value()}))
        extras = []
        if automatic:
            self.automatic[field] = check = QCheckBox("Automatic")
            check.setAccessibleName(f"Automatic {title}")
            check.clicked.connect(lambda ticked: self.change(**{field: None if ticked else value()}))
            extras.append(check)

        def update(settings: Settings, chosen: Mapping[str, Any]) -> None:
            given = getattr(settings, field)
            with QSignalBlocker(box):
                if (number := chosen.get(field) if given is None else given) is None:
                    box.clear()  # automatic, and not known yet
                elif number != box.value() or not box.text():
                    box.setValue(number)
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
        self.body.addLayout(row(control, *extras))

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
            self._refusal.say(str(error))
            chosen = self._shown[1] if isinstance(self._shown, tuple) else None
            self._shown = None
            self.show_settings(chosen)
