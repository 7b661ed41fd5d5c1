"""Autosave. Each window keeps a locked copy of its unsaved work; a copy whose lock is free was left by a crash."""

import secrets
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from engine.project.store import SUFFIX, save_project
from engine.support.user_folder import log_unexpected, user_folder
from gui.state.document import Document
from gui.state.jobs import JobRunner
from gui.widgets.dialogs import safe_name

_DELAY_MS = 3000


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, JobRunner(self)
        self._root = user_folder() / "recovery"
        self._folder = self._root / secrets.token_hex(6)
        with suppress(OSError):
            self._root.mkdir(exist_ok=True)
        self._lock = _lock_of(self._folder)
        self._lock.tryLock(0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        self.left_by_a_crash: list[Path] = []  # as `abandoned` last saw it
        document.changed.connect(self._schedule)

    def abandoned(self) -> list[Path]:
        """Copies of windows that are no longer running, newest first."""
        found = []
        for path in self._root.glob(f"*/*{SUFFIX}"):
            if (lock := _lock_of(path.parent)).tryLock(0):
                found.append(path)
                lock.unlock()
        self.left_by_a_crash = sorted(found, key=lambda path: -path.stat().st_mtime)
        return self.left_by_a_crash

    def adopt(self, path: Path) -> None:
        """The recovered copy becomes this window's own, so that a second crash loses nothing either."""
        with suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            path.replace(self._folder / path.name)
            discard(path.parent)
        self.abandoned()

    def save_now(self) -> None:
        if self._jobs.busy:
            self._timer.start()
            return
        project, folder = self._document.project, self._folder
        path = folder / f"{safe_name(self._document.title)}{SUFFIX}"
        if not project or not self._document.modified:
            discard(folder)
            return

        def write(_: object) -> None:
            folder.mkdir(exist_ok=True)
            save_project(project, path)
            for older in set(folder.iterdir()) - {path}:
                older.unlink()

        def note(error: Exception) -> None:
            log_unexpected(error)  # a full disk must not interrupt the user every few seconds

        self._jobs.start(write, lambda _: None, note)

    def close(self) -> None:
        self._timer.stop()
        self._jobs.shutdown()
        discard(self._folder)
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()


def discard(folder: Path) -> None:
    with suppress(OSError):
        for path in folder.iterdir():
            path.unlink()
        folder.rmdir()


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock
