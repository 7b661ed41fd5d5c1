"""The test of "no change at any date", whose p-value allows for having looked at every date and shape."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.dating.ratios import Cuts, Ratios
from engine.dating.span import Span
from engine.inference.bootstrap import Drawing
from engine.inference.outcome import Outcome, TestKey
from engine.inference.resampling import Stream, wild
from engine.inference.runner import auxiliary_draws
from engine.model.stacks import Array

SEARCH = TestKey("calibrated", "search")
# In standard deviations, for a step in the level, one in the whole relation, two steps, five, and a drift. The first is
# what users mostly meet, and the others must not dilute it.
_HANDICAPS = np.array([0.0, 0.5, 0.7, 0.9, 0.7])
_JUMP_HANDICAP = 0.8
_NUMBERS_AT_A_TIME = 2_500_000


@dataclass(frozen=True, eq=False)
class Evidence:
    """For a change after each of some rows, on the scale of the test's statistic, which is the largest of these."""

    rows: Array
    step: Array
    drift: Array  # that starts there
    several_rows: Array  # of the best two steps together, or of up to five if they weigh more; empty if two do not fit
    several: float


def search(span: Span, drawing: Drawing, on_draws: Callable[[int], None]) -> tuple[Outcome, Evidence]:
    """Returns the test, by wild draws of the steady model, and its evidence date by date.

    Each shape's largest likelihood ratio is standardised among the data and the draws alike, so no pilot is needed.
    """
    from scipy.special import ndtri

    steady, purpose = span.steady, f"search {drawing.seed} {span.stretch.start}"

    width = steady.short_run + steady.long_run + steady.series
    at_a_time = max(1, _NUMBERS_AT_A_TIME // (width * (2 * steady.rows + len(span.grid) * (6 + steady.long_run))))

    def largest(levels: Array) -> Array:
        """A long sample is drawn in larger batches than it can be weighed in, or the recursion would dominate."""
        found = []
        for first in range(0, len(levels), at_a_time):
            curves = _curves(span, Ratios(steady, levels[first : first + at_a_time]))[0]
            found.append(np.array([each.max(axis=1, initial=0) for each in curves]).T)
            on_draws(len(found[-1]))
        return np.vstack(found)

    numbers = steady.system.numbers_per_draw(steady.rows)
    drawn = auxiliary_draws(steady.null_model, wild, largest, drawing.draws, numbers, purpose)
    own, cuts = _curves(span, span.observed)
    curves = [np.nan_to_num(each[0]) for each in own]
    every = np.vstack([[each.max(initial=0) for each in curves], drawn])
    valid = every[np.isfinite(every).all(axis=1)]
    centre, spread = valid.mean(axis=0), np.maximum(valid.std(axis=0), 1e-9)
    # A jump's p-value is uniform if nothing changed, so in the draws it is a uniform number.
    chances = np.append(
        span.jump.p_value if span.jump else 1, Stream(0, purpose + " jump").uniforms(range(len(drawn)), 1)
    )
    jumps = -ndtri(np.clip(chances, 1e-12, 1 - 1e-12)) - _JUMP_HANDICAP
    statistics = np.maximum(((every - centre) / spread - _HANDICAPS).max(axis=1), jumps)
    outcome = Outcome(SEARCH, drawing.significance, float(statistics[0])).decided_by(statistics[1:])
    scaled = [(each - centre[i]) / spread[i] - _HANDICAPS[i] for i, each in enumerate(curves)]
    return outcome, _evidence(span, scaled, cuts[:, 0], float(jumps[0]))


def _curves(span: Span, ratios: Ratios) -> tuple[list[Array], Cuts]:
    """The ratios (draws, dates) of each shape, and the cuts of the best steps.

    The cube root of a χ² is nearly normal (Wilson and Hilferty, 1931).
    """
    steps = ratios.steps(span.grid)
    several, cuts = span.best_steps(ratios, steps)
    found = ratios.level(steps), ratios.relation(span.coarse), *np.hsplit(several, 2), ratios.drift(span.coarse)
    return [np.cbrt(each) for each in found], cuts


def _evidence(span: Span, curves: list[Array], step_cuts: Cuts, jump: float) -> Evidence:
    level, relation, two, many, drift = curves
    cuts = span.grid
    if span.jump:  # with its neighbours, so that it is drawn as a spike
        cuts = np.union1d(cuts, np.clip(span.jump.cut + np.arange(-1, 2), span.first, span.last))
    step = np.maximum(np.interp(cuts, span.grid, level), np.interp(cuts, span.coarse, relation))
    if span.jump:
        step = np.where(cuts == span.jump.cut, np.maximum(step, jump), step)
    chosen = step_cuts if many[0] > two[0] else step_cuts[:2]
    return Evidence(
        (span.offset + cuts).astype(float),
        step,
        np.interp(cuts, span.coarse, drift),
        (span.offset + np.sort(chosen[chosen > 0])).astype(float),
        float(max(two[0], many[0])),
    )
