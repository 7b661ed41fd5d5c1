"""Cancelling the steps that lie too deep inside a job to be handed its monitor."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from engine.support.monitor import Monitor

_WATCHED: ContextVar[tuple[Monitor, ...]] = ContextVar("monitors", default=())


@contextmanager
def watched(monitor: Monitor) -> Iterator[None]:
    """Inside, `check_cancelled` on this thread obeys the monitor, and any that were watched already."""
    token = _WATCHED.set((*_WATCHED.get(), monitor))
    try:
        yield
    finally:
        _WATCHED.reset(token)


def check_cancelled() -> None:
    for monitor in _WATCHED.get():
        monitor.check()
