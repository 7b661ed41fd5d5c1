"""Step 1: open a file, a recent project or an example."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from engine.about import NAME
from gui.pages.page import Page, Workspace
from gui.state.examples import EXAMPLES, Example
from gui.state.recovery import discard
from gui.widgets.basics import Banner, Card, Column, button, caption, clear, heading, label, link, row

_EXAMPLES_ACROSS = 3
_RECENT_SHOWN = 5


class StartPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        files = workspace.files
        self.recover = button("Recover", "Open the work as it was last saved by itself.", self._recover)
        self.discard = button("Discard", "Delete that copy.", self._discard)
        self.recovery = Banner("caution", self.recover, self.discard)
        self._listed: list[Path] | None = None

        self.open = button("Open a file…", "Several files are joined on their dates.", files.choose_and_open, "primary")
        paste = button("Paste from Excel", "Use a block of cells that you have copied, with its headings.", files.paste)
        texts = (
            heading("Drop a spreadsheet here"),
            caption(
                "Excel, CSV and other text, OpenDocument, Stata, EViews, gretl, SPSS, SAS or R files, zipped or not, "
                "just as you downloaded them"
            ),
        )
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        drop = Card(*texts, look="drop")
        buttons = row(self.open, paste, stretch=None)
        buttons.insertStretch(0)
        drop.body.addSpacing(4)
        drop.body.addLayout(buttons)
        drop.body.setContentsMargins(14, 22, 14, 22)

        self.examples = {
            example.title: link(example.title, "Open this example.", partial(files.open_example, example))
            for example in EXAMPLES
        }
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        recent = Card(heading("Recent"))
        recent.body.addLayout(self._recent)
        recent.body.addStretch()
        cards = QWidget()
        grid = QGridLayout(cards)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(10)
        examples = [self._card(example) for example in EXAMPLES]
        examples.insert(_EXAMPLES_ACROSS - 1, recent)  # in the first row, in sight on a small screen
        for position, card in enumerate(examples):
            grid.addWidget(card, *divmod(position, _EXAMPLES_ACROSS))
            grid.setColumnStretch(position % _EXAMPLES_ACROSS, 1)

        column = Column(
            label(NAME, size=2.0, bold=True),
            label(
                "How far did an event move one series against the others, and did their long-run relation change? "
                "Open your data, mark the date, and run the tests.",
                size=1.1,
            ),
            self.recovery,
            drop,
        )
        column.body.addSpacing(4)
        column.body.addLayout(
            row(heading("Or try an example"), link("Read the ten-minute guide", "", workspace.show_help))
        )
        column.body.addWidget(cards)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(32, 14, 26, 0)
        layout.addWidget(column)

    def refresh(self) -> None:
        files = self.workspace.files
        abandoned = files.recovery.abandoned()
        self.recovery.say(_offer(abandoned[0]) if abandoned else "")
        if (recent := files.preferences.recent[:_RECENT_SHOWN]) != self._listed:
            self._listed = recent
            clear(self._recent)
            for path in recent:
                name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 230)
                self._recent.addWidget(link(name, str(path), partial(files.open, [path])))
            if not recent:
                self._recent.addWidget(caption("Files and projects that you open will be listed here."))

    def _card(self, example: Example) -> Card:
        title = self.examples[example.title]
        title.setFont(heading().font())
        date = f"Intervention: {example.settings.date}. " if example.settings.date else ""
        card = Card(title, label(example.look_for), caption(date + example.source))
        card.body.addStretch()
        return card

    def _recover(self) -> None:
        self.workspace.files.recover(self.workspace.files.recovery.left_by_a_crash[0])

    def _discard(self) -> None:
        discard(self.workspace.files.recovery.left_by_a_crash[0].parent)
        self.refresh()


def _offer(copy: Path) -> str:
    when = datetime.fromtimestamp(copy.stat().st_mtime)
    return f"{NAME} did not close normally. Your unsaved work on {copy.stem}, of {when:%Y-%m-%d %H:%M}, was kept."
