"""Finished rows, kept so that a stopped comparison can go on, and a changed one repeats only what changed."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from engine.batch.pair import MISHAP, Task
from engine.comparison.results import Row
from engine.project.codec import Arrays
from engine.project.layout.comparison import ROW
from engine.support.journal import Journal


class _Inline(Arrays):
    def put(self, array: np.ndarray) -> dict[str, Any]:
        return {"values": array.tolist()}

    def get(self, reference: Any, dtype: str = "<f8") -> np.ndarray:
        return np.array(reference["values"], dtype)


class FinishedRows:
    """A row is found only by the very data and settings that made it. Without a path, rows stay in memory."""

    def __init__(self, path: Path | None = None) -> None:
        self._rows: dict[str, Row] = {}
        self._journal = Journal(path, "comparison")
        for line in self._journal.read():
            with suppress(ValueError, TypeError, LookupError):  # a line cut short: its pair is simply run again
                key, row = json.loads(line)
                self._rows[key] = ROW.read(row, _Inline())

    def __len__(self) -> int:
        return len(self._rows)

    def get(self, task: Task) -> Row | None:
        return self._rows.get(_key(task))

    def add(self, task: Task, row: Row) -> None:
        if not (row.refusal and row.refusal.kind == MISHAP):
            self._rows[key := _key(task)] = row
            if self._journal.path:
                self._journal.add([key, ROW.write(row, _Inline())])


def _key(task: Task) -> str:
    _, table, settings = task
    described = ascii((settings, table.names, table.frequency, table.notes)).encode()
    return hashlib.sha256(described + table.dates.tobytes() + table.values.tobytes()).hexdigest()
