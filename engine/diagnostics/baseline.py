"""The whole study of the baseline."""

from dataclasses import dataclass, replace

import numpy as np

from engine.data.sample import Sample
from engine.diagnostics.lag_order import LagOrder, compare_lag_orders
from engine.diagnostics.rank import RankTests, bootstrap_trace, rank_tests, usable_rank
from engine.diagnostics.relation import Relation, estimate_relation
from engine.diagnostics.residuals import ResidualChecks, check_residuals
from engine.diagnostics.specification import check_aftermath, check_baseline, pivots_of, system_of
from engine.diagnostics.stability import Stability, check_stability
from engine.diagnostics.unit_roots import UnitRoots, unit_root_tests
from engine.inference.runner import serial_blas
from engine.model.stacks import Array
from engine.model.system import System
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress

CHECK_DRAWS = 499  # at most, for the bootstraps that only check the baseline


@dataclass(frozen=True, eq=False)
class Baseline:
    """Filled in from the top down. The parts that need a rank stay None while `refusal` says why there is none."""

    lag_order: LagOrder
    lags: int
    rank_tests: RankTests
    refusal: str = ""
    relation: Relation | None = None
    unit_roots: UnitRoots | None = None
    residuals: ResidualChecks | None = None
    rank_tests_after: RankTests | None = None
    bootstrap_trace_p: Array | None = None
    stability: Stability | None = None


@serial_blas
def fit_baseline(sample: Sample, settings: Settings) -> tuple[System, Baseline]:
    """The quick part: lag order, rank, α₀ and β₀."""
    lag_order = compare_lag_orders(sample, settings)
    system = system_of(sample, settings, settings.lags or lag_order.best(settings.lag_criterion))
    check_baseline(sample, system)
    baseline = Baseline(lag_order, system.lags, rank_tests(system, system.lags, system.split, settings))
    try:
        pivots = pivots_of(sample, settings, usable_rank(baseline.rank_tests, settings))
    except InputError as error:
        return system, replace(baseline, refusal=str(error))
    return system, replace(baseline, relation=estimate_relation(system, pivots))


@serial_blas
def examine_baseline(sample: Sample, settings: Settings, monitor: Monitor) -> Baseline:
    """The fit and all its checks. Progress carries the baseline so far."""
    system, baseline = fit_baseline(sample, settings)
    settings = replace(settings, draws=min(settings.draws, max(CHECK_DRAWS, round(1 / settings.level))))
    if baseline.relation:
        baseline = replace(baseline, residuals=check_residuals(system, len(baseline.relation.pivots)))
    baseline = replace(baseline, rank_tests_after=_rank_tests_after(sample, system, settings))

    monitor.report(Progress("Unit-root tests", 0.0, partial=baseline))
    unit_roots = unit_root_tests(system.values[: system.split], "trend" in settings.deterministic, monitor)
    baseline = replace(baseline, unit_roots=unit_roots)

    p_values = []
    for rank in range(system.series_count):
        monitor.report(Progress("Bootstrap rank test", 0.1 + 0.4 * rank / system.series_count, partial=baseline))
        p_values.append(bootstrap_trace(system, rank, settings, monitor).p_value)
    baseline = replace(baseline, bootstrap_trace_p=np.array(p_values))

    if not baseline.relation:
        return baseline
    monitor.report(Progress("Stability of the baseline", 0.5, partial=baseline))
    return replace(baseline, stability=check_stability(system, baseline.relation.pivots, settings, monitor))


def _rank_tests_after(sample: Sample, system: System, settings: Settings) -> RankTests | None:
    try:
        check_aftermath(sample, system)
    except InputError:
        return None  # the baseline can be studied without it; an analysis will refuse, and say why
    return rank_tests(system, system.split, system.rows, settings)
