"""What is remembered between runs."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from engine.support.user_folder import user_folder
from gui.widgets.theme import CHOICES

_MAX_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        choice = str(self._store.value("theme"))
        return choice if choice in CHOICES else "system"

    @theme.setter
    def theme(self, choice: str) -> None:
        self._store.setValue("theme", choice)

    @property
    def geometry(self) -> QByteArray:
        saved = self._store.value("geometry")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, saved: QByteArray) -> None:
        self._store.setValue("geometry", saved)
        self._store.sync()

    @property
    def folder(self) -> Path:
        """Where the last file was opened or saved."""
        return Path(str(self._store.value("folder") or Path.home()))

    @folder.setter
    def folder(self, folder: Path) -> None:
        self._store.setValue("folder", str(folder.absolute()))

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in str(self._store.value("recent") or "").split("\n") if line]

    def remember(self, path: Path) -> None:
        self.folder = path.parent
        recent = list(dict.fromkeys([path.absolute(), *self.recent]))[:_MAX_RECENT]
        self._store.setValue("recent", "\n".join(map(str, recent)))
