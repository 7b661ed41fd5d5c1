"""What the tests say, in plain words. A test that does not reject is never taken as proof."""

import math
from dataclasses import dataclass

from engine.analysis.results import Results
from engine.inference.outcome import Outcome
from engine.report.formats import p_phrase, percent, title_of_test
from engine.support.wording import listed

_LENIENT_LEVEL = 0.10


@dataclass(frozen=True)
class Verdict:
    question: str
    answer: str  # a few words
    explanation: str
    found: bool | None  # whether there is evidence; None without a verdict
    paper: str = ""  # what the published test says of the same question


def deciding_test(results: Results, name: str) -> Outcome | None:
    """The calibrated test where it was run, else the published one."""
    return results.test("calibrated", name) or results.test("published", name)


def break_period(results: Results, test: Outcome) -> str:
    return "" if test.peak_row is None else results.sample.period(test.peak_row)


def headline(results: Results) -> str:
    date = results.sample.period(results.sample.split - 1)
    tests = {name: test for name in _QUESTIONS if (test := deciding_test(results, name))}
    constancy, smoothness = tests.get("constancy"), tests.get("smoothness")
    if not constancy or constancy.no_verdict:
        return f"The test of whether the long-run relation changed after {date} gives no verdict."
    findings = {
        "level": "a shift in the level of the equilibrium",
        "equilibrium": "a change in the equilibrium (β)",
        "smoothness": f"an abrupt change around {break_period(results, smoothness) if smoothness else ''}",
    }
    found = [name for name in findings if name in tests and tests[name].rejects]
    if constancy.rejects:
        start = f"There is evidence that the long-run relation changed after {date}"
        if "smoothness" in found:
            return f"{start}, with {findings['smoothness']}."
        return f"{start}. No later jump or kink was found." if smoothness and not smoothness.no_verdict else f"{start}."
    if not found:
        return (
            f"At the {percent(constancy.level)} level there is no evidence that the long-run relation changed after "
            f"{date}."
        )
    what = listed([findings[name] for name in found])
    # One of several tests rejects by chance rather often, so a side finding must pass Bonferroni's bound to be firm.
    if min(tests[name].p_value for name in found) > constancy.level / len(tests):
        return (
            f"The main test finds no change after {date}. There is weak evidence of {what}, which could be chance "
            f"among {len(tests)} tests."
        )
    return f"After {date} there is evidence of {what}, but not of an overall change in α and β."


def verdicts(results: Results) -> list[Verdict]:
    found = []
    for name, question in _QUESTIONS.items():
        if not (test := deciding_test(results, name)):
            continue
        paper = _paper_sentence(results, test)
        if test.no_verdict:
            found.append(Verdict(question, "No verdict", test.no_verdict, None, paper))
            continue
        answer, explanation = _reading(results, test)
        if test.borderline:
            explanation += (
                f" The p-value is within Monte Carlo error (±{1.96 * test.monte_carlo_error:.3f}) of "
                f"{percent(test.level)}: use more draws to settle it."
            )
        elif test.level < test.p_value <= _LENIENT_LEVEL:
            explanation += f" At the {percent(_LENIENT_LEVEL)} level the test would reject."
        found.append(Verdict(question, f"{answer} ({p_phrase(test)})", explanation, test.rejects, paper))
    return found


_QUESTIONS = {
    "constancy": "Did the long-run relation change?",
    "smoothness": "Gradually or abruptly?",
    "equilibrium": "In the equilibrium or in the speed of adjustment?",
    "level": "Did the equilibrium move to another level?",
}


def _reading(results: Results, test: Outcome) -> tuple[str, str]:
    constancy = deciding_test(results, "constancy")
    changed = bool(constancy and constancy.rejects)
    if test.name == "constancy":
        if test.rejects:
            return (
                "Evidence of change",
                "The equilibrium (β) or the adjustment (α) departs from the baseline by more than chance explains.",
            )
        return (
            "No evidence of change",
            "The equilibrium's weights (β) and the adjustment (α) differ from the baseline no more than chance "
            "explains. That does not prove that nothing changed.",
        )
    if test.name == "smoothness":
        if test.rejects:
            return (
                f"Evidence of a break around {break_period(results, test)}",
                "The path after the intervention has a jump or a kink. The date is an estimate, and there may be "
                "more than one break.",
            )
        return "No evidence against smoothness", (
            "No jump or kink was found after the intervention. A jump at the intervention itself, or close to either "
            "end of the period, is outside this test's view, and a kink is hard to see in samples of usual size."
        )
    if test.name == "equilibrium":
        if test.rejects:
            doubt = "" if changed else " The broader test of α and β together does not reject, so treat this with care."
            return (
                "Evidence that the equilibrium changed",
                f"β moved even when α is left free to move. α may have changed as well.{doubt}",
            )
        if changed:
            return (
                "No evidence that the equilibrium changed",
                "A change in the speed of adjustment (α) alone is enough to account for the data, though a change in "
                "β is not ruled out.",
            )
        return (
            "No evidence that the equilibrium changed",
            "With α left free to move, one β for the whole sample is not rejected.",
        )
    if test.rejects:
        doubt = " A change in β has the same effect, so this may be no separate finding." if changed else ""
        return (
            "Evidence of a shift in level",
            f"The gap at which the series settle, or their drift, differs after the intervention.{doubt}",
        )
    return "No evidence of a shift in level", "The gap at which the series settle shows no shift beyond chance."


def _paper_sentence(results: Results, test: Outcome) -> str:
    if test.method == "published":
        return "This is the paper's test. Its p-value depends on the units of the data; the calibrated tests do not."
    if not (paper := results.test("published", test.name)):
        return ""
    title = title_of_test(paper.method, paper.name)
    if paper.no_verdict:
        return f"{title}: no verdict. {paper.no_verdict}"
    sentence = f"{title}: {'rejects' if paper.rejects else 'does not reject'}, {p_phrase(paper)}"
    sentence += ", within Monte Carlo error of the level." if paper.borderline else "."
    if test.no_verdict or paper.rejects == test.rejects:
        return sentence
    why = {
        ("constancy", True): "treats the baseline as known and depends on the units of the data",
        ("constancy", False): "carries a real change into its own draws, and so can miss it",
        ("smoothness", True): "depends on the units and levels of the data",
        ("smoothness", False): "looks at a smoothed path, in which a jump is already blurred",
    }[test.name, paper.rejects]
    return f"{sentence} The two disagree, which can happen because the paper's test {why}."


def sensitivity_sentence(results: Results) -> str:
    """Whether the tests behind the verdict decide the same way in every variation."""
    if not results.sensitivity:
        return ""
    variations = [each for each in results.sensitivity.variations if not each.refusal]
    changes, undecided = [], 0
    for position, test in enumerate(results.tests):
        if test is deciding_test(results, test.name):
            p_values = [each.p_values[position] for each in variations if not math.isnan(each.p_values[position])]
            undecided += len(variations) - len(p_values)
            rejections = sum(p_value <= test.level for p_value in p_values)
            if 0 < rejections < len(p_values):
                changes.append(f"the {test.name} test rejects in {rejections} of {len(p_values)}")
    unfit = len(results.sensitivity.variations) - len(variations)
    gaps = (f" {unfit} more could not be fitted." if unfit else "") + (
        " Some tests gave no verdict." if undecided else ""
    )
    if changes:
        return f"The verdict depends on the bandwidth or the lag order: of the settings tried, {listed(changes)}.{gaps}"
    return f"The verdict holds in all {len(variations)} settings of bandwidth and lag order that were tried.{gaps}"
