"""The lines above the table: whether it agrees with the answer, who leads, and asymmetry."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from engine.analysis.results import Results
from engine.answer.finding import Answer, Finding, RelationEvidence
from engine.classical.joint_test import JointTest
from engine.report.elements.formats import plain_p, regime_titles, rounded, shortened
from engine.single_equation.findings import Equations, SingleEquation
from engine.support.wording import listed

_OPENINGS = {
    True: "The table agrees with the answer",
    False: "The table differs from the answer",
    None: "The table neither supports nor contradicts the answer",
}
_RELATIONS = {
    (True, True): "a relation before and after",
    (True, False): "a relation before but not after",
    (False, True): "a relation after but not before",
    (False, False): "no relation before or after",
    (True,): "a relation before",
    (False,): "no relation before",
}
_KINDS = {
    "level": "a new level",
    "speed": "a new speed of adjustment",
    "weights": "new weights",
    "breakdown": "that the relation ended",
    "onset": "that a relation began",
    "unclear": "a change of unclear kind",
}


class Agreement(NamedTuple):
    agrees: bool | None  # None where the table neither supports the answer nor conflicts with it
    sentence: str


def single_equation_lines(results: Results, found: SingleEquation) -> list[str]:
    return [agreement(results, found).sentence, *refusals(results, found), *readings(results, found)]


def agreement(results: Results, found: SingleEquation) -> Agreement:
    """About the first date, as the answer is."""
    level, (before, after) = results.chosen.level, found.regimes[:2]
    if not (results.answer and before.equations):
        return Agreement(None, "The table cannot be compared with the answer, since it lacks the baseline.")
    related = tuple(each.equations.no_relation.p_value <= level for each in (before, after) if each.equations)
    same = after.same_as_before if after.same_as_before and not after.same_as_before.no_verdict else None
    moved = same.p_value <= level if same else None
    if same:
        coefficients = f"{'a' if moved else 'no'} change in the long-run coefficients ({plain_p(same.p_value)})"
        facts = f"it shows {_RELATIONS[related]}, and {coefficients}"
    else:
        facts = f"it shows {_RELATIONS[related]}, and cannot compare the long-run coefficients"
    agrees, remark = _compared(results.answer, related, moved)
    about = " on the first date" * (len(found.regimes) > 2)
    return Agreement(agrees, f"{_OPENINGS[agrees]}{about}: {facts}. {remark}".strip())


def _compared(answer: Answer, related: tuple[bool, ...], moved: bool | None) -> tuple[bool | None, str]:
    if answer.finding is Finding.NO_RELATION:
        if any(related):
            return False, "The answer could not establish a relation."
        return True, "Without a relation, those coefficients mean little." * bool(moved)
    if answer.finding is Finding.DEPARTED:
        return None, "The answer leaves open whether the relation itself changed."
    if moved is None:
        return None, ""
    if not answer.change:
        if moved:
            return False, "The answer finds no evidence of a change."
        if any(related) or answer.relation_evidence is RelationEvidence.ASSUMED:
            return True, ""
        return False, "The answer finds a relation, for which it can pool the two sides."
    kind = answer.change.kind
    finds = f"The answer finds {_KINDS[kind]}"
    if moved:
        return True, f"{finds}." * (kind != "weights")
    if related == {"breakdown": (True, False), "onset": (False, True)}.get(kind):
        return True, ""
    if kind in ("level", "speed"):
        return None, f"{finds}, which the table does not test."
    return None if kind == "unclear" else False, f"{finds}."


def refusals(results: Results, found: SingleEquation) -> list[str]:
    titled = zip(regime_titles(results.sample), found.regimes, strict=True)
    return [f"{title}: {regime.refusal}" for title, regime in titled if regime.refusal]


def readings(results: Results, found: SingleEquation) -> list[str]:
    """Both questions are about a gap, so they are answered only for a regime that shows a relation."""
    level, names = results.chosen.level, found.in_order(shortened(results.sample.labels, 30))

    def by_regime(question: str, words: Callable[[Equations], str]) -> str:
        alike = defaultdict(list)
        for title, regime in zip(regime_titles(results.sample), found.regimes, strict=True):
            if each := regime.equations:
                alike[words(each) if each.no_relation.p_value <= level else "no relation is shown"].append(title)
        titled = ((listed(titles).replace("and After", "and after"), text) for text, titles in alike.items())
        return " ".join([question, *(f"{titles}: {text}." for titles, text in titled)])

    if not any(regime.equations for regime in found.regimes):
        return []
    return [
        by_regime("Who leads?", lambda each: _leadership(each.weak_exogeneity, names, level)),
        by_regime("Are gaps closed faster from above than from below?", lambda each: _asymmetry(each, level)),
    ]


def _leadership(tests: tuple[JointTest, ...], names: list[str], level: float) -> str:
    if any(test.no_verdict for test in tests):
        return "no verdict"
    adjusting = [name for name, test in zip(names, tests, strict=True) if test.p_value <= level]
    leading = [name for name, test in zip(names, tests, strict=True) if test.p_value > level]
    if not adjusting:
        return "unclear, since the data cannot tell which series closes the gap"
    if not leading:
        return "neither, since both adjust" if len(names) == 2 else "none, since all adjust"
    verb = "is" if len(adjusting) == 1 else "are"
    return f"{listed(leading, most=4)}, since only {listed(adjusting, most=4)} {verb} shown to adjust"


def _asymmetry(equations: Equations, level: float) -> str:
    found = equations.asymmetry
    if found.test.no_verdict:
        return "no verdict"
    if found.test.p_value > level:
        return f"no difference is shown ({plain_p(found.test.p_value)})"
    speeds = f"speeds of {rounded(found.above, 2)} above and {rounded(found.below, 2)} below"
    return (
        f"{'yes' if found.above < found.below else 'no, faster from below'} ({speeds}, {plain_p(found.test.p_value)})"
    )
