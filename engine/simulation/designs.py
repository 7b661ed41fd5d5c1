"""The designs on which the answer is measured, with every choice left automatic.

ΔX = m + α(β′X₋₁ − c) + γ(ΔX₋₁ − m) + ε, with β = (1, C), C uniform on −1.2…−0.5, α = −speed · β/β′β, and unit variances
with correlation 0.4. Each design changes one part of that.
"""

import zlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.model.recursion import Recursion, Regime
from engine.model.responses import Dynamics
from engine.model.stacks import Array

_BURN_IN = 50
_CORRELATION = 0.4


class CoefficientPath(NamedTuple):
    """A coefficient over time u, which is 0 in the baseline and rises to 1 after it."""

    before: float
    after: float | None = None  # None: it stays
    start: float = 0.0
    stop: float = 1.0  # after which it is back where it was
    drifts: bool = False  # in a straight line, to reach `after` at the end

    def __call__(self, u: Array) -> Array:
        share = u if self.drifts else (u > self.start) & (u <= self.stop)
        return self.before + share * (0.0 if self.after is None else self.after - self.before)


@dataclass(frozen=True)
class Design:
    title: str
    kinds: tuple[str, ...] = ()  # the right names for its change; none if nothing changes
    related: bool = True
    rows: tuple[int, int] = (150, 100)
    relations: int = 1  # each ties a pair of series
    speed: CoefficientPath = CoefficientPath(0.25)
    level: CoefficientPath = CoefficientPath(0.0)  # c
    weight_shift: CoefficientPath = CoefficientPath(
        0.0
    )  # added to C, about the second series' value at the date, so the gap cannot jump
    short_run: CoefficientPath = CoefficientPath(0.3)  # γ
    growth: CoefficientPath = CoefficientPath(0.0)  # m, along the common trend
    shock_size: CoefficientPath = CoefficientPath(1.0)
    heavy_tails: bool = False
    moving_average: float = 0.0
    outliers: bool = False


_BASE = Design("No change")


def _unchanged(title: str, **parts: object) -> Design:
    return replace(_BASE, title=f"No change; {title}", **parts)  # type: ignore[arg-type]


DESIGNS = {
    "none": _BASE,
    "none-30": _unchanged("30 + 20 rows", rows=(30, 20)),
    "none-60": _unchanged("60 + 40 rows", rows=(60, 40)),
    "none-8": _unchanged("200 + 8 rows", rows=(200, 8)),
    "none-four": _unchanged("four series, rank 2", relations=2),
    "none-slow": _unchanged("slow adjustment", speed=CoefficientPath(0.08)),
    "none-tails": _unchanged("t(3) shocks", heavy_tails=True),
    "none-ma": _unchanged("MA(−0.5) shocks", moving_average=-0.5),
    "none-calm": _unchanged("shocks × 0.3", shock_size=CoefficientPath(1, 0.3)),
    "none-storm": _unchanged("a stormy spell", shock_size=CoefficientPath(1, 4, 0.4, 0.4 + 1 / 6)),
    "none-outliers": _unchanged("outliers", outliers=True),
    "none-short-run": _unchanged("short run changes", short_run=CoefficientPath(0.3, -0.2)),
    "none-growth": _unchanged("growth stops", growth=CoefficientPath(0.7, 0)),
    "level-step": Design("Level up 5 at once", ("level",), level=CoefficientPath(0, 5)),
    "level-later": Design("Level up 8 in mid-period", ("level",), level=CoefficientPath(0, 8, start=0.5)),
    "level-drift": Design("Level drifts to 12", ("level",), level=CoefficientPath(0, 12, drifts=True)),
    "level-8": Design("Level up 8; 200 + 8 rows", ("level",), rows=(200, 8), level=CoefficientPath(0, 8)),
    "weights-step": Design("C falls by 0.5 at once", ("weights",), weight_shift=CoefficientPath(0, -0.5)),
    "weights-drift": Design("C drifts by 1", ("weights",), weight_shift=CoefficientPath(0, -1, drifts=True)),
    "speed": Design("α × 0.3", ("speed", "breakdown"), speed=CoefficientPath(0.25, 0.075)),
    "breakdown": Design("The relation ends", ("breakdown",), speed=CoefficientPath(0.25, 0)),
    "onset": Design("A relation begins", ("onset",), speed=CoefficientPath(0, 0.25)),
    "unrelated": Design(
        "Independent random walks", related=False, speed=CoefficientPath(0), short_run=CoefficientPath(0)
    ),
}


