"""What all pages have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from engine.support.notices import Remedy
from gui.state.computations import Computations
from gui.state.document import Document
from gui.state.file_actions import FileActions
from gui.widgets import theme
from gui.widgets.basics import Column, label

STEPS = {"start": "Start", "data": "Data", "baseline": "Baseline", "paths": "Paths and tests", "report": "Report"}
STALE = "These results are out of date: a setting has changed since. Run the tests again, or undo the change."
_OPTIONS_WIDTH = 19  # in lines of text, so that it grows with the font


@dataclass(frozen=True)
class Workspace:
    """What a page may use of the window."""

    document: Document
    computations: Computations
    files: FileActions
    show_page: Callable[[str], None]
    run: Callable[[], None]
    run_sensitivity: Callable[[], None]
    show_help: Callable[[], None]

    def apply_and_run(self, remedy: Remedy) -> None:
        self.document.apply(remedy)
        self.run()


class Page(QWidget):
    """`refresh` is called whenever anything changes while the page is shown, and so must be cheap."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.document, self.computations = workspace, workspace.document, workspace.computations
        self.tabs = QTabWidget(self)
        self.tabs.hide()
        self._drawn: dict[Callable[..., None], tuple[object, ...]] = {}

    def refresh(self) -> None:
        raise NotImplementedError

    @property
    def busy(self) -> bool:
        """Whether a job of the page's own is running."""
        return False

    def cancel(self) -> None:
        raise NotImplementedError

    def shutdown(self) -> None:
        """Stops the page's own jobs, if it has any."""

    def follow_run(self) -> None:
        """Turns to where the page shows a run that starts from it."""

    def show_tab(self, title: str) -> None:
        self.tabs.setCurrentIndex([self.tabs.tabText(index) for index in range(self.tabs.count())].index(title))

    def _step_tab(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())

    def draw(self, method: Callable[..., None], *sources: Any) -> None:
        """Calls the method, unless it was last called with these very objects in this theme."""
        state, earlier = (theme.current(), *sources), self._drawn.get(method)
        if earlier is None or any(new is not old for new, old in zip(state, earlier, strict=True)):
            self._drawn[method] = state
            method(*sources)

    def lay_out(self, title: str, options: list[QWidget], banners: list[QWidget], tabs: dict[str, QWidget]) -> None:
        """Options on the left, and what they produce on the right."""
        side = Column(label(title, size=1.45, bold=True), *options)
        side.setFixedWidth(max(290, _OPTIONS_WIDTH * self.fontMetrics().height()))
        output = QVBoxLayout()
        output.setContentsMargins(0, 8, 0, 0)
        for banner in banners:
            output.addWidget(banner)
        for name, tab in tabs.items():
            self.tabs.addTab(tab, name)
        self.tabs.currentChanged.connect(self.refresh)
        self.tabs.show()
        for keys, step in ((QKeySequence.StandardKey.NextChild, 1), (QKeySequence.StandardKey.PreviousChild, -1)):
            QShortcut(keys, self).activated.connect(partial(self._step_tab, step))
        output.addWidget(self.tabs, 1)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(16, 4, 10, 0)
        whole.setSpacing(10)
        whole.addWidget(side)
        whole.addLayout(output, 1)
