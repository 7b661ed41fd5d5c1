"""The regressors of  ΔX_t = Π X_{t−k} + Σ Γ_i ΔX_{t−i} + μ + ε_t  on standardised series.

Series are centred, and scaled by the spread of their changes, before any moment is formed, so that their units and
levels cost no accuracy. Everything in `model` and `inference` works on that scale until it is converted back here.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.model.stacks import Array

_SPARE_ROWS = 10  # beyond the columns of the regression


class Stretch(NamedTuple):
    """Rows start…stop of a sample, counted from 0 and without the last: one regime, or any other run of dates."""

    start: int
    stop: int

    @property
    def rows(self) -> int:
        return self.stop - self.start


@dataclass(frozen=True, eq=False)
class System:
    values: Array  # (T, p), standardised
    split: int  # t*, the number of baseline rows
    lags: int  # k
    deterministic: str  # the name of the case
    restricted: Array  # (T, 0 or 1): the deterministic term inside the relation
    unrestricted: Array  # (T, ·): constant and trend, then the extras
    free_constant: bool
    extras: int  # how many of the unrestricted columns are seasonal or the user's
    scale: Array  # (p,)
    origin: Array  # (p₁,): what centring took off the long-run regressors and left to the free constant
    beta_units: Array  # (p₁, p₁): turns a standardised β into the user's units

    @property
    def rows(self) -> int:
        return len(self.values)

    @property
    def post_rows(self) -> int:
        return self.rows - self.split

    @property
    def before(self) -> Stretch:
        """The rows of the baseline's regression."""
        return Stretch(self.lags, self.split)

    @property
    def after(self) -> Stretch:
        return Stretch(self.split, self.rows)

    @property
    def series_count(self) -> int:
        return self.values.shape[1]

    @property
    def long_run(self) -> int:
        """p₁, the rows of β."""
        return self.series_count + self.restricted.shape[1]

    @property
    def fixed(self) -> int:
        return self.unrestricted.shape[1]

    @property
    def short_run(self) -> int:
        """The columns of Z_t."""
        return self.fixed + self.series_count * (self.lags - 1)

    @property
    def width(self) -> int:
        return self.short_run + self.long_run + self.series_count

    @property
    def rows_needed(self) -> int:
        """For a model of a stretch of its own."""
        return self.width + _SPARE_ROWS

    def numbers_per_draw(self, rows: int, windows: int = 0) -> int:
        """Returns the working memory of a draw: its shocks, its levels, and its moments."""
        return 2 * self.series_count * rows + (3 + windows) * self.width**2

    def usable(self, stretch: Stretch) -> Stretch:
        """Returns the stretch without the sample's first k rows, which serve only as lags."""
        return Stretch(max(stretch.start, self.lags), stretch.stop)

    def observed(self, start: int, stop: int | None = None) -> Array:
        """Returns the data as one draw, (1, k + n, p): rows start…stop after their k initial values."""
        return self.values[None, start - self.lags : stop]

    def initial(self, start: int) -> Array:
        """Returns the k rows (k, p) before row `start`."""
        return self.values[start - self.lags : start]

    @property
    def extra_columns(self) -> Array:
        """(T, extras): the dummies and exogenous columns."""
        return self.unrestricted[:, self.fixed - self.extras :]

    def columns(self, levels: Array, start: int) -> Array:
        """Returns (Z_t, X_{t−k} with its restricted term, ΔX_t) as (width, draws, n), from levels (draws, k + n, p)."""
        p, k = self.series_count, self.lags
        n = levels.shape[1] - k
        by_series = np.ascontiguousarray(levels.transpose(2, 0, 1))
        changes = np.diff(by_series)
        columns = np.empty((self.width, len(levels), n))
        columns[: self.fixed] = self.unrestricted[start : start + n].T[:, None]
        for lag in range(1, k):
            first = self.fixed + (lag - 1) * p
            columns[first : first + p] = changes[..., k - 1 - lag : k - 1 - lag + n]
        columns[self.short_run : self.short_run + p] = by_series[..., :n]
        columns[self.short_run + p : -p] = self.restricted[start : start + n].T[:, None]
        columns[-p:] = changes[..., k - 1 :]
        return columns

    def regression(self, start: int, stop: int | None = None) -> tuple[Array, Array, Array]:
        """Returns the observed Z, lagged levels and ΔX of rows start…stop, each as rows × columns."""
        table = self.columns(self.observed(start, stop), start)[:, 0].T
        return table[:, : self.short_run], table[:, self.short_run : -self.series_count], table[:, -self.series_count :]

    def with_unrestricted(self, columns: Array) -> "System":
        """Returns the system with further columns (T, ·) in every equation."""
        return replace(self, unrestricted=np.hstack([self.unrestricted, columns]), extras=self.extras + len(columns.T))

    def with_free_trend(self) -> "System":
        """Returns the system with an unrestricted quadratic trend, whatever its own deterministic case."""
        p = self.series_count
        trend = np.vander(np.linspace(-1, 1, self.rows), 3, increasing=True)
        return replace(
            self,
            restricted=self.restricted[:, :0],
            unrestricted=np.hstack([trend, self.extra_columns]),
            free_constant=True,
            origin=self.origin[:p],
            beta_units=self.beta_units[:p, :p],
        )

    def with_trend_inside(self) -> "System":
        """Returns the system with an unrestricted trend moved into the relation, where a gap can be measured from
        it."""
        if self.deterministic != "trend":
            return self
        units = np.pad(self.beta_units, (0, 1))
        units[-1, -1] = 1 / self.rows
        return replace(
            self,
            deterministic="restricted-trend",
            restricted=self.unrestricted[:, 1:2],
            unrestricted=np.delete(self.unrestricted, 1, axis=1),
            origin=np.append(self.origin, 0.5),
            beta_units=units,
        )

    def part(self, stretch: Stretch, split: int) -> "System":
        """Returns the system of those rows alone, divided at the sample's row `split`."""
        rows = slice(*stretch)
        return replace(
            self,
            values=self.values[rows],
            restricted=self.restricted[rows],
            unrestricted=self.unrestricted[rows],
            split=split - stretch.start,
        )

    def in_user_units(self, alpha: Array, beta: Array) -> tuple[Array, Array]:
        """Returns α (..., p, r) and β (..., p₁, r) in the user's units, from standardised ones."""
        return self.scale[:, None] * alpha, self.beta_units @ beta


