"""The dated table that every kind of file is read into."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from engine.support.notices import Notice

Dates = NDArray[np.datetime64]


class Frequency(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"
    IRREGULAR = "irregular"
    UNDATED = "undated"


@dataclass(frozen=True, eq=False)
class Unshared:
    """The rows that a join of files left out. They come back if a series is carried forward."""

    dates: Dates
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Table:
    """Series side by side, oldest row first.

    `dates` (datetime64[D]) rise strictly. A month, quarter or year is dated by its first day. Undated rows carry their
    observation number n as day n of the epoch, so that they are ordered and cut like any others.
    `values` is rows x series, with NaN where a value is missing. `notes` say what reading found.
    """

    dates: Dates
    names: tuple[str, ...]
    values: NDArray[np.float64]
    frequency: Frequency
    notes: tuple[Notice, ...] = ()
    aliases: tuple[tuple[str, str], ...] = ()  # (other name, name): a code, or what an earlier version called it
    unshared: Unshared | None = None
