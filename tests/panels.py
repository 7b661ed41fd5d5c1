"""Artificial markets that follow one benchmark."""

import numpy as np

from engine.data.table import Frequency, Table


def market_values(markets, before, after, shifts=(), seed=0, correlation=0.0, persistence=0.6):
    """(rows, 1 + markets), the benchmark first. `shifts` of the first markets are in standard deviations of their
    gaps, and `correlation` is that of the gaps' shocks."""
    rng, rows = np.random.default_rng(seed), before + after
    benchmark = 100 + rng.standard_normal(rows).cumsum()
    shared, own = rng.standard_normal((rows + 100, 1)), rng.standard_normal((rows + 100, markets))
    gaps = 0.5 * (np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)
    for row in range(1, len(gaps)):
        gaps[row] += persistence * gaps[row - 1]
    gaps = gaps[100:]
    gaps[before:, : len(shifts)] += np.array(shifts) * 0.5 / np.sqrt(1 - persistence**2)
    return np.column_stack([benchmark, benchmark[:, None] + gaps])


def market_table(markets=3, before=72, after=36, shifts=(8,), names=None, **options):
    """Monthly, with the baseline ending in December 2005."""
    dates = (np.datetime64("2006-01") + np.arange(-before, after)).astype("datetime64[D]")
    names = tuple(names or ("Hub", *(f"M{number}" for number in range(1, markets + 1))))
    return Table(dates, names, market_values(markets, before, after, shifts, **options), Frequency.MONTHLY)
