"""Starting the application."""

import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from engine.about import NAME, VERSION
from engine.support.saving import same_file
from gui.shell.window import MainWindow
from resources import ICON


class Application(QApplication):
    file_opened = Signal(object)

    def __init__(self) -> None:
        self._handed_over: list[Path] = []
        # Cocoa sends every argument again as a file to open, and Qt drops only those that it was given. Options are
        # left out, or Qt would obey them.
        arguments = dict.fromkeys([*sys.orig_argv[1:], *sys.argv])
        super().__init__([NAME, *(word for word in arguments if word and not word.startswith("-"))])
        self.setApplicationName(NAME)
        self.setApplicationVersion(VERSION)
        self.setWindowIcon(QIcon(str(ICON)))
        # A worker that runs plain Python holds the interpreter for this long each time the GUI thread wants it.
        sys.setswitchinterval(0.0005)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):  # how macOS hands over a double-clicked file
            if event.file() and not same_file(event.file(), sys.argv[0]):  # the program itself, however it is spelt
                self._handed_over.append(Path(event.file()))
            QTimer.singleShot(100, self._pass_on_files)
            return True
        return super().event(event)

    def _pass_on_files(self) -> None:
        """Files opened together arrive one by one, and are to be joined."""
        paths, self._handed_over = self._handed_over, []
        if paths:
            self.file_opened.emit(paths)


def open_window(application: Application) -> MainWindow:
    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: window.report_unexpected(error)
    application.file_opened.connect(window.files.open)
    window.show()
    gc.freeze()  # what has been loaded so far stays, so collections need not look at it
    return window


def run_window(paths: Sequence[Path]) -> int:
    application = Application()
    window = open_window(application)
    if paths:
        QTimer.singleShot(0, lambda: window.files.open(paths))
    return application.exec()
