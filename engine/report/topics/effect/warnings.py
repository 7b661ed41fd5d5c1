"""Where the effect's own evidence says that its number deserves less trust."""

from collections.abc import Iterator

from engine.analysis.results import Results
from engine.report.elements.formats import shortened
from engine.report.topics.effect.view import EffectView
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed
from engine.thresholds import LITTLE_EXPLAINED, PLACEBO_MISSES


def effect_warnings(results: Results) -> Iterator[Notice]:
    view = EffectView(results)
    effect, sample = view.effect, view.sample
    names = shortened(sample.names, 40)
    if view.little_explained:
        yield Notice(
            f"Under {LITTLE_EXPLAINED:.0%} of the unforeseen moves of {view.name} are explained by {view.others}, "
            "so the predicted path may be little more than its own past carried on. Look for a "
            "closer comparison series.",
            "little explained",
            Severity.GRAVE if effect.shows else Severity.CAUTION,
        )
    if effect.shows and effect.placebo_misses >= max(2, PLACEBO_MISSES * len(effect.placebos)):
        yield Notice(
            f"The same method also finds an effect at {effect.placebo_misses} of {len(effect.placebos)} pretended "
            "dates inside the baseline, so the interval may be too narrow. Start the sample later, or add a comparison "
            "series.",
            "effect placebos",
            Severity.CAUTION,
        )
    if effect.jumping:
        yield Notice(
            f"{listed([names[each] for each in effect.jumping], most=3)} also jumped just after the date, and so may "
            "have been hit by the event too. The effect is then only a difference between the series. Prefer a "
            "comparison series that the event left alone.",
            "comparison jumps",
            Severity.CAUTION,
        )
    if effect.closing_gaps:
        follower = sample.names[effect.closing_gaps[0]]
        yield Notice(
            f"In the baseline it was {names[effect.closing_gaps[0]]} that closed the gaps. If it follows {view.name}, "
            "it has absorbed part of the effect, and the size is understated.",
            "comparison reacts",
            Severity.CAUTION,
            Remedy.of("Measure the effect on that series", affected=follower, units=None),
        )
    if results.settings.date_estimated:
        yield Notice(
            "The effect's interval and p-value do not allow for the date having been found in these data, so they "
            "overstate the evidence. Prefer a date that is known from outside the data.",
            "estimated date",
            Severity.GRAVE if effect.shows else Severity.NOTE,
        )
