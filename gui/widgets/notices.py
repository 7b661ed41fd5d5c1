"""Refusals and warnings on screen, each with its remedy as a button."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from engine.support.notices import SHOWN_AT_FIRST, Notice, Remedy
from gui.widgets.basics import Banner, Card, Fold, button, clear, heading, label, literal, tooltip

Apply = Callable[[Remedy], None]


class NoticeBanner(Banner):
    def __init__(self, look: str, apply: Apply) -> None:
        self.notice: Notice | None = None
        self.remedy = button("")
        super().__init__(look, self.remedy)
        self.remedy.clicked.connect(lambda: self.notice and self.notice.remedy and apply(self.notice.remedy))

    def show_notice(self, notice: Notice | None) -> None:
        self.notice, remedy = notice, notice.remedy if notice else None
        self.say(notice.text if notice else "")
        self.remedy.setVisible(remedy is not None)
        if remedy:
            self.remedy.setText(literal(_short(remedy.label)))
            self.remedy.setToolTip(tooltip(_tip(remedy)))


class Warnings(Card):
    """The gravest few, and the rest behind a fold. Hidden while there are none."""

    def __init__(self, apply: Apply) -> None:
        super().__init__(heading("Warnings"), look="caution")
        self.notices: list[Notice] = []
        self.buttons: dict[str, QPushButton] = {}  # by the kind of their notice
        self._apply, self._first, rest = apply, QGridLayout(), QWidget()
        self._rest = QGridLayout(rest)
        self._rest.setContentsMargins(0, 0, 0, 0)
        self.fold = Fold("", rest)
        self.body.addLayout(self._first)
        self.body.addWidget(self.fold)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        self.setVisible(bool(notices))
        if list(notices) == self.notices:
            return
        self.notices, self.buttons = list(notices), {}
        self._fill(self._first, notices[:SHOWN_AT_FIRST])
        self._fill(self._rest, notices[SHOWN_AT_FIRST:])
        self.fold.setVisible(len(notices) > SHOWN_AT_FIRST)
        self.fold.set_title(f"{len(notices) - SHOWN_AT_FIRST} more, of less weight")

    def _fill(self, grid: QGridLayout, notices: Sequence[Notice]) -> None:
        clear(grid)
        grid.setColumnStretch(1, 1)
        for position, notice in enumerate(notices):
            grid.addWidget(label("•", wrap=False), position, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label(notice.text), position, 1, Qt.AlignmentFlag.AlignTop)
            if remedy := notice.remedy:
                self.buttons[notice.kind] = self._button(remedy)
                grid.addWidget(self.buttons[notice.kind], position, 2, Qt.AlignmentFlag.AlignTop)
        for at in range(grid.count()):
            if (item := grid.itemAt(at)) and (widget := item.widget()):
                widget.show()  # left to Qt, the card is empty until the next event

    def _button(self, remedy: Remedy) -> QPushButton:
        return button(_short(remedy.label), _tip(remedy), lambda: self._apply(remedy))


def _short(text: str) -> str:
    """A label may quote a long series name, and a button does not wrap."""
    return text if len(text) <= 36 else text[:35] + "…"


def _tip(remedy: Remedy) -> str:
    return f"{remedy.label}. This changes a setting, and Undo takes it back."
