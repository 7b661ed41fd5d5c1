"""The plain facts on two series in like units: their mean spread or ratio in each regime, and its plot."""

import numpy as np

from engine.analysis.results import Results
from engine.analysis.spread import in_like_units, plain_spread, spread_means, spread_move_ratio
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Panel, Role, Value, days
from engine.report.elements.formats import rounded, shortened, told_apart
from engine.report.elements.lines import intervention_markers
from engine.report.topics.effect.scale import EffectScale
from engine.support.wording import listed
from engine.thresholds import NOTABLE_CALM, NOTABLE_RATIO

_WHY_THEY_DIFFER = (
    " The effect differs, because it allows for where the series stood at the date, and for weights other than 1."
)


def spread_sentence(results: Results) -> str:
    sample = results.sample
    if not (means := _means(results)):
        return ""
    old, new = (float(_shown(results, each)) for each in means[:2])
    change, (before, after) = means[1] - means[0], told_apart(old, new)
    scale = EffectScale.of(sample, 0, results.settings.units, [change])
    why = _WHY_THEY_DIFFER * _differs_from_the_effect(results, change) + _moves(results)
    if sample.breaks[1:]:
        later = [told_apart(old, float(_shown(results, each)))[1] for each in means[1:]]
        after = listed(
            [f"{mean} in {sample.span(*rows)}" for mean, rows in zip(later, sample.regimes[1:], strict=True)]
        )
        return f"The plain {_title(results)} averaged {before} before, {after}.{why}"
    moved = f": {scale.amount(change)} {'higher' if change > 0 else 'lower'}" if before != after else ""
    return f"The plain {_title(results)} averaged {before} before and {after} after{moved}.{why}"


def spread_row(results: Results) -> list[Value] | None:
    """With empty cells for the ends of intervals."""
    if not (means := _means(results)):
        return None
    title = "Plain ratio" if results.sample.logged[0] else "Plain spread"
    return [title, *(cell for each in means for cell in (float(_shown(results, each)), None, None))]


def spread_figure(results: Results) -> Figure | None:
    sample, spread = results.sample, plain_spread(results.sample)
    if spread is None or not (means := _means(results)):
        return None
    x, title = days(sample.dates), _title(results)
    ends = np.ravel([[start, stop - 1, stop - 1] for start, stop in sample.regimes])
    steps = np.ravel([[mean, mean, np.nan] for mean in means])
    kind, title = title.split()[0], title[0].upper() + title[1:]
    lines = [Line(title, x, _shown(results, spread)), Line("Mean", x[ends], _shown(results, steps), Role.OTHER)]
    caption = "No model is involved. The effect can differ, since it allows for weights other than 1 and for wandering."
    panel = Panel(title, lines, markers=intervention_markers(sample))
    return Figure(f"The plain {kind}", [panel], caption, sample.frequency)


def _moves(results: Results) -> str:
    ratio = spread_move_ratio(results.sample)
    if not ratio or 1 / NOTABLE_CALM < ratio < NOTABLE_CALM:
        return ""
    size = f"{rounded(ratio, 2)} times as large" if ratio > 1 else f"{rounded(1 / ratio, 2)} times smaller"
    return f" The {_title(results).split()[0]}'s moves became {size}."


def _differs_from_the_effect(results: Results, change: float) -> bool:
    if not (effect := results.effect) or effect.stop < results.sample.regimes[1].stop:
        return False
    change, mean = -change if effect.series else change, effect.mean
    larger, apart = max(abs(change), abs(mean.estimate)), abs(change - mean.estimate)
    return apart > (1 - 1 / NOTABLE_RATIO) * larger and apart > (mean.high - mean.low) / 8


def _means(results: Results) -> list[float] | None:
    return spread_means(results.sample) if in_like_units(results.sample, results.settings) else None


def _title(results: Results) -> str:
    first, second = shortened(results.sample.names, 40)
    return f"ratio {first} / {second}" if results.sample.logged[0] else f"spread {first} − {second}"


def _shown(results: Results, spread: Array | float) -> Array:
    return np.exp(spread) if results.sample.logged[0] else np.asarray(spread)
