"""Counts that allow for the number of pairs: Benjamini and Hochberg's (1995) adjusted p-values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.comparison.results import Comparison, Row
from engine.model.stacks import Array
from engine.settings import MAX_DRAWS
from engine.thresholds import FEWEST_MOVING_TOGETHER, NEARLY_ALL


def q_values(p_values: Sequence[float]) -> Array:
    """A test that gave no p-value counts as one that found nothing, since it too was a chance of a discovery."""
    from scipy.stats import false_discovery_control

    given = np.array(p_values, dtype=float)
    return np.where(np.isnan(given), np.nan, false_discovery_control(np.nan_to_num(given, nan=1.0).clip(0, 1)))


def adjusted(rows: Sequence[Row]) -> tuple[Row, ...]:
    """The effects are one family of tests, and the relations another. Refused pairs belong to neither."""
    measured = [row.measured for row in rows if row.measured]
    effects = iter(q_values([each.p_value for each in measured]).tolist())
    changes = iter(q_values([each.change_p for each in measured]).tolist())
    return tuple(replace(row, q_value=next(effects), change_q=next(changes)) if row.measured else row for row in rows)


def lacks_draws(row: Row, level: float) -> bool:
    """Whether its test of a change beat every draw and still does not count, so that more draws could make it."""
    found = row.measured
    if not found or found.change_draws >= MAX_DRAWS:
        return False
    return found.change_p * (found.change_draws + 1) < 1.5 and row.change_q > level


def common_direction(comparison: Comparison) -> int:
    """1 or −1 if nearly all series lie on that side of the benchmark's path, most of them clearly; else 0."""
    analysed = comparison.analysed
    if comparison.pairing.against is None or len(analysed) < FEWEST_MOVING_TOGETHER:
        return 0
    for sign in (1, -1):
        alike = [row for row, found in analysed if sign * found.effect.estimate > 0]
        if len(alike) >= NEARLY_ALL * len(analysed) and 2 * sum(map(comparison.moved, alike)) > len(analysed):
            return sign
    return 0
