import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import engine
from engine import InputError, analyse
from engine.analysis.run import run_analysis
from engine.analysis.sensitivity import with_sensitivity
from engine.cli import main
from engine.hypotheses.catalogue import TESTS
from engine.hypotheses.constancy import CONSTANCY
from engine.hypotheses.level_shift import LEVEL_SHIFT
from engine.inference import runner
from engine.project.project import Project
from engine.project.store import open_project, save_project
from engine.report.contents import cautions
from engine.report.headline import headline
from engine.report.topics.paths.figures import PathFigures
from engine.report.topics.paths.sentences import remark
from engine.report.topics.paths.view import PathView
from engine.report.topics.tests.verdicts import sensitivity_sentence
from engine.settings import DETERMINISTIC_CASES, KERNELS
from engine.support.monitor import Monitor
from engine.support.notices import Notice
from tests.report_cases import all_figures, all_tables
from tests.samples import cointegrated, quick, quick_results, scenario_table, table_of


def altered(change):
    values = cointegrated(400, 3, 1) + 100
    change(values)
    return table_of(values)


def setting(rows, column, value):
    def change(values):
        values[rows, column] = value(values)[rows] if callable(value) else value

    return altered(change)


GOOD = altered(lambda values: None)
REFUSALS = [
    (setting([4, 9], 1, [0, -2]), {"log": True}, "b is zero or negative on 2001-01-05 and 2001-01-12. Use levels"),
    (setting(slice(200), 2, 7), {}, r"c is constant in the baseline \(2001-01-01 to 2001-10-05\). Leave it out"),
    (setting(slice(None), 0, np.arange(400) * 0.1), {}, "a is a straight line"),
    (setting(slice(None), 2, lambda x: 2 * x[:, 0] + 1), {}, "a and c are collinear in the baseline"),
    (setting(slice(None), 2, lambda x: x[:, 0] - x[:, 1]), {}, "a, b and c are collinear"),
    (setting(slice(None), 2, lambda x: np.roll(x[:, 0], 1)), {}, "exactly explained by the others and their lags"),
    (
        setting(slice(250, 380), 1, 100),
        {"kernel": "biweight", "bandwidth": 0.2},
        "windows around 2002-.* cannot be fitted",
    ),
    (setting(3, 1, np.inf), {}, "b is infinite or absurdly large on 2001-01-04"),
    (setting(slice(None), 1, np.nan), {}, "b is empty"),
    (GOOD, {"date": "1999-01-01"}, "outside the sample, which runs from 2001-01-01 to 2002-07-12"),
    (GOOD, {"date": "2030"}, "outside the sample"),
    (GOOD, {"date": ""}, "No intervention date"),
    (GOOD, {"date": "2001-01-12"}, "has 10 observations, but 3 series with lag order . need at least .* a later date"),
    (GOOD, {"date": "2002-07-12"}, "0 observations after"),
    (GOOD, {"bandwidth": 0.005}, r"0.005 is too narrow.* Widen it to 0.0\d+ or more"),
    (GOOD, {"bandwidth": 0.001, "kernel": "triangular"}, "too narrow"),
    (GOOD, {"smooth_bandwidth": 0.02}, "Widen it to 0.070"),
    (GOOD, {"block_length": 150}, "at most 100"),
    (GOOD, {"rank": 0}, "rank 0 means no long-run relation.* a rank from 1 to 2"),
    (GOOD, {"rank": 3}, "every series is stationary by itself"),
    (GOOD, {"series": ("a",)}, "at least two series"),
    (GOOD, {"series": ("a", "a")}, "a is chosen twice"),
    (GOOD, {"series": ("a", "B")}, "no series 'B'"),
    (GOOD, {"normalise_on": ("a", "b")}, "normalised on 1 series"),
    (GOOD, {"dummies": ("2001-06..",), "deterministic": "restricted-constant"}, "A dummy .* restricted constant"),
    (GOOD, {"dummies": ("1990",)}, "covers no observation"),
    (table_of(cointegrated(400, 11, 1)), {}, "at most 10"),
    (table_of(cointegrated(400, 10, 1)), {"lags": 14}, "at most 13 lags"),
    (table_of(np.ones((50_001, 2))), {}, "at most 50,000"),
    (GOOD, {"draws": 10**9}, "from 19 to 100,000"),
    (GOOD, {"lags": 0}, "from 1 to 24"),
    (GOOD, {"bandwidth": math.nan}, "The bandwidth is nan"),
    (GOOD, {"level": 0.01}, "at least 99 draws"),
    (GOOD, {"kernel": "box"}, "Choose one of: gaussian"),
]


