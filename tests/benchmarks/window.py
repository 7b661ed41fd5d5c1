"""How quickly the window responds:  python -m tests.benchmarks.window  (needs a display; xvfb-run will do)."""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from engine import Settings, read
from engine.project.project import Project
from gui.shell.application import Application, open_window
from tests.benchmarks.bootstrap import BASELINE, LAGS, PAPER, best_seconds, paper_shaped_table

FIRST_WINDOW = """
import os
from gui.shell.application import Application, open_window
application = Application()
window = open_window(application)
while not window.windowHandle().isExposed():
    application.processEvents()
window.repaint()
os._exit(0)
"""


def wait(done):
    """Runs the event loop until `done`. Returns the time that took, and the longest stall."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=1), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return ticks[-1] - ticks[0], np.diff(ticks).max()


def rest(seconds):
    until = time.perf_counter() + seconds
    wait(lambda: time.perf_counter() > until)


def redraws(window, title, changes, busy=None):
    """Waits without a timer, whose ticks would take the interpreter from the worker."""
    times = []
    for change in changes:
        started = time.perf_counter()
        window.document.change(**change)
        while busy() if busy else window.computations.previewing:
            Application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        Application.processEvents()  # a chart asks to be painted only on the next pass
        Application.processEvents()
        times.append(1e3 * (time.perf_counter() - started))
        rest(0.03)
    print(f"Redraw after {title}: median {np.median(times):.0f} ms, worst {max(times):.0f} ms")


def main():
    start = best_seconds(lambda: subprocess.run([sys.executable, "-c", FIRST_WINDOW], check=True))
    print(f"From starting Python to the painted window: {start:.2f} s")
    application = Application()
    window, table = open_window(application), read(PAPER) if PAPER.exists() else paper_shaped_table()
    window.resize(1366, 730)
    work, dates = window.computations, table.dates.astype(str).tolist()
    options = {"log": True} if PAPER.exists() else {"lags": LAGS}
    window.document.open(Project(table, Settings(date=dates[BASELINE - 1], **options)), "Benchmark")
    rest(3)  # the time it takes to mark a date
    for step, pause in enumerate((2, 2, 2, 0, 0, 0)):
        window.show_page("data")
        window.document.change(date=dates[BASELINE - 2 - step])
        rest(pause)
        QTimer.singleShot(0, window.run)
        effect, first_stall = wait(lambda: work.live and work.live.effect)
        answer, stall = wait(lambda: work.live and work.live.answer)
        answer, stall = effect + answer, max(first_stall, stall)
        others, later_stall = wait(lambda: window.document.current_results)
        print(
            f"Run, {pause} s after the date: effect in {effect:.2f} s, headline in {answer:.2f} s, "
            f"all in {answer + others:.2f} s, longest stall {max(stall, later_stall) * 1e3:.0f} ms"
        )
    window.show_page("data")
    window.page("data").show_tab("Effect")
    window.document.change(start=dates[1200], end=dates[1699])
    rest(0.5)
    moves = [{"date": date} for date in dates[1400:1600:10]]
    redraws(window, "a new date, on the effect of 500 rows", moves, lambda: window.page("data").effect.jobs.busy)
    window.document.change(start=None, end=None)
    window.show_page("paths")
    for tab in ("Equilibrium (β)", "Long-run matrix (Π)"):
        window.page("paths").show_tab(tab)
        window.document.change(bandwidth=None)
        rest(0.5)
        redraws(window, f"a new date, automatic h, on {tab}", moves)
        redraws(window, f"a new bandwidth, on {tab}", [{"bandwidth": h} for h in np.linspace(0.05, 0.4, 20).tolist()])
    window.document.change(draws=100_000)
    stops = []
    for delay in (0.1, 0.5, 1.0):
        work.run()
        rest(delay)
        stops.append(best_seconds(work.shutdown, 1))
    print(f"From Cancel until every thread has stopped: at worst {max(stops) * 1e3:.0f} ms")
    window.files.may_close = lambda: True
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["COINTSHIFT_HOME"] = folder
        main()
