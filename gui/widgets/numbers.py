"""A field for a number, which takes what was meant or says why not. It never keeps a part of what was typed."""

import re
from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox

_MOST_DECIMALS = 12
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’_\s])[0-9]{3}(\1[0-9]{3})*")
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")


def typed_number(text: str, whole: bool) -> Decimal | None:
    """A point or a comma is the decimal mark, except between the thousands of a whole number."""
    text = text.strip().replace("−", "-")
    if whole and _GROUPED.fullmatch(text):
        return Decimal(re.sub(r"[^0-9]", "", text))
    text = text.replace(",", ".")
    number = Decimal(text) if _PLAIN.fullmatch(text) else None
    return None if whole and number is not None and number != int(number) else number


class Number(QDoubleSpinBox):
    """`decimals` are the fewest shown; with none, it holds whole numbers of any size exactly."""

    entered = Signal()  # by the user, typed or stepped
    refused = Signal(str)

    def __init__(self, low: float, high: float, decimals: int = 0, step: float = 1) -> None:
        self.places, self._limits, self._exact, self._typed = decimals, (low, high), low, False
        self._shown = True
        super().__init__()
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setDecimals(_MOST_DECIMALS if decimals else 0)
        self.setRange(low, high)
        self.setSingleStep(step)
        self.setMinimumWidth(70)
        self.lineEdit().textEdited.connect(self._note_typing)

    def number(self) -> float:
        return self._in_full(self.value())

    def show_number(self, number: float) -> None:
        """Even one past the field's limits, as a project made on the command line may hold."""
        self._exact, self._typed, self._shown = number, False, True
        with QSignalBlocker(self):
            self.setRange(min(self._limits[0], number), max(self._limits[1], number))
            self.setValue(number)

    def clear(self) -> None:
        self._shown = False
        super().clear()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return QValidator.State.Acceptable, text, position  # Qt would swallow a key that it disliked

    def valueFromText(self, text: str) -> float:
        return self.value()  # only `_take_typing` reads the text

    def textFromValue(self, value: float) -> str:
        if not self.places:
            return str(self._in_full(value))
        whole, _, fraction = f"{value:.{_MOST_DECIMALS}f}".partition(".")
        return f"{whole}.{fraction.rstrip('0'):0<{self.places}}"

    def stepBy(self, steps: int) -> None:
        self._take_typing()
        before, (low, high) = self.number(), self._limits
        step = self.singleStep() if self.places else round(self.singleStep())
        self.show_number(min(max(before + steps * step, min(low, before)), max(high, before)))
        self.selectAll()
        if self.number() != before:
            self.entered.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._take_typing()
        super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._take_typing()
        super().focusOutEvent(event)
        if not self._shown:
            self.lineEdit().clear()  # Qt has put back a value that is no setting

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change a setting

    def _in_full(self, value: float) -> float:
        if self.places:
            return round(value, _MOST_DECIMALS)
        return int(self._exact if float(self._exact) == value else value)

    def _note_typing(self) -> None:
        self._typed = True

    def _take_typing(self) -> None:
        typed, self._typed, text = self._typed, False, self.text().strip()
        if not (typed and text):
            return
        exact, (low, high) = typed_number(text, whole=not self.places), self._limits
        number = None if exact is None else float(exact) if self.places else int(exact)
        if number is not None and low <= number <= high:
            self.show_number(number)
            self.entered.emit()
            return
        if self._shown:
            self.show_number(self.number())
        else:
            self.clear()
        wanted = f"a number from {low:g} to {high:g}" if self.places else f"a whole number from {low:,} to {high:,}"
        self.refused.emit(f"'{text:.30}' was not taken. Give {wanted}.")
