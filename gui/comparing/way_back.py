"""The strip above every step while one pair of a comparison is open."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFrame, QSizePolicy

from gui.state.document import Document
from gui.widgets.basics import label, link, row


class WayBack(QFrame):
    def __init__(self, go_back: Callable[[], None]) -> None:
        super().__init__()
        self.setProperty("look", "note")
        self.back = link("← Back to the comparison", "Nothing that you change here changes it.", go_back)
        self.back.setShortcut(QKeySequence(QKeySequence.StandardKey.Back))
        self._pair = label(look="muted", wrap=False)
        self._pair.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = row(self.back, self._pair, stretch=1)
        layout.setContentsMargins(16, 0, 16, 0)
        layout.setSpacing(18)
        self.setLayout(layout)
        self.hide()

    def refresh(self, document: Document) -> None:
        self.setVisible(bool(document.project and document.project.set_aside))
        self._pair.setText(" against ".join(document.settings.series[:2]))
