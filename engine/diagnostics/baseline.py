"""The whole study of the baseline."""

from dataclasses import dataclass, replace

import numpy as np

from engine.diagnostics.lag_order import LagOrder
from engine.diagnostics.rank import RankTests, bootstrap_trace, rank_tests
from engine.diagnostics.relation import Relation
from engine.diagnostics.residuals import ResidualChecks, check_residuals
from engine.diagnostics.restrictions import Restrictions
from engine.diagnostics.stability import Stability, check_stability
from engine.diagnostics.unit_roots import UnitRoots, unit_root_tests
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.runner import serial_blas
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice

CHECK_DRAWS = 499  # at most, for the bootstraps that only check the baseline


@dataclass(frozen=True, eq=False)
class Baseline:
    """The fit, and then its checks, which are filled in from the top down."""

    lag_order: LagOrder
    lags: int
    rank_tests: RankTests
    relation: Relation  # at an assumed rank, where the trace test finds none that can be used
    restrictions: Restrictions | None = None
    advice: tuple[Notice, ...] = ()  # on the specification
    rank_grid: Array | None = None  # (lag orders 1…, deterministic cases): the trace test's rank, NaN if not fitted
    residuals: ResidualChecks | None = None
    rank_tests_after: RankTests | None = None
    unit_roots: UnitRoots | None = None
    bootstrap_trace_p: Array | None = None
    stability: Stability | None = None


@serial_blas
def check_baseline(
    system: System, baseline: Baseline, later_fit: bool, bootstrap: BootstrapOptions, monitor: Monitor
) -> Baseline:
    """Returns the baseline with all its checks. Progress carries it so far."""
    bootstrap = replace(bootstrap, draws=min(bootstrap.draws, max(CHECK_DRAWS, round(1 / bootstrap.significance))))
    pivots = baseline.relation.pivots
    baseline = replace(
        baseline,
        residuals=check_residuals(system, system.before, len(pivots)),
        rank_tests_after=rank_tests(system, system.after, bootstrap.significance) if later_fit else None,
    )

    monitor.report(Progress("Unit-root tests", 0.0, partial=baseline))
    unit_roots = unit_root_tests(system.values[: system.split], "trend" in system.deterministic, monitor)
    baseline = replace(baseline, unit_roots=unit_roots)

    p_values = []
    for rank in range(system.series_count):
        monitor.report(Progress("Bootstrap rank test", 0.1 + 0.4 * rank / system.series_count, partial=baseline))
        p_values.append(bootstrap_trace(system, system.before, rank, bootstrap, monitor).p_value)
    baseline = replace(baseline, bootstrap_trace_p=np.array(p_values))

    monitor.report(Progress("Stability of the baseline", 0.5, partial=baseline))
    return replace(baseline, stability=check_stability(system, pivots, bootstrap, monitor))
