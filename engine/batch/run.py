"""A whole comparison. Its rows do not depend on where, or in what order, they are computed."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

from engine.about import VERSION
from engine.batch.checkpoint import FinishedRows
from engine.batch.pair import row_for, task_for
from engine.comparison.counting import adjusted, lacks_draws
from engine.comparison.plan import Pair, Pairing, common_settings, pairs_of, with_present_names
from engine.comparison.results import Comparison, Row
from engine.data.preparing import Preparation, prepared, steps_in_words
from engine.data.table import Table
from engine.inference.runner import usable_cores
from engine.settings import MAX_DRAWS, Settings
from engine.support.monitor import Monitor, Progress
from engine.support.workers import Workers, workers_for

_PAIRS_TO_EARN_A_PROCESS = 4  # starting one takes about as long as three pairs
_MOST_PROCESSES = 4  # unless more are asked for: together they stay within 1 GB
_MORE_DRAWS = 10
_REPORT_EVERY = 0.2  # seconds


def compare(
    table: Table,
    settings: Settings,
    pairing: Pairing,
    monitor: Monitor,
    finished: FinishedRows | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Progress carries the comparison so far. With one worker and no scheduler, no process is started."""
    settings, pairing = with_present_names(table, common_settings(settings, pairing), pairing)
    steps = Preparation.of(settings)
    made, described = prepared(table, steps), tuple(steps_in_words(table, steps))
    pairs = pairs_of(made, settings, pairing)
    empty = Comparison(settings, pairing, made.frequency, (), VERSION, described)
    with ExitStack() as stack:
        computer = _Computer(made, monitor, FinishedRows() if finished is None else finished, stack, workers, scheduler)
        rows = _every_row(computer, pairs, empty)
        return replace(empty, rows=_with_draws_enough(computer, rows, empty))


class _Computer:
    """Starts its workers only when there is work enough for them."""

    def __init__(
        self,
        table: Table,
        monitor: Monitor,
        finished: FinishedRows,
        stack: ExitStack,
        workers: int | None,
        scheduler: str | None,
    ) -> None:
        self.monitor, self._table, self._finished, self._stack = monitor, table, finished, stack
        self._workers, self._scheduler = workers, scheduler
        self._pool: Workers | None = None

    def known(self, pairs: Sequence[Pair], settings: Settings) -> dict[Pair, Row]:
        return {pair: row for pair in pairs if (row := self._finished.get(task_for(pair, self._table, settings)))}

    def computed(self, pairs: Sequence[Pair], settings: Settings) -> Iterator[Row]:
        tasks = (task_for(pair, self._table, settings) for pair in pairs)
        earned = min(usable_cores(), _MOST_PROCESSES, len(pairs) // _PAIRS_TO_EARN_A_PROCESS)
        processes = min(self._workers or earned, len(pairs))
        if pairs and not self._pool and (self._scheduler or processes > 1):
            self._pool = self._stack.enter_context(workers_for(processes, self._scheduler))
        here = ((task, row_for(*task, self.monitor.relayed())) for task in tasks)
        for task, row in self._pool.finished(row_for, tasks, self.monitor) if self._pool else here:
            self._finished.add(task, row)
            yield row
            self.monitor.check()


def _every_row(computer: _Computer, pairs: list[Pair], empty: Comparison) -> list[Row]:
    rows = computer.known(pairs, empty.settings)
    missing, started, reported = [pair for pair in pairs if pair not in rows], time.monotonic(), 0.0

    def report(seconds_left: float | None) -> None:
        so_far = replace(empty, rows=tuple(rows[pair] for pair in pairs if pair in rows))
        stage = f"Compared {len(rows):,} of {len(pairs):,}"
        computer.monitor.report(Progress(stage, len(rows) / len(pairs), seconds_left, so_far))

    report(None)
    for done, row in enumerate(computer.computed(missing, empty.settings), 1):
        rows[row.pair] = row
        if (now := time.monotonic()) - reported > _REPORT_EVERY:
            reported = now
            # The first rows bear the cost of starting.
            report((now - started) * (len(missing) - done) / done if done > _PAIRS_TO_EARN_A_PROCESS else None)
    return [rows[pair] for pair in pairs]


def _with_draws_enough(computer: _Computer, first: list[Row], empty: Comparison) -> tuple[Row, ...]:
    """Only the p-value of a change is refined; findings stay those of each pair's own analysis.

    The more pairs beat all their draws, the fewer draws each needs to count, so the work grows only with the pairs.
    """
    rows, level = adjusted(first), empty.settings.level
    while short := [row for row in rows if lacks_draws(row, level)]:
        fewest = min(row.measured.change_draws for row in short if row.measured)
        pairs = [row.pair for row in short if row.measured and row.measured.change_draws == fewest]
        settings = replace(empty.settings, draws=min(MAX_DRAWS, _MORE_DRAWS * (fewest + 1) - 1))
        computer.monitor.report(Progress("Making more draws", 1.0, None, replace(empty, rows=tuple(first))))
        again = computer.known(pairs, settings)
        again |= {row.pair: row for row in computer.computed([each for each in pairs if each not in again], settings)}
        rows = adjusted([_refined(row, again[row.pair], settings.draws) if row.pair in again else row for row in rows])
    return rows


def _refined(row: Row, again: Row, draws: int) -> Row:
    assert row.measured
    p_value = (again.measured or row.measured).change_p
    return replace(row, measured=replace(row.measured, change_p=p_value, change_draws=draws))
