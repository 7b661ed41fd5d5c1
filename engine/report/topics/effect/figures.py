"""The affected series against its predicted path, and the running total of the difference."""

from contextlib import suppress

import numpy as np

from engine.analysis.effect import effect_stop
from engine.analysis.first_look import FirstLook
from engine.analysis.results import Results
from engine.answer.interval import Estimate
from engine.data.sample import Sample
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Marker, Panel, Ribbon, Role, days
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.topics.effect.sentences import condition_sentence, total_sentence
from engine.report.topics.effect.view import EffectView
from engine.settings import Settings
from engine.support.errors import InputError

END_OF_THE_EVENT = "End of the event"
_BAND_ROOM = 0.6  # of the lines' own span, by which a band may pass them before the axis is cut
_BOX_WIDTH = 0.012  # of the sample, on each side of a pretended date


def effect_figure(results: Results | FirstLook) -> Figure:
    view = EffectView(results)
    panels = [_levels(view), _difference(view)]
    caption = condition_sentence(view)
    if view.effect.placebos:
        caption += " Boxes: the mean effect that the same method finds at pretended dates; they should touch 0."
    if any(panel.y_range for panel in panels):
        caption += " The band runs off the scale."
    return Figure("Actual and predicted", panels, caption, view.sample.frequency)


def running_total_figure(results: Results) -> Figure:
    view = EffectView(results)
    total, x = view.effect.running_total, days(view.sample.dates[view.sample.split - 1 : view.effect.stop])
    line, low, high = (np.append(0, each) for each in (total.estimate, total.low, total.high))
    lines, bands = [Line("Running total", x, line), flat_line("No effect", x, 0.0)], [_band(view, x, low, high)]
    title = f"{view.name}: actual less predicted, summed, in {view.own_scale.title}"
    panel = Panel(title, lines, bands, y_range=_readable(lines, bands))
    return Figure("Running total", [panel], total_sentence(view), view.sample.frequency)


def event_markers(sample: Sample, settings: Settings) -> list[Marker]:
    """Each date, and then the end of the event if it has a valid one."""
    markers = intervention_markers(sample)
    if settings.until and len(sample.regimes) > 1:
        with suppress(InputError):
            last = days(sample.dates)[effect_stop(sample, settings) - 1]
            markers.append(Marker(END_OF_THE_EVENT, float(last), Role.ESTIMATE))
    return markers


def _levels(view: EffectView) -> Panel:
    sample, without = view.sample, view.without
    x, actual = days(sample.dates), sample.values[:, view.effect.series]
    path, low, high = (
        view.in_own_units(np.append(actual[sample.split - 1], each))
        for each in (without.estimate, without.low, without.high)
    )
    later = x[sample.split - 1 :]
    lines = [Line("Actual", x, view.in_own_units(actual)), Line("Predicted", later, path, Role.REFERENCE)]
    bands, units = [_band(view, later, low, high)], view.results.settings.units
    title = f"{view.name}, in {units}" if units else view.name
    return Panel(title, lines, bands, event_markers(sample, view.results.settings), y_range=_readable(lines, bands))


def _difference(view: EffectView) -> Panel:
    sample, effect, shown = view.sample, view.effect, view.scale.shown
    x = days(sample.dates)
    later = x[sample.split - 1 :]
    path, low, high = (shown(np.append(0, each)) for each in (effect.path.estimate, effect.path.low, effect.path.high))
    means = [(np.array([sample.split - (effect.rows == 1), effect.stop - 1]), effect.mean)]
    half = max(0.5, _BOX_WIDTH * len(x))
    boxes = [(each.row + np.array([-half, half]), each.mean) for each in effect.placebos]
    boxes = [box for at, box in enumerate(boxes) if not at or box[0][0] > boxes[at - 1][0][1]] if half > 0.5 else boxes

    def steps(stretches: list[tuple[Array, Estimate]]) -> list[Array]:
        """Their x, and each of their three values, with a break after every stretch."""
        rows = np.concatenate([each[[0, 1, 1]] for each, _ in stretches])
        values = np.concatenate([[each, each, np.full(3, np.nan)] for _, each in stretches])
        return [row_days(sample, rows), *shown(values).T]

    at, heights, *_ = steps([*boxes, *means])
    lines = [Line("Actual", later, path), flat_line("Predicted", x, 0.0), Line("Mean effect", at, heights, Role.OTHER)]
    bands = [_band(view, later, low, high)]
    if boxes:
        at, _, lows, highs = steps(boxes)
        bands.append(_band(view, at, lows, highs))
    title = f"Actual less predicted, in {view.scale.title}"
    return Panel(title, lines, bands, event_markers(sample, view.results.settings), y_range=_readable(lines, bands))


def _band(view: EffectView, x: Array, low: Array, high: Array) -> Ribbon:
    return Ribbon(f"{view.coverage} interval", x, low, high)


def _readable(lines: list[Line], bands: list[Ribbon]) -> tuple[float, float] | None:
    """An axis for a band so wide that it would flatten the lines."""
    values, ends = (
        np.concatenate(each) for each in ([line.y for line in lines], [end for b in bands for end in (b.low, b.high)])
    )
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    floor, ceiling = low - _BAND_ROOM * (high - low), high + _BAND_ROOM * (high - low)
    lowest, highest = min(low, float(np.nanmin(ends))), max(high, float(np.nanmax(ends)))
    if highest - lowest <= 1.25 * (ceiling - floor) or floor == ceiling:
        return None
    return max(floor, lowest), min(ceiling, highest)
