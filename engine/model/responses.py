"""How the series and their gaps respond to a shock in the whole model, lagged changes included.

Arrays have their matrices last, after any leading axes (draws, dates), which broadcast.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.normalisation import normalised
from engine.model.recursion import level_coefficients
from engine.model.reduced_rank import Fit, PartialMoments, residual_coefficients
from engine.model.stacks import Array, cholesky, matrices_first, matrices_last
from engine.model.system import System

_EXACT_STEPS = 128  # beyond them the stride doubles every half as many steps
_STEPS_AT_A_TIME = 16  # a power of 2
_LONGEST_HALF_LIFE = 100_000
_FADED = 0.05  # a response that stays below this for a while is taken not to come back


@dataclass(frozen=True, eq=False)
class Dynamics:
    """A fitted model, on the standardised scale unless stated, without its deterministic terms."""

    alpha: Array  # (..., p, r)
    beta: Array  # (..., p₁, r)
    gammas: Array  # (..., p, p(k − 1)), of the form with the level at lag k
    omega: Array  # (..., p, p)

    @classmethod
    def of(cls, system: System, factor: Array, fit: Fit) -> "Dynamics":
        """Returns the least-squares Γ and Ω that go with a fit. `factor` holds moments that `PartialMoments.of` has
        overwritten with their Cholesky factor."""
        short_run = system.short_run
        gammas = -residual_coefficients(factor, short_run, fit.pi)[system.fixed : short_run]
        omega = PartialMoments(factor[short_run:, short_run:], system.long_run).omega(fit.pi)
        return cls(*map(matrices_last, (fit.alpha, fit.beta, gammas.swapaxes(0, 1), omega)))

    @classmethod
    def at_lag_one(cls, alpha: Array, beta: Array, gammas: Array, omega: Array) -> "Dynamics":
        """Returns the model whose Γ are given in the form with the level at lag 1."""
        p = alpha.shape[-2]
        pi = alpha @ beta[..., :p, :].swapaxes(-1, -2)
        return cls(alpha, beta, gammas + np.tile(pi, gammas.shape[-1] // p), np.broadcast_to(omega, pi.shape))

    def at(self, index: int | slice | tuple[int | slice, ...]) -> "Dynamics":
        """Returns some of the models along the leading axes."""
        return Dynamics(self.alpha[index], self.beta[index], self.gammas[index], self.omega[index])

    def slowed(self, factors: Array) -> "Dynamics":
        """Returns the model with each relation's α multiplied by its factor, and the same Γ of the lag-1 form."""
        lost = (self.alpha * (1 - factors)) @ self.weights.swapaxes(-1, -2)
        gammas = self.gammas - np.tile(lost, self.gammas.shape[-1] // lost.shape[-1])
        return Dynamics(self.alpha * factors, self.beta, gammas, self.omega)

    @property
    def weights(self) -> Array:
        """The series' rows of β."""
        return self.beta[..., : self.alpha.shape[-2], :]

    def normalised_on(self, pivots: Sequence[int]) -> "Dynamics":
        """Returns the same model with the identity in the pivot rows of β."""
        return Dynamics(*normalised(self.alpha, self.beta, pivots), self.gammas, self.omega)

    def companion(self) -> Array:
        """Returns the matrix that moves (X_{t−k}, …, X_{t−1}) on by one date."""
        coefficients = level_coefficients(self.alpha @ self.weights.swapaxes(-1, -2), self.gammas)
        p, size = coefficients.shape[-2:]
        companion = np.tile(np.eye(size, k=p), (*coefficients.shape[:-2], 1, 1))
        companion[..., -p:, :] = coefficients
        return companion

    def moving_average(self, horizons: Array) -> Array:
        """Returns Φₕ (..., horizons, p, p): row i, column j is series i after a unit shock to equation j (Lütkepohl,
        2005, section 6.7). The horizons are whole numbers that rise."""
        coefficients = level_coefficients(self.alpha @ self.weights.swapaxes(-1, -2), self.gammas)
        p, size = coefficients.shape[-2:]
        state, found, reached = np.zeros((*coefficients.shape[:-2], size, p)), [], 0
        state[..., -p:, :] = np.eye(p)
        with np.errstate(all="ignore"):
            for horizon in map(int, horizons):
                for _ in range(horizon - reached):
                    state = np.concatenate([state[..., p:, :], coefficients @ state], axis=-2)
                found.append(state[..., -p:, :].copy())
                reached = horizon
        return np.stack(found, axis=-3)

    def responses(self, horizons: Array) -> Array:
        """Returns (..., horizons, p + r, 2p + r): each series, then each gap, after shocks of one standard deviation.

        The shocks are the generalised ones of Pesaran and Shin (1998), to each series and then to each gap, and last
        the Cholesky ones, in the order of the series.
        """
        outcomes = np.concatenate([np.broadcast_to(np.eye(self.omega.shape[-1]), self.omega.shape), self.weights], -1)
        impact = self.omega @ outcomes
        generalised = impact / np.sqrt((outcomes * impact).sum(axis=-2, keepdims=True))
        orthogonal = matrices_last(cholesky(matrices_first(self.omega).copy())).swapaxes(-1, -2)
        shocks = np.concatenate([generalised, orthogonal], axis=-1)
        return outcomes.swapaxes(-1, -2)[..., None, :, :] @ self.moving_average(horizons) @ shocks[..., None, :, :]

    def variance_shares(self, steps: int) -> Array:
        """Returns (..., steps, p + r, p): the share of each outcome's forecast-error variance, 1…steps periods ahead,
        that is due to each Cholesky shock (Lütkepohl, 2005, section 2.3.3)."""
        variances = np.square(self.responses(np.arange(float(steps)))[..., -self.omega.shape[-1] :]).cumsum(axis=-3)
        return variances / variances.sum(axis=-1, keepdims=True)

    def half_life(self) -> Array:
        """Returns, for each relation (..., r), the periods after which a gap stays below half of its first size.

        The gap's response is β′ΦₕΩβ / β′Ωβ: the generalised response of Pesaran and Shin (1998) to a shock to the gap
        itself. It is interpolated linearly between horizons, and the half-life is infinite if it does not fade.
        """
        weights, step = self.weights, self.companion()
        (p, rank), impact = weights.shape[-2:], self.omega @ weights
        state = np.zeros((*step.shape[:-1], rank))
        reading = state.swapaxes(-1, -2).copy()  # turns a state into its gaps
        reading[..., -p:] = weights.swapaxes(-1, -2)
        horizons, responses, stride = [0], [np.ones(state[..., 0, :].shape)], 1
        calm = max(_STEPS_AT_A_TIME, 2 * step.shape[-1] // p)
        with np.errstate(all="ignore"):
            state[..., -p:, :] = impact / (weights * impact).sum(axis=-2, keepdims=True)
            readings, leap = _steps_ahead(reading, step)
            while horizons[-1] < _LONGEST_HALF_LIFE:
                if horizons[-1] == _EXACT_STEPS * stride:
                    step, stride = step @ step, 2 * stride
                    readings, leap = _steps_ahead(reading, step)
                gaps = (readings @ state).reshape(*state.shape[:-2], _STEPS_AT_A_TIME, rank, rank)
                responses.extend(np.abs(np.einsum("...hjj->h...j", gaps)))
                horizons.extend(range(horizons[-1] + stride, horizons[-1] + stride * (_STEPS_AT_A_TIME + 1), stride))
                if len(responses) >= calm and _settled(np.array(responses[-calm:])):
                    break
                state = leap @ state
            return _last_crossing(np.array(horizons, dtype=float), np.array(responses))


def _steps_ahead(reading: Array, step: Array) -> tuple[Array, Array]:
    """The reading after each of the next few steps, one below another, and the matrix of all those steps."""
    readings = reading @ step
    while readings.shape[-2] < _STEPS_AT_A_TIME * reading.shape[-2]:
        readings, step = np.concatenate([readings, readings @ step], axis=-2), step @ step
    return readings, step


def _settled(latest: Array) -> bool:
    """Whether every response has faded, exploded, or come to rest."""
    largest = latest.max(axis=0)
    return bool(((largest < _FADED) | ~(largest < 1e6) | (np.ptp(latest, axis=0) < 1e-9)).all())


def _last_crossing(horizons: Array, sizes: Array) -> Array:
    last = len(sizes) - 1 - np.argmax(~(sizes[::-1] < 0.5), axis=0)
    following = np.minimum(last + 1, len(sizes) - 1)
    above, below = (np.take_along_axis(sizes, at[None], axis=0)[0] for at in (last, following))
    crossing = horizons[last] + (horizons[following] - horizons[last]) * (above - 0.5) / (above - below)
    return np.where(following > last, crossing, np.inf)
