"""The long-run relation in words: one sentence for the headline, and the details."""

from collections.abc import Iterator

import numpy as np

from engine.analysis.results import Results
from engine.analysis.spread import in_like_units
from engine.answer.estimates import RelationEstimates
from engine.answer.facts import (
    gap_shock_ratio,
    is_notable,
    longest_half_life,
    most_changed_weight,
    relations_by_movement,
    shock_ratios,
    speed_change,
    undetermined_weights,
)
from engine.answer.finding import Answer, Finding
from engine.answer.kinds import Change
from engine.data.periods import period_unit
from engine.effect.course import Course
from engine.hypotheses.catalogue import TESTS
from engine.report.elements.formats import in_words, p_phrase, rounded, shortened
from engine.report.topics.dating.changes import dating_sentences
from engine.support.wording import listed


def relation_sentence(results: Results, brief: bool = False, alone: bool = False) -> str:
    """Unless it stands alone, it says how it fits with the sentence on the effect. A brief one has no estimates."""
    if not (answer := results.answer):
        return results.earlier_verdict or "The tests of the long-run relation are still running."
    test = results.test(*answer.deciding) if answer.deciding else None
    by_paper = f"{TESTS[test.key].title}, " if test and test.key.method == "published" else ""
    p = f" ({by_paper}{p_phrase(test)})" if test else ""
    moved = bool(results.effect and results.effect.shows)
    opening = "The" if moved or alone or not results.effect else "Yet the"
    if answer.change and _has_passed(results, answer.change) and not alone:
        return f"The long-run relation did not hold throughout{p}."
    if answer.change:
        what, how = _change(results, answer, answer.change)
        return f"{opening} {what}{p}{f': {how}' if how and not brief else ''}."
    if answer.finding is Finding.NO_RELATION:
        allowed = "; the interval allows for that" if results.effect and not alone else ""
        return f"These data cannot establish a long-run relation{allowed}."
    if answer.finding is Finding.DEPARTED and moved and results.effect and not alone:
        if results.effect.timeline.course is Course.PASSING:
            return f"The series strayed from their old relation{p}; a lasting change cannot be shown."
        return f"The series left their old relation{p}; the tests cannot tell whether a new one has formed."
    if answer.finding is Finding.DEPARTED:
        return f"{opening} series strayed from their old relation{p}; whether it changed for good is unclear."
    if not test:
        return "No test of a change in the long-run relation gives a verdict."
    if moved:
        return f"These data cannot tell whether the long-run relation itself changed{p}."
    return f"There is no evidence that the long-run relation changed{p}."


def relation_details(results: Results) -> Iterator[str]:
    if results.dating:
        yield from dating_sentences(results.sample, results.dating)
    if not ((answer := results.answer) and answer.regimes):
        return
    if answer.change and _has_passed(results, answer.change):
        what = _change(results, answer, answer.change)[0]
        yield f"The tests take the later period as one regime, and so read the episode thus: the {what}."
    names, onset = shortened(results.sample.names, 40), answer.change and answer.change.kind == "onset"
    relation = relations_by_movement(answer, results.sample.split)[0]
    gap = "the gap" if results.chosen.relation else "the gap from the estimated weights"
    plainer = in_like_units(results.sample, results.settings)  # the plain spread then speaks for the gap
    ratios = [(gap, None if onset or plainer else gap_shock_ratio(answer, relation))]
    ratios += zip(names, shock_ratios(answer, len(names)), strict=True)
    if notable := [f"{rounded(ratio[0], 2)} for {name}" for name, ratio in ratios if ratio and is_notable(ratio)]:
        yield f"The shocks changed in size: their standard deviation is multiplied by {listed(notable, most=6)}."


def _has_passed(results: Results, change: Change) -> bool:
    """A lasting change would then contradict the effect's course."""
    return bool(results.effect and results.effect.timeline.course is Course.PASSING and change.kind != "speed")


def _change(results: Results, answer: Answer, change: Change) -> tuple[str, str]:
    """What follows "The", and what may follow a colon."""
    before, after = (regime.relation for regime in answer.regimes[:2])
    assert before and after, "a change is named only where both sides have a model"
    pace = {"abrupt": " at once", "gradual": " gradually"}.get(change.pace, "")
    if change.step_row is not None:
        pace = f" around {in_words(results.sample, change.step_row)}"
    match change.kind:
        case "level":
            return f"long-run relation shifted{pace}", ""
        case "weights":
            return f"long-run weights changed{pace}", _weights(results, before, after)
        case "speed":
            return _speed(results, before, after)
        case "breakdown":
            return f"long-run relation broke down{' gradually' * (change.pace == 'gradual')}", ""
        case "onset":
            return "long-run relation changed", "a stable one shows only after the date"
    return "long-run relation changed", "the data cannot tell in what way"


def _weights(results: Results, before: RelationEstimates, after: RelationEstimates) -> str:
    series, relation = most_changed_weight(before, after)
    sample, pivots = results.sample, results.relation.pivots
    if len(pivots) > 1 or any(undetermined_weights(each, sample.values, pivots).any() for each in (before, after)):
        return ""
    old, new = (rounded(-float(each.beta.estimate[series, relation]), 2) for each in (before, after))
    return f"the coefficient on {shortened(sample.names)[series]} went from {old} to {new}" if old != new else ""


def _speed(results: Results, before: RelationEstimates, after: RelationEstimates) -> tuple[str, str]:
    old, new = longest_half_life(before), longest_half_life(after)
    way, unit = speed_change(old, new), period_unit(results.sample.frequency)
    if way == "slight":
        return "speed of adjustment changed, by too little to matter", f"gaps still halve within one {unit}"
    if way == "unclear":
        return "way in which gaps close changed", "whether they close faster is unclear"
    what = f"series now close gaps {'more slowly' if way == 'slower' else 'faster'}"
    if not np.isfinite(new.estimate):
        return what, "they may no longer close at all"
    if not np.isfinite(old.estimate):
        return what, f"gaps halve in {rounded(new.estimate, 2)} {unit}s, and did not close before"
    was, now = (rounded(each.estimate, 2) for each in (old, new))
    return what, f"halving takes {now} {unit}s, against {was} before"
