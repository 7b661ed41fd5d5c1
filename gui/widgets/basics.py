"""Labels, buttons and containers. Text is always plain, so a series called <b>GDP</b> & co. shows as that."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from engine.support.direction import isolated


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, and wraps only if it is. So it is always given as escaped HTML."""
    return f"<p>{html.escape(isolated(text))}</p>" if text else ""


def literal(text: str) -> str:
    """For buttons and menus, where & marks a shortcut."""
    return isolated(text).replace("&", "&&")


def commit_typing(window: QWidget) -> None:
    """A shortcut leaves the focus where it is, and so would ignore what was just typed."""
    if focused := window.focusWidget():
        focused.clearFocus()
        focused.setFocus()


def set_look(widget: QWidget, look: str) -> None:
    """Picks one of the theme's styles."""
    if (widget.property("look") or "") != look:
        widget.setProperty("look", look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    def setText(self, text: str) -> None:
        super().setText(isolated(text))


def label(text: str = "", look: str = "", size: float = 1.0, bold: bool = False, wrap: bool = True) -> QLabel:
    widget = Label(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setText(text)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.setProperty("look", look)
    if wrap:
        widget.setMinimumWidth(60)  # or one long series code would set the width of the page
    font = widget.font()
    font.setPointSizeF(font.pointSizeF() * size)
    font.setBold(bold)
    widget.setFont(font)
    return widget


def heading(text: str = "") -> QLabel:
    return label(text, size=1.08, bold=True)


def caption(text: str = "") -> QLabel:
    return label(text, "muted", size=0.93)


def button(text: str, tip: str = "", on_click: Callable[[], object] | None = None, look: str = "") -> QPushButton:
    widget = QPushButton(literal(text))
    widget.setToolTip(tooltip(tip))
    widget.setProperty("look", look)
    if on_click:
        widget.clicked.connect(lambda: on_click())
    return widget


def link(text: str, tip: str = "", on_click: Callable[[], object] | None = None) -> QPushButton:
    widget = button(text, tip, on_click, "link")
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    return widget


def row(*widgets: QWidget, stretch: int | None = 0) -> QHBoxLayout:
    """Widgets side by side. The one at position `stretch` takes the spare room; with None, a gap at the end does."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    for position, widget in enumerate(widgets):
        layout.addWidget(widget, int(position == stretch))
    if stretch is None:
        layout.addStretch()
    return layout


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Card(QFrame):
    def __init__(self, *widgets: QWidget, look: str = "card") -> None:
        super().__init__()
        self.setProperty("look", look)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(14, 10, 14, 12)
        self.body.setSpacing(6)
        for widget in widgets:
            self.body.addWidget(widget)


class Banner(QFrame):
    """A message, with buttons if there is something to do about it. Hidden while it has nothing to say."""

    def __init__(self, look: str, *actions: QWidget) -> None:
        super().__init__()
        self.setProperty("look", look)
        self.message = label()
        layout = row(self.message, *actions)
        layout.setContentsMargins(12, 8, 12, 8)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        self.message.setText(text)
        self.setVisible(bool(text))


class Bullets(Card):
    """Sentences under a heading. Hidden while there are none."""

    def __init__(self, title: str, look: str = "card") -> None:
        super().__init__(heading(title), look=look)
        self.sentences: list[str] = []
        self._grid = QGridLayout()
        self._grid.setColumnStretch(1, 1)
        self.body.addLayout(self._grid)
        self.hide()

    def say(self, sentences: Iterable[str]) -> None:
        earlier, self.sentences = self.sentences, list(sentences)
        if self.sentences != earlier:
            clear(self._grid)
            for position, sentence in enumerate(self.sentences):
                self._grid.addWidget(label("•", wrap=False), position, 0, Qt.AlignmentFlag.AlignTop)
                self._grid.addWidget(label(sentence), position, 1)
        self.setVisible(bool(self.sentences))


class Column(QScrollArea):
    """Widgets one below the other, scrolling when they do not fit."""

    def __init__(self, *widgets: QWidget, fill: bool = False) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        content = QWidget()
        outer, self.body = QVBoxLayout(content), QVBoxLayout()
        outer.setContentsMargins(0, 8, 6, 8)
        outer.addLayout(self.body, int(fill))
        outer.addStretch(int(not fill))
        self.body.setSpacing(10)
        for widget in widgets:
            self.body.addWidget(widget)
        self.setWidget(content)


class Fold(QWidget):
    """Content that stays folded away until it is asked for."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.toggle = link(title)
        self.toggle.setCheckable(True)
        self._title, self._content = title, content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        self.toggle.toggled.connect(self._show)
        self._show(False)

    def set_title(self, title: str) -> None:
        self._title = title
        self._show(self.toggle.isChecked())

    def _show(self, unfolded: bool) -> None:
        self.toggle.setText(f"{'▾' if unfolded else '▸'}  {self._title}")
        self._content.setVisible(unfolded)
