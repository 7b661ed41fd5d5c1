from dataclasses import replace

import numpy as np
import pytest

from engine.inference.outcome import Outcome
from engine.report.baseline_tables import equations
from engine.report.cautions import cautions
from engine.report.formats import p_phrase, shortened
from engine.report.methods import methods_paragraph, references
from engine.report.sample_tables import equilibrium_errors, other_programs_table
from engine.report.verdicts import headline, verdicts
from tests.samples import quick_results


@pytest.fixture(scope="module")
def results():
    return quick_results()


def rejecting(results, *names, method="calibrated"):
    def decided(test):
        rejects = test.name in names and test.method == method
        return replace(test, draws=np.linspace(0, 1, 999), statistic=2.0 if rejects else 0.5)

    return replace(results, tests=tuple(map(decided, results.tests)))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ((), "At the 5% level there is no evidence that the long-run relation changed after 2001-10-05."),
        (("constancy",), "changed after 2001-10-05. No later jump or kink was found."),
        (("constancy", "smoothness"), "changed after 2001-10-05, with an abrupt change around 200"),
        (("equilibrium",), "evidence of a change in the equilibrium (β), but not"),
        (("level",), "a shift in the level of the equilibrium, but not of an overall change"),
    ],
)
def test_the_headline_follows_the_calibrated_tests(results, names, expected):
    assert expected in headline(rejecting(results, *names))


def test_one_marginal_side_finding_is_called_weak(results):
    calm = rejecting(results)
    marginal = replace(calm, tests=(*calm.tests[:3], replace(calm.tests[3], statistic=0.97)))
    assert "weak evidence of a shift in the level of the equilibrium, which could be chance among 4" in headline(
        marginal
    )


def test_long_names_are_cut_to_where_they_differ():
    names = [
        f"log Market yield on US Treasury securities at {term}, constant maturity" for term in ("10 years", "2 years")
    ]
    assert shortened([*names, "Gold"]) == ["…10 years, constant m…", "…2 years, constant ma…", "Gold"]
    assert len(set(shortened(["x" * 40 + "a", "x" * 40 + "b"]))) == 2


def test_not_rejecting_is_never_called_proof(results):
    assert [verdict.answer[:11] for verdict in verdicts(rejecting(results))] == ["No evidence"] * 4


def test_a_disagreement_is_stated_with_its_reason(results):
    paper_only = rejecting(results, "constancy", method="published")
    assert "no evidence" in headline(paper_only)
    assert "disagree, which can happen because" in verdicts(paper_only)[0].paper
    assert "disagree" not in verdicts(paper_only)[1].paper


def test_with_the_published_tests_alone_they_decide_and_are_labelled():
    found = verdicts(rejecting(quick_results(method="published"), "constancy", method="published"))
    assert [verdict.found for verdict in found] == [True, False]
    assert "This is the paper's test" in found[0].paper


def test_a_p_value_near_the_level_and_a_test_without_verdict_are_flagged(results):
    near = replace(results.tests[0], draws=np.linspace(0, 1, 999), statistic=0.949)
    assert "Monte Carlo error" in verdicts(replace(results, tests=(near,)))[0].explanation
    failed = replace(results, tests=(replace(near, draws=np.full(99, np.nan)),))
    assert "no verdict" in headline(failed)
    assert "99 of its 99 draws" in cautions(failed)[0]


@pytest.mark.parametrize(
    ("above", "phrase"), [(0, "p < 0.0002"), (1, "p = 0.0002"), (250, "p = 0.050"), (251, "p = 0.0502")]
)
def test_a_p_value_is_never_rounded_to_zero_or_across_the_level(above, phrase):
    assert p_phrase(Outcome("published", "constancy", 0.05, 0.5, (np.arange(5000) < above) * 1.0)) == phrase


def test_slow_adjustment_is_a_warning():
    assert any("Adjustment is slow" in warning for warning in cautions(quick_results("slow")))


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
        assert phrase in methods_paragraph(results)
    assert [reference.split(",")[0] for reference in references(results)] == [
        "Cavaliere",
        "Doornik",
        "Johansen",
        "Liao",
        "Politis",
    ]
    programs = dict(other_programs_table(results.sample, results.chosen, 3, 1).rows)
    assert programs["gretl"] == "vecm 3 1 X --crt"
    assert programs["Stata"] == "vec X, lags(3) rank(1) trend(rtrend)"
    assert "lag intervals 1 2" in programs["EViews"]
