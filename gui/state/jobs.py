"""Work off the GUI thread. A job is a plain function of a Monitor; its callbacks run on the GUI thread."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QRunnable, Qt, QThreadPool, Signal

from engine.support.errors import Cancelled
from engine.support.monitor import Monitor, Progress
from engine.support.watching import watched

_STACK_BYTES = 8 * 1024 * 1024  # macOS gives Qt's threads 512 KB, too little for OpenBLAS


@dataclass(eq=False)
class _Job:
    work: Callable[[Monitor], Any]
    on_result: Callable[[Any], None]
    on_error: Callable[[Exception], None]
    on_progress: Callable[[Progress], None] | None
    newest: Progress | None = None  # a busy GUI thread skips to this one


class JobRunner(QObject):
    """Runs one job at a time. Nothing more is heard of a job once it is cancelled or another has been started."""

    busy_changed = Signal(bool)
    _delivery = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = QThreadPool(self)
        self._pool.setStackSize(_STACK_BYTES)
        self._pool.setMaxThreadCount(2)  # a cancelled job may still be winding down
        self._current: tuple[_Job, Monitor] | None = None
        self._delivery.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(
        self,
        work: Callable[[Monitor], Any],
        on_result: Callable[[Any], None],
        on_error: Callable[[Exception], None],
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        if self._current:
            self._current[1].cancel()
        job = _Job(work, on_result, on_error, on_progress)

        def relay(progress: Progress) -> None:
            job.newest = progress
            self._delivery.emit((job, "progress", progress))

        monitor = Monitor(relay if on_progress else None)
        self._current = job, monitor
        self._pool.start(_Runnable(lambda: self._execute(job, monitor)))
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._current:
            self._current[1].cancel()
            self._current = None
            self.busy_changed.emit(False)

    def shutdown(self) -> None:
        self.cancel()
        self._pool.waitForDone()

    def _execute(self, job: _Job, monitor: Monitor) -> None:
        try:
            monitor.check()
            with watched(monitor):
                result = job.work(monitor)
            self._delivery.emit((job, "result", result))
        except Cancelled:
            pass
        except Exception as error:
            self._delivery.emit((job, "error", error))

    def _deliver(self, delivery: tuple[_Job, str, Any]) -> None:
        job, kind, content = delivery
        if not self._current or self._current[0] is not job:
            return
        if kind == "progress":
            if job.on_progress and job.newest and job.newest is content:
                job.on_progress(job.newest)
            return
        self._current = None
        try:
            (job.on_result if kind == "result" else job.on_error)(content)
        finally:
            self.busy_changed.emit(self.busy)


class _Runnable(QRunnable):
    def __init__(self, function: Callable[[], None]) -> None:
        super().__init__()
        self._function = function

    def run(self) -> None:
        self._function()
