"""Every question and message that blocks the window. Their text is always plain, since it may quote the user's."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from engine.about import NAME
from engine.support.direction import isolated


def ask(parent: QWidget, text: str, details: str, answers: Sequence[str], icon: QMessageBox.Icon | None = None) -> str:
    """The answer that was chosen. The last is given by Escape. The first is the default, except in a warning."""
    message = isolated("\n\n".join(filter(None, [text, details])))
    box = QMessageBox(icon or QMessageBox.Icon.Question, NAME, message, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    roles = [*[QMessageBox.ButtonRole.AcceptRole] * (len(answers) - 1), QMessageBox.ButtonRole.RejectRole]
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[-1 if icon == QMessageBox.Icon.Warning else 0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next((answer for answer, each in zip(answers, buttons, strict=True) if each is box.clickedButton()), None)
    box.deleteLater()
    return chosen or answers[-1]


def confirm_loss(parent: QWidget, text: str, details: str, go_on: str, keep: str = "Cancel") -> bool:
    """A question that a stray Return answers safely."""
    return ask(parent, text, details, [go_on, keep], QMessageBox.Icon.Warning) == go_on


def tell(parent: QWidget, text: str, details: str = "") -> None:
    ask(parent, text, details, ["OK"], QMessageBox.Icon.Information)


def files_to_open(parent: QWidget, folder: Path, suffixes: Sequence[str]) -> list[Path]:
    kinds = f"Data and projects ({' '.join('*' + suffix for suffix in suffixes)});;All files (*)"
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, "Open", str(folder), kinds)[0]]


def file_to_save(
    parent: QWidget, title: str, suggestion: Path, kinds: Sequence[tuple[str, str]]
) -> tuple[Path, str] | None:
    """`kinds` are suffixes with their descriptions. Returns a name that ends in one, and the description chosen."""
    filters = {f"{description} (*{suffix})": (suffix, description) for suffix, description in kinds}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    suffix, description = filters.get(chosen, kinds[0])
    if not name or Path(name).suffix.lower() in dict(kinds):
        return (Path(name), description) if name else None
    path = Path(name + suffix)
    # The system's dialog has not asked about this name, since it never saw it.
    exists = os.path.exists(path)  # noqa: PTH110 (Path.exists raises for a name that is too long)
    if exists and not confirm_loss(parent, f"{path.name} already exists. Replace it?", "", "Replace"):
        return None
    return path, description


def safe_name(title: str) -> str:
    """A title as a file name that every system accepts."""
    return "".join(" " if mark in '<>:"/\\|?*' or mark < " " else mark for mark in title).strip(" .")[:80] or NAME


def open_outside(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
