"""Two series whose relation moves to new levels at known rows."""

import numpy as np


def shifted(steps, rows=300, seed=2):
    """`steps` maps the first row of each new regime to the change in its level. β is (1, −1)."""
    rng, level, gap = np.random.default_rng(seed), 0.0, np.zeros(rows)
    for row in range(1, rows):
        level += steps.get(row, 0)
        gap[row] = level + 0.5 * (gap[row - 1] - level) + rng.standard_normal()
    trend = rng.standard_normal(rows).cumsum()
    return 100 + np.column_stack([trend + gap, trend])


def stormy(start, stop, factor, rows=300):
    """The relation holds throughout, but the gap is so many times as large in those rows."""
    values = shifted({}, rows)
    values[start:stop, 0] += (factor - 1) * (values[start:stop, 0] - values[start:stop, 1])
    return values
