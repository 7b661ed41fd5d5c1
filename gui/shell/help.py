"""The offline guide: the pages of docs/, shown in a window."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

from engine.about import NAME
from gui.widgets import theme
from resources import HELP

PAGES = {
    "guide.md": "Guide",
    "glossary.md": "Glossary",
    "importing.md": "Files and series",
    "reports.md": "Reports and copying",
    "effect.md": "The effect",
    "answer.md": "Did the relation change?",
    "method.md": "The model and its tests",
    "paths.md": "Paths and responses",
    "dating.md": "When did it change?",
    "comparing.md": "Comparing many",
    "classical.md": "Classical tests",
    "validation.md": "How well it works",
    "command-line.md": "Command line",
}


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"{NAME} guide")
        self.resize(980, 660)
        self.contents = QListWidget()
        self.contents.setObjectName("sidebar")
        self.contents.ensurePolished()  # or its rows are laid out without the padding of the theme
        self.contents.addItems(list(PAGES.values()))
        self.contents.setFixedWidth(190)
        self.text = QTextBrowser(openLinks=False)
        self.search = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 8, 0)
        grid.addWidget(self.contents, 0, 0, 2, 1)
        grid.addWidget(self.text, 0, 1)
        grid.addWidget(self.search, 1, 1)
        self.contents.currentRowChanged.connect(lambda row: self.show_page(list(PAGES)[row]) if row >= 0 else None)
        self.text.anchorClicked.connect(self._follow)
        self.search.returnPressed.connect(self._find_next)
        self.contents.setCurrentRow(0)

    def show_page(self, name: str) -> None:
        self.text.setMarkdown((HELP / name).read_text(encoding="utf-8"))
        _polish(self.text.document())
        self.text.moveCursor(QTextCursor.MoveOperation.Start)

    def _follow(self, link: QUrl) -> None:
        """Only to other pages of the help: the product uses no network."""
        if link.path() in PAGES:
            self.contents.setCurrentRow(list(PAGES).index(link.path()))
        elif link.isRelative() and re.fullmatch(r"[\w-]+\.md", link.path()) and (HELP / link.path()).is_file():
            self.contents.setCurrentRow(-1)
            self.show_page(link.path())

    def _find_next(self) -> None:
        if not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())


def _polish(document: QTextDocument) -> None:
    """Qt sets Markdown tightly, and its tables with heavy borders."""
    document.setDocumentMargin(22)
    block = document.begin()
    while block.isValid():
        cursor, spacing = QTextCursor(block), block.blockFormat()
        if not cursor.currentTable() and not spacing.nonBreakableLines():
            spacing.setTopMargin(18 if spacing.headingLevel() > 1 else 4)
            spacing.setBottomMargin(6)
            cursor.setBlockFormat(spacing)
        block = block.next()
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            rules = table.format()
            rules.setCellPadding(5)
            rules.setBorderCollapse(True)
            rules.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            rules.setBorderBrush(QColor(theme.current().border))
            table.setFormat(rules)
