"""The size-and-power study, under Tools. Finished samples are kept on disk, so it resumes even after a restart."""

from collections.abc import Container
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QProgressBar

from engine.about import VERSION
from engine.inference.runner import usable_cores
from engine.report.elements.formats import duration
from engine.settings import MAX_DRAWS, MAX_SEED, MIN_DRAWS
from engine.simulation.cell import MAX_SAMPLES
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.plan import PAPER_BANDWIDTHS, Plan
from engine.simulation.scenarios import SCENARIOS
from engine.simulation.study import Study, run_study
from engine.simulation.suites import SUITES
from engine.simulation.summary import scenario_tables, suite_tables, write_study
from engine.simulation.trial import trial_seconds
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress
from engine.support.user_folder import user_folder
from gui.pages.page import Page, Workspace
from gui.state.jobs import JobRunner
from gui.widgets import dialogs
from gui.widgets.basics import (
    Banner,
    Card,
    Column,
    Fold,
    button,
    caption,
    commit_typing,
    heading,
    label,
    link,
    row,
    tooltip,
)
from gui.widgets.numbers import Number
from gui.widgets.tables import TableCard, TableStack

_WORKBOOK = {".xlsx": "Excel workbook"}
_TUNINGS = {"automatic": "Automatic, as in an analysis", "paper": "The paper's, with blocks of 50"}


class SimulationPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.study: Study | None = None
        self.jobs = JobRunner(self)
        self._progress: Progress | None = None
        self._path = user_folder() / f"simulation-{VERSION}.jsonl"
        self.scenarios = self._boxes({name: each.title for name, each in SCENARIOS.items()}, ("1", "2", "3"))
        self.suites = self._boxes({name: suite.title for name, suite in SUITES.items()}, ())
        self.sizes = self._boxes({size: f"N = {size:,}" for size in PAPER_BANDWIDTHS}, (200, 500))
        self.tunings = self._boxes(_TUNINGS, ("automatic",))
        self.refused_number = Banner("refusal")
        self.samples = self._number(
            Number(1, MAX_SAMPLES, step=100),
            200,
            "Artificial samples for each design and size. 1,000 give an error of 0.007 near 5%.",
        )
        self.draws = self._number(
            Number(MIN_DRAWS, MAX_DRAWS, step=100), Plan.draws, "Bootstrap draws for each test. The paper uses 2,000."
        )
        self.seed = self._number(Number(0, MAX_SEED), Plan.seed, "The same seed gives the same samples.")
        self.start = button(
            "Start or resume", "Samples that are already finished are not run again.", self._start, "primary"
        )
        self.stop = button("Cancel", "Stop, and keep the finished samples.", self.cancel)
        self.export = button("Export…", "Write the tables to an Excel workbook.", self._export)
        self.forget = link("Forget finished samples", "Delete the samples that are kept for resuming.", self._forget)
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.status, self.problem = Banner("note", self.bar, self.start, self.stop, self.export), Banner("refusal")
        self.bar.setFixedWidth(140)
        self.tables = [TableCard(fill=True) for _ in range(3)]
        self.suite_tables = TableStack()
        counts = Card(heading("Length after the intervention"), *self.sizes.values())
        counts.body.addLayout(row(label("Samples"), self.samples))
        advanced = Card(label("Bandwidths"), *self.tunings.values(), look="")
        advanced.body.setContentsMargins(0, 0, 0, 0)
        for title, box in (("Draws", self.draws), ("Seed", self.seed)):
            advanced.body.addLayout(row(label(title), box))
        advanced.body.addWidget(self.forget)
        self._plan_cards = [
            Card(heading("Designs for the tests"), *self.scenarios.values()),
            Card(heading("With every choice automatic"), *self.suites.values()),
            counts,
            Card(Fold("Advanced", advanced)),
        ]
        titles = "Rejection rates", "With errors and the paper's figures", "Estimation"
        self.lay_out(
            "Simulation study",
            [caption("How often each test rejects on artificial data, where the truth is known."), *self._plan_cards],
            [self.status, self.refused_number, self.problem],
            {title: Column(table, fill=True) for title, table in zip(titles, self.tables, strict=True)}
            | {"Automatic designs": Column(self.suite_tables)},
        )

    @property
    def busy(self) -> bool:
        return self.jobs.busy

    def plan(self) -> Plan:
        scenarios, sizes, tunings = (
            tuple(key for key, box in boxes.items() if box.isChecked())
            for boxes in (self.scenarios, self.sizes, self.tunings)
        )
        samples, draws, seed = (int(box.number()) for box in (self.samples, self.draws, self.seed))
        designs = tuple(
            design for name, box in self.suites.items() if box.isChecked() for design in SUITES[name].titles
        )
        return Plan(
            scenarios=scenarios, designs=designs, sizes=sizes, tunings=tunings, samples=samples, draws=draws, seed=seed
        )

    def refresh(self) -> None:
        running = self.jobs.busy
        for widget in (self.stop, self.bar):
            widget.setVisible(running)
        self.start.setVisible(not running)
        for card in self._plan_cards:
            card.setEnabled(not running)
        self.export.setEnabled(self.study is not None)
        self.bar.setValue(round(1000 * self._progress.fraction) if self._progress else 0)
        self.status.say(self._status())
        self.draw(self._draw, self.study)

    def shutdown(self) -> None:
        self.jobs.shutdown()

    def _status(self) -> str:
        self.start.setEnabled(True)
        if self.jobs.busy:
            left = self._progress.seconds_left if self._progress else None
            return "Starting…" if left is None else f"Simulating, about {duration(left)} left."
        try:
            plan = self.plan()
        except InputError as error:
            self.start.setEnabled(False)
            return str(error)
        done = self.study.trials if self.study else {}
        seconds = sum(trial_seconds(cell) * max(0, plan.samples - len(done.get(cell, ()))) for cell in plan.cells)
        return f"This will take up to about {duration(seconds / usable_cores())}." if seconds else "Finished."

    def _draw(self, study: Study | None) -> None:
        study = study or Study(Plan(), {})
        for card, table in zip(self.tables, scenario_tables(study).values(), strict=True):
            card.show_table(table)
        self.suite_tables.show_tables(list(suite_tables(study).values()))

    def _boxes(self, titles: dict[Any, str], ticked: Container[object]) -> dict[Any, QCheckBox]:
        boxes = {key: QCheckBox(title) for key, title in titles.items()}
        for key, box in boxes.items():
            box.setChecked(key in ticked)
            box.toggled.connect(self.refresh)
        return boxes

    def _number(self, box: Number, value: int, tip: str) -> Number:
        box.show_number(value)
        box.setToolTip(tooltip(tip))
        box.entered.connect(lambda: self.refused_number.say(""))
        box.entered.connect(self.refresh)
        box.refused.connect(self.refused_number.say)
        return box

    def _start(self) -> None:
        commit_typing(self.window())  # on macOS a button does not take the focus
        plan, path = self.plan(), self._path

        def work(monitor: Monitor) -> Study:
            return run_study(plan, Checkpoint(path), monitor)

        def advance(progress: Progress) -> None:
            self._progress = replace(progress, partial=None)
            self._show(progress.partial if isinstance(progress.partial, Study) else self.study)

        self.problem.say("")
        self._progress = None
        self.jobs.start(work, self._show, self._refuse, advance)
        self.refresh()

    def _show(self, study: Study | None) -> None:
        self.study = study
        self.refresh()

    def _refuse(self, error: Exception) -> None:
        self.refresh()
        if isinstance(error, InputError):
            self.problem.say(str(error))
        else:
            self.computations.failed.emit(error)

    def cancel(self) -> None:
        self.jobs.cancel()
        self.refresh()

    def _forget(self) -> None:
        if dialogs.ask(self, "Delete the finished samples of every study?", "", ["Delete", "Cancel"]) == "Delete":
            try:
                self._path.unlink(missing_ok=True)
            except OSError:
                dialogs.tell(self, "The samples were not deleted.", "Stop any study in another window, and try again.")
            else:
                self._show(None)

    def _export(self) -> None:
        if self.study and (
            path := self.workspace.files.choose_target("Export the study", "Simulation study", _WORKBOOK)
        ):
            try:
                write_study(self.study, path)
            except InputError as error:
                dialogs.tell(self, "The workbook was not written.", str(error))