def build_system(
    values: Array, split: int, lags: int, deterministic: str = "constant", extras: Array | None = None
) -> System:
    """Returns the regressors of one of Johansen's five deterministic cases, with the level at lag k as in Liao and
    Wang (2026). `values` is (T, p) in the user's units; `extras` (T, ·) holds seasonal dummies and exogenous
    columns."""
    rows, p = values.shape
    free_constant = deterministic in ("constant", "restricted-trend", "trend")
    # Without any constant the model is not free of the series' origin, so they cannot be centred.
    centre = np.zeros(p) if deterministic == "none" else values.mean(axis=0)
    scale = _root_mean_square(np.diff(values, axis=0))
    constant, nothing = np.ones((rows, 1)), np.empty((rows, 0))
    trend = (np.arange(1, rows + 1)[:, None] - rows / 2) / rows
    restricted = {"restricted-constant": constant, "restricted-trend": trend}.get(deterministic, nothing)
    extras = nothing if extras is None else extras
    if free_constant:
        extras = extras - extras.mean(axis=0)
    unrestricted = [constant if free_constant else nothing, trend if deterministic == "trend" else nothing]

    origin = np.append(centre / scale, [0.5] * restricted.shape[1]) * free_constant
    beta_units = np.eye(p + restricted.shape[1])
    beta_units[:p, :p] /= scale
    if deterministic == "restricted-constant":
        beta_units[p, :p] = -centre / scale
    elif deterministic == "restricted-trend":
        beta_units[p, p] = 1 / rows
    return System(
        values=(values - centre) / scale,
        split=split,
        lags=lags,
        deterministic=deterministic,
        restricted=restricted,
        unrestricted=np.hstack([*unrestricted, extras / _root_mean_square(extras)]),
        free_constant=free_constant,
        extras=extras.shape[1],
        scale=scale,
        origin=origin,
        beta_units=beta_units,
    )


def _root_mean_square(columns: Array) -> Array:
    size = np.sqrt((columns**2).mean(axis=0))
    return np.where(size > 0, size, 1.0)
