"""The test of "the gap stayed in its old range", which needs only one row after the intervention.

The statistic is the mean square of β̂₀′X after the date, about its baseline mean and over its baseline variance. It is
taken over the first row, the first few and all, so that a jump or a passing crisis is not averaged away. Draws
carry the baseline's model on to the end of the sample, with blocks of the baseline's own residuals, so that nothing
that happened later can hide in them. Each draw estimates β₀ again.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation, Needs
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import Stream, circular_blocks, uniform
from engine.inference.runner import auxiliary_draws
from engine.inference.volatility import shock_sizes
from engine.model.normalisation import normalised
from engine.model.recursion import Recursion, Regime
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array, matrices_last
from engine.thresholds import SLOWEST_SPEED_LEVEL

_PILOT_DRAWS, _RANGE_POINTS = 250, 100
_TAIL, _HEAVIEST_TAIL = 0.1, 0.45  # the share of shocks in the tail, and an index that leaves them a variance


class BaselineForecast:
    """The baseline's model, carried on as if there had been no intervention."""

    def __init__(self, problem: Problem) -> None:
        self.system = system = problem.system.with_trend_inside()
        self.baseline = problem.stretch_fit(system.before)
        self.observed = system.observed(system.lags)
        self.numbers_per_draw = 2 * system.numbers_per_draw(system.rows)
        trend = system.restricted[:, : system.deterministic == "restricted-trend"]
        self._centring = np.hstack([np.ones((system.rows, 1)), trend])
        self._centring_fit = np.linalg.pinv(self._centring[: system.split])
        extras = system.extra_columns
        later_only = np.ptp(extras[: system.split], axis=0) == 0
        # A dummy for later dates asks for them to be set aside.
        counted = (extras[system.split :, later_only] == extras[0, later_only]).all(axis=1)
        self.counted_rows = system.split + np.flatnonzero(counted | ~counted.any())
        self._horizons = np.unique(np.ceil(len(self.counted_rows) ** np.array([0, 0.5, 1])).astype(int))
        self._range_rows = np.unique(np.linspace(system.split, system.rows - 1, _RANGE_POINTS).round().astype(int))

    @cached_property
    def model(self) -> Recursion:
        system, before = self.system, slice(*self.system.before)
        regime = self.baseline.model(self.baseline.plausible_speeds(SLOWEST_SPEED_LEVEL)).regimes[0]
        terms = np.hstack([system.unrestricted, system.restricted])
        terms = np.hstack([np.ones((system.rows, 1)), terms - terms[before].mean(axis=0)])
        drift = terms[system.lags :] @ (np.linalg.pinv(terms[before], rcond=1e-9) @ regime.drift)
        return Recursion(system.initial(system.lags), (Regime(regime.pi, regime.gammas, drift, regime.residuals),))

    def resample(self, _: Array, stream: Stream, draws: range) -> Array:
        """Returns shocks for every row. The date's own residual is left out: it may already be the event.

        Later shocks can be larger than any so far, so the size of each of the largest is drawn again, from a Pareto
        tail with Hill's (1975) index.
        """
        (pool, large, index), rows = self._pool, self.system.rows - self.system.lags
        picked = circular_blocks(len(pool), stream, draws, rows)
        shocks, in_tail = pool.take(picked, axis=0), np.flatnonzero(large.take(picked))
        chances = uniform(Stream(stream.seed, f"{stream.purpose} tail").words(draws, rows).take(in_tail))
        factors = (1 - chances) ** -index
        for series in shocks.reshape(-1, pool.shape[1]).T:
            series[in_tail] *= factors
        return shocks

    @cached_property
    def _pool(self) -> tuple[Array, NDArray[np.bool_], float]:
        """The shocks, with the largest cut back to where the tail begins; which those are; and the tail's index."""
        pool = self.model.residuals[:-1] - self.model.residuals[:-1].mean(axis=0)
        sizes = np.sqrt(shock_sizes(pool))
        threshold = np.quantile(sizes, 1 - _TAIL)
        large = sizes > threshold
        pool[large] *= threshold / sizes[large, None]
        return pool, large, min(_HEAVIEST_TAIL, np.log(sizes[large] / threshold).sum() / max(1, large.sum()))

    def gaps(self, levels: Array) -> Array:
        """Returns β̂₀′X (draws, T, r) of whole samples, less its mean, or its trend, in the baseline."""
        system, split = self.system, self.system.split
        fit = self.baseline.fit_of(PartialMoments.flat(system, levels[:, :split], system.lags))
        beta = normalised(matrices_last(fit.alpha), matrices_last(fit.beta), self.baseline.pivots)[1]
        gaps = beta[:, 0, : system.series_count].swapaxes(1, 2) @ levels.swapaxes(1, 2)  # dates last, for speed
        series = gaps.reshape(-1, system.rows)
        series -= np.dot(series[:, :split] @ self._centring_fit.T, self._centring.T)
        return gaps.swapaxes(1, 2)

    @cached_property
    def observed_gaps(self) -> Array:
        return self.gaps(self.observed)[0]

    def statistic_of(self, levels: Array) -> Array:
        """Returns each draw's largest mean square, on a scale where the pilot's median is 0 and its ninth decile 1."""
        usual, high = np.nanquantile(self._pilot[:, -len(self._horizons) :, 0], [0.5, 0.9], axis=0)
        return ((self.log_mean_squares(self.gaps(levels)) - usual) / (high - usual)).max(axis=1)

    def log_mean_squares(self, gaps: Array) -> Array:
        """Returns (draws, horizons): over the first later row, the first √N and all, against the baseline's."""

        def mean_products(rows: Array) -> Array:
            return np.einsum("dti,dtj->dij", rows, rows) / rows.shape[1]

        variance, after = mean_products(gaps[:, : self.system.split]), gaps.swapaxes(1, 2).take(self.counted_rows, 2)
        later = np.array([mean_products(after[..., :rows].swapaxes(1, 2)) for rows in self._horizons])
        precision = np.linalg.pinv(
            np.where(np.isfinite(variance + later[-1]).all(axis=(1, 2), keepdims=True), variance, 0.0)
        )
        return np.log(np.einsum("dij,hdij->dh", precision, later) / gaps.shape[2])

    def reach(self, coverage: float) -> tuple[Array, Array]:
        """Returns some later rows (M,), and the distance from its mean (M, r), in baseline standard deviations, within
        which each gap stays there in that share of draws."""
        rows = self._range_rows
        distances = self._pilot[:, : len(rows)]
        limits = (np.nanquantile if np.isnan(distances).any() else np.quantile)(distances, coverage, axis=0)
        # The true range is smooth, so a parabola in √time takes out the noise of the draws.
        curve = np.vander(np.sqrt(np.linspace(0, 1, len(rows))), 3)
        return rows.astype(float), curve @ np.linalg.pinv(curve) @ limits

    @cached_property
    def _pilot(self) -> Array:
        """(draws, ·, r): each gap's distance from its mean at the range's rows, then the mean squares."""
        split = self.system.split

        def measure(levels: Array) -> Array:
            gaps = self.gaps(levels)
            later = gaps[:, self._range_rows]
            squares = np.repeat(self.log_mean_squares(gaps)[..., None], gaps.shape[2], axis=2)
            return np.concatenate([np.abs(later) / gaps[:, :split].std(axis=1, keepdims=True), squares], axis=1)

        return auxiliary_draws(self.model, self.resample, measure, _PILOT_DRAWS, self.numbers_per_draw, "fan")


def _experiment(problem: Problem) -> Experiment:
    forecast = problem.shared(BaselineForecast)
    return Experiment(
        statistic=float(forecast.statistic_of(forecast.observed)[0]),
        null_model=forecast.model,
        resample=forecast.resample,
        statistic_of=forecast.statistic_of,
        numbers_per_draw=forecast.numbers_per_draw,
    )


DEPARTURE = Hypothesis(
    key=TestKey("calibrated", "departure"),
    title="Departure",
    null="the gap keeps its old range",
    question="Did the gap leave its old range?",
    if_rejected=Interpretation("Rejects", "A change in the relation does this, and so do larger shocks."),
    if_not_rejected=Interpretation("Does not reject", "The baseline's own model could have taken the gap as far."),
    build=_experiment,
    seconds_per_draw=lambda cost: cost.whole_sample,
    needs=Needs.ONE_ROW,
    decides=True,
)
