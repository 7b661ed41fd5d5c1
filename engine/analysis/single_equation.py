"""The single-equation table of an analysis: the affected series on the others, in each regime by itself."""

from dataclasses import replace

import numpy as np

from engine.analysis.effect import affected_series
from engine.analysis.specification import bootstrap_options
from engine.classical.joint_test import JointTest
from engine.data.dummies import extra_regressors
from engine.data.sample import Sample
from engine.inference.cost import DrawCost
from engine.inference.runner import serial_blas, watched
from engine.model.reduced_rank import PartialMoments
from engine.model.system import Stretch, System
from engine.settings import Settings
from engine.single_equation.findings import RegimeColumn, SingleEquation
from engine.single_equation.long_run import LongRun
from engine.single_equation.regime import regime_equations
from engine.single_equation.side import rows_needed, side_system, with_best_lags
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress

_CANNOT_FIT = (
    "The equations cannot be fitted in this period, because a series is flat there, or is exactly explained by the "
    "others and their lags. Leave out that series or period."
)


@serial_blas
def single_equation(sample: Sample, settings: Settings, rank: int, monitor: Monitor) -> SingleEquation:
    """The sample is divided at every date, and the settings are as given. A regime that cannot be fitted says why, and
    does not stop the others."""
    affected, bootstrap = affected_series(sample, settings), bootstrap_options(settings)
    columns: list[RegimeColumn] = []
    earlier: LongRun | None = None
    with watched(monitor), np.errstate(all="ignore"):
        for number, stretch in enumerate(sample.regimes):
            monitor.report(Progress("Single equations", stretch.start / len(sample.dates)))
            try:
                long_run = LongRun(regime_system(sample, settings, affected, stretch), rank, bootstrap, number)
                columns.append(_column(long_run, earlier))
            except InputError as error:
                columns.append(RegimeColumn(None, refusal=str(error), too_short=error.kind == "few rows"))
            earlier = long_run if columns[-1].equations else None
    return SingleEquation(affected, tuple(columns))


def regime_system(sample: Sample, settings: Settings, affected: int, stretch: Stretch) -> System:
    """With the affected series first. Raises InputError if the rows are too few or cannot be fitted."""
    rows, p = slice(*stretch), len(sample.names)
    values = sample.values[rows][:, [affected, *np.delete(np.arange(p), affected)]]
    simplest = side_system(values, extra_regressors(sample, settings)[rows], settings.deterministic)
    lags = settings.lags or 1
    if stretch.rows < (needed := rows_needed(simplest, lags)):
        fewer = " Use fewer lags, or make them automatic." if stretch.rows >= rows_needed(simplest, 1) else ""
        raise InputError(
            f"This period is too short for the table. With lag order {lags}, {p} series need at least {needed} "
            f"observations, and it has {stretch.rows}.{fewer or ' Use a longer sample or another date.'}",
            kind="few rows",
        )
    system = replace(simplest, lags=lags) if settings.lags else with_best_lags(simplest)
    if not np.isfinite(PartialMoments.flat(system, system.values[None], system.lags).upper).all():
        raise InputError(_CANNOT_FIT)
    return system


def _column(long_run: LongRun, earlier: LongRun | None) -> RegimeColumn:
    try:
        equations = regime_equations(long_run)
    except np.linalg.LinAlgError as error:
        raise InputError(_CANNOT_FIT) from error
    try:
        return RegimeColumn(equations, same_as_before=long_run.same_as(earlier) if earlier else None)
    except np.linalg.LinAlgError:
        return RegimeColumn(equations, same_as_before=JointTest(no_verdict="A model to draw from cannot be fitted."))


def single_equation_seconds(sample: Sample, draws: int, lags: int) -> float:
    """Each series' weak exogeneity has draws of its own, and DOLS is twice as wide as the system."""
    rows, p = sample.values.shape
    system, widest = (DrawCost(p, p * (k + 1) + 1, rows, rows, 0, 0).whole_sample for k in (lags, 2 * lags))
    return 0.1 + draws * ((p + 4) * system + 2 * widest)
