"""From the deciding tests and the evidence for a relation to one finding."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from engine.answer.estimates import RegimeEstimates, estimate_regimes
from engine.answer.existence import Existence, weigh_existence
from engine.answer.kinds import Change, name_change
from engine.inference.hypotheses.departure import Continuation
from engine.inference.outcome import Outcome, TestKey
from engine.inference.problem import Problem
from engine.inference.sides import Sides
from engine.model.stacks import Array
from engine.model.system import Stretch

_CLEAR_SHIFT = 2.0  # half-widths of the gap's interval


class Finding(StrEnum):
    CHANGED = "changed"
    DEPARTED = "departed"  # the gap left its old range, but larger shocks or too few rows could explain it
    NO_EVIDENCE = "no evidence"
    NO_RELATION = "no relation"


class Footing(StrEnum):
    """How well the relation itself is established."""

    FIRM = "firm"
    WEAK = "weak"  # by the trace test alone, or not by the baseline alone
    STATIONARY = "stationary"  # every series looks stationary by itself, so any combination is stable
    ASSUMED = "assumed"  # by the user, against the evidence
    NONE = "none"


@dataclass(frozen=True, eq=False)
class Fan:
    """Where each gap would lie if nothing had changed, as distances from its baseline mean."""

    rows: Array  # (M,) rows after the intervention
    pointwise: Array  # (M, r)


@dataclass(frozen=True, eq=False)
class Answer:
    finding: Finding
    deciding: TestKey | None  # the test whose p-value the finding quotes
    footing: Footing
    existence: Existence
    gaps: Array  # (T, r): the baseline's β′X less its baseline mean, or trend
    fan: Fan | None = None
    change: Change | None = None  # only if it changed
    regimes: tuple[RegimeEstimates, ...] = ()  # none without a relation


@dataclass(frozen=True)
class Grounds:
    """What the specification knows that bears on the finding."""

    significance: float
    coverage: float
    trace_p: float  # of rank 0, in the baseline
    full_rank: bool
    imposed: bool  # the user gave the rank or the relation
    later_fit: bool


def find_answer(problem: Problem, grounds: Grounds, change: Outcome | None, departure: Outcome | None) -> Answer:
    """Returns the answer, given the test of a change and that of a departure, where they were run."""
    existence = problem.shared(weigh_existence, grounds.later_fit, grounds.significance)
    footing = _footing(existence, grounds)
    finding, deciding = _finding(footing, existence, grounds.significance, change, departure)
    answer = Answer(finding, deciding.key if deciding else None, footing, existence, gaps_of(problem))
    if departure and not departure.no_verdict:
        answer = replace(answer, fan=fan_of(problem, grounds.coverage))
    if finding is Finding.NO_RELATION:
        return answer
    regimes = problem.shared(_both_sides, grounds)
    if finding is not Finding.CHANGED:
        return replace(answer, regimes=regimes)
    gap = regimes[1].gap
    named = name_change(
        problem.shared(Sides),
        related_before=existence.before <= grounds.significance / 5,
        related_after=existence.after <= grounds.significance / 5,
        gap_moved=bool(np.any(np.abs(gap.estimate) > _CLEAR_SHIFT * (gap.high - gap.estimate))),
    )
    return replace(answer, regimes=regimes, change=named)


def work_ahead(problem: Problem, grounds: Grounds) -> None:
    """Does the part of `find_answer` that needs no test, and leaves it with the problem."""
    problem.shared(weigh_existence, grounds.later_fit, grounds.significance)
    problem.shared(_both_sides, grounds)


def gaps_of(problem: Problem) -> Array:
    return problem.shared(Continuation).observed_gaps * problem.system.scale[list(problem.pivots)]


def fan_of(problem: Problem, coverage: float) -> Fan:
    rows, pointwise = problem.shared(Continuation).reach(coverage)
    return Fan(rows, pointwise * gaps_of(problem)[: problem.system.split].std(axis=0))


def _both_sides(problem: Problem, grounds: Grounds) -> tuple[RegimeEstimates, ...]:
    stretches = Stretch(0, problem.system.split), problem.system.after
    gaps = problem.shared(Continuation).observed_gaps
    return estimate_regimes(problem, stretches, (True, grounds.later_fit), gaps, grounds.coverage)


def _footing(existence: Existence, grounds: Grounds) -> Footing:
    significance = grounds.significance
    if grounds.full_rank:
        return Footing.STATIONARY
    if existence.lone_series is None:
        if existence.anywhere <= significance:
            return Footing.FIRM if min(existence.before, grounds.trace_p) <= significance else Footing.WEAK
        # Doornik's p-value assumes that the series drift. Halving the level keeps its size if they do not.
        if grounds.trace_p <= significance / 2:
            return Footing.WEAK
    return Footing.ASSUMED if grounds.imposed else Footing.NONE


def _finding(
    footing: Footing, existence: Existence, significance: float, change: Outcome | None, departure: Outcome | None
) -> tuple[Finding, Outcome | None]:
    change, departure = (test if test and not test.no_verdict else None for test in (change, departure))
    if footing is Footing.NONE:
        # Series that kept close may part so far that it matters whether or not they were tied, and a relation that
        # begins may be too young to show. Each is one more look at unrelated series, so each must pass half the level.
        if existence.lone_series is None:
            one_side = existence.before <= significance or existence.after <= significance
            if change and one_side and change.p_value <= significance / 2:
                return Finding.CHANGED, change
            if departure and departure.p_value <= significance / 2:
                return Finding.DEPARTED, departure
        return Finding.NO_RELATION, None
    if change and change.rejects:
        return Finding.CHANGED, change
    if departure and departure.rejects:
        return Finding.DEPARTED, departure
    return Finding.NO_EVIDENCE, change or departure
