from types import SimpleNamespace

import pytest

from gui.shell.window import MainWindow
from gui.widgets import dialogs


@pytest.fixture
def user(monkeypatch):
    """Stands in for the person at the blocking dialogs. Without a prepared answer, unsaved work is let go."""
    person = SimpleNamespace(answers=[], asked=[], files=[])

    def ask(_parent, text, details, answers, _icon=None):
        person.asked.append(f"{text} {details}")
        return person.answers.pop(0) if person.answers else "Don't save" if "Don't save" in answers else answers[-1]

    monkeypatch.setattr(dialogs, "ask", ask)
    monkeypatch.setattr(dialogs.QFileDialog, "getOpenFileNames", lambda *_: ([str(person.files.pop(0))], ""))
    monkeypatch.setattr(dialogs.QFileDialog, "getSaveFileName", lambda *_: (str(person.files.pop(0)), ""))
    return person


@pytest.fixture
def new_window(qtbot, user, private_user_folder):
    windows = []

    def make():
        windows.append(MainWindow())
        windows[-1].resize(1366, 730)
        with qtbot.waitExposed(windows[-1]):
            windows[-1].show()
        return windows[-1]

    yield make
    user.answers.clear()
    for window in windows:
        window.computations.cancel()
        window.close()
        window.deleteLater()
    log = private_user_folder / "errors.log"
    assert not log.exists(), log.read_text(encoding="utf-8")


@pytest.fixture
def window(new_window):
    return new_window()
