"""Running a plan's trials on an executor: worker processes here, or a Dask cluster."""

import time
from dataclasses import dataclass

from engine.inference.runner import usable_cores
from engine.simulation.cell import Cell, Trial
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.plan import Plan
from engine.simulation.trial import run_trials, trial_seconds
from engine.support.monitor import Monitor, Progress
from engine.support.workers import workers_for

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
    with workers_for(workers or usable_cores(), scheduler) as pool:
        for (cell, indices), trials in pool.finished(run_trials, iter(tasks), monitor):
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
