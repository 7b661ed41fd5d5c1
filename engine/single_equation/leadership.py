"""Who leads: weak exogeneity (Johansen, 1992), and Granger causality in levels (Toda and Yamamoto, 1995)."""

from functools import partial

import numpy as np

from engine.classical.joint_test import JointTest, joint_bootstrap, joint_test
from engine.diagnostics.relation import given_change_of
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.resampling import Stream
from engine.inference.stretch_fit import StretchFit
from engine.model.moments import pieces
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System
from engine.single_equation.side import orthonormal, terms_of
from engine.support.watching import check_cancelled
from engine.thresholds import SLOWEST_SPEED_LEVEL


def weak_exogeneity(fit: StretchFit, series: int, bootstrap: BootstrapOptions) -> JointTest:
    """Returns the likelihood ratio of "this series does not adjust to the gaps", against wild draws of the model in
    which it does not. The ratio runs larger where the relation is weak, so draws adjust as slowly as the data allow.
    """
    system, rank = fit.system, fit.rank
    k, observed, speeds = system.lags, system.values[None], fit.plausible_speeds(SLOWEST_SPEED_LEVEL)
    others = given_change_of(PartialMoments.flat(system, observed, k), series).fit(rank).slowed(speeds)
    regime = fit_regime(system, k, None, np.insert(others.pi[:, :, 0, 0], series, 0, axis=0))
    model, numbers = Recursion(system.initial(k), (regime.stabilised(),)), system.numbers_per_draw(system.rows)
    measure = partial(_likelihood_ratio, system, rank, series)
    return joint_bootstrap("weak exogeneity", model, observed, measure, bootstrap, numbers)


def _likelihood_ratio(system: System, rank: int, series: int, levels: Array) -> Array:
    moments = PartialMoments.flat(system, levels, system.lags)
    free, restricted = (each.log_likelihood_gains()[:rank] for each in (moments, given_change_of(moments, series)))
    return system.before.rows * (free - restricted).sum(axis=0)


def granger_causality(system: System, cause: int, effect: int, bootstrap: BootstrapOptions) -> JointTest:
    """Returns the Wald statistic of the cause's first k lags in the effect's equation, in a VAR in levels with k + 1.

    The spare lag makes it valid with or without a relation. The draws keep the regressors, and give each residual of
    the null model a random sign (Gonçalves and Kilian, 2004).
    """
    k, values = system.lags, system.values
    lagged = np.stack([values[k + 1 - lag : -lag] for lag in range(1, k + 2)], axis=1)
    tested = np.zeros(lagged.shape[1:], dtype=bool)
    tested[:k, cause] = True
    kept = orthonormal(np.hstack([terms_of(system)[k + 1 :], lagged[:, ~tested]]))
    added = orthonormal(lagged[:, tested] - kept @ (kept.T @ lagged[:, tested]))
    residuals = values[k + 1 :, effect] - kept @ (kept.T @ values[k + 1 :, effect])
    basis, rows = np.hstack([added, kept]), len(residuals)

    def wald(shocks: Array) -> Array:
        check_cancelled()
        explained = np.square(shocks @ basis)
        left = np.square(shocks).sum(axis=1) - explained.sum(axis=1)
        return (explained[:, : len(added.T)].sum(axis=1) * (rows - len(basis.T)) / left)[:, None]

    stream, draws = Stream(bootstrap.seed, "Granger causality"), range(bootstrap.draws)
    drawn = [wald(stream.signs(draws[piece], rows) * residuals) for piece in pieces(len(draws), rows)]
    return joint_test(wald(residuals[None])[0], np.concatenate(drawn))
