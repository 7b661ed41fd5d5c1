"""A fitted model, and the recursion that turns shocks into samples of it."""

from dataclasses import dataclass

import numpy as np

from engine.model.stacks import Array
from engine.model.system import System

_TAME_GROWTH = 1.0  # in logs, over the whole stretch
_TAMING = 0.9


def level_coefficients(pi: Array, gammas: Array) -> Array:
    """Returns A (..., p, kp) of  X_t = A (X_{t−k}, …, X_{t−1}) + …,  from Π (..., p, p) and Γ (..., p, p(k − 1))."""
    p = pi.shape[-1]
    k = gammas.shape[-1] // p + 1
    blocks = np.zeros((*pi.shape[:-1], k, p))
    blocks[..., k - 1, :] += np.eye(p)
    blocks[..., 0, :] += pi
    for lag in range(1, k):
        gamma = gammas[..., (lag - 1) * p : lag * p]
        blocks[..., k - lag, :] += gamma
        blocks[..., k - lag - 1, :] -= gamma
    return blocks.reshape(*pi.shape[:-1], k * p)


@dataclass(frozen=True, eq=False)
class Regime:
    """The model on a stretch of n rows."""

    pi: Array  # (p, p), or (n, p, p) if it moves
    gammas: Array  # (p, p(k − 1)): Γ₁ … Γ_{k−1} side by side
    drift: Array  # (n, p): every deterministic and exogenous term
    residuals: Array  # (n, p), centred

    def level_coefficients(self) -> Array:
        """Returns A (1 or n, p, kp) of the form in levels."""
        return level_coefficients(self.pi.reshape(-1, *self.pi.shape[-2:]), self.gammas)

    def roots(self) -> Array:
        """Returns the companion roots' moduli, largest first: (1, kp), or (up to 25 dates, kp) if Π moves."""
        coefficients = self.level_coefficients()
        coefficients = coefficients[np.linspace(0, len(coefficients) - 1, min(len(coefficients), 25)).astype(int)]
        _, p, size = coefficients.shape
        companion = np.tile(np.eye(size, k=p), (len(coefficients), 1, 1))
        companion[:, -p:] = coefficients
        return -np.sort(-np.abs(np.linalg.eigvals(companion)))

    def tamed(self) -> "Regime":
        """Returns the regime with all its coefficients shrunk, if need be, until it is not explosive.

        A short or wild stretch can give such a fit, and a question that must be answered needs draws all the same.
        """
        regime = self
        for _ in range(60):
            if not np.isfinite(regime.pi).all() or len(self.drift) * np.log(regime.roots().max()) < _TAME_GROWTH:
                break
            regime = Regime(regime.pi * _TAMING, regime.gammas * _TAMING, regime.drift * _TAMING, self.residuals)
        return regime


def fit_regime(system: System, start: int, stop: int | None, pi: Array, drift: Array | None = None) -> Regime:
    """Returns the model of rows start…stop with least-squares Γ and μ, given Π as (p, p₁) or (n, p, p₁), and any known
    part of the drift."""
    short_run, lagged, changes = system.regression(start, stop)
    p, fixed = system.series_count, system.fixed
    known = np.zeros_like(changes) if drift is None else drift
    target = changes - known - (pi @ lagged[..., None])[..., 0]
    coefficients = np.linalg.pinv(short_run, rcond=1e-9) @ target
    residuals = target - short_run @ coefficients
    return Regime(
        pi=pi[..., :p],
        gammas=coefficients[fixed:].T,
        drift=known + short_run[:, :fixed] @ coefficients[:fixed] + (pi[..., p:] @ lagged[:, p:, None])[..., 0],
        residuals=residuals - residuals.mean(axis=0),
    )


class Recursion:
    """Runs regimes one after another from fixed initial values (k, p), for all draws at once.

    A run of L dates is linear in its k initial values and its L shocks. That map is worked out once, so each run
    costs one matrix product and not L small steps.
    """

    def __init__(self, initial: Array, regimes: tuple[Regime, ...]) -> None:
        self.initial, self.regimes = initial, regimes
        self.residuals = np.vstack([regime.residuals for regime in regimes])
        self._drift = np.vstack([regime.drift for regime in regimes])
        self._runs = [run for regime in regimes for run in _run_maps(regime)]

    def explosiveness(self) -> tuple[float, float]:
        """Returns the largest companion root, and the log of how far roots above 1 magnify a shock by the end."""
        if not np.isfinite(self.residuals).all():
            return np.nan, np.nan
        largest = [regime.roots()[:, 0] for regime in self.regimes]
        lengths = [len(regime.drift) for regime in self.regimes]
        growth = sum(n * np.log(np.maximum(roots, 1)).mean() for n, roots in zip(lengths, largest, strict=True))
        return float(np.concatenate(largest).max()), float(growth)

    def simulate(self, shocks: Array) -> Array:
        """Returns the levels (draws, k + n, p) that shocks (draws, n, p) give."""
        k, p = self.initial.shape
        levels = np.empty((len(shocks), k + shocks.shape[1], p))
        levels[:, :k] = self.initial
        np.add(shocks, self._drift, out=levels[:, k:])
        flat, at = levels.reshape(len(shocks), -1), 0
        for run in self._runs:
            flat[:, at + k * p : at + len(run)] = flat[:, at : at + len(run)] @ run
            at += run.shape[1]
        return levels


def _run_maps(regime: Regime) -> list[Array]:
    """For each run of dates, the matrix M for which  (k initial values, the run's shocks) @ M = the run's levels.

    All are flattened date by date. Levels are linear in those inputs, so the recursion is run once on the identity
    matrix: row i of `effect` then says how much of each input goes into number i of (initial values, levels).
    """
    rows, p = regime.drift.shape
    coefficients = regime.level_coefficients()
    initial, run_length = coefficients.shape[2], max(4, 48 // p)
    runs = -(-rows // run_length)
    distinct = runs if len(coefficients) > 1 else 1  # with a constant Π, every run has the same map
    effect = np.tile(np.eye(initial + run_length * p), (distinct, 1, 1))  # so far each level is just its own shock
    for step in range(run_length):
        dates = np.minimum(np.arange(distinct) * run_length + step, len(coefficients) - 1)
        earlier_levels = slice(step * p, step * p + initial)
        this_level = slice(earlier_levels.stop, earlier_levels.stop + p)
        effect[:, this_level] += coefficients[dates] @ effect[:, earlier_levels]
    maps = np.ascontiguousarray(effect[:, initial:].transpose(0, 2, 1))
    left_over = (rows - (runs - 1) * run_length) * p  # the last run may be shorter
    return [maps[run % distinct] for run in range(runs - 1)] + [maps[-1, : initial + left_over, :left_over]]
