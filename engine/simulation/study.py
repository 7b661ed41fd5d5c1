"""Running a plan's trials on an executor: worker processes here, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from engine.inference.runner import usable_cores
from engine.simulation.cell import Cell, Trial
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.plan import Plan
from engine.simulation.trial import run_trials, stop_on, trial_seconds
from engine.support.errors import InputError
from engine.support.monitor import Flag, Monitor, Progress

_TASK_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Study:
    plan: Plan
    trials: dict[Cell, list[Trial]]  # of the finished samples

    @classmethod
    def so_far(cls, plan: Plan, checkpoint: Checkpoint) -> "Study":
        def finished(cell: Cell) -> list[Trial]:
            return [trial for index, trial in sorted(checkpoint.trials[cell].items()) if index < plan.samples]

        return cls(plan, {cell: finished(cell) for cell in plan.cells})


def seconds_left(plan: Plan, checkpoint: Checkpoint) -> float:
    """On one core."""
    finished = Study.so_far(plan, checkpoint).trials
    return sum(trial_seconds(cell) * (plan.samples - len(finished[cell])) for cell in plan.cells)


def run_study(
    plan: Plan, checkpoint: Checkpoint, monitor: Monitor, workers: int | None = None, scheduler: str | None = None
) -> Study:
    """Runs the trials that the checkpoint lacks. Results do not depend on where, or in what order, they run."""
    tasks = _missing_tasks(plan, checkpoint)
    if not tasks:
        return Study.so_far(plan, checkpoint)
    total = sum(trial_seconds(cell) for cell in plan.cells) * plan.samples
    left = at_start = seconds_left(plan, checkpoint)
    started = reported = time.monotonic()
    with _cluster(scheduler) if scheduler else _processes(workers or usable_cores()) as (executor, slots):
        for cell, indices, trials in _finished(executor, iter(tasks), slots, monitor):
            checkpoint.add(cell, indices, trials)
            left -= trial_seconds(cell) * len(indices)
            if time.monotonic() - reported > 1:
                reported = time.monotonic()
                remaining = (reported - started) * left / (at_start - left)
                monitor.report(Progress("Simulating", 1 - left / total, remaining, Study.so_far(plan, checkpoint)))
    return Study.so_far(plan, checkpoint)


def _missing_tasks(plan: Plan, checkpoint: Checkpoint) -> list[tuple[Cell, list[int]]]:
    tasks = []
    for cell in plan.cells:
        missing = [index for index in range(plan.samples) if index not in checkpoint.trials[cell]]
        step = max(1, int(_TASK_SECONDS / trial_seconds(cell)))
        tasks += [(cell, missing[first : first + step]) for first in range(0, len(missing), step)]
    return sorted(tasks, key=lambda task: task[1][0])  # all cells fill together, so a stopped study is already useful


def _finished(
    executor: Executor, tasks: Iterator[tuple[Cell, list[int]]], slots: int, monitor: Monitor
) -> Iterator[tuple[Cell, list[int], list[Trial]]]:
    running: dict[Future[list[Trial]], tuple[Cell, list[int]]] = {}
    try:
        while True:
            running |= {executor.submit(run_trials, *task): task for task in islice(tasks, 2 * slots - len(running))}
            if not running:
                return
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                yield *running.pop(future), future.result()
            monitor.check()
    except BrokenExecutor as error:
        raise InputError(
            "A worker process stopped, perhaps for lack of memory. Finished samples are kept: resume with fewer "
            "workers."
        ) from error


def _start_worker(stop: Flag) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    stop_on(stop)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """After a crash of the program, an idle worker would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _processes(workers: int) -> Iterator[tuple[Executor, int]]:
    context = multiprocessing.get_context("spawn")  # forking a process with Qt or BLAS threads is unsafe
    stop = context.Event()
    workers = min(workers, 61)  # the most that Windows allows
    executor = ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    try:
        yield executor, workers
    finally:
        stop.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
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
        yield client.get_executor(pure=False), max(4, sum(client.nthreads().values()))
