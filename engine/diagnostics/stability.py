"""Was the baseline itself stable, as the method assumes?"""

from dataclasses import dataclass, replace

import numpy as np

from engine.diagnostics.specification import rows_needed
from engine.inference.battery import Battery
from engine.inference.outcome import Outcome
from engine.model.moments import Windows, window_moments
from engine.model.normalisation import normalised
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array, matrices_last
from engine.model.system import System
from engine.settings import Settings
from engine.support.monitor import Monitor

_RECURSIVE_POINTS = 48


@dataclass(frozen=True, eq=False)
class Stability:
    placebo_split: int
    placebo: tuple[Outcome, ...]  # constancy and level; empty if the baseline is too short to be halved
    recursive_rows: Array  # the last row of each growing sample
    recursive_alpha: Array
    recursive_beta: Array


def check_stability(system: System, pivots: tuple[int, ...], settings: Settings, monitor: Monitor) -> Stability:
    middle = (system.split + system.lags) // 2
    halves = replace(
        system,
        values=system.values[: system.split],
        restricted=system.restricted[: system.split],
        unrestricted=system.unrestricted[: system.split],
        split=middle,
    )
    placebo: tuple[Outcome, ...] = ()
    if middle - system.lags >= rows_needed(system):
        battery = Battery(halves, len(pivots), replace(settings, bandwidth=None, grid=None, kernel="gaussian"), monitor)
        placebo = tuple(battery.run(("calibrated", name)) for name in ("constancy", "level"))
    return Stability(middle, placebo, *_recursive_estimates(system, pivots))


def _recursive_estimates(system: System, pivots: tuple[int, ...]) -> tuple[Array, Array, Array]:
    rows = system.split - system.lags
    lengths = np.unique(np.linspace(max(rows_needed(system), rows // 4), rows, _RECURSIVE_POINTS).round())
    windows = Windows.averaging((np.arange(rows) < lengths[:, None]).astype(float))
    columns = system.columns(system.observed(system.lags, system.split), system.lags)
    fit = Partialled.of(system, window_moments(columns, windows)).fit(len(pivots))
    alpha, beta = system.in_user_units(matrices_last(fit.alpha)[0], matrices_last(fit.beta)[0])
    return system.lags - 1 + lengths, *normalised(alpha, beta, pivots)
