"""Refusals and warnings on screen, each with its remedy as a button."""

from collections.abc import Callable, Sequence
from functools import partial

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


class NoticeList(QWidget):
    """Hidden while there are none."""

    def __init__(self, apply: Apply, look: str = "") -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self.buttons: dict[str, QPushButton] = {}  # by the kind of their notice
        self._apply, self._look, self._grid = apply, look, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        if list(notices) == self.notices:
            return
        self.notices, self.buttons, grid = list(notices), {}, self._grid
        clear(grid)
        for position, notice in enumerate(notices):
            if not self._look:  # a shaded one needs no bullet
                grid.addWidget(label("•", wrap=False), position, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label(notice.text, self._look), position, 1, 1, 1 if notice.remedy else 2)
            if remedy := notice.remedy:
                self.buttons[notice.kind] = button(_short(remedy.label), _tip(remedy), partial(self._apply, remedy))
                grid.addWidget(self.buttons[notice.kind], position, 2, Qt.AlignmentFlag.AlignTop)
        for at in range(grid.count()):
            if (item := grid.itemAt(at)) and (widget := item.widget()):
                widget.show()  # left to Qt, the list is empty until the next event
        self.setVisible(bool(notices))


class Warnings(Card):
    """The gravest few, and the rest behind a fold. Hidden while there are none."""

    def __init__(self, apply: Apply, title: str = "Warnings") -> None:
        self._first, self._rest = NoticeList(apply), NoticeList(apply)
        self.fold = Fold("", Card(self._rest, look=""))
        super().__init__(heading(title), self._first, self.fold, look="caution")
        self.hide()

    @property
    def notices(self) -> list[Notice]:
        return self._first.notices + self._rest.notices

    @property
    def buttons(self) -> dict[str, QPushButton]:
        return self._rest.buttons | self._first.buttons

    def show_notices(self, notices: Sequence[Notice]) -> None:
        self.setVisible(bool(notices))
        self._first.show_notices(notices[:SHOWN_AT_FIRST])
        self._rest.show_notices(notices[SHOWN_AT_FIRST:])
        self.fold.setVisible(len(notices) > SHOWN_AT_FIRST)
        self.fold.set_title(f"{len(notices) - SHOWN_AT_FIRST} more, of less weight")


def _short(text: str) -> str:
    """A label may quote a long series name, and a button does not wrap."""
    return text if len(text) <= 36 else text[:35] + "…"


def _tip(remedy: Remedy) -> str:
    return f"{remedy.label}. This changes a setting, and Undo takes it back."
