"""A fitted model, and the recursion that turns shocks into samples of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.model.signed_runs import lay_out_signs, signed_maps
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.watching import check_cancelled

_MAX_LOG_GROWTH = 1.0  # in logs, over the whole stretch
_SHRINKAGE = 0.9
_MAP_NUMBERS = 20_000_000  # 160 MB: the most that a regime's maps may hold
_WORKING_NUMBERS = 2_000_000
_RUN_NUMBERS = 48  # levels that one matrix product advances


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

    @property
    def pi_path(self) -> Array:
        """(1 or n, p, p)."""
        return self.pi.reshape(-1, *self.pi.shape[-2:])

    def level_coefficients(self) -> Array:
        """Returns A (1 or n, p, kp) of the form in levels."""
        return level_coefficients(self.pi_path, self.gammas)

    def coefficients_at(self, dates: np.ndarray | slice) -> Array:
        """Returns A of those dates alone. That of all dates can take 500 MB."""
        return replace(self, pi=self.pi_path[dates]).level_coefficients()

    def roots(self) -> Array:
        """Returns the companion roots' moduli, largest first: (1, kp), or (up to 25 dates, kp) if Π moves."""
        check_cancelled()
        dates = len(self.pi_path)
        coefficients = self.coefficients_at(np.linspace(0, dates - 1, min(dates, 25)).astype(int))
        _, p, size = coefficients.shape
        companion = np.tile(np.eye(size, k=p), (len(coefficients), 1, 1))
        companion[:, -p:] = coefficients
        return -np.sort(-np.abs(np.linalg.eigvals(companion)))

    def stabilised(self) -> "Regime":
        """Returns the regime with all its coefficients shrunk, if need be, until it is not explosive.

        A short or wild stretch can give such a fit, and a question that must be answered needs draws all the same.
        """
        regime = self
        for _ in range(60):
            if not np.isfinite(regime.pi).all() or len(self.drift) * np.log(regime.roots().max()) < _MAX_LOG_GROWTH:
                break
            regime = Regime(
                regime.pi * _SHRINKAGE, regime.gammas * _SHRINKAGE, regime.drift * _SHRINKAGE, self.residuals
            )
        return regime


def fit_regime(system: System, start: int, stop: int | None, pi: Array, drift: Array | None = None) -> Regime:
    """Returns the model of rows start…stop with least-squares Γ and μ, given Π as (p, p₁) or (n, p, p₁), and any known
    part of the drift."""
    check_cancelled()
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
    costs one matrix product and not L small steps. Where Π moves in a very large model, the maps would take
    gigabytes, and the small steps are taken after all.
    """

    def __init__(self, initial: Array, regimes: tuple[Regime, ...]) -> None:
        self.initial, self.regimes = initial, regimes
        self.residuals = np.vstack([regime.residuals for regime in regimes])
        self._drift = np.vstack([regime.drift for regime in regimes])
        self._maps = [_run_maps(regime) for regime in regimes]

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
        for regime, maps in zip(self.regimes, self._maps, strict=True):
            if maps is None:
                _step_through(regime, flat[:, at:])
            else:
                _run_through(maps, flat[:, at : at + k * p + regime.drift.size], k * p)
            at += regime.drift.size
        return levels

    def simulate_signs(self, signs: Array) -> Array:
        """Returns the levels that the residuals give when each date's are multiplied by its sign (draws, n)."""
        if self._signed_maps is None:
            return self.simulate(signs[..., None] * self.residuals)
        k, p = self.initial.shape
        levels = np.empty((len(signs), k + signs.shape[1], p))
        levels[:, :k] = self.initial
        flat, first = levels.reshape(len(signs), -1), 0
        for regime, maps in zip(self.regimes, self._signed_maps, strict=True):
            stop = first + len(regime.drift)
            own = flat[:, first * p : (k + stop) * p]
            lay_out_signs(signs[:, first:stop], own[:, k * p :], maps.shape[2] // p)
            _run_through(maps, own, k * p)
            first = stop
        return levels

    @cached_property
    def _signed_maps(self) -> list[Array] | None:
        maps = [each for each in self._maps if each is not None]
        roomy = self.initial.shape[1] > 1  # the 1 and the signs must fit where the levels will stand
        small = self.residuals.size * (self.initial.size + _RUN_NUMBERS) <= _WORKING_NUMBERS
        if not (roomy and small and len(maps) == len(self.regimes)):
            return None
        return [signed_maps(own, each.drift, each.residuals) for each, own in zip(self.regimes, maps, strict=True)]


def _run_through(maps: Array, flat: Array, initial: int) -> None:
    """Turns (initial values, each run's inputs in the place of its levels) into levels, in place."""
    check_cancelled()
    _, inputs, length = maps.shape
    for run, at in enumerate(range(initial, flat.shape[1], length)):
        given, levels = flat[:, at - initial : at - initial + inputs], flat[:, at : at + length]
        levels[...] = given @ maps[run % len(maps), : given.shape[1], : levels.shape[1]]


def _step_through(regime: Regime, flat: Array) -> None:
    """Turns (initial values, shocks), flattened date by date, into levels in place, for a Π that moves."""
    rows, p = regime.drift.shape
    initial = p + regime.gammas.shape[1]
    step = max(1, _WORKING_NUMBERS // (p * initial))
    for first in range(0, rows, step):
        check_cancelled()
        for row, coefficients in enumerate(regime.coefficients_at(slice(first, first + step)), first):
            now = initial + row * p
            flat[:, now : now + p] += flat[:, now - initial : now] @ coefficients.T


def _run_maps(regime: Regime) -> Array | None:
    """For each run of dates, or one for all: the M for which  (k initial values, the run's shocks) @ M = its levels.

    All are flattened date by date. Levels are linear in those inputs, so the recursion is run once on the identity
    matrix: row i of `effect` then says how much of each input goes into number i of (initial values, levels).
    None if they would take too much memory.
    """
    rows, p = regime.drift.shape
    initial, run_length = p + regime.gammas.shape[1], max(4, _RUN_NUMBERS // p)
    runs, size = -(-rows // run_length), initial + run_length * p
    distinct = runs if len(regime.pi_path) > 1 else 1  # with a constant Π, every run has the same map
    if distinct * size * run_length * p > _MAP_NUMBERS:
        return None
    maps, at_a_time = np.empty((distinct, size, run_length * p)), max(1, _WORKING_NUMBERS // size**2)
    for first in range(0, distinct, at_a_time):
        check_cancelled()
        these = np.arange(first, min(first + at_a_time, distinct))
        effect = np.tile(np.eye(size), (len(these), 1, 1))  # so far each level is just its own shock
        dates = np.minimum(these[:, None] * run_length + np.arange(run_length), len(regime.pi_path) - 1)
        coefficients = regime.coefficients_at(dates.ravel()).reshape(*dates.shape, p, initial)
        for step in range(run_length):
            earlier_levels = slice(step * p, step * p + initial)
            this_level = slice(earlier_levels.stop, earlier_levels.stop + p)
            effect[:, this_level] += coefficients[:, step] @ effect[:, earlier_levels]
        maps[these] = effect[:, initial:].transpose(0, 2, 1)
    return maps
