"""Information criteria for the order k of the VAR in levels, on a sample common to all orders."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.model import stacks
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System

_CRITERIA = ("aic", "bic", "hq")
_HIGHEST = 8
_ROWS_PER_COLUMN = 3  # with fewer, AIC runs to the highest order on offer


@dataclass(frozen=True, eq=False)
class LagOrder:
    criteria: Array  # (orders 1…, AIC, BIC, HQ), per observation
    rows: int

    def ranked(self, criterion: str) -> list[int]:
        """The orders, best first."""
        return (1 + np.argsort(self.criteria[:, _CRITERIA.index(criterion)], kind="stable")).tolist()

    def best(self, criterion: str) -> int:
        return self.ranked(criterion)[0]


def highest_order(simplest: System, later_rows: int | None) -> int:
    """The highest order worth comparing, given the system of order 1 and any later rows that must carry it too."""
    room = min(simplest.split // _ROWS_PER_COLUMN, later_rows // 2 if later_rows else simplest.split) - simplest.width
    return min(_HIGHEST, 1 + max(0, room) // simplest.series_count)


def compare_lag_orders(systems: Sequence[System]) -> LagOrder:
    """Of the baselines of the systems of order 1, 2, …"""
    highest, p = len(systems), systems[0].series_count
    rows = systems[0].split - highest
    criteria = []
    for system in systems:
        moments = PartialMoments.flat(system, system.observed(highest, system.split), highest)
        log_det = stacks.log_det_of_factor(moments.u00).item() + 2 * np.log(system.scale).sum()
        parameters = p * (system.short_run + system.long_run)
        penalties = np.array([2, np.log(rows), 2 * np.log(np.log(rows))]) * parameters / rows
        criteria.append(p * (1 + np.log(2 * np.pi)) + log_det + penalties)
    return LagOrder(np.array(criteria), rows)
