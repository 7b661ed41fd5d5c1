"""A shift that arrives at once in one series, and stays.

The series y is replaced by y − δ·(after the date) in its regression on the others,

    Δy = c + ρ y₋₁ + θ′x₋₁ + ω′Δx + lagged changes of all + ε,

which needs no long-run relation (the additive shift of Saikkonen and Lütkepohl, 2000). A wild bootstrap would keep the
shift's own shock in every draw, so the likelihood ratio for δ takes ε as Student's t with a local scale (Lange, Little
and Taylor, 1989), and its p-value is Bonferroni's over the dates and the series.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.inference.problem import Problem
from engine.model.stacks import Array
from engine.model.system import System
from engine.thresholds import SHARP_SHIFT, SHIFT_AFTERMATH, SHIFT_KEPT, SHIFT_TAILS

_SPEEDS = 1 - np.array([0, 0.3, 0.5, 0.65, 0.77, 0.86, 0.92, 0.96, 0.985, 1])  # −ρ, tried at every date
_MOST_LAGGED_CHANGES = 3
_EXAMINED = 3  # of the series, those with the best dates
_ROUNDS = 8  # of reweighted least squares
_TYPICAL_SHARE = 0.25  # of a row's scale: after a flat spell, an ordinary move is no shift
_CLIPPED = 4.0  # times the local size, at which a shock counts for its neighbours' scale
_SMALLEST_SCALE = 0.7  # in local sizes. A t fitted to a series that mostly stands still would have none


@dataclass(frozen=True, eq=False)
class Shift:
    series: int
    cut: int  # the regression rows before it
    size: float  # δ, in the units analysed
    moves: float  # its first row's move, in the usual moves of the time
    ratio: float  # twice the gain in log-likelihood
    p_value: float  # of as much at any date, in any series
    profile: Array  # the ratio at each cut, if shocks were normal

    @property
    def is_sharp(self) -> bool:
        return self.moves >= SHARP_SHIFT


class StudentFit(NamedTuple):
    misfit: float  # −2 × the log-likelihood
    residuals: Array  # weighted, in units of the t's scale
    degrees: float
    size: float = 0.0


def lasting_shift(problem: Problem, first: int, last: int, horizon: int) -> Shift | None:
    """Returns the clearest shift with a cut in first…last that lasts for `horizon` rows, if any series has one."""
    known = problem.known_weights
    related = [j for j in range(problem.system.series_count) if known is None or np.abs(known[j]).max() > 1e-9]
    equations = sorted((ShiftEquation(problem, j, first, last) for j in related), key=lambda each: -each.profile.max())
    tries = len(related) * (last - first + 1)
    shifts = [shift for each in equations[:_EXAMINED] if (shift := each.shift(tries, horizon))]
    if not (best := max(shifts, key=lambda each: each.ratio, default=None)):
        return None
    # A rise of one series against another is a fall of the other against it. It is laid to the one that moved.
    row = best.cut + problem.system.lags
    moved = np.abs(problem.system.values[row] - problem.system.values[row - 1])
    mover = max(
        (each for each in equations[:_EXAMINED] if each.profile.argmax() == best.cut),
        key=lambda each: moved[each.series],
    )
    return best if mover.series == best.series else replace(best, series=mover.series, size=mover.size_at(best.cut))


class ShiftEquation:
    """One series' regression. Its `profile` and `sizes` are those of a shift at each cut, by weighted least squares."""

    def __init__(self, problem: Problem, series: int, first: int, last: int) -> None:
        system, known = problem.system, problem.known_weights
        self._system, self.series, self._cuts = system, series, slice(first, last + 1)
        values, lags = system.values, system.lags
        changes = np.diff(values, axis=0, prepend=values[:1])
        relations = np.eye(system.series_count) if known is None else known
        self._lagged = min(lags - 1, _MOST_LAGGED_CHANGES)
        # Rotated so that the series enters the first of the levels alone, and with weight 1.
        lead = relations[series]
        rest = np.linalg.svd(lead[None])[2][1:].T
        self._levels = values @ relations @ np.column_stack([lead / (lead @ lead), rest])
        earlier = [changes[lags - lag : -lag] for lag in range(1, self._lagged + 1)]
        self._fixed = constant_and_trend(system)
        self.target = changes[lags:, series]
        self.regressors = np.column_stack(
            [
                self._levels[lags - 1 : -1, 0],
                *(each[:, series] for each in earlier),
                self._levels[lags - 1 : -1, 1:],
                *(np.delete(each, series, axis=1) for each in (changes[lags:], *earlier)),
                self._fixed[lags:],
                system.extra_columns[lags:],
            ]
        )
        self.weigh(np.ones(len(self.target)))

    def weigh(self, weights: Array) -> None:
        """Fits the shift at every cut with these root weights. The lagged changes of y are not shifted here."""
        self.weights, rows = weights, len(weights)
        basis = _basis(self.regressors[:, 1:] * weights[:, None])
        own = np.column_stack([self.target, self.regressors[:, 0]]) * weights[:, None]
        own -= basis @ (basis.T @ own)
        residuals = own[:, :1] + _SPEEDS * own[:, 1:]
        # The shift's column is 1 in its first row, and the speed of adjustment in each later one.
        weighted, along = residuals * weights[:, None], basis * weights[:, None]
        products, later = weighted + _SPEEDS * _later_sums(weighted), _later_sums(along)
        squares = (
            (weights**2 - (along**2).sum(axis=1))[:, None]
            - 2 * _SPEEDS * (along * later).sum(axis=1)[:, None]
            + _SPEEDS**2 * (_later_sums(weights**2) - (later**2).sum(axis=1))[:, None]
        )
        sizes = products / np.where(squares > 1e-9 * weights[:, None] ** 2, squares, np.inf)
        unshifted = (residuals**2).sum(axis=0)
        left = np.maximum(unshifted - sizes * products, 1e-12 * unshifted + 1e-300)
        self.sizes = sizes[np.arange(rows), left.argmin(axis=1)]
        self.profile = np.zeros(rows)
        self.profile[self._cuts] = rows * np.log(np.maximum(unshifted.min() / left.min(axis=1), 1))[self._cuts]

    def shift(self, tries: int, horizon: int) -> Shift | None:
        """Returns the shift at the best cut, unless it does not last."""
        from scipy.special import ndtr, ndtri, stdtr

        if not self.profile.max() > 0:
            return None
        cut = int(self.profile.argmax())
        sizes = _local_sizes(self._residuals(self.weights, cut, self.sizes[cut])[0])
        if not sizes.min() > 1e-9:  # the others explain the series exactly
            return None
        self.weigh(1 / sizes)
        cut = int(self.profile.argmax())
        shifted = self.fit(SHIFT_TAILS, cut)
        if not self._lasts(cut, shifted.size, horizon):
            return None
        plain = self.fit((shifted.degrees,))
        degrees, move = plain.degrees, abs(plain.residuals[cut])
        # A heavy tail's density understates the chance of one large move, so that row counts by its normal score.
        excess = (degrees + 1) * math.log1p(move**2 / degrees) - ndtri(max(stdtr(degrees, -move), 1e-300)) ** 2
        rows, columns = self.regressors.shape
        ratio = max(0.0, float(plain.misfit - shifted.misfit - excess) * (1 - (columns + 1) / rows))
        p_value = -math.expm1(-tries * 2 * ndtr(-math.sqrt(ratio)))
        moves = float(move / np.sqrt(np.mean(np.minimum(shifted.residuals**2, _CLIPPED**2))))
        return Shift(self.series, cut, self._in_units(shifted), moves, ratio, p_value, self.profile)

    def size_at(self, cut: int) -> float:
        """Returns δ in the units analysed."""
        return self._in_units(self.fit(SHIFT_TAILS, cut))

    def _in_units(self, fit: StudentFit) -> float:
        return float(fit.size * self._system.scale[self.series])

    def fit(self, tails: tuple[float, ...], cut: int | None = None) -> StudentFit:
        """Maximises the likelihood, over those degrees of freedom too, with a shift at the cut if one is given."""
        size, trust, scale = 0.0 if cut is None else self.sizes[cut], np.ones(len(self.target)), 1.0
        for _ in range(_ROUNDS):
            residuals, size = self._residuals(self.weights * np.sqrt(trust), cut, size)
            residuals *= self.weights
            misfit, degrees, scale = _student(residuals, np.array(tails), scale)
            trust = 1 / (1 + (residuals / scale) ** 2 / degrees)
        return StudentFit(misfit, residuals / scale, degrees, size)

    def _residuals(self, weights: Array, cut: int | None, size: float) -> tuple[Array, float]:
        """Of weighted least squares, with one Gauss–Newton step for the size of any shift."""
        if cut is None:
            return self.target - self.regressors @ _solved(self.regressors, self.target, weights), 0.0
        in_target, in_own = np.zeros(len(weights)), np.zeros((len(weights), 1 + self._lagged))
        in_target[cut], in_own[cut + 1 :, 0] = 1, 1
        in_own[cut + 1 : cut + 1 + self._lagged, 1:] = np.eye(self._lagged)[: len(weights) - cut - 1]
        own, target, regressors = in_own.shape[1], self.target - size * in_target, self.regressors.copy()
        regressors[:, :own] -= size * in_own
        slope = in_target - in_own @ _solved(regressors, target, weights)[:own]
        *coefficients, step = _solved(np.column_stack([regressors, slope]), target, weights)
        return target - regressors @ coefficients - step * (in_target - in_own @ coefficients[:own]), size + step

    def _lasts(self, cut: int, size: float, horizon: int) -> bool:
        """By the gap's medians on either side, so that neither leg of an outlier counts.

        The gap's weights come from within the two regimes, so that a jump of all the series together leaves it alone.
        """
        row, level = cut + self._system.lags, self._levels[:, 0]
        others = np.column_stack([self._levels[:, 1:], self._fixed])
        with_step = np.column_stack([others, np.arange(len(level)) >= row])
        gap = level - others @ np.linalg.lstsq(with_step, level)[0][:-1]
        horizons = np.unique(np.geomspace(3, horizon, 5).round().astype(int))
        moved = np.array([np.median(gap[row : row + rows]) - np.median(gap[row - rows : row]) for rows in horizons])
        return bool((moved * size).min() > SHIFT_KEPT * size**2)


