"""How many long-run relations there are: Johansen's trace and maximum-eigenvalue tests, and a wild bootstrap."""

from dataclasses import dataclass

import numpy as np

from engine.diagnostics import rank_tables
from engine.inference.bootstrap import BootstrapOptions, bootstrap_test
from engine.inference.experiment import Experiment
from engine.inference.outcome import Outcome, TestKey
from engine.inference.resampling import wild
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import PartialMoments, fit_rows
from engine.model.stacks import Array
from engine.model.system import Stretch, System
from engine.support.monitor import Monitor


@dataclass(frozen=True, eq=False)
class RankTests:
    """Each array is for the null hypotheses of rank 0…p − 1."""

    eigenvalues: Array
    trace: Array
    trace_p: Array
    trace_critical: Array
    max_eigenvalue: Array
    max_eigenvalue_p: Array
    rank: int  # what the trace test decides
    without_drift: bool  # it took the paper's table for series without drift to stop short of full rank


def rank_tests(system: System, stretch: Stretch, significance: float) -> RankTests:
    """With an unrestricted constant, the p-value of the last step assumes that the series drift. Without a drift it
    finds full rank in about three samples out of ten, so full rank must also pass the paper's table for no drift."""
    gains = PartialMoments.flat(system, system.observed(*stretch), stretch.start).log_likelihood_gains()[:, 0, 0]
    largest = stretch.rows * gains
    trace, case = np.cumsum(largest[::-1])[::-1], system.deterministic
    trace_p = rank_tables.p_values(trace, case, trace=True)
    rank = indicated_rank(trace_p, significance)
    without_drift = rank == len(trace) and case == "constant" and trace[-1] < rank_tables.no_drift_critical_values(1)[0]
    return RankTests(
        eigenvalues=-np.expm1(-gains),
        trace=trace,
        trace_p=trace_p,
        trace_critical=rank_tables.critical_values(system.series_count, case, True, significance),
        max_eigenvalue=largest,
        max_eigenvalue_p=rank_tables.p_values(largest, case, trace=False),
        rank=rank - int(without_drift),
        without_drift=bool(without_drift),
    )


def indicated_rank(p_values: Array, significance: float) -> int:
    """The first rank that is not rejected, counting up from 0."""
    return int(np.argmin(np.append(p_values <= significance, False)))


def bootstrap_trace(
    system: System, stretch: Stretch, rank: int, bootstrap: BootstrapOptions, monitor: Monitor
) -> Outcome:
    """The trace test of one rank, drawn from the stretch's fit at that rank (Cavaliere, Rahbek and Taylor, 2014)."""
    start, stop = stretch
    pi = np.zeros((system.series_count, system.long_run))
    if rank:
        alpha, beta = fit_rows(system, start, stop, rank)
        pi = alpha @ beta.T

    def statistic_of(levels: Array) -> Array:
        return (stop - start) * PartialMoments.flat(system, levels, start).log_likelihood_gains()[rank:, :, 0].sum(
            axis=0
        )

    experiment = Experiment(
        statistic=float(statistic_of(system.observed(start, stop))[0]),
        null_model=Recursion(system.initial(start), (fit_regime(system, start, stop, pi),)),
        resample=wild,
        statistic_of=statistic_of,
        numbers_per_draw=system.numbers_per_draw(stretch.rows),
    )
    return bootstrap_test(experiment, TestKey("calibrated", f"rank {rank}"), bootstrap, monitor)
