"""ADF, Phillips–Perron and KPSS tests of each baseline series, in levels and in differences."""

import warnings
from dataclasses import dataclass

import numpy as np

from engine.model.stacks import Array
from engine.support.monitor import Monitor

UNIT_ROOT_TESTS = ("ADF", "PP", "KPSS")


@dataclass(frozen=True, eq=False)
class UnitRoots:
    """Arrays are (series, levels and differences, tests); NaN where a test could not be computed."""

    statistics: Array
    p_values: Array
    lags: int
    trend: bool  # in the tests of the levels

    def reading(self, series: int, significance: float) -> str:
        """By a majority of the three tests. ADF and PP have a unit root as their null, KPSS has stationarity."""
        p_values = self.p_values[series]
        if np.isnan(p_values).any():
            return "unclear"
        for_stationarity = (p_values[:, :2] <= significance).sum(axis=1) + (p_values[:, 2] > significance)
        return "I(0)" if for_stationarity[0] >= 2 else "I(1)" if for_stationarity[1] >= 2 else "perhaps I(2)"


def unit_root_tests(levels: Array, trend: bool, monitor: Monitor) -> UnitRoots:
    from arch.unitroot import ADF, KPSS, PhillipsPerron
    from arch.utility.exceptions import InfeasibleTestException

    lags = int(4 * (len(levels) / 100) ** 0.25)  # Schwert's shorter rule, which gives the paper's 7
    found = np.full((levels.shape[1], 2, len(UNIT_ROOT_TESTS), 2), np.nan)
    for i, series in enumerate((levels - levels.mean(axis=0)).T):
        for j, (values, terms) in enumerate([(series, "ct" if trend else "c"), (np.diff(series), "c")]):
            monitor.check()
            for k, kind in enumerate((ADF, PhillipsPerron, KPSS)):
                try:
                    with warnings.catch_warnings(action="ignore"):
                        test = kind(values, lags=lags, trend=terms)
                        found[i, j, k] = test.stat, test.pvalue
                except (InfeasibleTestException, np.linalg.LinAlgError):
                    continue
    return UnitRoots(found[..., 0], found[..., 1], lags, trend)