@dataclass(frozen=True, eq=False)
class Truth:
    """What the answer's intervals should cover. NaN stands for what has no single true value."""

    gap: float  # of the first relation
    weights: Array  # (before and after,): C of the first relation
    half_lives: Array  # the same


def draw_design(design: Design, name: str, seed: int, index: int) -> tuple[Array, Truth]:
    """Returns sample number `index` of a design, (rows, p), and its truth."""
    rng = np.random.default_rng([seed, zlib.crc32(name.encode()), index])
    before, after = design.rows
    u = np.concatenate([np.zeros(_BURN_IN + before), np.arange(1, after + 1) / after])
    rank, p = design.relations, 2 * design.relations
    beta = np.vstack([np.eye(rank), np.diag(rng.uniform(-1.2, -0.5, rank))])
    omega = np.eye(p) + _CORRELATION * (1 - np.eye(p)) * design.related
    shocks = _noise(design, rng, len(u), p) @ np.linalg.cholesky(omega).T * design.shock_size(u)[:, None]

    values = np.zeros((2, p))
    for rows in (slice(_BURN_IN + before), slice(_BURN_IN + before, None)):
        regime = _regime(design, u[rows], beta, values[-1], shocks[rows])
        values = np.vstack([values, Recursion(values[-2:], (regime,)).simulate(shocks[None, rows])[0, 2:]])
    values = values[2 + _BURN_IN :]
    truth = _truth(design, values, beta, omega)
    if design.outliers:
        values[rng.integers(before + 2, before + after - 2)] -= 10 + rng.standard_normal(p)
    return values, truth


def _noise(design: Design, rng: np.random.Generator, rows: int, p: int) -> Array:
    noise = rng.standard_t(3, (rows + 1, p)) / np.sqrt(3) if design.heavy_tails else rng.standard_normal((rows + 1, p))
    return noise[1:] + design.moving_average * noise[:-1]


def _coefficients(design: Design, u: Array, beta: Array) -> tuple[Array, Array]:
    """α and β at each time, (n, p, r)."""
    shifted = np.tile(beta, (len(u), 1, 1))
    shifted[:, design.relations, 0] += design.weight_shift(u)
    return -design.speed(u)[:, None, None] * beta / (beta**2).sum(axis=0), shifted


def _regime(design: Design, u: Array, beta: Array, last: Array, shocks: Array) -> Regime:
    alpha, shifted = _coefficients(design, u, beta)
    gamma, p = float(design.short_run(u)[0]), len(beta)
    level = design.level(u)[:, None] + last @ (shifted - beta)
    growth = design.growth(u)[:, None] * np.append(-np.diag(beta[design.relations :]), np.ones(design.relations))
    drift = (1 - gamma) * growth - (alpha @ level[..., None])[..., 0]
    return _LagOne(alpha @ shifted.swapaxes(1, 2), gamma * np.eye(p), drift, shocks)


class _LagOne(Regime):
    """The level enters at lag 1 in these designs, which matters once Π moves."""

    def level_coefficients(self) -> Array:
        latest = np.eye(len(self.gammas)) + self.pi + self.gammas
        return np.concatenate([np.broadcast_to(-self.gammas, latest.shape), latest], axis=-1)


def _truth(design: Design, values: Array, beta: Array, omega: Array) -> Truth:
    before, after = design.rows
    ends = np.array([0.0, 1 / after, 1.0])
    alpha, shifted = _coefficients(design, ends, beta)
    gammas = design.short_run(ends)[:, None, None] * np.eye(len(beta)) + alpha @ shifted.swapaxes(1, 2)
    half_lives = Dynamics(alpha, shifted, gammas, omega).half_life()[:, 0]
    speeds, levels, shifts = design.speed(ends), design.level(ends), design.weight_shift(ends)
    steady = np.array([True, levels[1] == levels[2] and shifts[1] == shifts[2]])
    gap = values @ beta[:, 0]
    # Where the gap wanders after the date it has no mean to estimate, so its own average is the truth.
    wanders = shifts[2] != 0 or speeds[2] == 0
    shift = gap[before:].mean() if wanders else design.level(np.arange(1, after + 1) / after).mean()
    return Truth(
        gap=float(shift) if speeds[0] and (after >= 20 or not design.kinds) else np.nan,
        weights=np.where(steady & (speeds[:2] > 0), shifted[:2, design.relations, 0], np.nan),
        half_lives=np.where(steady & (speeds[:2] > 0) & (not design.moving_average), half_lives[:2], np.nan),
    )
