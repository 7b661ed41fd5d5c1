"""The regressors of  ΔX_t = Π X_{t−k} + Σ Γ_i ΔX_{t−i} + μ + ε_t  on standardised series.

Series are centred, and scaled by the spread of their changes, before any moment is formed, so that their units and
levels cost no accuracy. Everything in `model` and `inference` works on that scale until it is converted back here.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.model.stacks import Array


@dataclass(frozen=True, eq=False)
class System:
    values: Array  # (T, p), standardised
    split: int  # t*, the number of baseline rows
    lags: int  # k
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

    def observed(self, start: int, stop: int | None = None) -> Array:
        """The data as one draw, (1, k + n, p): rows start…stop after their k initial values."""
        return self.values[None, start - self.lags : stop]

    def initial(self, start: int) -> Array:
        return self.values[start - self.lags : start]

    def columns(self, levels: Array, start: int) -> Array:
        """(Z_t, X_{t−k} with its restricted term, ΔX_t) as (width, draws, n), from levels (draws, k + n, p)."""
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
        """The observed Z, lagged levels and ΔX of rows start…stop, each as rows × columns."""
        table = self.columns(self.observed(start, stop), start)[:, 0].T
        return table[:, : self.short_run], table[:, self.short_run : -self.series_count], table[:, -self.series_count :]

    def with_unrestricted(self, columns: Array) -> "System":
        return replace(self, unrestricted=np.hstack([self.unrestricted, columns]), extras=self.extras + len(columns.T))

    def with_free_trend(self) -> "System":
        """The same system with an unrestricted quadratic trend, whatever its own deterministic case."""
        p = self.series_count
        trend = np.vander(np.linspace(-1, 1, self.rows), 3, increasing=True)
        return replace(
            self,
            restricted=self.restricted[:, :0],
            unrestricted=np.hstack([trend, self.unrestricted[:, self.fixed - self.extras :]]),
            free_constant=True,
            origin=self.origin[:p],
            beta_units=self.beta_units[:p, :p],
        )

    def in_user_units(self, alpha: Array, beta: Array) -> tuple[Array, Array]:
        """From standardised α (..., p, r) and β (..., p₁, r)."""
        return self.scale[:, None] * alpha, self.beta_units @ beta


def build_system(
    values: Array, split: int, lags: int, deterministic: str = "constant", extras: Array | None = None
) -> System:
    """`values` is (T, p) in the user's units; `extras` (T, ·) holds seasonal dummies and exogenous columns."""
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