def constant_and_trend(system: System) -> Array:
    """Returns the columns (T, 1 or 2) from which a gap is measured."""
    return np.vander(np.linspace(-1, 1, system.rows), 1 + system.deterministic.endswith("trend"))


def _basis(columns: Array) -> Array:
    """Orthonormal columns with the same span. A dummy may be zero throughout a part of the sample."""
    squares, directions = np.linalg.eigh(columns.T @ columns)
    kept = squares > 1e-12 * squares[-1]
    return columns @ (directions[:, kept] / np.sqrt(squares[kept]))


def _solved(regressors: Array, target: Array, weights: Array) -> Array:
    weighted = regressors * weights[:, None]
    return np.asarray(np.linalg.lstsq(weighted.T @ weighted, weighted.T @ (target * weights), rcond=1e-12)[0], float)


def _later_sums(values: Array) -> Array:
    return values[::-1].cumsum(axis=0)[::-1] - values


def _local_sizes(residuals: Array) -> Array:
    """The mean absolute residual over about √n rows to each side, without the row's own."""
    reach, sizes = max(8, round(math.sqrt(len(residuals)))), np.abs(residuals)
    kernel = 1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)
    kernel[reach] = 0
    kernel[:reach] *= SHIFT_AFTERMATH  # a convolution reverses the kernel

    def nearby(values: Array) -> Array:
        return np.convolve(values, kernel)[reach:-reach] / np.convolve(np.ones(len(values)), kernel)[reach:-reach]

    local = nearby(np.minimum(sizes, _CLIPPED * nearby(sizes)))
    return local + _TYPICAL_SHARE * (sizes.mean() - local)


def _student(residuals: Array, tails: Array, scale: float) -> tuple[float, float, float]:
    """The misfit, degrees of freedom and scale of the t that fits best, by two rounds of EM from that scale.

    Tails other than the first must pay for themselves on Schwarz's criterion, since few rows say little about them.
    """
    from scipy.special import betaln

    squares, variances = residuals**2, np.full(len(tails), scale**2)
    for _ in range(2):
        trust = 1 / (1 + squares / (tails * variances)[:, None])
        variances = np.maximum(trust @ squares / trust.sum(axis=1), _SMALLEST_SCALE**2)
    misfits = (tails + 1) * np.log1p(squares / (tails * variances)[:, None]).sum(axis=1)
    misfits += len(squares) * (np.log(tails * variances) + 2 * betaln(0.5, tails / 2))
    best = (misfits + math.log(len(squares)) * (tails != tails[0])).argmin()
    return float(misfits[best]), float(tails[best]), math.sqrt(variances[best])
