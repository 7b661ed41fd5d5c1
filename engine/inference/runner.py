"""Running an experiment's draws in batches, on all cores."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ContextDecorator, closing
from contextvars import copy_context
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.resampling import Resampler, Stream, draw_levels
from engine.model.moments import even_parts
from engine.model.recursion import Recursion
from engine.model.stacks import Array
from engine.support.monitor import Monitor
from engine.support.watching import check_cancelled, watched

__all__ = ["auxiliary_draws", "draw_statistics", "serial_blas", "thread_count", "usable_cores", "watched"]

_BATCH_NUMBERS = 5_000_000  # 40 MB: long vector operations, so that threads seldom wait for the interpreter
_KEPT_NUMBERS = 4_000_000  # just under 32 MB, the largest block that counts
_MAX_BATCH = 256
_WORTH_SHARING = 2_500_000  # with fewer numbers, threads spend their time waiting for the interpreter
_MAX_THREADS = 8
_NUMBERS_AT_ONCE = 24_000_000  # 190 MB, over all threads: the largest problems use fewer cores
_REPORT_EVERY = 0.1  # seconds


def usable_cores() -> int:
    """Returns the number of cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def thread_count(numbers_per_draw: int) -> int:
    """Returns how many batches are drawn at a time. It never changes a result."""
    batch = numbers_per_draw * _batch_size(numbers_per_draw)
    return max(1, min(usable_cores(), _MAX_THREADS, _NUMBERS_AT_ONCE // batch))


class _SerialBlas(ContextDecorator):
    """Holds BLAS to one thread while any job runs: the batches use the cores better, and sums keep one order."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0

    @cached_property
    def _controller(self) -> Any:
        from threadpoolctl import ThreadpoolController

        return ThreadpoolController()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _on_a_new_thread(lambda: self._controller.limit(limits=1, user_api="blas"))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                _on_a_new_thread(self._limit.restore_original_limits)


def _on_a_new_thread(function: Callable[[], Any]) -> Any:
    """threadpoolctl ignores all other threads for as long as the one that last set a limit is alive."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


serial_blas = _SerialBlas()

# glibc hands freed memory back to the system, and has it cleared again for the next batch, until it has seen one block
# this large go. The block is never touched, so elsewhere it costs nothing.
np.empty(_KEPT_NUMBERS)


@serial_blas
def draw_statistics(
    experiment: Experiment,
    stream: Stream,
    draws: int,
    monitor: Monitor,
    threads: int | None = None,
    on_draws: Callable[[Array], None] | None = None,
) -> Array:
    """Returns the statistic in each draw, NaN where the draw failed. `on_draws` sees those made so far, now and
    then."""
    model = experiment.null_model

    def run(batch: range) -> Array:
        with np.errstate(all="ignore"), watched(monitor):
            check_cancelled()
            values = experiment.statistic_of(draw_levels(model, experiment.resample, stream, batch))
        return np.where(np.isfinite(values), values, np.nan)

    batches = _batches(draws, experiment.numbers_per_draw)
    statistics, done, reported = np.empty(draws), 0, time.monotonic()
    with closing(_in_order(run, batches, threads or thread_count(experiment.numbers_per_draw))) as finished:
        for values in finished:
            statistics[done : done + len(values)] = values
            done += len(values)
            if on_draws and time.monotonic() - reported > _REPORT_EVERY:
                on_draws(statistics[:done])
                reported = time.monotonic()
    return statistics


def auxiliary_draws(
    model: Recursion,
    resample: Resampler,
    measure: Callable[[Array], Array],
    draws: int,
    numbers_per_draw: int,
    purpose: str,
) -> Array:
    """Returns `measure` of each of a few draws, along the first axis, for a pilot or an interval.

    The seed is fixed, so what rests on them depends on the data alone. They stop with the job that `watched` names.
    """
    stream, batches = Stream(0, purpose), _batches(draws, numbers_per_draw)

    def run(batch: range) -> Array:
        check_cancelled()
        with np.errstate(all="ignore"):
            return measure(draw_levels(model, resample, stream, batch))

    with closing(_in_order(run, batches, thread_count(numbers_per_draw))) as finished:
        return np.concatenate(list(finished))


def _batches(draws: int, numbers_per_draw: int) -> list[range]:
    """Of equal size, and the same on any computer, since the last digit can depend on them."""
    count = -(-draws // _batch_size(numbers_per_draw))
    if draws * numbers_per_draw > _WORTH_SHARING:
        count += count % 2
    return [range(draws)[part] for part in even_parts(draws, count)]


def _batch_size(numbers_per_draw: int) -> int:
    return min(_MAX_BATCH, max(1, _BATCH_NUMBERS // numbers_per_draw))


def _in_order(run: Callable[[range], Array], batches: list[range], threads: int) -> Generator[Array, None, None]:
    """Like a pool's map, but with only a few batches queued at a time."""
    if min(threads, len(batches)) <= 1:
        yield from map(run, batches)
        return
    wanted, waiting = Monitor(), iter(batches)

    def run_while_wanted(batch: range) -> Array:
        with watched(wanted):
            return run(batch)

    def submit(batch: range) -> Future[Array]:
        return pool.submit(copy_context().run, run_while_wanted, batch)  # the context says which job is watched

    with ThreadPoolExecutor(threads) as pool:
        try:
            queued = deque(map(submit, islice(waiting, 2 * threads)))
            while queued:
                yield queued.popleft().result()
                queued.extend(map(submit, islice(waiting, 1)))
        finally:
            wanted.cancel()  # or Ctrl+C would wait for every queued batch
