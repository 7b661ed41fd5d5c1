"""Every estimate and test of one regime."""

import numpy as np

from engine.classical.joint_test import JointTest, joint_bootstrap, unrelated_model
from engine.inference.bootstrap import BootstrapOptions
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System
from engine.single_equation.asymmetry import asymmetry
from engine.single_equation.error_correction import Ardl
from engine.single_equation.findings import Equations, Estimates
from engine.single_equation.leadership import granger_causality, weak_exogeneity
from engine.single_equation.levels import engle_granger, static_residuals
from engine.single_equation.long_run import LongRun
from engine.single_equation.side import in_pieces, units_of


def regime_equations(long_run: LongRun) -> Equations:
    system, fit, bootstrap = long_run.system, long_run.fit, long_run.bootstrap
    ardl = Ardl.of(system, PartialMoments.flat(system, system.values[None], system.lags)).coefficients
    values, errors, m, units = ardl.values[0], ardl.errors[0], system.series_count - 1, units_of(system)
    others = range(1, m + 1)
    return Equations(
        lags=system.lags,
        bandwidth=long_run.bandwidth,
        long_run=tuple(Estimates(each[0], np.sqrt(np.diag(each[1:]))) for each in long_run.observed[0]),
        impact=Estimates(values[:m] * units, errors[:m] * units),
        speed=Estimates(values[[m]], errors[[m]]),
        no_relation=no_relation(system, bootstrap),
        weak_exogeneity=tuple(weak_exogeneity(fit, series, bootstrap) for series in (0, *others)),
        causes_affected=tuple(granger_causality(system, series, 0, bootstrap) for series in others),
        caused_by_affected=tuple(granger_causality(system, 0, series, bootstrap) for series in others),
        asymmetry=asymmetry(fit, bootstrap),
    )


def no_relation(system: System, bootstrap: BootstrapOptions) -> JointTest:
    """Returns the bounds tests and Engle and Granger's. In the draws every series wanders, as for the upper bound."""

    def measure(levels: Array) -> Array:
        ardl = Ardl.of(system, PartialMoments.flat(system, levels, system.lags))
        residual = in_pieces(system, levels, lambda part: engle_granger(static_residuals(system, part), system.lags))
        return np.column_stack([ardl.bounds_f(), -ardl.bounds_t(), -residual])

    numbers = system.numbers_per_draw(system.rows)
    return joint_bootstrap("bounds", unrelated_model(system), system.values[None], measure, bootstrap, numbers)
