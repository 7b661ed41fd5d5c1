"""Running independent tasks elsewhere: in worker processes here, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from engine.support.errors import InputError
from engine.support.monitor import Flag, Monitor

_Task = TypeVar("_Task", bound=tuple[Any, ...])
_Result = TypeVar("_Result")

_monitor = Monitor()


def worker_monitor() -> Monitor:
    """In a worker process it stops with the job, so that cancelling does not wait for long tasks."""
    return _monitor


@dataclass(frozen=True)
class Workers:
    executor: Executor
    slots: int

    def finished(
        self, function: Callable[..., _Result], tasks: Iterator[_Task], monitor: Monitor
    ) -> Iterator[tuple[_Task, _Result]]:
        """Each task, which is the function's arguments, with its result, as they end. Few are queued at a time."""
        running: dict[Future[_Result], _Task] = {}
        try:
            while True:
                more = islice(tasks, 2 * self.slots - len(running))
                running |= {self.executor.submit(function, *task): task for task in more}
                if not running:
                    return
                for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
                monitor.check()
        except BrokenExecutor as error:
            raise InputError(
                "A worker process stopped, perhaps for lack of memory. What was finished is kept: resume with fewer "
                "workers."
            ) from error


def workers_for(processes: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    return _cluster(scheduler) if scheduler else _processes(processes)


def _start_worker(stop: Flag) -> None:
    global _monitor
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    _monitor = Monitor(stop=stop)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """After a crash of the program, an idle worker would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _processes(workers: int) -> Iterator[Workers]:
    context = multiprocessing.get_context("spawn")  # forking a process with Qt or BLAS threads is unsafe
    stop = context.Event()
    workers = min(workers, 61)  # the most that Windows allows
    executor = ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    try:
        yield Workers(executor, workers)
    finally:
        stop.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is not installed. Install CointShift with pip and its 'cluster' extra, "
            "or leave out --scheduler to use this computer."
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address, and that it runs.") from error
    with client:
        yield Workers(client.get_executor(pure=False), max(4, sum(client.nthreads().values())))
