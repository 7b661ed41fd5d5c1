"""`--self-test`: takes an example through the real window, and reaches everything that is imported late.

A frozen build that lacks a module or a file fails here, and not on a user's desk.
"""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from engine.about import NAME, VERSION
from engine.batch.run import compare
from engine.project.store import SUFFIX, open_project
from engine.report.topics.comparison.numbers import comparison_json
from engine.report.topics.paths.figures import PathFigures
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.plan import Plan
from engine.simulation.study import run_study
from engine.support.monitor import Monitor
from engine.support.user_folder import log_unexpected
from gui.pages.page import STEPS
from gui.selftest.formats import check_formats
from gui.shell.application import Application
from gui.shell.help import PAGES
from gui.shell.window import MainWindow
from gui.state.examples import EXAMPLES
from gui.state.file_actions import EXPORTS

_PATIENCE_SECONDS = 180


def self_test() -> int:
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication.instance() or Application()
    own_folder = os.environ.get("COINTSHIFT_HOME")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["COINTSHIFT_HOME"] = folder  # the user's preferences and recent files stay as they are
        failure = _Walk(Path(folder)).failure()
        os.environ["COINTSHIFT_HOME"] = own_folder or ""
    application.processEvents()
    if failure:
        log_unexpected(failure)  # a windowed build has nowhere else to say it
        print(f"The self-test failed: {''.join(traceback.format_exception(failure))}", file=sys.stderr)
        return 1
    print(f"{NAME} {VERSION}: the self-test passed.")
    return 0


class _Walk:
    def __init__(self, folder: Path) -> None:
        self.folder, self.window = folder, MainWindow()
        self.errors: list[BaseException] = []

    def failure(self) -> BaseException | None:
        window, usual_hook = self.window, sys.excepthook
        sys.excepthook = lambda _kind, error, _trace: self.errors.append(error)
        for source in (window.computations, window.files):
            source.failed.disconnect()  # a dialog would wait for ever
            source.failed.connect(self.errors.append)
        try:
            window.show()
            for step in (self._analyse, self._visit, self._export, self._compare, self._late_parts):
                step()
                self._wait(lambda: True, step.__name__)
        except Exception as error:
            self.errors.append(error)
        finally:
            sys.excepthook = usual_hook
        window.document.mark_saved(self.folder / f"example{SUFFIX}")
        window.close()
        return self.errors[0] if self.errors else None

    def _analyse(self) -> None:
        window = self.window
        window.document.open(EXAMPLES[0].project(), EXAMPLES[0].title)
        window.document.change(draws=99)
        window.bar.run.click()
        self._wait(lambda: not window.computations.running, "the analysis")
        results = window.document.current_results
        _require(
            results and not any(test.no_verdict for test in results.tests), f"a verdict {window.computations.notice}"
        )
        _require(results and results.effect and results.effect.mean.low > 0, "the effect")
        _require(
            results and results.baseline.unit_roots and results.baseline.unit_roots.reading(0, 0.05) == "I(1)",
            "unit roots",
        )

    def _visit(self) -> None:
        for name in (*STEPS, "simulation"):
            self.window.show_page(name)
            tabs = self.window.page(name).tabs
            for index in range(max(1, tabs.count())):
                tabs.setCurrentIndex(index)
                _require(not self.window.grab().isNull(), f"the page {name}")
        self.window.show_help()
        assert self.window.help
        for name in PAGES:
            self.window.help.show_page(name)
            _require(len(self.window.help.text.toPlainText()) > 500, f"the help page {name}")

    def _export(self) -> None:
        from gui.charts.export import KINDS, save_figure

        files, results = self.window.files, self.window.document.current_results
        assert results
        for suffix in EXPORTS:
            files.export_to(self.folder / f"report{suffix}")
            self._wait(lambda: not files.busy, f"the report as {suffix}")
            _require(files.exported == self.folder / f"report{suffix}", f"the report as {suffix}")
        for suffix in KINDS:
            save_figure(PathFigures(results).beta(), self.folder / f"figure{suffix}")
            _require((self.folder / f"figure{suffix}").stat().st_size > 2000, f"a figure as {suffix}")
        _require(files.save_to(self.folder / f"example{SUFFIX}"), "saving the project")
        _require(open_project(self.folder / f"example{SUFFIX}").results, "the project's results")

    def _compare(self) -> None:
        window, comparer = self.window, self.window.computations.comparer
        window.document.change(derive=("Both=Brent+WTI",))
        window.show_page("compare")
        comparer.choose(against=None)
        window.bar.run.click()
        self._wait(lambda: not comparer.running, "the comparison")
        found, project = comparer.current, window.document.project
        _require(found and len(found.analysed) == 3 and found.moved(found.rows[0]), f"three pairs {comparer.problem}")
        assert found and project
        tabs = window.page("compare").tabs
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            _require(not window.grab().isNull(), "the comparison's pictures")
        window.files.export_to(self.folder / "comparison.xlsx")
        self._wait(lambda: not window.files.busy, "the comparison's report")
        _require(window.files.exported, "the comparison's report")
        elsewhere = compare(project.table, project.settings, found.pairing, Monitor(), workers=2)
        _require(comparison_json(elsewhere)["counts"] == comparison_json(found)["counts"], "pairs in worker processes")

    def _late_parts(self) -> None:
        from gui.importing.dialog import ImportDialog

        dialog = ImportDialog(pasted="date\ta\tb\n2020-01\t1\t2\n2020-02\t3\t4\n", parent=self.window)
        dialog.show()
        dialog.reject()
        check_formats(self.folder)
        for example in EXAMPLES:
            _require(example.project().table.values.size, example.title)
        plan = Plan(scenarios=("1",), sizes=(100,), samples=1, draws=19)
        _require(len(run_study(plan, Checkpoint(), Monitor(), workers=1).trials[plan.cells[0]]), "a worker process")

    def _wait(self, done: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents, 50)
            if self.errors:
                raise self.errors[0]
            if done():
                return
            _require(time.monotonic() < deadline, f"{what}, in time")
            time.sleep(0.01)


def _require(condition: object, what: str) -> None:
    if not condition:
        raise RuntimeError(f"Missing: {what}")
