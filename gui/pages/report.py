"""Step 5: the verdicts in plain words, the warnings, and the export."""

from PySide6.QtWidgets import QApplication, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from engine.analysis.results import Results
from engine.report.cautions import cautions
from engine.report.methods import methods_paragraph, references
from engine.report.result_tables import paths_table, tests_table
from engine.report.sample_tables import settings_table, sides_sentence
from engine.report.verdicts import Verdict, headline, sensitivity_sentence, verdicts
from engine.support.wording import listed
from gui.pages.page import STALE, Page, Workspace
from gui.widgets import dialogs
from gui.widgets.basics import Banner, Bullets, Card, Column, Fold, button, caption, clear, heading, label, link, row
from gui.widgets.tables import TableStack


class ReportPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.empty, self.stale = Banner("note"), Banner("caution")
        self.exported = Banner("note", button("Open it", "", self._open_workbook))
        self.headline, self._about, self._robustness = label(size=1.35, bold=True), caption(), label()
        self.check = link("Check whether it holds with other settings", "", workspace.run_sensitivity)
        self._verdicts = QGridLayout()
        self._verdicts.setSpacing(10)
        self.warnings = Bullets("Warnings", "caution")
        self.methods = label()
        methods = Card()
        self.copy_methods = link(
            "Copy",
            "Copy the paragraph and its references.",
            lambda: QApplication.clipboard().setText(self.methods.text()),
        )
        methods.body.addLayout(row(heading("Methods, for a paper"), self.copy_methods))
        methods.body.addWidget(self.methods)
        self.tests, self.details = TableStack(), TableStack()

        self.content = QWidget()
        body = QVBoxLayout(self.content)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(10)
        body.addWidget(Card(self.headline, self._about, self._robustness, self.check))
        body.addLayout(self._verdicts)
        for widget in (self.warnings, self.tests, methods, Fold("Settings and paths, as tables", self.details)):
            body.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 4, 10, 0)
        layout.addWidget(
            Column(label("Report", size=1.45, bold=True), self.empty, self.stale, self.exported, self.content)
        )

    def refresh(self) -> None:
        results, current, running = self.document.results, self.document.current_results, self.computations.running
        waiting = "The tests are running." if running else "There are no results yet. Press Run the tests, below."
        self.empty.say("" if results else self.computations.problem or waiting)
        self.stale.say(STALE if results and not current else "")
        exported = self.workspace.files.exported
        self.exported.say(f"The workbook is saved as {exported}." if exported else "")
        self.content.setVisible(results is not None)
        self.content.setEnabled(current is not None)
        self.check.setEnabled(not running)
        if results:
            self.draw(self._draw, results)

    def _draw(self, results: Results) -> None:
        sample = results.sample
        self.headline.setText(headline(results))
        self._about.setText(f"{listed(sample.labels)}. {sides_sentence(sample)}")
        self._robustness.setText(sensitivity_sentence(results))
        self._robustness.setVisible(results.sensitivity is not None)
        self.check.setVisible(results.sensitivity is None)
        clear(self._verdicts)
        for position, verdict in enumerate(verdicts(results)):
            self._verdicts.addWidget(_card(verdict), *divmod(position, 2))
            self._verdicts.setColumnStretch(position % 2, 1)
        self.warnings.say(cautions(results))
        self.methods.setText(f"{methods_paragraph(results)}\n\n" + "\n".join(references(results)))
        self.tests.show_tables([tests_table(results)])
        self.details.show_tables([settings_table(results), paths_table(results)])

    def _open_workbook(self) -> None:
        if path := self.workspace.files.exported:
            dialogs.open_outside(path)


def _card(verdict: Verdict) -> Card:
    answer = label(verdict.answer, "found" if verdict.found else "", size=1.12, bold=True)
    card = Card(label(verdict.question, "muted"), answer, label(verdict.explanation))
    if verdict.paper:
        card.body.addWidget(caption(verdict.paper))
    card.body.addStretch()
    return card
