"""How a long job reports its progress and learns that it should stop."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from engine.support.errors import Cancelled


@dataclass(frozen=True, eq=False)
class Progress:
    stage: str
    fraction: float = 0.0  # of the whole job
    seconds_left: float | None = None
    partial: object = None  # the job's result so far, where it has one


class Flag(Protocol):
    """An event of threading or of multiprocessing."""

    def set(self) -> None: ...
    def is_set(self) -> bool: ...


class Monitor:
    """Shared by a job and its owner. `on_progress` is called on the job's thread."""

    def __init__(self, on_progress: Callable[[Progress], None] | None = None, stop: Flag | None = None) -> None:
        self._on_progress = on_progress
        self._stop = stop or threading.Event()

    def cancel(self) -> None:
        self._stop.set()

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def report(self, progress: Progress) -> None:
        self.check()
        if self._on_progress:
            self._on_progress(progress)

    def relayed(self, on_progress: Callable[[Progress], None] | None = None) -> "Monitor":
        """A monitor for a part of the job: it stops with this one, but reports elsewhere, or nowhere."""
        return Monitor(on_progress, self._stop)