@pytest.mark.parametrize(("table", "changes", "message"), REFUSALS, ids=[each[2][:30] for each in REFUSALS])
def test_bad_input_is_refused_with_its_cause_place_and_remedy(table, changes, message):
    with pytest.raises(InputError, match=message):
        analyse(table, quick(**changes))


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(
    rows=st.integers(40, 160),
    series=st.integers(2, 4),
    share=st.floats(0.2, 0.8),
    lags=st.sampled_from([None, 1, 3]),
    case=st.sampled_from(DETERMINISTIC_CASES),
    kernel=st.sampled_from(KERNELS),
    bandwidth=st.sampled_from([None, 0.15, 5]),
    seasonal=st.booleans(),
    size=st.sampled_from([1e-6, 1, 1e12]),
)
def test_any_small_analysis_is_refused_or_can_be_reported(
    rows, series, share, lags, case, kernel, bandwidth, seasonal, size
):
    table = table_of(cointegrated(rows, series, 1, rows) * size)
    changes = {"lags": lags, "deterministic": case, "kernel": kernel, "bandwidth": bandwidth, "seasonal": seasonal}
    try:
        results = analyse(table, quick(date=str(table.dates[int(share * rows)]), rank=series - 1, draws=19, **changes))
    except InputError as refusal:
        assert "need" in str(refusal)
        return
    assert all(test.no_verdict or 0 <= test.p_value <= 1 for test in results.tests)
    assert all(len(row) == len(table.columns) for table in all_tables(results) for row in table.rows)
    assert all(figure.panels for figure in all_figures(results))
    assert "nan" not in " ".join([headline(results), *(each.text for each in cautions(results))]).split()
    if not results.paths:
        assert "need" in results.no_paths.text
        return
    low, high = results.bands.pi
    assert ((low <= results.paths.pi + 1e-9) & (results.paths.pi - 1e-9 <= high)).all()


def test_the_automatic_bandwidth_fits_the_shortest_period_allowed():
    results = analyse(GOOD, quick(date=str(GOOD.dates[-42]), lags=7, seasonal=True))
    assert results.chosen.bandwidth == 2


def test_notes_on_other_series_are_no_warnings():
    notes = tuple(Notice("On 'c'.", series=series) for series in [("c",), ("a", "c"), (), ("c", "renamed since")])
    assert analyse(replace(GOOD, notes=notes), quick(series=("a", "b"))).sample.notes == notes[1:]


def test_the_public_face():
    assert sorted(engine.__all__) == ["InputError", "Settings", "analyse", "read", "write_report"]


def test_filling_in_the_automatic_choices_changes_nothing():
    results = quick_results(lags=None, rank=None)
    assert None not in (results.chosen.lags, results.chosen.bandwidth, results.chosen.block_length)
    again = analyse(scenario_table(), results.chosen)
    assert [test.p_value for test in again.tests] == [test.p_value for test in results.tests]


def test_progress_rises_and_shows_the_effect_and_then_the_paths_before_any_test():
    seen = []
    run_analysis(scenario_table(), quick(), Monitor(seen.append))
    fractions = [progress.fraction for progress in seen]
    assert fractions == sorted(fractions)
    assert (seen[0].partial.effect.rows, seen[0].partial.paths) == (200, None)
    assert seen[1].partial.paths.pi.shape == (50, 2, 2)
    assert [sum(len(test.draws) > 0 for test in seen[at].partial.tests) for at in (1, -1)] == [0, len(TESTS)]
    first_answer = next(each.partial for each in seen if each.partial.answer)
    assert [test.key.name for test in first_answer.tests if len(test.draws)] == ["overall", "departure"]


