"""The unit of a study: one design at one size, and what is measured on each of its samples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.table import Frequency, Table
from engine.model.stacks import Array
from engine.report.elements.blocks import ReportTable
from engine.support.monitor import Monitor

MAX_SAMPLES = 100_000
Trial = dict[str, float]
"""What was measured on one sample, by name. NaN stands for no verdict; what does not apply is left out."""


@dataclass(frozen=True)
class Cell:
    """With a sample's number, it fixes that sample's result."""

    design: str
    size: int  # N, for the paper's kind of scenario; 0 for a design with rows of its own
    tuning: str
    draws: int
    seed: int
    significance: float = 0.05  # where the trial itself decides something

    def seed_of(self, index: int) -> int:
        return (self.seed * MAX_SAMPLES + index) % 2**63


@dataclass(frozen=True)
class Suite:
    """Designs that are analysed as a user's data would be, with every choice automatic, and summed up together."""

    title: str
    titles: Mapping[str, str]  # of its designs, by name
    trial: Callable[[Cell, int, Monitor], Trial]
    seconds: Callable[[Cell], float]  # for a trial on one core, roughly
    tables: Callable[[Mapping[Cell, Sequence[Trial]]], dict[str, ReportTable]]  # by the name of a sheet


def measured(trials: Sequence[Trial], name: str) -> Array:
    """The measure in each trial that has it."""
    return np.array([trial[name] for trial in trials if name in trial])


def mean_of(trials: Sequence[Trial], name: str) -> float | None:
    return float(values.mean()) if len(values := measured(trials, name)) else None


def numbered_table(values: Array) -> Table:
    names = tuple(f"x{number}" for number in range(1, values.shape[1] + 1))
    return Table(np.arange(1, len(values) + 1).astype("datetime64[D]"), names, values, Frequency.UNDATED)
