"""The century of two-digit years, settled from the whole column."""

import datetime

import numpy as np
from numpy.typing import NDArray

Years = NDArray[np.int64]

_FORECAST_YEARS = 10


def with_centuries(years: Years) -> Years:
    """The years as one unbroken run. Unless a full year anchors it, the run ends at most ten years from now."""
    short = years < 100
    if not short.any():
        return years
    present = np.unique(years % 100)
    if short.all() and len(present) < 100:
        # The run starts after the widest hole in the circle of 00 to 99, whatever the order of the rows.
        first = present[np.argmax(np.diff(present, prepend=present[-1] - 100))]
        run = first + (years - first) % 100
    else:
        run = years[0] % 100 + np.concatenate([[0], np.cumsum((np.diff(years) + 50) % 100 - 50)])
    if short.all():
        return run + (datetime.date.today().year + _FORECAST_YEARS - run.max()) // 100 * 100
    anchor = np.argmin(short)
    return np.where(short, run + years[anchor] - run[anchor], years)
