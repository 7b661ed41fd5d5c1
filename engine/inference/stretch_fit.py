"""Johansen's estimates on a stretch of rows, and the grid bootstrap (Hansen, 1999) of their speed of adjustment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.model.lagged import sample_moments
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import Fit, PartialMoments, known_basis
from engine.model.responses import Dynamics
from engine.model.stacks import Array
from engine.model.system import Stretch, System

_SPEEDS = np.array([0.0, 0.4, 1.0, 1.7])  # multiples of the estimated α
_DRAWS_A_SPEED = 100


@dataclass(frozen=True, eq=False)
class StretchFit:
    system: System
    stretch: Stretch  # of the regression, so without the sample's first k rows
    pivots: tuple[int, ...]  # one series for each relation
    known_weights: Array | None = None

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @cached_property
    def observed(self) -> Array:
        return self.system.observed(*self.stretch)

    @cached_property
    def fit(self) -> Fit:
        return self.fit_of(PartialMoments.flat(self.system, self.observed, self.stretch.start))

    @cached_property
    def basis(self) -> Array | None:
        return known_basis(self.known_weights, self.system.long_run)

    def fit_of(self, moments: PartialMoments) -> Fit:
        """Returns α and β from moments, with any known weights imposed."""
        return moments.fit_within(self.basis, self.rank)

    def estimate(self, levels: Array) -> tuple[PartialMoments, Dynamics]:
        """Returns the moments and the whole normalised model of each draw of levels (draws, k + n, p)."""
        factor = sample_moments(self.system, levels, self.stretch.start)
        moments = PartialMoments.of(self.system, factor)
        return moments, Dynamics.of(self.system, factor, self.fit_of(moments)).normalised_on(self.pivots)

    def in_user_units(self, levels: Array) -> Dynamics:
        """Returns each draw's model."""
        system, model = self.system, self.estimate(levels)[1].at((slice(None), 0))
        gammas = model.gammas * system.scale[:, None] / np.tile(system.scale, system.lags - 1)
        omega = model.omega * np.outer(system.scale, system.scale)
        return Dynamics(*system.in_user_units(model.alpha, model.beta), gammas, omega).normalised_on(self.pivots)

    def model(self, speeds: Array) -> Recursion:
        """Returns the model with each relation's α multiplied by its speed (r,), and the rest fitted again."""
        regime = fit_regime(self.system, *self.stretch, self.fit.slowed(speeds).pi[:, :, 0, 0])
        return Recursion(self.system.initial(self.stretch.start), (regime.stabilised(),))

    def plausible_speeds(self, share: float) -> Array:
        """Returns the multiples (r,) of α under which only this share of samples would look as fast as the data.

        A half gives the median-unbiased speed. It is the grid bootstrap of Hansen (1999), on Johansen's eigenvalues.
        """
        return np.minimum(self._inverted(0, np.tile(_SPEEDS[:, None], self.rank), share), 1.0)

    def half_life_interval(self, coverage: float) -> Array:
        """Returns (low and high, r): the half-lives of the models under which the estimate would not be surprising."""
        rates = 1 / np.array([self._dynamics_at(np.full(self.rank, speed)).half_life() for speed in _SPEEDS])
        with np.errstate(divide="ignore"):
            return 1 / np.array([self._inverted(1, rates, share) for share in ((1 + coverage) / 2, (1 - coverage) / 2)])

    def _dynamics_at(self, speeds: Array) -> Dynamics:
        regime = self.model(speeds).regimes[0]
        alpha, beta = self.fit.slowed(speeds).single()
        return Dynamics(alpha, beta, regime.gammas, regime.residuals.T @ regime.residuals).normalised_on(self.pivots)

    def _inverted(self, measure: int, truths: Array, share: float) -> Array:
        """Of the true values (speeds, r), the one at which that share of draws exceeds the data's measure."""
        own, drawn = (each[..., measure, :] for each in self._grid)
        quantiles = np.maximum.accumulate(np.quantile(drawn, 1 - share, axis=1), axis=0)
        found = [np.interp(*each) for each in zip(own, quantiles.T, np.maximum.accumulate(truths).T, strict=True)]
        beyond = np.maximum(own - quantiles[-1], 0)  # past the grid, the truth is taken to move with the measure
        return np.array(found) + beyond

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """The measures of the data (2, r), and of draws at each speed (speeds, draws, 2, r)."""
        models = (self.model(np.full(self.rank, speed)) for speed in _SPEEDS)
        numbers = self.system.numbers_per_draw(self.stretch.rows)
        drawn = [auxiliary_draws(model, wild, self._measures, _DRAWS_A_SPEED, numbers, "speed") for model in models]
        return self._measures(self.observed)[0], np.nan_to_num(np.array(drawn))

    def _measures(self, levels: Array) -> Array:
        """(draws, 2, r): two measures of speed, the eigenvalues' gains and the inverse half-lives."""
        moments, dynamics = self.estimate(levels)
        gains = moments.within(self.basis).log_likelihood_gains()[: self.rank, :, 0].T
        return np.stack([gains, 1 / dynamics.half_life()[:, 0]], axis=1)
