"""The progress of a job that has stages."""

import time
from collections.abc import Hashable, Mapping
from typing import Any

from engine.support.monitor import Monitor, Progress


class StageProgress:
    """Turns progress within stages into progress of the whole job, and learns this computer's pace as it goes."""

    def __init__(self, stages: Mapping[Any, float], monitor: Monitor) -> None:
        self.monitor, self._stages, self._started = monitor, stages, time.monotonic()
        self._begun: list[Hashable] = []

    def report(self, stage: Hashable, title: str, share: float, partial: object) -> None:
        """A stage that begins ends the one before."""
        if stage not in self._begun:
            self._begun.append(stage)
        total = sum(self._stages.values())
        done = sum(self._stages[earlier] for earlier in self._begun[:-1]) + share * self._stages[stage]
        pace = (time.monotonic() - self._started + 2) / (done + 2)  # the estimate counts as two seconds of evidence
        self.monitor.report(Progress(title, done / total, (total - done) * pace, partial))

    def of_stage(self, stage: Hashable, partial: object) -> Monitor:
        """A monitor for a step that reports progress of its own."""
        return self.monitor.relayed(lambda progress: self.report(stage, progress.stage, progress.fraction, partial))
