"""The designs of the study. Each has k = 2, starts from zero, and has as many rows before t* as after."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.model.kernels import row_times
from engine.model.recursion import Recursion, Regime
from engine.model.stacks import Array

LAGS = 2
_ALPHA, _C = np.array([-0.12, 0.08]), -0.80
_GAMMA = np.array([[0.06, 0.01, 0.0], [-0.01, 0.05, 0.01], [0.0, -0.01, 0.04]])  # the paper's is the first 2 × 2
_VARIANCE, _COVARIANCE = 0.08, 0.05

Coefficients = tuple[Array, Array]


@dataclass(frozen=True)
class Scenario:
    title: str
    coefficients: Callable[[Array], Coefficients]  # u, which is 0 in the baseline -> α and β, each (n, p, r)
    true_nulls: tuple[str, ...]  # the tests whose null hypothesis holds, so that their rejection rate is a size
    garch: bool = False
    level_shift: float = 0.0
    drift: float = 0.0  # μ, the same for each series
    break_at: float | None = None  # u of the jump or kink
    check_bands: bool = False


def _pair(u: Array, alpha: Array, c: Array | float) -> Coefficients:
    beta = np.column_stack([np.ones_like(u), c + np.zeros_like(u)])
    return np.broadcast_to(alpha, beta.shape)[..., None], beta[..., None]


def _smooth(u: Array, speed: float = 1.0, start: Array | float = _C) -> Coefficients:
    share = 0.2 * (1 - np.cos(speed * u))
    return _pair(u, _ALPHA + share[:, None] * (np.array([-0.16, 0.10]) - _ALPHA), start - 0.2 * share)


def _abrupt(u: Array) -> Coefficients:
    # As printed, C starts from −1.00 here and from −0.80 in Scenario 2, so it also jumps at the intervention itself.
    before, after = _smooth(u, start=np.where(u > 0, -1.0, _C)), _pair(u, np.array([-0.24, 0.20]), -1.8)
    broken = (u > 0.3)[:, None, None]
    return np.where(broken, after[0], before[0]), np.where(broken, after[1], before[1])


def _ramp(u: Array) -> Array:
    return (1 - np.cos(np.pi * u)) / 2


def _three_series(u: Array) -> Coefficients:
    alpha = np.array([[-0.15, 0.02], [0.03, -0.12], [0.05, 0.06]])
    beta = np.array([[1.0, 0.0], [0.0, 1.0], [-0.8, -0.5]])
    return np.tile(alpha, (len(u), 1, 1)), np.tile(beta, (len(u), 1, 1))


_ALL = ("constancy", "smoothness", "level", "equilibrium")
SCENARIOS = {
    "1": Scenario("Scenario 1: no change", lambda u: _pair(u, _ALPHA, _C), _ALL, check_bands=True),
    "2": Scenario("Scenario 2: slight smooth change", _smooth, ("smoothness",)),
    "3": Scenario("Scenario 3: abrupt break", _abrupt, (), break_at=0.3),
    "2pi": Scenario("Scenario 2π: smooth change", lambda u: _smooth(u, np.pi), ("smoothness",), check_bands=True),
    "garch": Scenario("No change; GARCH errors, s.d. doubles", lambda u: _pair(u, _ALPHA, _C), _ALL, garch=True),
    "slow": Scenario(
        "No change; slow adjustment", lambda u: _pair(u, np.array([-0.02, 0.01]), _C), _ALL, check_bands=True
    ),
    "drift": Scenario("No change; trending series", lambda u: _pair(u, _ALPHA, _C), _ALL, drift=0.1, check_bands=True),
    "three": Scenario("No change; three series, rank 2", _three_series, _ALL),
    "kink": Scenario("Kink in β", lambda u: _pair(u, _ALPHA, _C - np.maximum(u - 0.5, 0)), (), break_at=0.5),
    "alpha": Scenario(
        "Only α moves",
        lambda u: _pair(u, _ALPHA + _ramp(u)[:, None] * (np.array([-0.30, 0.02]) - _ALPHA), _C),
        ("smoothness", "equilibrium"),
    ),
    "beta": Scenario("Only β moves", lambda u: _pair(u, _ALPHA, _C - 0.4 * _ramp(u)), ("smoothness",)),
    "level": Scenario(
        "Only the level shifts",
        lambda u: _pair(u, _ALPHA, _C),
        ("constancy", "smoothness", "equilibrium"),
        level_shift=1.0,
    ),
}


def draw_sample(name: str, post_rows: int, seed: int, index: int = 0) -> Array:
    """Sample number `index` of a scenario: levels (2N, p), with the intervention after row N."""
    scenario = SCENARIOS[name]
    u = np.concatenate([np.zeros(post_rows - LAGS), row_times(post_rows)])
    alpha, beta = scenario.coefficients(u)
    p = alpha.shape[1]
    noise = np.random.default_rng([seed, zlib.crc32(name.encode()), post_rows, index]).standard_normal((len(u), p))
    if scenario.garch:
        noise = _garch(noise) * np.where(u > 0, 2.0, 1.0)[:, None]
    shocks = noise @ np.linalg.cholesky(_COVARIANCE + (_VARIANCE - _COVARIANCE) * np.eye(p)).T
    drift = scenario.drift - alpha[:, :, 0] * scenario.level_shift * (u > 0)[:, None]
    regime = Regime(alpha @ beta.transpose(0, 2, 1), _GAMMA[:p, :p], drift, shocks)
    return Recursion(np.zeros((LAGS, p)), (regime,)).simulate(shocks[None])[0]


def _garch(noise: Array) -> Array:
    """Independent GARCH(1, 1) columns of unit variance, with ARCH and GARCH coefficients 0.10 and 0.85."""
    variances = np.empty_like(noise)
    for column, growth in enumerate((0.85 + 0.10 * noise**2).T.tolist()):
        path = [1.0]
        for factor in growth[:-1]:
            path.append(0.05 + factor * path[-1])
        variances[:, column] = path
    return noise * np.sqrt(variances)
