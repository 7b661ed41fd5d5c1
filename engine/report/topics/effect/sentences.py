"""The effect in words: its size, and its course."""

from engine.effect.course import Course
from engine.report.elements.formats import in_words, plain_p
from engine.report.topics.effect.scale import direction
from engine.report.topics.effect.view import EffectView


def size_sentence(view: EffectView, name_length: int = 40) -> str:
    effect, scale, (name, others) = view.effect, view.scale, view.names(name_length)
    path, verb = f"its path predicted from {others}", "averaged" if effect.rows > 1 else "stood"
    if effect.mean.is_clear:
        return f"{view.when}, {name} {verb} {scale.size(effect.mean)} {path}."
    if effect.peak is None:
        return f"{view.when}, {name} shows no clear effect: it {verb} {scale.signed(effect.mean)} against {path}."
    return (
        f"{view.when}, {name} was for a time clearly {direction(effect.peak)} {path}, but not on average: "
        f"{scale.signed(effect.mean)}."
    )


def course_sentence(view: EffectView) -> str:
    timeline, peak = view.effect.timeline, view.effect.peak
    if peak is None or timeline.peak_row is None:
        return ""
    peaked = f"The gap peaked at {view.scale.amount(peak)} ({in_words(view.sample, timeline.peak_row)})"
    ongoing = len(view.sample.breaks) == 1
    match timeline.course:
        case Course.PASSING if timeline.closed_row is not None:
            return f"{peaked} and had largely closed by {in_words(view.sample, timeline.closed_row)}."
        case Course.PASSING:
            return f"{peaked} and then largely closed."
        case Course.GROWING:
            return f"The gap kept growing, to {view.scale.amount(peak)} ({in_words(view.sample, timeline.peak_row)})."
        case Course.LASTING if timeline.narrowed:
            return f"{peaked}, then narrowed without closing."
        case Course.LASTING:
            return "The gap has lasted." if ongoing else "The gap lasted until the next date."
    return "It is too early to say whether that will last."


def total_sentence(view: EffectView) -> str:
    effect = view.effect
    certainty = f"Intervals are at {view.coverage}; for no mean effect, {plain_p(effect.p_value)}."
    if effect.rows == 1:
        return certainty
    return f"{certainty} Summed over {effect.rows:,} observations, the difference is {view.own_scale.signed(effect.total)}."


def placebo_sentence(view: EffectView) -> str:
    if not (count := len(view.effect.placebos)):
        return "The baseline is too short to try the method at pretended dates."
    return (
        f"At {count} pretended date{'s' * (count > 1)} inside the baseline, the same method found an effect at "
        f"{view.effect.placebo_misses or 'none'}."
    )


def condition_sentence(view: EffectView) -> str:
    return f"This is the event's effect only if the event left {view.others} untouched and nothing else happened."
