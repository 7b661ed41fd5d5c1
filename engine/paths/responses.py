"""How the series and their gaps respond to shocks in each regime, with bands, in the user's units."""

from dataclasses import dataclass

import numpy as np

from engine.inference.problem import Problem
from engine.inference.resampling import Stream, stationary_blocks
from engine.inference.runner import auxiliary_draws
from engine.inference.stretch_fit import StretchFit
from engine.model.responses import Dynamics
from engine.model.stacks import Array

RESPONSE_DRAWS = 199
_SHORTEST, _LONGEST, _HALF_LIVES_SHOWN = 24, 250, 5
_BAND_HORIZONS = 32


@dataclass(frozen=True, eq=False)
class RegimeResponses:
    model: Dynamics  # in the user's units
    bands: Array | None  # (low and high, band horizons, outcomes, shocks), as `Dynamics.responses` orders them


@dataclass(frozen=True, eq=False)
class Responses:
    horizon: int  # the last
    band_horizons: Array
    before: RegimeResponses
    after: RegimeResponses | None  # None where the later rows allow no model of their own


def regime_responses(problem: Problem, later_fit: bool, coverage: float | None) -> Responses:
    """Returns the constant model of each side and, given a coverage, the bands of its responses."""
    system = problem.system
    stretches = [system.before, *([system.after] if later_fit else [])]
    fits = [StretchFit(system, stretch, problem.pivots, problem.known_weights) for stretch in stretches]
    models = [fit.in_user_units(fit.observed).at(0) for fit in fits]
    half_lives = np.concatenate([model.half_life() for model in models])
    wanted = _HALF_LIVES_SHOWN * half_lives[np.isfinite(half_lives)].max(initial=0)
    horizon = int(np.clip(wanted, max(_SHORTEST, 2 * system.lags), _LONGEST))
    marks = np.union1d(np.arange(_SHORTEST / 2), np.round(np.linspace(0, 1, _BAND_HORIZONS) ** 2 * horizon))
    regimes = [
        RegimeResponses(model, _bands(problem, fit, model, marks, coverage) if coverage else None)
        for fit, model in zip(fits, models, strict=True)
    ]
    return Responses(horizon, marks, regimes[0], regimes[1] if later_fit else None)


def _bands(problem: Problem, fit: StretchFit, own: Dynamics, horizons: Array, coverage: float) -> Array:
    """Percentile bands from blocks of residuals, which unlike random signs also give Ω its error (Brüggemann, Jentsch
    and Trenkler, 2016). The draws come from the median-unbiased speed, and the band spans them both as estimated and
    corrected for bias in turn (Kilian, 1998)."""
    stretch = fit.stretch
    speeds = problem.stretch_fit(stretch).plausible_speeds(0.5)

    def responses_of(levels: Array) -> Array:
        model = fit.in_user_units(levels)
        both = [each.responses(horizons) for each in (model, model.slowed(speeds))]
        return np.stack(both, axis=1).astype(np.float32)

    def resample(residuals: Array, stream: Stream, draws: range) -> Array:
        # Residuals are smaller than the shocks, and a draw's are smaller again.
        inflation = stretch.rows / max(stretch.rows - fit.system.short_run - 2 * fit.rank, stretch.rows / 2)
        return inflation * stationary_blocks(residuals, stream, draws, max(1, round(stretch.rows ** (1 / 3) / 2)))

    p = fit.system.series_count
    numbers = max(fit.system.numbers_per_draw(stretch.rows), 8 * len(horizons) * p * p)
    drawn = auxiliary_draws(fit.model(speeds), resample, responses_of, RESPONSE_DRAWS, numbers, "responses")
    drawn.sort(axis=0)
    tail = max(1, round((1 - coverage) / 2 * (RESPONSE_DRAWS + 1)))
    estimate = own.responses(horizons)
    return np.array([np.fmin(drawn[tail - 1].min(axis=0), estimate), np.fmax(drawn[-tail].max(axis=0), estimate)])
