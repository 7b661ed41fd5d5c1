"""The century of two-digit years, settled from the whole column."""

import datetime

import numpy as np
from numpy.typing import NDArray

Years = NDArray[np.int64]

_FORECAST_YEARS = 10


def with_centuries(years: Years) -> Years:
    """The years as one unbroken run. Unless it runs into full years, it ends at most ten years from now."""
    short = years < 100
    if not short.any():
        return years
    meetings = np.flatnonzero((short[1:] != short[:-1]) & (np.abs(_steps(years)) <= 1))
    if len(meetings):
        anchor = meetings[0] + short[meetings[0]]
        run = _unwrapped(years)
        return np.where(short, run + years[anchor] - run[anchor], years)
    present = np.unique(years[short])
    if len(present) < 100:
        # The run starts after the widest hole in the circle of 00 to 99, whatever the order of the rows.
        first = present[np.argmax(np.diff(present, prepend=present[-1] - 100))]
        run = first + (years[short] - first) % 100
    else:
        run = _unwrapped(years[short])
    full = years.copy()
    full[short] = run + (datetime.date.today().year + _FORECAST_YEARS - run.max()) // 100 * 100
    return full


def _steps(years: Years) -> Years:
    """The shorter way round from each year to the next: 99 to 00 is one forward."""
    return (np.diff(years) + 50) % 100 - 50


def _unwrapped(years: Years) -> Years:
    return years[0] % 100 + np.concatenate([[0], np.cumsum(_steps(years))])
