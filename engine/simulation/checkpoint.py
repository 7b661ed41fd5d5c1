"""Finished trials, kept in a file of JSON lines so that a stopped study can go on."""

import json
import math
from collections import defaultdict
from dataclasses import astuple
from pathlib import Path

from engine.simulation.cell import Cell, Trial
from engine.support.journal import Journal


class Checkpoint:
    """Without a path, trials are kept only in memory."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.trials: dict[Cell, dict[int, Trial]] = defaultdict(dict)
        self._journal = Journal(path, "study")
        for line in self._journal.read():
            self._take(line)

    def add(self, cell: Cell, indices: list[int], trials: list[Trial]) -> None:
        self.trials[cell].update(zip(indices, trials, strict=True))
        plain = [{name: None if math.isnan(value) else value for name, value in trial.items()} for trial in trials]
        self._journal.add([astuple(cell), indices, plain])

    def _take(self, line: str) -> None:
        try:
            cell, indices, trials = json.loads(line)
            values = [
                {name: math.nan if value is None else float(value) for name, value in trial.items()} for trial in trials
            ]
            self.trials[Cell(*cell)].update(zip(indices, values, strict=True))
        except (ValueError, TypeError, AttributeError):
            pass  # a line cut short: its trials are simply run again