def test_pi_and_the_tests_are_free_of_the_normalisation():
    first, second = quick_results(), quick_results(normalise_on=("b",))
    assert (second.paths.beta[:, 1] == 1).all()
    assert_allclose(second.paths.pi, first.paths.pi)
    assert_allclose(second.bands.pi, first.bands.pi)
    assert [test.p_value for test in second.tests] == [test.p_value for test in first.tests]


def pivot_caution(results):
    notice = remark(PathView(results, paper=True))
    return notice if notice and notice.kind == "path pivots" else None


def test_a_pivot_that_drops_out_is_named_and_does_not_flatten_the_chart():
    rng = np.random.default_rng(1)
    first = rng.standard_normal(1600).cumsum()
    slope = np.concatenate([np.ones(800), np.linspace(1, -1, 800)])
    first[800:] -= first[800:].mean()
    table = table_of(np.column_stack([first, slope * first + rng.standard_normal(1600)]))
    results = analyse(table, quick(date=str(table.dates[799]), bandwidth=0.04, bands=False, method="published"))
    assert pivot_caution(results).remedy.changes == (("normalise_on", ("b",)),)
    assert "a may drop out" in pivot_caution(results).text
    low, high = PathFigures(results, paper=True).beta().panels[0].y_range
    assert high - low < 0.5 * np.ptp(results.paths.beta[:, 1])
    assert_allclose(np.linalg.norm(results.paths.orthonormal_beta, axis=1), 1)
    assert not pivot_caution(analyse(table, replace(results.settings, normalise_on=("b",))))


def test_each_variation_of_the_sensitivity_equals_an_analysis_with_its_settings():
    table, results = scenario_table("3"), quick_results("3", bands=False)
    varied = with_sensitivity(table, results, Monitor())
    variations = varied.sensitivity.variations
    assert [each.chosen.lags for each in variations] == [2, 2, 2, 2, 2, 1, 3]
    assert variations[4].chosen.bandwidth == 2 * results.chosen.bandwidth
    for each in (variations[1], variations[6]):
        assert each.p_values == {test.key: test.p_value for test in analyse(table, each.chosen).tests}

    def with_constancy(p_values):
        rows = (
            replace(each, p_values={**dict.fromkeys(TESTS, 0.5), CONSTANCY.key: p})
            for each, p in zip(variations, p_values, strict=True)
        )
        return replace(varied, sensitivity=replace(varied.sensitivity, variations=tuple(rows)))

    assert "holds in all 7" in sensitivity_sentence(with_constancy([0.01] * 7))
    assert "Constancy rejects in 5 of 7" in sensitivity_sentence(with_constancy([0.01] * 5 + [0.2] * 2))


def test_a_new_test_needs_only_its_description(monkeypatch, tmp_path):
    added = replace(LEVEL_SHIFT, key=LEVEL_SHIFT.key._replace(name="novel"), title="Novel")
    monkeypatch.setitem(TESTS, added.key, added)
    table, project = scenario_table(), tmp_path / "work.cointshift"
    results = with_sensitivity(table, quick_results(bands=False, draws=19), Monitor())
    save_project(Project(table, results.settings, results=results), project)
    assert main(["run", project, "--json", tmp_path / "out.json"]) == 0
    found = json.loads((tmp_path / "out.json").read_bytes())
    assert found["tests"]["calibrated"]["novel"]["statistic"] == found["tests"]["calibrated"]["level"]["statistic"]
    assert "calibrated novel" in found["sensitivity"][0]["p_values"]
    titles = [
        row[0] for each in all_tables(open_project(project).results) if each.title == "Tests" for row in each.rows
    ]
    assert titles == [each.title for each in TESTS.values()]


def test_the_answer_is_the_same_on_one_core_and_on_several(monkeypatch):
    monkeypatch.setattr(runner, "_WORTH_SHARING", 0)
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(runner, "usable_cores", lambda cores=cores: cores)
        results = analyse(scenario_table("3"), quick())
        later = results.answer.regimes[1]
        found.append(
            [*results.answer.gap_range.pointwise.ravel(), *later.gap.at(0), *(t.statistic for t in results.tests)]
        )
    assert found[0] == found[1]
