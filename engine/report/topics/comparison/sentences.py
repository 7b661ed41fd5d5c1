"""A comparison in words: how many moved and by how much, and what may mislead."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.answer.finding import Finding
from engine.comparison.counting import common_direction
from engine.comparison.results import Measured, Row
from engine.data.periods import parse_period
from engine.effect.course import Course
from engine.report.elements.formats import period_in_words
from engine.report.topics.comparison.view import ComparisonView
from engine.report.topics.effect.scale import direction
from engine.support.notices import Notice, Severity
from engine.support.wording import listed

_BRIEF_DOUBTS = {
    "another date": "Another date fits better",
    "borderline": "Borderline finding",
    "comparison jumps": "Both series jumped",
    "comparison reacts": "The other series adjusts",
    "dropped rows": "Many missing rows",
    "effect placebos": "Effects at pretended dates",
    "estimated date": "Estimated date",
    "event in baseline": "Event in the baseline",
    "flat": "A flat series",
    "known relation": "Known weights rejected",
    "little explained": "Weak link",
    "logs": "May need logs",
    "one for one": "Uncertain weights",
    "pivots": "Weak link",
    "rank": "Doubtful rank",
}


def question(view: ComparisonView) -> str:
    what = "Which pairs moved apart" if view.all_pairs else f"Which series moved away from {view.benchmark}"
    return f"{what} after {_when(view)}?"


def about_the_data(view: ComparisonView) -> str:
    count, logs = len(view.rows), {found.logged for _, found in view.analysed}
    pairs = f"{count:,} pair{'s' * (count != 1)} of {len(view.series):,} series{', in logs' * (logs == {True})}"
    return f"{view.subject}{': ' * bool(view.subject)}{pairs}. Each pair uses the rows that both of its series have."


def headline(view: ComparisonView) -> str:
    if not view.analysed:
        return "No pair could be analysed."
    moved, total = len(view.moved), len(view.analysed)
    counted = f"{f'{moved:,}' if moved else 'none'} of {total:,}"
    if view.all_pairs:
        what = f"{counted} pair{'s' * (total > 1)} {'clearly ' * (not moved)}moved apart"
    else:
        what = f"{counted} {'clearly ' * (not moved)}moved away from {view.benchmark}"
    return f"After {_when(view)}, {what}{_sizes(view)}."


def further_counts(view: ComparisonView) -> str:
    if not view.analysed:
        return "Each row says why."
    findings = Counter(found.finding for _, found in view.analysed)
    changed, refused = sum(map(view.comparison.changed, view.rows)), len(view.rows) - len(view.analysed)
    sentence = f"A change of the long-run relation shows in {f'{changed:,}' if changed else 'none'}"
    if more := findings[Finding.CHANGED] - changed:
        sentence += f" ({more:,}{' more' * bool(changed)} if each pair is judged alone)"
    if unrelated := findings[Finding.NO_RELATION]:
        sentence += f"; in {unrelated:,} no relation could be established"
    return f"{sentence}.{f' {refused:,} more could not be analysed.' * bool(refused)}"


def comparison_doubts(view: ComparisonView) -> list[Notice]:
    return list(_doubts(view))


def remark(row: Row) -> str:
    """Why the pair was refused, or else its gravest doubt."""
    notice = row.measured.doubt if row.measured else row.refusal
    return notice.text if notice else ""


def brief_remark(row: Row) -> str:
    if not row.measured:
        return "Not analysed"
    doubt = row.measured.doubt
    return _BRIEF_DOUBTS.get(doubt.kind, doubt.kind.capitalize()) if doubt else ""


def counting_note(view: ComparisonView) -> str:
    return (
        f"A pair counts as having moved if its q-value is at most {view.level}, which allows for the number of pairs. "
        f"The {view.coverage} intervals are each pair's own, so one may miss 0 in a pair that does not count."
    )


def condition_sentence(view: ComparisonView) -> str:
    other = "the second series of each pair" if view.all_pairs else view.benchmark
    return (
        f"An effect is a series' mean distance from the path that its earlier link with {other} predicts. It is the "
        f"event's effect only if the event left {other} untouched and nothing else happened."
    )


def _doubts(view: ComparisonView) -> Iterator[Notice]:
    if sign := common_direction(view.comparison):
        alike = sum(sign * found.effect.estimate > 0 for _, found in view.analysed)
        yield Notice(
            f"{alike:,} of {len(view.analysed):,} lie {direction(sign)} their predicted paths, so it may be the "
            f"benchmark, {view.benchmark}, that moved. Compare them with another benchmark too.",
            "benchmark moved",
            Severity.CAUTION,
        )
    if grave := [row for row, found in view.moved if found.doubt and found.doubt.severity >= Severity.GRAVE]:
        commonest, count = Counter(map(brief_remark, grave)).most_common(1)[0]
        yield Notice(
            f"Of those that moved, {len(grave):,} {'has' if len(grave) == 1 else 'have'} a grave doubt "
            f"({'most often ' * (count < len(grave))}{commonest.lower()}). Read their rows before you quote the count.",
            "grave doubts",
            Severity.CAUTION,
        )
    passing = [row for row, found in view.analysed if found.course is Course.PASSING and not view.comparison.moved(row)]
    if passing and view.comparison.settings.until is None:
        yield Notice(
            f"Not counted, but away for a time if judged alone: {listed(list(map(view.label, passing)), most=4)}. A "
            "mean over all later rows dilutes a passing effect; if the event had an end, give it.",
            "passing",
            Severity.CAUTION,
            options=("until",),
        )
    if view.mixed:
        yield Notice(
            "Some series are in logs and some are not, so the effects are not on one scale. Take logs of all or none.",
            "mixed scales",
            Severity.CAUTION,
        )


def _when(view: ComparisonView) -> str:
    if len(view.dates) != 1:
        return "their own dates"
    (date,), frequency = view.dates, view.comparison.frequency
    return period_in_words(parse_period(date, frequency)[1], frequency)


def _sizes(view: ComparisonView) -> str:
    found = [each for _, each in view.moved]
    if not found or view.mixed:
        return ""
    if view.all_pairs:
        return f", by {_range(view, found)}"
    sides = {sign: [each for each in found if np.sign(each.effect.estimate) == sign] for sign in (1, -1)}
    words = {1: "up", -1: "down"}
    if all(sides.values()):
        return ": " + ", and ".join(f"{len(each):,} {words[at]} by {_range(view, each)}" for at, each in sides.items())
    return f", {words[1 if sides[1] else -1]} by {_range(view, found)}"


def _range(view: ComparisonView, found: list[Measured]) -> str:
    scale = view.scale_of(found[0])
    effects = sorted((each.effect.estimate for each in found), key=lambda effect: abs(float(scale.shown(effect))))
    least, most = scale.amount(effects[0]), scale.amount(effects[-1])
    return most if least == most else f"{least.removesuffix(f' {scale.unit}')} to {most}"
