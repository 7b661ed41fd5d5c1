"""Garbage collection on the GUI thread only.

Python collects cycles on whichever thread happens to allocate. On a worker that would destroy leftover Qt objects
there, and crash.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_INTERVAL_MS = 500
_TICKS_PER_FULL_COLLECTION = 240


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.postpone_full = False  # a full collection takes long enough to be felt during a run
        self._ticks = 0
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        gc.disable()

    def stop(self) -> None:
        self._timer.stop()
        gc.collect()
        gc.enable()

    def _collect(self) -> None:
        self._ticks += 1
        if self._ticks >= _TICKS_PER_FULL_COLLECTION and not self.postpone_full:
            self._ticks = 0
            gc.collect()
        else:
            gc.collect(1)
