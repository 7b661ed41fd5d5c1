"""From the deciding tests and the evidence for a relation to one finding."""

from dataclasses import dataclass
from enum import StrEnum

from engine.answer.cointegration import Cointegration, cointegration_evidence
from engine.answer.estimates import RegimeEstimates, estimate_regimes
from engine.answer.kinds import Change, name_change
from engine.hypotheses.departure import BaselineForecast
from engine.inference.outcome import Outcome, TestKey
from engine.inference.problem import Problem
from engine.inference.two_regimes import TwoRegimeRegression
from engine.model.stacks import Array
from engine.model.system import Stretch
from engine.thresholds import CALMER_SIDE, CLEAR_SHIFT_AT_GIVEN_DATE, SECOND_LOOK, TRACE_TEST_ALONE


class Finding(StrEnum):
    CHANGED = "changed"
    DEPARTED = "departed"  # the gap left its old range, but larger shocks or too few rows could explain it
    NO_EVIDENCE = "no evidence"
    NO_RELATION = "no relation"


class RelationEvidence(StrEnum):
    """How well the relation itself is established."""

    FIRM = "firm"
    WEAK = "weak"  # by the trace test alone, or not by the baseline alone
    STATIONARY = "stationary"  # every series looks stationary by itself, so any combination is stable
    ASSUMED = "assumed"  # by the user, against the evidence
    NONE = "none"


@dataclass(frozen=True, eq=False)
class GapRange:
    """Where each gap would lie if nothing had changed, as distances from its baseline mean."""

    rows: Array  # (M,) rows after the intervention
    pointwise: Array  # (M, r)


@dataclass(frozen=True, eq=False)
class Answer:
    finding: Finding
    deciding: TestKey | None  # the test whose p-value the finding quotes
    relation_evidence: RelationEvidence
    cointegration: Cointegration
    gaps: Array  # (T, r): the baseline's β′X less its baseline mean, or trend
    gap_range: GapRange | None = None
    change: Change | None = None  # only if it changed
    regimes: tuple[RegimeEstimates, ...] = ()  # none without a relation


@dataclass(frozen=True)
class FindingInputs:
    """What the specification knows that bears on the finding."""

    significance: float
    coverage: float
    trace_p: float  # of rank 0, in the baseline
    full_rank: bool
    imposed: bool  # the user gave the rank or the relation
    later_fit: bool


@dataclass(frozen=True)
class DateInputs:
    """What further or estimated dates bring to the answer."""

    regimes: tuple[Stretch, ...] = ()  # with later dates: all of them
    fitted: tuple[bool, ...] = ()  # which have the rows for a model of their own
    kind: Change | None = None  # the kind of the first change, where the dates' own tests name it
    estimated: bool = False


def find_answer(
    problem: Problem,
    inputs: FindingInputs,
    change: Outcome | None,
    departure: Outcome | None,
    dates: DateInputs = DateInputs(),
) -> Answer:
    """Returns the answer, given the test of a change and that of a departure, where they were run."""
    gap_range = gap_range_of(problem, inputs.coverage) if departure and not departure.no_verdict else None
    if dates.estimated:  # a date that was chosen because the gap moved there would always pass for a departure
        change, departure = (change, None) if inputs.later_fit else (None, change)
    cointegration = problem.shared(cointegration_evidence, inputs.later_fit, inputs.significance)
    finding, deciding = decide(problem, inputs, change, departure)
    regimes: tuple[RegimeEstimates, ...] = (
        () if finding is Finding.NO_RELATION else problem.shared(_regimes, inputs, dates.regimes, dates.fitted)
    )
    if finding is Finding.CHANGED and not regimes[1].relation:  # without a model of it, no change can be named
        finding = Finding.DEPARTED
    kind = None
    if finding is Finding.CHANGED:
        relation_p, shift = _relation_p(problem, cointegration, regimes), regimes[1].gap
        regression = problem.shared(TwoRegimeRegression)
        kind = dates.kind or name_change(regression, relation_p, inputs.significance, shift, CLEAR_SHIFT_AT_GIVEN_DATE)
    evidence = _relation_evidence(cointegration, inputs)
    return Answer(
        finding, deciding.key if deciding else None, evidence, cointegration, gaps_of(problem), gap_range, kind, regimes
    )


