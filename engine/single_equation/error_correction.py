"""The ARDL model in error-correction form (Pesaran, Shin and Smith, 2001), and Johansen's estimates beside it.

    Δy = ρ y₋₁ + θ′x₋₁ + ω′Δx + k − 1 lagged changes of every series + deterministic terms + ε

This is the system's first equation given the other series' changes, so both come from the same moments. The long-run
coefficients are −θ/ρ, with standard errors by the delta method. The five deterministic cases are the authors' I to V.
"""

from dataclasses import dataclass

import numpy as np

from engine.model import stacks
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System
from engine.single_equation.least_squares import Coefficients, Regression, inverse_of


@dataclass(frozen=True, eq=False)
class Ardl:
    regression: Regression  # on Δx, y₋₁, x₋₁ and any restricted term
    others: int  # the number of series in x

    @classmethod
    def of(cls, system: System, moments: PartialMoments) -> "Ardl":
        levels, p, rows = system.long_run, system.series_count, system.before.rows
        order = np.r_[levels + 1 : levels + p, :levels, levels]
        upper = stacks.cholesky(stacks.gram(moments.upper[:, order]))
        return cls(Regression(upper, rows, rows - system.width + 1), p - 1)

    @property
    def coefficients(self) -> Coefficients:
        """ω, then ρ, then θ."""
        return self.regression.with_variance(self.regression.variance)

    def long_run(self) -> Coefficients:
        m, (values, covariance) = self.others, self.coefficients
        levels, speed = slice(m, 2 * m + 1), values[:, m, None]
        ratios = -values[:, m + 1 : 2 * m + 1] / speed
        slopes = np.concatenate([ratios[..., None], np.tile(np.eye(m), (len(ratios), 1, 1))], axis=2) / speed[..., None]
        return Coefficients(ratios, slopes @ covariance[:, levels, levels] @ slopes.swapaxes(1, 2))

    def bounds_f(self) -> Array:
        return self.regression.f_ratio(len(self.regression.upper) - 1 - self.others)

    def bounds_t(self) -> Array:
        coefficients = self.coefficients
        return coefficients.values[:, self.others] / coefficients.errors[:, self.others]


def johansen(system: System, moments: PartialMoments) -> Coefficients:
    """Returns one relation, solved for the first series, with the covariance of Johansen (1995, section 13.3) and the
    degrees of freedom of the baseline's table."""
    fit, p, free = moments.fit(1), system.series_count, system.long_run - 1
    signal = np.square(stacks.solve_lower(stacks.cholesky(moments.omega(fit.pi)), fit.alpha * fit.beta[0])).sum(axis=0)
    freedom = system.before.rows - system.short_run - 1 - free // p
    inverse = inverse_of(stacks.cholesky(stacks.gram(moments.u11[:, 1:])))[:, : p - 1, : p - 1]
    return Coefficients(-(fit.beta[1:p] / fit.beta[0])[:, 0, :, 0].T, inverse / (freedom * signal[0, ..., None]))
