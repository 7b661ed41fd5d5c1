"""Finished trials, kept in a file of JSON lines so that a stopped study can go on."""

import json
import math
from collections import defaultdict
from dataclasses import astuple
from pathlib import Path

from engine.about import NAME, VERSION
from engine.simulation.cell import Cell, Trial
from engine.support.errors import InputError

_HEADER = json.dumps({"study": NAME, "version": VERSION})


class Checkpoint:
    """Without a path, trials are kept only in memory."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.trials: dict[Cell, dict[int, Trial]] = defaultdict(dict)
        if path and path.is_file() and path.stat().st_size:
            self._load(path)
        else:
            self._append(_HEADER)

    def add(self, cell: Cell, indices: list[int], trials: list[Trial]) -> None:
        self.trials[cell].update(zip(indices, trials, strict=True))
        plain = [{name: None if math.isnan(value) else value for name, value in trial.items()} for trial in trials]
        # The line break comes first, so that a line cut short by a kill never runs into the next one.
        self._append("\n" + json.dumps([astuple(cell), indices, plain]))

    def _load(self, path: Path) -> None:
        try:
            with path.open(encoding="utf-8", errors="replace") as lines:
                if lines.readline(len(_HEADER) + 1).rstrip("\n") != _HEADER:
                    raise InputError(
                        f"{path} is not a checkpoint of this version of {NAME}, and was left as it is. "
                        "Give another file name to start afresh."
                    )
                for line in lines:
                    self._take(line)
        except OSError as error:
            raise InputError(f"The checkpoint {path} cannot be read: {error.strerror}. Choose another file.") from error

    def _take(self, line: str) -> None:
        try:
            cell, indices, trials = json.loads(line)
            values = [
                {name: math.nan if value is None else float(value) for name, value in trial.items()} for trial in trials
            ]
            self.trials[Cell(*cell)].update(zip(indices, values, strict=True))
        except (ValueError, TypeError, AttributeError):
            pass  # a line cut short: its trials are simply run again

    def _append(self, text: str) -> None:
        if self.path:
            try:
                with self.path.open("a", encoding="utf-8") as stream:
                    stream.write(text)
            except OSError as error:
                raise InputError(
                    f"The checkpoint {self.path} cannot be written: {error.strerror}. Choose another folder."
                ) from error