def precompute_estimates(problem: Problem, inputs: FindingInputs) -> None:
    """Does the part of `find_answer` that needs no test, and leaves it with the problem."""
    problem.shared(cointegration_evidence, inputs.later_fit, inputs.significance)
    problem.shared(_regimes, inputs, (), ())


def gaps_of(problem: Problem) -> Array:
    return problem.shared(BaselineForecast).observed_gaps * problem.system.scale[list(problem.pivots)]


def gap_range_of(problem: Problem, coverage: float) -> GapRange:
    rows, pointwise = problem.shared(BaselineForecast).reach(coverage)
    return GapRange(rows, pointwise * gaps_of(problem)[: problem.system.split].std(axis=0))


def _regimes(
    problem: Problem, inputs: FindingInputs, stretches: tuple[Stretch, ...], fitted: tuple[bool, ...]
) -> tuple[RegimeEstimates, ...]:
    stretches = stretches or (Stretch(0, problem.system.split), problem.system.after)
    gaps = problem.shared(BaselineForecast).observed_gaps
    return estimate_regimes(problem, stretches, fitted or (True, inputs.later_fit), gaps, inputs.coverage)


def _relation_p(
    problem: Problem, cointegration: Cointegration, regimes: tuple[RegimeEstimates, ...]
) -> tuple[float, float]:
    """Of each side. A relation neither begins where series that kept close part, nor ends where they close up."""
    values = problem.system.values * problem.system.scale
    before, after = (
        (values[slice(*each.stretch)] @ each.relation.beta.estimate).std(axis=0)
        for each in regimes[:2]
        if each.relation
    )
    return (
        0.0 if (before < CALMER_SIDE * after).all() else cointegration.before,
        0.0 if (after < CALMER_SIDE * before).all() else cointegration.after,
    )


def _relation_evidence(cointegration: Cointegration, inputs: FindingInputs) -> RelationEvidence:
    significance = inputs.significance
    if inputs.full_rank:
        return RelationEvidence.STATIONARY
    if cointegration.stationary_series is None:
        if cointegration.anywhere <= significance:
            return (
                RelationEvidence.FIRM
                if min(cointegration.before, inputs.trace_p) <= significance
                or cointegration.known_spread <= significance
                else RelationEvidence.WEAK
            )
        if inputs.trace_p <= significance / TRACE_TEST_ALONE:
            return RelationEvidence.WEAK
    return RelationEvidence.ASSUMED if inputs.imposed else RelationEvidence.NONE


def decide(
    problem: Problem, inputs: FindingInputs, change: Outcome | None, departure: Outcome | None
) -> tuple[Finding, Outcome | None]:
    """Returns the finding, and the test that it quotes."""
    cointegration = problem.shared(cointegration_evidence, inputs.later_fit, inputs.significance)
    change, departure = (test if test and not test.no_verdict else None for test in (change, departure))
    if _relation_evidence(cointegration, inputs) is RelationEvidence.NONE:
        # Series that kept close may part so far that it matters whether or not they were tied, and a relation that
        # begins may be too young to show.
        if cointegration.stationary_series is None:
            one_side = cointegration.before <= inputs.significance or cointegration.after <= inputs.significance
            if change and one_side and change.p_value <= inputs.significance / SECOND_LOOK:
                return Finding.CHANGED, change
            if departure and departure.p_value <= inputs.significance / SECOND_LOOK:
                return Finding.DEPARTED, departure
        return Finding.NO_RELATION, None
    if change and change.rejects:
        return Finding.CHANGED, change
    if departure and departure.rejects:
        return Finding.DEPARTED, departure
    return Finding.NO_EVIDENCE, change or departure
