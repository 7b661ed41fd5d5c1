"""The effect in words: its size, and its course."""

from engine.effect.course import Course
from engine.report.elements.formats import in_words, plain_p
from engine.report.topics.effect.scale import direction
from engine.report.topics.effect.view import EffectView


def size_sentence(view: EffectView, name_length: int = 40) -> str:
    effect, scale, (name, others) = view.effect, view.scale, view.names(name_length)
    path = f"its path predicted from {others}{' (a weak guide)' * view.little_explained}"
    verb = "averaged" if effect.rows > 1 else "stood"
    if effect.mean.is_clear:
        return f"{view.when}, {name} {verb} {scale.size(effect.mean)} {path}."
    if effect.shows and effect.peak is not None:
        when = "for a time" if effect.timeline.course is Course.PASSING else "at times"
        return (
            f"{view.when}, {name} was {when} clearly {direction(effect.peak)} {path}, but not on average: "
            f"{scale.signed(effect.mean)}."
        )
    mean = "mean " * (effect.peak is not None)
    return f"{view.when}, {name} shows no clear {mean}effect: it {verb} {scale.signed(effect.mean)} against {path}."


def course_sentence(view: EffectView) -> str:
    effect, sample, timeline = view.effect, view.sample, view.effect.timeline
    if effect.peak is None or timeline.peak_row is None:
        return ""
    peak = f"{view.scale.amount(effect.peak)} ({in_words(sample, timeline.peak_row)})"
    if not effect.shows:
        return f"It was once clearly {direction(effect.peak)}, by {peak}."
    # Without a clear mean the peak is that of the clear spell. Later, inside a wider band, the path may go further.
    passed = "The difference" if effect.mean.is_clear else "That spell"
    match timeline.course:
        case Course.PASSING if timeline.closed_row is not None:
            return f"{passed} peaked at {peak} and had largely closed by {in_words(sample, timeline.closed_row)}."
        case Course.PASSING:
            return f"{passed} peaked at {peak} and then largely closed."
        case Course.GROWING:
            return f"The difference kept growing, to a peak of {peak}."
        case Course.LASTING if timeline.has_a_peak or not effect.mean.is_clear:
            return f"The difference peaked at {peak}, and has not closed."
        case Course.LASTING:
            return "The difference has lasted." if len(sample.breaks) == 1 else "It lasted until the next date."
    return "It is too early to say whether that will last."


def certainty_sentence(view: EffectView) -> str:
    effect = view.effect
    certainty = f"Intervals are at {view.coverage}; for no mean effect, {plain_p(effect.p_value)}."
    if aside := effect.stop - effect.first_row - effect.rows:
        certainty += f" The mean leaves out {aside:,} later observation{'s' * (aside > 1)} with a dummy."
    return certainty


def total_sentence(view: EffectView) -> str:
    return (
        f"Summed over {view.effect.rows:,} observation{'s' * (view.effect.rows > 1)}, which suits a flow but not a "
        f"price or a rate, the effect is {view.own_scale.signed(view.effect.total)}."
    )


def placebo_sentence(view: EffectView) -> str:
    if not (count := len(view.effect.placebos)):
        return "The baseline is too short to try the method at pretended dates."
    return (
        f"At {count} pretended date{'s' * (count > 1)} inside the baseline, the same method found an effect at "
        f"{view.effect.placebo_misses or 'none'} of them."
    )


def condition_sentence(view: EffectView) -> str:
    return f"This is the event's effect only if the event left {view.others} untouched and nothing else happened."
