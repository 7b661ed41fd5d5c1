"""Step 5: one sentence, one picture and one table; then the tests, the warnings and the methods."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from engine.analysis.results import Results
from engine.analysis.run import ASSUME_A_RELATION
from engine.report.contents import doubts, further_warnings, methods_paragraphs, references, report_of, weights_offer
from engine.report.elements.equations import spread_equations
from engine.report.headline import details, headline, statement
from engine.report.opening import about_the_data, opening_figures, opening_table
from engine.report.topics.dating.changes import changes_table
from engine.report.topics.tests.tables import tests_table
from engine.report.topics.tests.verdicts import Verdict, detail_verdicts, paper_verdicts, sensitivity_sentence
from engine.support.notices import DOUBTS_IN_VIEW, Notice
from gui.charts.gallery import FigureGallery
from gui.pages.page import STALE, Page, Workspace
from gui.widgets import dialogs
from gui.widgets.basics import Banner, Card, Column, Fold, button, caption, clear, heading, label, link, row
from gui.widgets.notices import NoticeBanner, NoticeList, Warnings
from gui.widgets.options import Choice
from gui.widgets.tables import TableCard, TableStack

_EARLIER = "These results were saved by an earlier version, which did not say what changed or by how much."
_TABLE_SHARE = 0.54  # of the page's width, at most
_SHORT_TABLE, _FACTS_BESIDE = 6, 3  # a table of so few rows leaves room for so many facts
_LOWEST = 260  # of the picture and the table
_LINES, _LINES_FOR_PANELS = 27, 36  # the most that they take, in lines of text

_ASSUME = Notice(
    "If theory says that there is a relation, you can assume it and see its estimates.", remedy=ASSUME_A_RELATION
)


class ReportPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.empty, self.stale = NoticeBanner("note", workspace.apply_and_run), Banner("caution")
        self.renew = button(
            "Compute the answer", "Run the same settings again. The tests keep their numbers.", workspace.run
        )
        self.earlier = Banner("note", self.renew)
        self.exported = Banner("note", button("Open it", "", self._open_exported))
        self.headline, self.rest_of_headline = label(size=1.25, bold=True), label(size=1.12)
        self.doubts, self._about = NoticeList(workspace.apply_and_run, "doubt"), caption()
        self.copy_headline = link("Copy", "Copy the headline.", self._copy_headline)
        self.picture = FigureGallery(workspace.files.choose_target, panel_height=60)
        self.picture.fill()
        self._answer, self._evidence = Card(self.rest_of_headline, self.doubts), QWidget()
        self._answer.body.insertLayout(0, row(self.headline, self.copy_headline))
        self.estimates, self.facts = TableCard(), label(size=0.95)
        self.weights, self.offer = (NoticeBanner("note", workspace.apply_and_run) for _ in range(2))
        self.warnings = Warnings(workspace.apply_and_run, "Further warnings")
        self._paper, self._detail = QGridLayout(), QGridLayout()
        self._robustness = label()
        self.check = link("Check whether it holds with other settings", "", workspace.run_sensitivity)
        self.tests, self.details, self.methods = TableStack(), TableStack(), label()
        self.sheet = Choice()
        self.sheet.setAccessibleName("Tables shown")
        self.sheet.activated.connect(self.refresh)
        self.details_fold = Fold("Every table of the report", Card(self.sheet, self.details, look=""))
        self.details_fold.toggle.toggled.connect(self.refresh)
        self.copy_methods = link(
            "Copy",
            "Copy the paragraph and its references.",
            lambda: QApplication.clipboard().setText(self.methods.text()),
        )
        self._shown: Results | None = None
        self.content = QWidget()
        self._arrange(QVBoxLayout(self.content))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 4, 10, 0)
        self.column = Column(self.empty, self.stale, self.earlier, self.exported, self.content)
        layout.addWidget(self.column)
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit_first_screen)
        for watched in (self.column.viewport(), self.content, self._answer):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Move or (event.type() == QEvent.Type.Resize and watched is not self.content):
            self._fitting.start()
        return False

    def _fit_first_screen(self) -> None:
        """The picture and the table take the room that the sentence leaves, whatever the font and the names."""
        view = self.column.viewport()
        room = view.height() - self.content.y() - self._answer.heightForWidth(self.content.width()) - 16
        rows = len(self.estimates.table.rows) if self.estimates.table else 0
        lines = _LINES_FOR_PANELS if len(self.picture.plots) > 1 or rows > 11 else _LINES
        height = max(_LOWEST, min(room, lines * self.fontMetrics().height()))
        self._evidence.setFixedHeight(height)
        widest = min(round(_TABLE_SHARE * view.width()), view.width() - self.picture.minimumSizeHint().width() - 18)
        self.estimates.fit_beside(widest, height)

    def _arrange(self, body: QVBoxLayout) -> None:
        evidence, detail, methods = row(self.picture, self.estimates), QWidget(), Card()
        detail.setLayout(self._detail)
        self._evidence.setLayout(evidence)
        for layout in (body, evidence, self._paper, self._detail):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(10)
        self.estimates.body.addSpacing(4)
        self.estimates.body.addWidget(self.facts)
        self.estimates.body.addStretch(1)
        methods.body.addLayout(row(heading("Methods, for a paper"), self.copy_methods))
        methods.body.addWidget(self.methods)
        body.addWidget(self._answer)
        body.addWidget(self._evidence)
        body.addWidget(self._about)
        body.addWidget(self.weights)
        body.addWidget(self.offer)
        body.addWidget(self.warnings)
        body.addLayout(self._paper)
        for widget in (
            self.tests,
            Fold("What each narrower test says", detail),
            Card(self._robustness, self.check),
            methods,
            self.details_fold,
        ):
            body.addWidget(widget)

    def refresh(self) -> None:
        computations, current = self.computations, self.document.current_results
        live = computations.live if computations.live and computations.live.effect else None
        # Results that are about to be replaced are not drawn first.
        results = self._shown = live or (current if computations.running_as_set else self.document.results)
        self.empty.show_notice(None if results else computations.problem)
        if not (results or computations.problem):
            self.empty.say(
                "The tests are running."
                if computations.running
                else "There are no results yet. Press Run the tests, below."
            )
        up_to_date = results is not None and results.settings == self.document.settings
        self.stale.say(STALE if results and not (up_to_date or computations.running_as_set) else "")
        self.earlier.say(_EARLIER if current and current.earlier_verdict and not computations.running else "")
        exported = self.workspace.files.exported
        self.exported.say(f"The report is saved as {exported}." if exported else "")
        self.content.setVisible(results is not None)
        self.content.setEnabled(up_to_date)
        self.check.setEnabled(not computations.running)
        if results:
            self.draw(self._draw_answer, results.effect or results, results.answer)
            self.draw(self._draw_doubts, results.baseline, results.answer, results.dating, results.fragility)
            self.draw(self._draw_tests, results)
            self.draw(self._draw_rest, None if live else results)
            if self.details_fold.toggle.isChecked():
                self.draw(self._draw_details, None if live else results, self.sheet.currentIndex())

    def _draw_answer(self, *_: object) -> None:
        results = self._shown
        assert results
        sample, told = results.sample, statement(results)
        table, facts = opening_table(results), details(results)
        beside = _FACTS_BESIDE if len(table.rows) <= _SHORT_TABLE else 0
        about = [*facts[beside:], *spread_equations(sample, results.baseline)[:1], about_the_data(results)]
        texts = told.lead, told.rest, "\n\n".join(facts[:beside]), " ".join(about)
        for widget, text in zip((self.headline, self.rest_of_headline, self.facts, self._about), texts, strict=True):
            widget.setText(text)
            widget.setVisible(bool(text))
        self.picture.show_figures(opening_figures(results))
        self.estimates.show_table(table)
        self._fit_first_screen()

    def _draw_doubts(self, *_: object) -> None:
        results = self._shown
        assert results
        self.doubts.show_notices(doubts(results)[:DOUBTS_IN_VIEW] if results.answer else [])
        self.weights.show_notice(weights_offer(results))
        self.offer.show_notice(_ASSUME if results.unrelated else None)

    def _copy_headline(self) -> None:
        if self._shown:
            QApplication.clipboard().setText(headline(self._shown))

    def _draw_tests(self, results: Results) -> None:
        changes = changes_table(results.sample, results.dating) if results.dating else None
        self.tests.show_tables([*filter(None, [changes]), tests_table(results)])

    def _draw_rest(self, results: Results | None) -> None:
        """Only once the run is over."""
        self.warnings.show_notices(further_warnings(results) if results else [])
        for grid, verdicts in ((self._paper, paper_verdicts), (self._detail, detail_verdicts)):
            clear(grid)
            for position, verdict in enumerate(verdicts(results) if results else ()):
                grid.addWidget(_card(verdict), *divmod(position, 2))
                grid.setColumnStretch(position % 2, 1)
        self._robustness.setText(sensitivity_sentence(results) if results else "")
        self._robustness.setVisible(bool(self._robustness.text()))
        self.check.setVisible(not self._robustness.text())
        self.methods.setText(
            "\n\n".join([*methods_paragraphs(results), "\n".join(references(results))]) if results else ""
        )

    def _draw_details(self, results: Results | None, _: int) -> None:
        if not results:
            self.details.show_tables([])
            return
        report, chosen = report_of(results), self.sheet.currentText()
        titles = [title for title in report.sheets if next(report.tables(title), None)]
        self.sheet.clear()
        self.sheet.addItems(titles)
        self.sheet.setCurrentText(chosen or "Estimates")
        self.details.show_tables(list(report.tables(self.sheet.currentText())))

    def _open_exported(self) -> None:
        if path := self.workspace.files.exported:
            dialogs.open_outside(path)


def _card(verdict: Verdict) -> Card:
    answer = label(verdict.answer, "found" if verdict.found else "", size=1.12, bold=True)
    card = Card(label(f"{verdict.title}. {verdict.question}", "muted"), answer, label(verdict.explanation))
    card.body.addStretch()
    return card
