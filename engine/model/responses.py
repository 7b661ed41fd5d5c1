"""How the series and their gaps respond to a shock in the whole model, lagged changes included.

Arrays have their matrices last, after any leading axes (draws, dates), which broadcast.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.normalisation import normalised
from engine.model.recursion import level_coefficients
from engine.model.reduced_rank import Fit, Partialled, residual_coefficients
from engine.model.stacks import Array, matrices_last
from engine.model.system import System

_EXACT_STEPS = 128  # beyond them the stride doubles every half as many steps
_LONGEST_HALF_LIFE = 100_000
_FADED = 0.05  # a response that stays below this for a while is taken not to come back


@dataclass(frozen=True, eq=False)
class Dynamics:
    """A fitted model, on the standardised scale, without its deterministic terms."""

    alpha: Array  # (..., p, r)
    beta: Array  # (..., p₁, r)
    gammas: Array  # (..., p, p(k − 1)), of the form with the level at lag k
    omega: Array  # (..., p, p)

    @classmethod
    def of(cls, system: System, factor: Array, fit: Fit) -> "Dynamics":
        """Returns the least-squares Γ and Ω that go with a fit. `factor` holds moments that `Partialled.of` has
        overwritten with their Cholesky factor."""
        short_run = system.short_run
        gammas = -residual_coefficients(factor, short_run, fit.pi)[system.fixed : short_run]
        omega = Partialled(factor[short_run:, short_run:], system.long_run).omega(fit.pi)
        return cls(*map(matrices_last, (fit.alpha, fit.beta, gammas.swapaxes(0, 1), omega)))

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

    def half_life(self) -> Array:
        """Returns, for each relation (..., r), the periods after which a gap stays below half of its first size.

        The gap's response is β′ΦₕΩβ / β′Ωβ: the generalised response of Pesaran and Shin (1998) to a shock to the gap
        itself. It is interpolated linearly between horizons, and the half-life is infinite if it does not fade.
        """
        weights, step = self.weights, self.companion()
        p, impact = weights.shape[-2], self.omega @ weights
        state = np.zeros((*step.shape[:-1], weights.shape[-1]))
        horizons, responses, stride = [0], [np.ones(state[..., 0, :].shape)], 1
        calm = max(16, 2 * step.shape[-1] // p)
        with np.errstate(all="ignore"):
            state[..., -p:, :] = impact / (weights * impact).sum(axis=-2, keepdims=True)
            while horizons[-1] < _LONGEST_HALF_LIFE:
                if horizons[-1] == _EXACT_STEPS * stride:
                    step, stride = step @ step, 2 * stride
                state = step @ state
                horizons.append(horizons[-1] + stride)
                responses.append(np.abs(np.einsum("...ij,...ij->...j", weights, state[..., -p:, :])))
                if len(horizons) % calm == 0 and _settled(np.array(responses[-calm:])):
                    break
            return _last_crossing(np.array(horizons, dtype=float), np.array(responses))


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
