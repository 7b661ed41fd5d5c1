"""The answer in words: the finding, its size, and the doubts that belong beside it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.analysis.results import Results
from engine.answer.estimates import RelationEstimates
from engine.answer.facts import (
    gap_facts,
    is_notable,
    longest_half_life,
    most_changed_weight,
    regime_means,
    relations_by_movement,
    shock_ratios,
)
from engine.answer.finding import Answer, Finding, RelationEvidence
from engine.data.periods import period_unit
from engine.hypotheses.catalogue import TESTS
from engine.hypotheses.overall import OVERALL
from engine.report.elements.equations import combination, solved
from engine.report.elements.formats import in_words, p_phrase, percent, plain_p, rounded, shortened, told_apart
from engine.report.topics.answer.gap_scale import gap_scales
from engine.report.topics.dating.changes import dating_sentences, estimated_sentence
from engine.support.notices import Severity
from engine.support.wording import listed
from engine.thresholds import NOTABLE_RATIO, SHORT_BASELINE, WEAKLY_SHOWN

_KINDS = {"level": "level", "weights": "weights", "speed": "speed", "breakdown": "a breakdown", "onset": "an onset"}


@dataclass(frozen=True)
class Statement:
    finding: str
    size: str = ""  # the sentence to quote
    doubt: str = ""
    details: tuple[str, ...] = ()


def headline(results: Results) -> str:
    said = statement(results)
    return " ".join(filter(None, [said.finding, said.size, said.doubt]))


def statement(results: Results) -> Statement:
    if not (answer := results.answer):
        return Statement(results.earlier_verdict or "The answer is still being worked out.")
    sentences = _Sentences(results, answer)
    finding, size = {
        Finding.CHANGED: sentences.changed,
        Finding.DEPARTED: sentences.departed,
        Finding.NO_EVIDENCE: sentences.no_evidence,
        Finding.NO_RELATION: sentences.no_relation,
    }[answer.finding]()
    flat = any(notice.kind == "flat" and notice.severity is Severity.GRAVE for notice in results.baseline.advice)
    if flat and answer.finding is Finding.NO_EVIDENCE:
        size = ""  # a flat series rules nothing out
    return Statement(finding, size, " ".join(sentences.doubts()), tuple(sentences.details()))


class _Sentences:
    def __init__(self, results: Results, answer: Answer) -> None:
        self.results, self.answer, self.sample = results, answer, results.sample
        self.date = in_words(self.sample, self.sample.split - 1)
        self.names = shortened(self.sample.names, 40)
        self.kind = answer.change.kind if answer.change else ""
        self.scale = gap_scales(results)[relations_by_movement(answer, self.sample.split)[0]]
        self.test = results.test(*answer.deciding) if answer.deciding else None
        by_paper = f"{TESTS[self.test.key].title}, " if self.test and self.test.key.method == "published" else ""
        self.p = f" ({by_paper}{p_phrase(self.test)})" if self.test else ""

    def changed(self) -> tuple[str, str]:
        change = self.answer.change
        assert change
        pace = {"abrupt": " at once", "gradual": " gradually"}.get(change.pace, "")
        if change.step_row is not None:
            pace = f" in one step, around {in_words(self.sample, change.step_row)}"
        if self.kind == "onset":
            return f"A long-run relation began after {self.date}{self.p}.", self._new_relation()
        what = {
            "level": f"its level shifted{pace}",
            "weights": f"its weights changed{pace}",
            "speed": f"{self._speed_change()}{' gradually' * (change.pace == 'gradual')}",
            "breakdown": f"it broke down{' gradually' * (change.pace == 'gradual')}",
        }.get(self.kind)
        rivals = listed([_KINDS[kind] for kind in change.rivals], "from")
        what = what or (f"the data cannot tell {rivals}" if len(change.rivals) == 2 else "the data cannot tell in what")
        parts = {"weights": self._weights, "speed": self._half_lives, "breakdown": self._ending}
        moved = self.answer.regimes[1].gap.excludes(0)[self.scale.relation]
        size = f"{self._gap() if moved else ''} {parts[self.kind]()}" if self.kind in parts else self._gap()
        return f"The long-run relation changed after {self.date}{self.p}: {what}.", size.strip()

    def departed(self) -> tuple[str, str]:
        scale, after, facts = self.scale, self.answer.regimes[1], gap_facts(self.answer, self.scale.relation)
        if not after.relation:
            but = "It is too early to say what changed" if self._too_few else "What changed cannot be tested"
        elif (ratio := facts.shock_ratio) and ratio[1] > 1 and not facts.jump:
            but = f"Its shocks also grew, to {rounded(ratio[0], 2)} times their old size, which may explain that"
        else:
            but = "A lasting change in the relation itself cannot be shown"
        finding = f"After {self.date} the gap left its old range{self.p}. {but}."
        if after.stretch.rows == 1:
            return finding, f"{scale.subject} stood {scale.signed(facts.mean)} {scale.against}."
        if after.gap.excludes(0)[scale.relation]:
            size = f"{scale.subject} averaged {scale.with_interval(*after.gap.at(scale.relation))} {scale.against}"
        else:
            size = f"{scale.subject} averaged {scale.signed(facts.mean)} {scale.against}"
            size += ", though that average is too uncertain to count as a new level"
        if facts.jump:
            return finding, f"{size}. It {'rose' if facts.jump > 0 else 'fell'} by {scale.amount(facts.jump)} at once."
        when = in_words(self.sample, facts.furthest_row)
        return finding, f"{size}. At the furthest ({when}) it was {scale.signed(facts.furthest)}."

    def no_evidence(self) -> tuple[str, str]:
        scale, after = self.scale, self.answer.regimes[1]
        if not self.test:
            return f"No test of a change after {self.date} gives a verdict.", self._gap()
        _, low, high = after.gap.at(scale.relation)
        bound = scale.amount(max(low, high, key=lambda end: abs(float(scale.shown(end)))))
        size = (
            f"With {percent(self.results.chosen.band_coverage)} confidence the data rule out that {scale.subject} "
            f"settled more than {bound} higher or lower {scale.against}"
        )
        if not after.relation:
            return f"So far there is no evidence that the gap left its old range after {self.date}{self.p}.", f"{size}."
        if np.isfinite(longest := after.relation.half_life.high.max()):
            size += f", or that a gap now takes more than {self._time(longest)} to halve."
        else:
            size += ". They cannot rule out that adjustment has stopped."
        return f"There is no evidence that the long-run relation changed after {self.date}{self.p}.", size

    def no_relation(self) -> tuple[str, str]:
        cointegration, between = self.answer.cointegration, listed(self.names, most=4)
        if (alone := cointegration.stationary_series) is not None:
            return (
                f"No long-run relation between {between} can be shown.",
                f"{self.names[alone]} looks stable by itself, and nothing shows that it is tied to "
                f"{'the other series' if len(self.names) > 2 else self.names[1 - alone]}.",
            )
        when = f"before or after {self.date}" if np.isfinite(cointegration.after) else f"up to {self.date}"
        finding = f"No long-run relation between {between} can be shown, {when} ({plain_p(cointegration.anywhere)})."
        tests = [test for test in self.results.tests if TESTS[test.key].decides and not test.no_verdict]
        if rejecting := next((test for test in tests if test.rejects), None):
            what = "it would be found to have changed" if rejecting.key == OVERALL.key else "its gap left its old range"
            return finding, f"If one is assumed all the same, {what} ({p_phrase(rejecting)})."
        assumed = (
            f"If one is assumed all the same, there is no evidence that it changed ({p_phrase(tests[0])})."
            if tests
            else ""
        )
        return finding, assumed

    def doubts(self) -> Iterator[str]:
        answer, sample = self.answer, self.sample
        if self.results.dating and self.results.dating.search and answer.deciding:
            yield estimated_sentence(self.results.dating)
        if answer.finding is not Finding.NO_RELATION and self.kind != "onset":
            shows = "shows only weakly" if answer.cointegration.before < WEAKLY_SHOWN else "does not show"
            weak = f"the baseline alone {shows} ({plain_p(answer.cointegration.before)})"
            if doubt := {
                RelationEvidence.WEAK: f"This rests on a relation that {weak}.",
                RelationEvidence.STATIONARY: "Every series looks stationary by itself, so the relation is assumed, "
                "not found.",
                RelationEvidence.ASSUMED: "This assumes a relation, as you asked; the data do not establish one.",
                RelationEvidence.NONE: "This assumes a relation, which the data do not establish.",
            }.get(answer.relation_evidence):
                yield doubt
        if sample.split < SHORT_BASELINE:
            yield f"The baseline has only {sample.split} observations, too few for a reliable estimate of a relation."
        if self._too_few:
            yield f"Only {sample.post_rows} observation{'s follow' if sample.post_rows > 1 else ' follows'} the date."
        for notice in self.results.baseline.advice:
            if notice.severity is Severity.GRAVE:
                yield notice.brief

    def details(self) -> Iterator[str]:
        if self.results.dating:
            yield from dating_sentences(self.sample, self.results.dating)
        if not self.answer.regimes:
            return
        restrictions = self.results.baseline.restrictions
        weights = np.array(self.results.chosen.relation).T if self.results.chosen.relation else None
        weights = restrictions.round_weights if restrictions and self.kind != "onset" else weights
        for each in () if weights is None else weights.T[:3]:
            before, after = told_apart(*regime_means(self.sample.values, each, self.sample.regimes[:2]))
            yield f"{combination(self.sample.labels, each)} averaged {before} before and {after} after."
        gap = [("the gap", gap_facts(self.answer, self.scale.relation).shock_ratio)] if self.kind != "onset" else []
        ratios = [*gap, *zip(self.names, shock_ratios(self.answer, len(self.names)), strict=True)]
        notable = [f"{rounded(ratio[0], 2)} for {name}" for name, ratio in ratios if ratio and is_notable(ratio)]
        if notable:
            yield f"The shocks changed in size: their standard deviation is multiplied by {listed(notable, most=6)}."

    @property
    def _too_few(self) -> bool:
        return bool(self.results.no_paths and self.results.no_paths.kind == "few rows")

    @property
    def _relations(self) -> tuple[RelationEstimates, RelationEstimates]:
        before, after = (regime.relation for regime in self.answer.regimes[:2])
        assert before and after, "a change is named only where both sides have a model"
        return before, after

    def _gap(self) -> str:
        scale, change = self.scale, self.answer.change
        gap = self.answer.regimes[1].gap.at(scale.relation)
        at_the_date = change and change.kind == "level" and change.pace != "gradual" and change.step_row is None
        verb = "settled" if at_the_date and not gap[1] < 0 < gap[2] else "averaged"
        return f"After {self.date}, {scale.subject} {verb} {scale.with_interval(*gap)} {scale.against}."

    def _weights(self) -> str:
        before, after = (each.beta for each in self._relations)
        series, relation = most_changed_weight(*self._relations)
        old, (new, high, low) = -before.estimate[series, relation], (-each for each in after.at(series, relation))
        where = (
            f" in the relation for {self.names[self.results.relation.pivots[relation]]}"
            if before.estimate.shape[1] > 1
            else ""
        )
        return (
            f"The coefficient on {self.names[series]}{where} went from {rounded(old)} to {rounded(new)} "
            f"({rounded(low)} to {rounded(high)})."
        )

    def _speed_change(self) -> str:
        before, after = (each.half_life.estimate.max() for each in self._relations)
        if after > NOTABLE_RATIO * before:
            return "adjustment became slower"
        return "adjustment became faster" if before > NOTABLE_RATIO * after else "the series adjust in another way"

    def _half_lives(self) -> str:
        before, after = map(longest_half_life, self._relations)
        upper = rounded(after[2]) if np.isfinite(after[2]) else "no limit"
        return (
            f"The half-life of a gap went from {self._time(before[0])} to {self._time(after[0])} ({rounded(after[1])} "
            f"to {upper})."
        )

    def _ending(self) -> str:
        return (
            f"A gap used to halve in {self._time(self._relations[0].half_life.estimate.max())}; no such pull can be "
            "shown since."
        )

    def _new_relation(self) -> str:
        after = self._relations[1]
        written = solved(self.sample.labels, self.results.relation.pivots, after.beta.estimate, after.constant.estimate)
        return f"Since then {listed(written)}, and a gap halves in {self._time(after.half_life.estimate.max())}."

    def _time(self, rows: float) -> str:
        return f"{rounded(rows, 2)} {period_unit(self.sample.frequency)}s" if np.isfinite(rows) else "for ever"
