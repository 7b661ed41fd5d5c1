"""The test of "no change at any date", whose p-value allows for having looked at every date and shape."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.dating.ratios import BreakRatios, Cuts
from engine.dating.search_window import SearchWindow
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.outcome import Outcome, TestKey
from engine.inference.resampling import Stream, wild
from engine.inference.runner import auxiliary_draws
from engine.model.stacks import Array
from engine.thresholds import SEARCH_HANDICAPS, SHIFT_HANDICAP

SEARCH = TestKey("calibrated", "search")
_NUMBERS_AT_A_TIME = 2_500_000


@dataclass(frozen=True, eq=False)
class BreakEvidence:
    """For a change after each of some rows, on the scale of the test's statistic, which is the largest of these."""

    rows: Array
    step: Array
    drift: Array  # that starts there
    several_rows: Array  # of the best two steps together, or of up to five if they weigh more; empty if two do not fit
    several: float


def search(
    window: SearchWindow, bootstrap: BootstrapOptions, on_draws: Callable[[int], None]
) -> tuple[Outcome, BreakEvidence]:
    """Returns the test, by wild draws of the model without a break, and its evidence date by date.

    Each shape's largest likelihood ratio is standardised among the data and the draws alike, so no pilot is needed.
    """
    from scipy.special import ndtri

    regression, purpose = window.regression, f"search {bootstrap.seed} {window.stretch.start}"

    width = regression.short_run + regression.long_run + regression.series
    at_a_time = max(
        1, _NUMBERS_AT_A_TIME // (width * (2 * regression.rows + len(window.grid) * (6 + regression.long_run)))
    )

    def largest(levels: Array) -> Array:
        """A long sample is drawn in larger batches than it can be weighed in, or the recursion would dominate."""
        found = []
        for first in range(0, len(levels), at_a_time):
            curves = _curves(window, BreakRatios(regression, levels[first : first + at_a_time]))[0]
            found.append(np.array([each.max(axis=1, initial=0) for each in curves]).T)
            on_draws(len(found[-1]))
        return np.vstack(found)

    numbers = regression.system.numbers_per_draw(regression.rows)
    drawn = auxiliary_draws(regression.null_model, wild, largest, bootstrap.draws, numbers, purpose)
    own, cuts = _curves(window, window.observed)
    curves = [np.nan_to_num(each[0]) for each in own]
    every = np.vstack([[each.max(initial=0) for each in curves], drawn])
    valid = every[np.isfinite(every).all(axis=1)]
    centre, spread = valid.mean(axis=0), np.maximum(valid.std(axis=0), 1e-9)
    # A shift's p-value is uniform if nothing changed, so in the draws it is a uniform number.
    chances = np.append(
        window.shift.p_value if window.shift else 1, Stream(0, purpose + " jump").uniforms(range(len(drawn)), 1)
    )
    shifts = -ndtri(np.clip(chances, 1e-12, 1 - 1e-12)) - SHIFT_HANDICAP
    statistics = np.maximum(((every - centre) / spread - SEARCH_HANDICAPS).max(axis=1), shifts)
    outcome = Outcome(SEARCH, bootstrap.significance, float(statistics[0])).decided_by(statistics[1:])
    scaled = [(each - centre[i]) / spread[i] - SEARCH_HANDICAPS[i] for i, each in enumerate(curves)]
    return outcome, _evidence(window, scaled, cuts[:, 0], float(shifts[0]))


def _curves(window: SearchWindow, ratios: BreakRatios) -> tuple[list[Array], Cuts]:
    """The ratios (draws, dates) of each shape, and the cuts of the best steps.

    The cube root of a χ² is nearly normal (Wilson and Hilferty, 1931).
    """
    steps = ratios.steps(window.grid)
    several, cuts = window.best_steps(ratios, steps)
    found = ratios.level(steps), ratios.relation(window.coarse), *np.hsplit(several, 2), ratios.drift(window.coarse)
    return [np.cbrt(each) for each in found], cuts


def _evidence(window: SearchWindow, curves: list[Array], step_cuts: Cuts, shift: float) -> BreakEvidence:
    level, relation, two, many, drift = curves
    cuts = window.grid
    if window.shift:  # with its neighbours, so that it is drawn as a spike
        cuts = np.union1d(cuts, np.maximum(window.shift.cut + np.arange(-1, 2), window.first))
    step = np.maximum(np.interp(cuts, window.grid, level), np.interp(cuts, window.coarse, relation))
    step[cuts > window.last] = step.min()  # only a shift is sought so near the end
    if window.shift:
        step = np.where(cuts == window.shift.cut, np.maximum(step, shift), step)
    chosen = step_cuts if many[0] > two[0] else step_cuts[:2]
    return BreakEvidence(
        (window.offset + cuts).astype(float),
        step,
        np.interp(cuts, window.coarse, drift),
        (window.offset + np.sort(chosen[chosen > 0])).astype(float),
        float(max(two[0], many[0])),
    )
