"""The answer in words: the finding, its size, and the doubts that belong beside it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.analysis.results import Results
from engine.answer.estimates import RelationEstimates
from engine.answer.finding import Answer, Finding, Footing
from engine.answer.interval import Interval
from engine.data.periods import period_unit
from engine.inference.catalogue import TESTS
from engine.inference.hypotheses.overall import OVERALL
from engine.report.answer.gauge import Gauge, gauges
from engine.report.dating.changes import dating_sentences, estimated_sentence
from engine.report.equations import combination, solved
from engine.report.formats import in_words, p_phrase, percent, plain_p, rounded, shortened, told_apart
from engine.support.notices import Severity
from engine.support.wording import listed

_SHORT_BASELINE = 40
_JUMP = 6  # a first move of so many usual shocks is worth naming
_NOTABLE_SHOCKS = 1.25  # the ratio, either way, that the whole interval must pass
_KINDS = {"level": "level", "weights": "weights", "speed": "speed", "breakdown": "a breakdown", "onset": "an onset"}


@dataclass(frozen=True)
class Statement:
    finding: str
    size: str = ""  # the sentence to quote
    doubt: str = ""
    details: tuple[str, ...] = ()


def headline(results: Results) -> str:
    told = statement(results)
    return " ".join(filter(None, [told.finding, told.size, told.doubt]))


def statement(results: Results) -> Statement:
    if not (answer := results.answer):
        return Statement(results.earlier_verdict or "The answer is still being worked out.")
    teller = _Teller(results, answer)
    finding, size = {
        Finding.CHANGED: teller.changed,
        Finding.DEPARTED: teller.departed,
        Finding.NO_EVIDENCE: teller.no_evidence,
        Finding.NO_RELATION: teller.no_relation,
    }[answer.finding]()
    flat = any(notice.kind == "flat" and notice.severity is Severity.GRAVE for notice in results.baseline.advice)
    if flat and answer.finding is Finding.NO_EVIDENCE:
        size = ""  # a flat series rules nothing out
    return Statement(finding, size, " ".join(teller.doubts()), tuple(teller.details()))


class _Teller:
    def __init__(self, results: Results, answer: Answer) -> None:
        self.results, self.answer, self.sample = results, answer, results.sample
        self.date = in_words(self.sample, self.sample.split - 1)
        self.names = shortened(self.sample.names, 40)
        self.kind = answer.change.kind if answer.change else ""
        self.gauge = self._most_moved()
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
        moved = self.answer.regimes[1].gap.excludes(0)[self.gauge.relation]
        size = f"{self._gap() if moved else ''} {parts[self.kind]()}" if self.kind in parts else self._gap()
        return f"The long-run relation changed after {self.date}{self.p}: {what}.", size.strip()

    def departed(self) -> tuple[str, str]:
        gauge, split, ratio = self.gauge, self.sample.split, self._shock_ratio()
        gap, shocks = self.answer.gaps[:, gauge.relation], self.answer.regimes[0].gap_shocks
        jump, later = gap[split] - gap[split - 1], gap[split:]
        jumped = bool(shocks and abs(jump) > _JUMP * shocks.estimate[gauge.relation])
        if not self.answer.regimes[1].relation:
            but = "It is too early to say what changed" if self._too_few else "What changed cannot be tested"
        elif ratio and ratio[1] > 1 and not jumped:
            but = f"Its shocks also grew, to {rounded(ratio[0], 2)} times their old size, which may explain that"
        else:
            but = "A lasting change in the relation itself cannot be shown"
        finding = f"After {self.date} the gap left its old range{self.p}. {but}."
        if len(later) == 1:
            return finding, f"{gauge.subject} stood {gauge.signed(later[0])} {gauge.against}."
        size = f"{gauge.subject} averaged {gauge.signed(later.mean())} {gauge.against}"
        if self.answer.regimes[1].gap.excludes(0)[gauge.relation]:
            size = (
                f"{gauge.subject} averaged {gauge.with_interval(*self.answer.regimes[1].gap.at(gauge.relation))} "
                f"{gauge.against}"
            )
        else:
            size += ", though that average is too uncertain to count as a new level"
        if jumped:
            return finding, f"{size}. It {'rose' if jump > 0 else 'fell'} by {gauge.amount(jump)} at once."
        furthest = int(np.abs(later).argmax())
        return (
            finding,
            f"{size}. At the furthest ({in_words(self.sample, split + furthest)}) it was "
            f"{gauge.signed(later[furthest])}.",
        )

    def no_evidence(self) -> tuple[str, str]:
        gauge, after = self.gauge, self.answer.regimes[1]
        if not self.test:
            return f"No test of a change after {self.date} gives a verdict.", self._gap()
        _, low, high = after.gap.at(gauge.relation)
        bound = gauge.amount(max(low, high, key=lambda end: abs(float(gauge.shown(end)))))
        size = (
            f"With {percent(self.results.chosen.band_coverage)} confidence the data rule out that {gauge.subject} "
            f"settled more than {bound} higher or lower {gauge.against}"
        )
        if not after.relation:
            return f"So far there is no evidence that the gap left its old range after {self.date}{self.p}.", f"{size}."
        if np.isfinite(longest := after.relation.half_life.high.max()):
            size += f", or that a gap now takes more than {self._time(longest)} to halve."
        else:
            size += ". They cannot rule out that adjustment has stopped."
        return f"There is no evidence that the long-run relation changed after {self.date}{self.p}.", size

    def no_relation(self) -> tuple[str, str]:
        existence, between = self.answer.existence, listed(self.names, most=4)
        if existence.lone_series is not None:
            return (
                f"No long-run relation between {between} can be shown.",
                f"{self.names[existence.lone_series]} looks stable by itself, and nothing shows that it is tied to "
                f"{'the other series' if len(self.names) > 2 else self.names[1 - existence.lone_series]}.",
            )
        when = f"before or after {self.date}" if np.isfinite(existence.after) else f"up to {self.date}"
        finding = f"No long-run relation between {between} can be shown, {when} ({plain_p(existence.anywhere)})."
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
            shows = "shows only weakly" if answer.existence.before < 0.2 else "does not show"
            weak = f"the baseline alone {shows} ({plain_p(answer.existence.before)})"
            if doubt := {
                Footing.WEAK: f"This rests on a relation that {weak}.",
                Footing.STATIONARY: "Every series looks stationary by itself, so the relation is assumed, not found.",
                Footing.ASSUMED: "This assumes a relation, as you asked; the data do not establish one.",
                Footing.NONE: "This assumes a relation, which the data do not establish.",
            }.get(answer.footing):
                yield doubt
        if sample.split < _SHORT_BASELINE:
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
        simpler, split = self.results.baseline.simpler, self.sample.split
        weights = np.array(self.results.chosen.relation).T if self.results.chosen.relation else None
        weights = simpler.round_weights if simpler and self.kind != "onset" else weights
        for each in () if weights is None else weights.T[:3]:
            plain = self.sample.values @ each
            before, after = told_apart(plain[:split].mean(), plain[slice(*self.answer.regimes[1].stretch)].mean())
            yield f"{combination(self.sample.labels, each)} averaged {before} before and {after} after."
        grown = [("the gap", self._shock_ratio())] if self.kind != "onset" else []
        before_shocks, after_shocks = (regime.shocks for regime in self.answer.regimes[:2])
        if before_shocks and after_shocks:
            grown += [(name, _ratio(after_shocks, before_shocks, i)) for i, name in enumerate(self.names)]
        notable = [
            f"{rounded(ratio[0], 2)} for {name}"
            for name, ratio in grown
            if ratio and (ratio[1] > _NOTABLE_SHOCKS or ratio[2] < 1 / _NOTABLE_SHOCKS)
        ]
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

    def _most_moved(self) -> Gauge:
        spread = self.answer.gaps[: self.sample.split].std(axis=0)
        moved = np.square(self.answer.gaps[self.sample.split :]).mean(axis=0) / spread**2
        return gauges(self.results)[int(np.nan_to_num(moved).argmax())]

    def _gap(self) -> str:
        gauge, change = self.gauge, self.answer.change
        gap = self.answer.regimes[1].gap.at(gauge.relation)
        at_the_date = change and change.kind == "level" and change.pace != "gradual" and change.step_row is None
        verb = "settled" if at_the_date and not gap[1] < 0 < gap[2] else "averaged"
        return f"After {self.date}, {gauge.subject} {verb} {gauge.with_interval(*gap)} {gauge.against}."

    def _weights(self) -> str:
        before, after = (each.beta for each in self._relations)
        with np.errstate(all="ignore"):
            moved = np.abs(after.estimate - before.estimate) / np.hypot(
                after.high - after.low, before.high - before.low
            )
        series, relation = divmod(int(np.nan_to_num(moved, posinf=0).argmax()), moved.shape[1])
        old, (new, high, low) = -before.estimate[series, relation], (-each for each in after.at(series, relation))
        where = (
            f" in the relation for {self.names[self.results.relation.pivots[relation]]}" if moved.shape[1] > 1 else ""
        )
        return (
            f"The coefficient on {self.names[series]}{where} went from {rounded(old)} to {rounded(new)} "
            f"({rounded(low)} to {rounded(high)})."
        )

    def _speed_change(self) -> str:
        before, after = (each.half_life.estimate.max() for each in self._relations)
        if after > 1.25 * before:
            return "adjustment became slower"
        return "adjustment became faster" if before > 1.25 * after else "the series adjust in another way"

    def _half_lives(self) -> str:
        before, after = (each.half_life.at(int(each.half_life.estimate.argmax())) for each in self._relations)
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

    def _shock_ratio(self) -> tuple[float, float, float] | None:
        before, after = (regime.gap_shocks for regime in self.answer.regimes[:2])
        return _ratio(after, before, self.gauge.relation) if before and after else None

    def _time(self, rows: float) -> str:
        return f"{rounded(rows, 2)} {period_unit(self.sample.frequency)}s" if np.isfinite(rows) else "for ever"


def _ratio(after: Interval, before: Interval, index: int) -> tuple[float, float, float] | None:
    """Of two independent sizes, with its interval."""
    (new, _, new_high), (old, _, old_high) = after.at(index), before.at(index)
    if not (new > 0 and old > 0):
        return None
    factor = float(np.exp(np.hypot(np.log(new_high / new), np.log(old_high / old))))
    return new / old, new / old / factor, new / old * factor
