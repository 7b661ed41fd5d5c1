"""The menu bar and its shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from engine.about import CITATION, NAME, VERSION
from engine.support.user_folder import user_folder
from gui.pages.page import STEPS
from gui.state.examples import EXAMPLES
from gui.state.file_actions import FileActions
from gui.widgets import dialogs, theme
from gui.widgets.basics import commit_typing, literal

Key = QKeySequence.StandardKey


def _sequences(key: str | Key) -> list[QKeySequence]:
    return [QKeySequence(key)] if isinstance(key, str) else list(QKeySequence.keyBindings(key))


@dataclass(frozen=True)
class Commands:
    """What the menus may ask of the window."""

    show_page: Callable[[str], None]
    set_theme: Callable[[str], None]
    run: Callable[[], None]
    run_sensitivity: Callable[[], None]
    cancel: Callable[[], None]
    show_help: Callable[[], None]


class Menus:
    def __init__(self, window: QMainWindow, files: FileActions, commands: Commands) -> None:
        self._window, self._files = window, files
        bar, document = window.menuBar(), files.document

        menu = bar.addMenu("&File")
        self._add(menu, "&Open…", files.choose_and_open, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("Open e&xample")
        for example in EXAMPLES:
            self._add(examples, example.title, partial(files.open_example, example))
        self.review = self._add(menu, "&Import options…", files.review_import)
        menu.addSeparator()
        self.save = self._add(menu, "&Save project", files.save, Key.Save)
        self.save_as = self._add(menu, "Save project &as…", files.save_as, "Ctrl+Shift+S")
        self.export = self._add(menu, "&Export report…", files.export, "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

        menu = bar.addMenu("&Edit")
        self.undo = self._add(menu, "&Undo", document.undo, Key.Undo)
        self.redo = self._add(menu, "&Redo", document.redo, Key.Redo)
        menu.addSeparator()
        self._add(menu, "&Paste as new data", files.paste, Key.Paste)

        menu = bar.addMenu("&View")
        self._steps = [
            self._add(menu, title, partial(commands.show_page, name), f"Ctrl+{number}")
            for number, (name, title) in enumerate(STEPS.items(), 1)
        ]
        menu.addSeparator()
        themes = QActionGroup(menu)
        for choice, title in zip(theme.CHOICES, ("Colours of the &system", "&Light", "Dar&k"), strict=True):
            action = themes.addAction(self._add(menu, title, partial(commands.set_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == files.preferences.theme)

        menu = bar.addMenu("&Tools")
        self.run = self._add(menu, "&Run the tests", commands.run, "Ctrl+R", "F5")
        self.sensitivity = self._add(menu, "Check &sensitivity", commands.run_sensitivity, "Ctrl+Shift+R")
        self.cancel = self._add(menu, "&Cancel", commands.cancel, "Esc")
        menu.addSeparator()
        self.compare = self._add(menu, "Compare &many", partial(commands.show_page, "compare"))
        self._add(menu, "Simulation s&tudy", partial(commands.show_page, "simulation"))

        menu = bar.addMenu("&Help")
        self._add(menu, "&Guide", commands.show_help, Key.HelpContents)
        self._add(menu, "Show the folder of &logs", lambda: dialogs.open_outside(user_folder()))
        self._add(menu, f"&About {NAME}", self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def enable(self, can_run: bool, can_export: bool) -> None:
        document = self._files.document
        for action in (self.save, self.save_as, self.compare, *self._steps[1:]):
            action.setEnabled(document.project is not None)
        self.review.setEnabled(bool(document.sources))
        self.undo.setEnabled(document.can_undo)
        self.redo.setEnabled(document.can_redo)
        self.run.setEnabled(can_run)
        self.sensitivity.setEnabled(can_run)
        self.export.setEnabled(can_export)

    def _add(self, menu: QMenu, text: str, handler: Callable[[], object], *keys: str | Key) -> QAction:
        def trigger() -> None:
            commit_typing(self._window)
            handler()

        action = menu.addAction(text)
        action.setShortcuts([each for key in keys for each in _sequences(key)])
        action.triggered.connect(trigger)
        return action

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._files.preferences.recent:
            self._add(self._recent, literal(path.name), partial(self._files.open, [path]))
        if self._recent.isEmpty():
            self._recent.addAction("Nothing yet").setEnabled(False)

    def _about(self) -> None:
        dialogs.tell(
            self._window,
            f"{NAME} {VERSION}",
            f"Tests for change in cointegrated systems, after:\n{CITATION}\n\nIt uses Qt and PySide6 under the GNU "
            "LGPL, version 3. The notices of all third-party parts come with the installed program.",
        )
