"""Everything that is computed from the document: previews that follow each change, and runs that the user starts."""

import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from engine.analysis.results import Results
from engine.analysis.run import Prepared, examine_baseline, precompute, prepare, run_analysis
from engine.analysis.run_time import LONG_JOB_SECONDS, RunTime, run_time
from engine.analysis.sensitivity import with_sensitivity
from engine.data.sample import Sample, select_rows
from engine.data.table import Table
from engine.diagnostics.baseline import Baseline
from engine.inference.smoothing import SMOOTHING_SETTINGS
from engine.report.elements.formats import duration
from engine.settings import Settings
from engine.support.errors import OUT_OF_MEMORY, InputError
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice, Severity
from gui.state.comparer import Comparer
from gui.state.document import Document
from gui.state.jobs import JobRunner

LONG_PREVIEW_SECONDS = 5  # a longer one is left to the run, which would otherwise repeat it
_SECONDS_TO_PRECOMPUTE = 20  # of a longer run, nothing is done unasked
_REST = 250  # milliseconds without a change
_AFTER_THE_BASELINE = ("affected", "until", "units", "method", "bands", "band_coverage", *SMOOTHING_SETTINGS)


class Computations(QObject):
    changed = Signal()
    failed = Signal(object)  # an error that nobody expected

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self._previewer, self._examiner, self._runner = (JobRunner(self) for _ in range(3))
        self._loader, self._ahead, self._rested = JobRunner(self), JobRunner(self), QTimer(self)
        self._rested.setSingleShot(True)
        self._rested.timeout.connect(self._precompute)
        self._postponed = QTimer(self)
        self._postponed.setSingleShot(True)
        self._postponed.timeout.connect(self._update_preview)
        self.preview_may_wait: Callable[[], bool] = lambda: False  # while something else must follow each change
        self.comparer = Comparer(document, self.explain, self)
        self.comparer.changed.connect(self.changed)
        self._forget()
        document.opened.connect(self._forget)
        document.renamed.connect(self._start_again)
        document.changed.connect(self._follow)

    def _forget(self) -> None:
        for jobs in (self._previewer, self._examiner, self._runner, self._ahead):
            jobs.cancel()
        self._prepared: Prepared | None = None
        self.sample: Sample | None = None  # its split is 0 until the date is valid
        self.sample_problem: Notice | None = None
        self.preview: Results | None = None  # it may lag behind the settings for a moment
        self.preview_problem: Notice | None = None
        self.examined: tuple[Sample, Settings, Baseline] | None = None
        self.baseline_problem: Notice | None = None
        self.run_time: RunTime | None = None  # known as soon as there is a sample with a date
        self.live: Results | None = None
        self.progress: Progress | None = None
        self.notice = ""  # how the last run ended, if not with results
        self._followed: Settings | None = None
        self._previewed: Settings | None = None
        self._examining: Settings | None = None
        self._run: object = None
        self._run_settings: Settings | None = None
        self._repeat: Callable[[], None] = self.run

    def _start_again(self) -> None:
        """What is under way would arrive with the old names."""
        repeat = self._repeat if self.running else None
        self._forget()
        if repeat:
            self._follow()
            repeat()

    @property
    def running(self) -> bool:
        return self._runner.busy

    @property
    def running_as_set(self) -> bool:
        """Whether a run is under way, and no setting has changed since it began."""
        return self.running and self._run_settings == self.document.settings

    @property
    def run_under_way(self) -> object:
        """Tells one run from another. None if there is none."""
        return self._run if self.running else None

    @property
    def is_large(self) -> bool:
        """Whether the problem is too large for a preview."""
        return self.run_time is not None and self.run_time.paths > LONG_PREVIEW_SECONDS

    @property
    def _one_at_a_time(self) -> bool:
        """Whether a run and a study of the baseline would need too much memory side by side."""
        return self.is_large or (self.run_time is not None and self.run_time.baseline > LONG_JOB_SECONDS)

    @property
    def no_preview(self) -> Notice | None:
        if not (self.run_time and self.is_large) or self.shown or self.running:
            return None
        return Notice(
            "This model is too large for a preview: the paths appear when you run the tests. "
            f"That will take about {duration(self.run_time.run)}.",
            "no preview",
        )

    @property
    def examining(self) -> bool:
        return self._examiner.busy

    @property
    def previewing(self) -> bool:
        return self._previewer.busy or self._postponed.isActive()

    @property
    def problem(self) -> Notice | None:
        """Why the analysis cannot run, as far as is known."""
        return self.sample_problem or self.preview_problem

    @property
    def shown(self) -> Results | None:
        """The paths to draw: of the run under way, of the finished one, or else of the preview."""
        has_paths = self.live and self.live.tests  # at first a run has the effect alone
        live = self.live if has_paths and self.live and self.live.settings == self.document.settings else None
        return live or self.document.current_results or (None if self.problem else self.preview)

    def warm_up(self) -> None:
        """Loads the slowest library while the user looks at the data, and not in the middle of the first run."""
        if "arch.unitroot" not in sys.modules:
            self._loader.start(lambda _: import_module("arch.unitroot"), lambda _: None, self.failed.emit)

    def run(self) -> None:
        if project := self.document.project:
            earlier, prepared, self._repeat = self.document.current_results, self._prepared_now, self.run
            self._start(lambda monitor: _run_again(project.table, project.settings, earlier, prepared, monitor))

    def run_sensitivity(self) -> None:
        """Runs the analysis first, if its results are not current."""
        project, results = self.document.project, self.document.current_results
        if project:
            table, settings, self._repeat = project.table, project.settings, self.run_sensitivity
            self._start(
                lambda monitor: with_sensitivity(table, results or run_analysis(table, settings, monitor), monitor)
            )

    def cancel(self) -> None:
        if self.running:
            self._runner.cancel()
            self._finish("Cancelled. Any earlier results are kept.")

    def examine(self) -> None:
        """Studies the baseline, unless that was done, or is being done, with the same settings."""
        project, sample, settings = self.document.project, self.sample, self.document.settings
        relevant = _for_the_baseline(settings)
        if self.running and self._one_at_a_time:  # the run checks the baseline too
            live = self.live if self.live and _for_the_baseline(self.live.settings) == relevant else None
            if live and not (self.examined and _for_the_baseline(self.examined[1]) == relevant):
                self.examined = live.sample, settings, live.baseline
            return
        if relevant == self._examining:
            return
        self._examining, self.baseline_problem = relevant, None
        self._examiner.cancel()
        results = self.document.results
        if results and _for_the_baseline(results.settings) == relevant:
            self.examined = results.sample, settings, results.baseline
        elif not (project and sample) or self.sample_problem:
            self.examined = None
        else:

            def show(baseline: object) -> None:
                assert isinstance(baseline, Baseline)
                self.examined = sample, settings, baseline
                self.changed.emit()

            def refuse(error: Exception) -> None:
                self.examined, self.baseline_problem = None, self.explain(error)
                self.changed.emit()

            self._examiner.start(
                lambda monitor: examine_baseline(project.table, sample, settings, monitor),
                show,
                refuse,
                lambda step: show(step.partial),
            )

    def shutdown(self) -> None:
        self._rested.stop()
        self._postponed.stop()
        runners = self._previewer, self._examiner, self._runner, self._loader, self._ahead, self.comparer.jobs
        for jobs in runners:
            jobs.cancel()
        for jobs in runners:
            jobs.shutdown()

    def _follow(self) -> None:
        project = self.document.project
        if project and project.settings != self._followed:
            self._followed, self.sample, self.sample_problem, self.notice = project.settings, None, None, ""
            self.run_time = None
            self._ahead.cancel()
            try:
                self.sample = select_rows(project.table, project.settings)
                self.sample = self.sample.split_at(project.settings.date)
                self.run_time = run_time(self.sample, project.settings)
            except InputError as error:
                self.sample_problem = error.notice
            self._request_preview()
        self.changed.emit()

    def _request_preview(self) -> None:
        if self.preview_may_wait():
            self._postponed.start(_REST)
        else:
            self._update_preview()

    def _update_preview(self) -> None:
        """A preview under way is left to finish, or nothing would be drawn during a drag."""
        project = self.document.project
        if self.is_large:
            self._previewer.cancel()
        if not project or self._previewer.busy or project.settings == self._previewed:
            return
        self._previewed = project.settings
        if self.sample_problem or self.document.current_results or self.is_large:
            self.preview, self.preview_problem = self.document.current_results, None
            return

        earlier = self._prepared

        def show(prepared: Prepared | None, problem: Notice | None = None) -> None:
            self._prepared, self.preview, self.preview_problem = prepared, prepared[0] if prepared else None, problem
            self._rested.start(_REST)
            self._update_preview()
            self.changed.emit()

        self._previewer.start(
            lambda monitor: prepare(project.table, project.settings, monitor, earlier),
            show,
            lambda error: show(None, self.explain(error)),
        )

    @property
    def _prepared_now(self) -> Prepared | None:
        return self._prepared if self._prepared and self._prepared[0].settings == self.document.settings else None

    def _precompute(self) -> None:
        """While the user reaches for Run. An error is left for the run to meet and explain."""
        prepared, short = self._prepared_now, self.run_time and self.run_time.run < _SECONDS_TO_PRECOMPUTE
        if prepared and short and not (self.running or self.document.current_results):
            self._ahead.start(lambda monitor: precompute(prepared, monitor), lambda _: None, lambda _: None)

    def _start(self, work: Callable[[Monitor], Results]) -> None:
        def keep(results: Results) -> None:
            self.live = self.progress = None
            self.document.set_results(results)

        def advance(progress: Progress) -> None:
            self.progress, self.live = (
                progress,
                progress.partial if isinstance(progress.partial, Results) else self.live,
            )
            self.changed.emit()

        self._ahead.cancel()  # what it has finished is kept
        if self._previewer.busy:  # the run does the same, and the two would only slow each other
            self._previewer.cancel()
            self._previewed = None
        if self._one_at_a_time:
            self._examiner.cancel()
            self._examining = None
        left = self.run_time.run if self.run_time and self.is_large else None
        self.progress, self.notice, self._run = Progress("Estimating", seconds_left=left), "", work
        self._run_settings = self.document.settings
        self._runner.start(work, keep, lambda error: self._finish(self.explain(error).text), advance)
        self.changed.emit()

    def _finish(self, notice: str) -> None:
        self.live, self.progress, self.notice = None, None, notice
        self._request_preview()
        self.changed.emit()

    def explain(self, error: Exception) -> Notice:
        if isinstance(error, InputError):
            return error.notice
        if isinstance(error, MemoryError):
            return Notice(OUT_OF_MEMORY, "memory", Severity.REFUSAL)
        self.failed.emit(error)
        text = "The computation stopped on an unexpected error. Your data and settings are unchanged."
        return Notice(text, "unexpected", Severity.REFUSAL)


def _run_again(
    table: Table, settings: Settings, earlier: Results | None, prepared: Prepared | None, monitor: Monitor
) -> Results:
    """`earlier` results are of the same settings, and their sensitivity check is not to be lost."""
    results = run_analysis(table, settings, monitor, prepared)
    if not (earlier and earlier.sensitivity):
        return results
    if earlier.version == results.version and not earlier.earlier_verdict:
        return replace(results, sensitivity=earlier.sensitivity)
    return with_sensitivity(table, results, monitor)


def _for_the_baseline(settings: Settings) -> Settings:
    defaults: dict[str, Any] = {name: getattr(Settings, name) for name in _AFTER_THE_BASELINE}
    return replace(settings, **defaults)
