"""How many long-run relations there are: Johansen's trace and maximum-eigenvalue tests, and a wild bootstrap."""

from dataclasses import dataclass

import numpy as np

from engine.diagnostics import rank_tables
from engine.inference.battery import bootstrap
from engine.inference.outcome import Outcome
from engine.inference.problem import Experiment
from engine.inference.resampling import wild
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import Partialled, fit_rows
from engine.model.stacks import Array
from engine.model.system import System
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor
from engine.support.notices import Remedy


@dataclass(frozen=True, eq=False)
class RankTests:
    """Each array is for the null hypotheses of rank 0…p − 1."""

    eigenvalues: Array
    trace: Array
    trace_p: Array
    trace_critical: Array
    max_eigenvalue: Array
    max_eigenvalue_p: Array


def rank_tests(system: System, start: int, stop: int, settings: Settings) -> RankTests:
    gains = Partialled.flat(system, system.observed(start, stop), start).log_likelihood_gains()[:, 0, 0]
    largest = (stop - start) * gains
    trace, case = np.cumsum(largest[::-1])[::-1], settings.deterministic
    return RankTests(
        eigenvalues=-np.expm1(-gains),
        trace=trace,
        trace_p=rank_tables.p_values(trace, case, trace=True),
        trace_critical=rank_tables.critical_values(system.series_count, case, True, settings.level),
        max_eigenvalue=largest,
        max_eigenvalue_p=rank_tables.p_values(largest, case, trace=False),
    )


def indicated_rank(p_values: Array, level: float) -> int:
    """The first rank that is not rejected, counting up from 0."""
    return int(np.argmin(np.append(p_values <= level, False)))


def decided_without_drift(tests: RankTests, settings: Settings) -> bool:
    """With an unrestricted constant, the p-value of the last step assumes that the series drift. Without a drift it
    finds full rank in about three samples out of ten, so full rank must also pass the paper's table for no drift."""
    full = indicated_rank(tests.trace_p, settings.level) == len(tests.trace)
    return (
        full and settings.deterministic == "constant" and tests.trace[-1] < rank_tables.no_drift_critical_values(1)[0]
    )


def tested_rank(tests: RankTests, settings: Settings) -> int:
    return indicated_rank(tests.trace_p, settings.level) - int(decided_without_drift(tests, settings))


def usable_rank(tests: RankTests, settings: Settings) -> int:
    """The imposed rank, or the trace test's, provided that it leaves something to study."""
    series = len(tests.trace)
    rank = tested_rank(tests, settings) if settings.rank is None else settings.rank
    if 0 < rank < series:
        return rank
    choices = "rank 1" if series == 2 else f"a rank from 1 to {series - 1}"
    if settings.rank is not None:
        raise InputError(
            f"Rank {rank} cannot be used with {series} series: rank 0 means no long-run relation, and rank {series} "
            f"that every series is stationary by itself. Choose {choices}."
        )
    finding = (
        f"no long-run relation in the baseline (rank 0, p = {tests.trace_p[0]:.3f}), so there is none whose change "
        "could be tested"
        if rank == 0
        else f"full rank ({series}) in the baseline: every series looks stationary, and needs no cointegration"
    )
    raise InputError(
        f"The trace test finds {finding}. Try other series, another lag order or deterministic case, or a longer "
        f"baseline. If theory says that there is a relation, impose {choices}.",
        kind="rank",
        remedy=Remedy.of("Impose rank 1", rank=1, normalise_on=()),
    )


def bootstrap_trace(system: System, rank: int, settings: Settings, monitor: Monitor) -> Outcome:
    """The trace test of one rank, drawn from the baseline's fit at that rank (Cavaliere, Rahbek and Taylor, 2014)."""
    start, stop = system.lags, system.split
    pi = np.zeros((system.series_count, system.long_run))
    if rank:
        alpha, beta = fit_rows(system, start, stop, rank)
        pi = alpha @ beta.T

    def statistic_of(levels: Array) -> Array:
        return (stop - start) * Partialled.flat(system, levels, start).log_likelihood_gains()[rank:, :, 0].sum(axis=0)

    experiment = Experiment(
        statistic=float(statistic_of(system.observed(start, stop))[0]),
        scores=np.empty(0),
        score_rows=np.empty(0),
        null_model=Recursion(system.initial(start), (fit_regime(system, start, stop, pi),)),
        resample=wild,
        statistic_of=statistic_of,
        numbers_per_draw=system.width * stop,
    )
    return bootstrap(experiment, ("calibrated", f"rank {rank}"), settings, monitor)
