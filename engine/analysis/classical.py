"""The classical tests of an analysis, on its sample and with its lag order and rank."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.analysis.checks import system_of
from engine.analysis.dates import divided_at_every_date
from engine.analysis.results import Results
from engine.analysis.specification import Specification
from engine.classical import gregory_hansen, zivot_andrews
from engine.classical.battery import Classical
from engine.classical.broken_rank import broken_rank
from engine.classical.constancy import WholeSample
from engine.classical.joint_test import JointTest
from engine.data.sample import Sample
from engine.inference.cost import DrawCost
from engine.inference.runner import serial_blas, watched
from engine.support.monitor import Monitor, Progress


@serial_blas
def classical_tests(specification: Specification, results: Results, monitor: Monitor) -> Classical:
    """A test that cannot be computed says why, and does not stop the others."""
    system, bootstrap = specification.problem.system, specification.bootstrap
    regimes = divided_at_every_date(results.sample, results.settings).regimes
    whole = WholeSample(system, specification.problem.rank, bootstrap)
    # Bierens and Martins define their test with an unrestricted constant.
    with_constant = system_of(results.sample, replace(results.chosen, deterministic="constant"), system.lags)
    steps: dict[str, Callable[[], JointTest]] = {
        "Gregory–Hansen": lambda: gregory_hansen.gregory_hansen(system, bootstrap, monitor),
        "Zivot–Andrews": lambda: zivot_andrews.zivot_andrews(system, bootstrap),
        "rank with breaks": lambda: broken_rank(system, regimes, bootstrap, monitor),
        "Bierens–Martins": replace(whole, system=with_constant).bierens_martins,
        "Chow": lambda: whole.chow(regimes),
        "recursive eigenvalues": whole.fluctuation,
    }
    families, seconds = [], classical_seconds(results.sample, results.chosen.draws, results.baseline.lags)
    with watched(monitor), np.errstate(all="ignore"):
        for done, (title, step) in enumerate(steps.items()):
            monitor.report(Progress(f"Classical tests: {title}", sum(seconds[:done]) / sum(seconds)))
            try:
                families.append(step())
            except np.linalg.LinAlgError:
                families.append(JointTest(no_verdict="One model of the whole sample cannot be fitted."))
        named = ("gregory_hansen", "zivot_andrews", "rank_with_break", "bierens_martins", "chow", "fluctuation")
        return Classical(**dict(zip(named, families, strict=True)), eigenvalues=whole.recursive_eigenvalues())


def classical_seconds(sample: Sample, draws: int, lags: int) -> list[float]:
    rows, p = sample.values.shape
    fit = draws * DrawCost(p, p * (lags + 1) + 1, rows, rows, 0, 0).whole_sample
    searches = min(draws, gregory_hansen.MOST_DRAWS)
    dates = searches * gregory_hansen.DRAWN_DATES + min(0.7 * rows, gregory_hansen.MOST_DATES)
    unit_roots = p * rows * (2e-5 + 2e-9 * rows * (lags + 4)) * (rows <= zivot_andrews.MOST_ROWS_FOR_ARCH)
    unit_roots += p * draws * rows * 2e-8 * (lags + 4)
    return [1e-3 * searches + dates * rows * 1e-9 * (40 + lags**2), 0.5 + unit_roots, p * fit, 3 * fit, fit, 2 * fit]
