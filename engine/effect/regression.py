"""The regression behind the effect, and the priors on its coefficients.

    y = c + β′x + δ₀′Δx + δ₁′Δx₋₁ + γ′z + τt + gap

No prior depends on the units. Their values were chosen on half of the real pairs of docs/validation.md.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from engine.model.stacks import Array

WEIGHT_SPREADS = (0.05, 0.5)  # prior standard deviations of a long-run weight, as shares of its prior mean
SHORT_RUN_SPREAD = 0.3  # of δ, with every series' changes standardised
DRIFT_SPREAD = 0.3  # of τ, in standard deviations of Δy
DRIFT_CHANCES = {True: 0.05, False: 0.5}  # that there is any, by whether y is tied to the others
SHORT_RUN_LAGS = 2
_FLAT = 1e3  # of γ, whose columns are standardised too


@dataclass(frozen=True, eq=False)
class WeightPriors:
    """Each is a normal prior on (β, τ), as mean + root · (standard normals). A root may be singular."""

    means: Array  # (priors, m + 1)
    roots: Array  # (priors, m + 1, m + 1)
    chances: Array  # among those that are tied, and among those that are not
    tied: NDArray[np.bool_]  # False where β is 0


@dataclass(frozen=True, eq=False)
class Regression:
    affected: Array  # y (T,)
    others: Array  # x (T, m)
    extras: Array  # z (T, ·): seasonals, dummies and exogenous columns
    known: Array | None = None  # (1 + m, r): relations that the user imposes, with y's weight first
    trend: bool = False  # the user asked for one, so it is no mere possibility

    @cached_property
    def changes(self) -> Array:
        """The changes (T − 1, ·) of the short-run columns and z, then of x and t, and last of y."""
        moves = np.diff(self.others, axis=0, prepend=self.others[:1])
        lagged = [np.pad(moves, ((lag, 0), (0, 0)))[: len(moves)] for lag in range(SHORT_RUN_LAGS)]
        columns = [*lagged, self.extras, self.others, np.arange(len(moves)), self.affected]
        return np.asfortranarray(np.diff(np.column_stack(columns), axis=0))

    @property
    def short_run(self) -> int:
        return SHORT_RUN_LAGS * self.others.shape[1] + self.extras.shape[1]

    def short_run_spreads(self, baseline: int) -> Array:
        """Returns the prior standard deviations of δ and γ. A column that is flat in the baseline gets 0."""
        sizes, m = _size(self.changes[: baseline - 1]), self.others.shape[1]
        short_run = np.tile(
            SHORT_RUN_SPREAD / np.sqrt(m) * _over(sizes[-1], sizes[self.short_run : -2]), SHORT_RUN_LAGS
        )
        return np.append(short_run, _FLAT * _over(sizes[-1], sizes[SHORT_RUN_LAGS * m : self.short_run]))

    def weight_priors(self, baseline: int) -> WeightPriors:
        known, m = self._known_prior(baseline), self.others.shape[1]
        groups = (
            {True: known} if known else {True: self._open_priors(baseline), False: [(np.zeros(m), np.zeros((m, 0)))]}
        )
        drift, found = DRIFT_SPREAD * _size(self.changes[: baseline - 1, -1]), []
        for tied, group in groups.items():
            drifts = {drift: 1.0} if self.trend else {0.0: 1 - DRIFT_CHANCES[tied], drift: DRIFT_CHANCES[tied]}
            for (spread, chance), (mean, root) in product(drifts.items(), group):
                whole = np.zeros((m + 1, m + 1))
                whole[:m, : root.shape[1]], whole[m, m] = root, spread
                found.append((np.append(mean, 0), whole, chance / len(group), tied))
        return WeightPriors(*map(np.array, zip(*found, strict=True)))

    def _matching_weights(self, baseline: int) -> Array:
        """For each series alone, the weight that gives it y's standard deviation, with the sign of their covariance."""
        y, x = (each[:baseline] - each[:baseline].mean(axis=0) for each in (self.affected, self.others))
        return np.copysign(_over(_size(y), _size(x)), y @ x)

    def _open_priors(self, baseline: int) -> list[tuple[Array, Array]]:
        """y follows one of the series, or their average, or any mix of them. So a useless one costs little."""
        alone = np.diag(self._matching_weights(baseline))
        tied = [(each, each[:, None]) for each in alone]
        if len(alone) > 1:
            average = alone.mean(axis=0)
            average *= _over(self.affected[:baseline].std(), (self.others[:baseline] @ average).std())
            tied += [(average, average[:, None]), (average, alone / np.sqrt(len(alone)))]
        return [(mean, spread * root) for mean, root in tied for spread in WEIGHT_SPREADS]

    def _known_prior(self, baseline: int) -> list[tuple[Array, Array]]:
        """The relation solved for y. Any relations among the others alone may be added to it in any amount."""
        if self.known is None or not self.known[0].any():
            return []
        mixes = np.linalg.svd(self.known[:1])[2]
        solved, among_others = self.known @ mixes[0], self.known[1:] @ mixes[1:].T
        sizes = _over(self.affected[:baseline].std(), (self.others[:baseline] @ among_others).std(axis=0))
        return [(-solved[1:] / solved[0], among_others * sizes)]


def _size(columns: Array) -> Array:
    return np.sqrt(np.mean(columns**2, axis=0))


def _over(top: Array | float, bottom: Array | float) -> Array:
    return top / np.where(bottom > 0, bottom, np.inf)
