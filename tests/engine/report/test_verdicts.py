from dataclasses import replace

import numpy as np
import pytest

from engine.hypotheses.published import PAPER_CONSTANCY
from engine.inference.outcome import Outcome
from engine.report.contents import cautions, methods_paragraphs, references
from engine.report.elements.equations import equations
from engine.report.elements.formats import p_phrase, shortened
from engine.report.headline import headline
from engine.report.topics.sample.tables import equilibrium_errors, other_programs_table
from engine.report.topics.tests.verdicts import detail_verdicts, paper_verdicts, verdict_of
from tests.samples import quick_results


@pytest.fixture(scope="module")
def results():
    return quick_results()


def rejecting(results, *names, method="calibrated"):
    def decided(test):
        rejects = test.key.name in names and test.key.method == method
        return replace(test, statistic=2.0 if rejects else 0.5).decided_by(np.linspace(0, 1, 999))

    return replace(results, tests=tuple(map(decided, results.tests)))


def test_long_names_are_cut_to_where_they_differ():
    names = [
        f"log Market yield on US Treasury securities at {term}, constant maturity" for term in ("10 years", "2 years")
    ]
    assert shortened([*names, "Gold"]) == ["…10 years, constant m…", "…2 years, constant ma…", "Gold"]
    assert len(set(shortened(["x" * 40 + "a", "x" * 40 + "b"]))) == 2


def test_a_narrower_test_that_rejects_says_that_it_does_not_decide(results):
    assert results.answer.finding == "no evidence"
    calm, lone = (detail_verdicts(rejecting(results, *names)) for names in ((), ("level",)))
    assert [verdict.answer[:15] for verdict in calm] == ["Does not reject"] * 4
    assert ["does not decide the answer" in verdict.explanation for verdict in lone] == [False, False, False, True]
    assert "growth" in lone[3].question


def test_the_papers_tests_stand_under_their_names(results):
    found = paper_verdicts(rejecting(results, "constancy", method="published"))
    assert [(each.title, each.found) for each in found] == [
        ("Liao and Wang's Test 1", True),
        ("Liao and Wang's Test 2", False),
    ]


def test_with_the_published_tests_alone_the_first_decides_and_is_named():
    results = quick_results("3", method="published")
    assert results.answer.deciding == ("published", "constancy")
    assert (results.answer.finding == "changed") == results.test("published", "constancy").rejects
    assert "(Liao and Wang's Test 1, p " in headline(results)


def test_a_p_value_near_the_level_and_a_test_without_verdict_are_flagged(results):
    near = replace(results.tests[0], statistic=0.949).decided_by(np.linspace(0, 1, 999))
    assert "Monte Carlo error" in verdict_of(results, near).explanation
    assert cautions(results.with_test(near))[0].remedy.changes == (("draws", 9999),)
    failed = results.with_test(near.decided_by(np.full(99, np.nan)))
    assert "99 of its 99 draws" in cautions(failed)[0].text


@pytest.mark.parametrize(
    ("above", "phrase"), [(0, "p < 0.0002"), (1, "p = 0.0002"), (250, "p = 0.050"), (251, "p = 0.0502")]
)
def test_a_p_value_is_never_rounded_to_zero_or_across_the_level(above, phrase):
    assert p_phrase(Outcome(PAPER_CONSTANCY.key, 0.05, 0.5).decided_by((np.arange(5000) < above) * 1.0)) == phrase


def test_slow_adjustment_is_a_warning():
    assert any(warning.kind == "slow" for warning in cautions(quick_results("slow")))


@pytest.mark.parametrize("case", ["none", "restricted-constant", "restricted-trend"])
def test_the_written_equation_gives_the_equilibrium_error(case):
    results = quick_results(deterministic=case, normalise_on=("b",))
    left, right = equations(results.sample, results.chosen, results.relation)[0].split(" = ")
    a, b = results.sample.values.T
    formula = right.replace("×", "*").replace("−", "-")
    fitted = eval(formula, {"a": a, "t": np.arange(1, 401), "constant": 0, "error": 0})
    assert left == "b"
    np.testing.assert_allclose(b - fitted, equilibrium_errors(results)[:, 0], atol=2e-3)


def test_the_methods_and_the_other_programs_follow_the_settings():
    results = quick_results(lags=3, deterministic="restricted-trend", seasonal=True, block_scheme="stationary", seed=7)
    for phrase in ("a restricted trend", "day of the week", "lag order 3", "is imposed", "stationary blocks", "seed 7"):
        assert phrase in " ".join(methods_paragraphs(results))
    assert [reference.split(",")[0] for reference in references(results)] == [
        "Ansley",
        "Cavaliere",
        "Doornik",
        "Hansen",
        "Johansen",
        "Liao",
        "Montiel Olea",
        "Pesaran",
        "Politis",
        "Wahba",
    ]
    programs = dict(other_programs_table(results.sample, results.chosen, 3, 1).rows)
    assert programs["gretl"] == "vecm 3 1 X --crt"
    assert programs["Stata"] == "vec X, lags(3) rank(1) trend(rtrend)"
    assert "lag intervals 1 2" in programs["EViews"]
