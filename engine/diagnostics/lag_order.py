"""Information criteria for the order k of the VAR in levels, on a sample common to all orders."""

from dataclasses import dataclass

import numpy as np

from engine.data.sample import Sample
from engine.diagnostics.specification import check_baseline, system_of
from engine.model import stacks
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array
from engine.settings import LAG_CRITERIA, Settings

_HIGHEST = 8
_ROWS_PER_COLUMN = 3  # with fewer, AIC runs to the highest order on offer


@dataclass(frozen=True, eq=False)
class LagOrder:
    criteria: Array  # (orders 1…, AIC, BIC, HQ), per observation
    rows: int

    def best(self, criterion: str) -> int:
        return 1 + int(np.nanargmin(self.criteria[:, LAG_CRITERIA.index(criterion)]))


def compare_lag_orders(sample: Sample, settings: Settings) -> LagOrder:
    simplest = system_of(sample, settings, 1)
    check_baseline(sample, simplest)
    p = simplest.series_count
    # The order is also used after the intervention, so a short period there bounds it too.
    room = min(sample.split // _ROWS_PER_COLUMN, sample.post_rows // 2 or sample.split) - simplest.width
    highest = min(_HIGHEST, 1 + max(0, room) // p)
    rows = sample.split - highest
    criteria = []
    for lags in range(1, highest + 1):
        system = system_of(sample, settings, lags)
        moments = Partialled.flat(system, system.observed(highest, sample.split), highest)
        log_det = stacks.log_det_of_factor(moments.u00).item() + 2 * np.log(system.scale).sum()
        parameters = p * (system.short_run + system.long_run)
        penalties = np.array([2, np.log(rows), 2 * np.log(np.log(rows))]) * parameters / rows
        criteria.append(p * (1 + np.log(2 * np.pi)) + log_det + penalties)
    return LagOrder(np.array(criteria), rows)
