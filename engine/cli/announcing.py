"""Saying that a job will be long, before it starts."""

import sys

from engine.analysis.run_time import LONG_JOB_SECONDS
from engine.report.elements.formats import duration
from engine.support.monitor import Monitor, Progress


def announcer(expected_seconds: float) -> Monitor:
    """Says so at once, or else as soon as the job's own pace shows it."""
    announced = False

    def announce(progress: Progress) -> None:
        nonlocal announced
        if not announced and progress.seconds_left and progress.seconds_left > LONG_JOB_SECONDS:
            announced = True
            print(
                f"This will take about {duration(progress.seconds_left)}. Ctrl+C stops it; fewer draws shorten it.",
                file=sys.stderr,
                flush=True,
            )

    announce(Progress("", seconds_left=expected_seconds))
    return Monitor(announce)
