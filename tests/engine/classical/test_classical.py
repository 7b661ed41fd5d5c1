"""The classical tests, against other programs' figures and against plain regressions."""

import numpy as np
import pytest
from arch.unitroot import ADF, ZivotAndrews

from engine import Settings, read
from engine.analysis.classical import classical_tests
from engine.analysis.run import prepare, with_answer
from engine.analysis.run_time import stage_progress
from engine.classical.constancy import WholeSample
from engine.classical.gregory_hansen import statistics_at
from engine.classical.zivot_andrews import smallest_t_ratios
from engine.inference.bootstrap import BootstrapOptions
from engine.model.system import Stretch, build_system
from engine.report.topics.classical import classical_json, classical_tables, classical_verdicts
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.samples import cointegrated, table_of
from tests.shifts import shifted


def run(table, monitor=None, **options):
    results, specification = prepare(table, Settings(**{"draws": 19, **options}), Monitor())
    results = with_answer(results, specification, stage_progress(results, Monitor()))
    return results, classical_tests(specification, results, monitor or Monitor())


@pytest.fixture
def reference(shared_data):
    return lambda name, **options: run(read(shared_data / "references" / f"{name}.csv"), **options)[1]


def test_bierens_martins_equals_gretl(reference):
    found = reference("ppp", date="1981-01", lags=12, rank=1).bierens_martins
    assert found.statistics == pytest.approx([11.045246, 26.900299, 38.303084], abs=1e-6)


def test_gregory_hansen_equals_the_published_definition(reference):
    found = reference("consumption_income", date="1970Q1", lags=3).gregory_hansen
    expected = [-4.904478, -6.067429, -56.709883, -4.903980, -5.779704, -52.284145, -5.662878, -7.190825, -77.595142]
    assert found.statistics == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("lags", "later", "trace"), [(1, (), [48.721945, 7.124835]), (3, ("1933-06",), [42.871768, 14.328447])]
)
def test_the_rank_test_with_breaks_equals_jmulti(reference, lags, later, trace):
    found = reference("wheat_flour", date="1929-04", later_dates=later, lags=lags).rank_with_break
    assert found.statistics == pytest.approx(trace, abs=1e-6)


def test_recursive_eigenvalues_equal_urca(reference):
    path = reference("german_interest_inflation", date="1990Q2", lags=4, rank=1, seasonal=True).eigenvalues
    found = path.values[np.isin(path.rows - 3, [40, 70, 103]), 0]
    assert found == pytest.approx([0.22267029, 0.12111065, 0.15184737], abs=1e-8)


@pytest.mark.parametrize(("series", "lags"), [(2, 0), (3, 2)])
def test_gregory_hansen_adf_equals_arch_on_plain_residuals(series, lags):
    levels, cuts = cointegrated(90, series, 1), np.array([20, 21, 55])
    x, time = np.column_stack([np.ones(90), levels[:, 1:]]), np.arange(90)[:, None]
    for cut, found in zip(cuts, statistics_at(levels, cuts, lags)[::3].T, strict=True):
        later = time >= cut
        designs = [np.hstack([x, *added]) for added in ([later], [later, time], [later * x])]
        residuals = [levels[:, 0] - each @ np.linalg.lstsq(each, levels[:, 0])[0] for each in designs]
        assert found == pytest.approx([ADF(each, lags=lags, trend="n").stat for each in residuals])


@pytest.mark.parametrize(("rows", "lags"), [(40, 0), (97, 1), (150, 4)])
def test_the_draws_of_zivot_andrews_have_archs_statistic(rows, lags):
    series = cointegrated(rows, 3, 1).T
    series[1, -rows // 7 :] += 9  # at the very end of the dates that are searched
    series[2, rows // 7 :] += 9
    expected = [ZivotAndrews(each, lags=lags, trend="c").stat for each in series]
    assert smallest_t_ratios(series, lags) == pytest.approx(expected)


def test_zivot_andrews_names_a_series_that_is_stationary_about_a_shift():
    values = shifted({120: 4})
    values[:, 0] -= values[:, 1]
    verdict = classical_verdicts(*run(table_of(values), date="2001-10-05", draws=199))[1]
    assert verdict.answer.startswith("Yes, a (")


def plain_squares(changes, short, levels):
    """The residual sums of squares and products of a rank-1 regression."""
    y, x = (each - short @ np.linalg.lstsq(short, each)[0] for each in (changes, levels))
    basis = np.linalg.qr(x)[0]
    gap = basis @ np.linalg.svd(basis.T @ np.linalg.qr(y)[0])[0][:, :1]
    return y.T @ y - y.T @ gap @ gap.T @ y


def test_chow_and_bierens_martins_equal_plain_regressions_far_from_the_origin():
    values = cointegrated(120, 2, 1) + 3000
    whole = WholeSample(build_system(values, 70, 2), 1, BootstrapOptions(19, 1, 0.05))
    changes, last = np.diff(values, axis=0), values[1:-1]
    parts = changes[1:], np.column_stack([np.ones(118), changes[:-1]]), last
    steady = np.linalg.slogdet(plain_squares(*parts))[1]
    apart = sum(plain_squares(*(each[rows] for each in parts)) for rows in (slice(68), slice(68, None)))
    chow = whole.chow([Stretch(0, 70), Stretch(70, 120)])
    assert chow.statistics == pytest.approx([118 * (steady - np.linalg.slogdet(apart)[1])])
    wave = np.cos(np.pi * (np.arange(118) + 0.5) / 118)[:, None]
    moving = plain_squares(*parts[:2], np.hstack([last, last * wave]))
    assert whole.bierens_martins().statistics[0] == pytest.approx(118 * (steady - np.linalg.slogdet(moving)[1]))


def test_verdicts_follow_the_data_and_are_set_against_the_answer():
    results, classical = run(table_of(shifted({200: 6})), date="2001-10-05", draws=39)
    verdicts = {each.title: each for each in classical_verdicts(results, classical)}
    for title in ("Gregory–Hansen", "Rank with breaks", "Chow"):
        assert verdicts[title].answer.startswith("Yes")
        assert verdicts[title].agrees
    assert classical.gregory_hansen.rows == pytest.approx([199] * 9, abs=4)
    steady = run(table_of(shifted({}, seed=3)), date="2001-10-05", draws=39)
    assert [each.agrees for each in classical_verdicts(*steady)] == [True] * 6
    assert classical_verdicts(steady[0], classical)[4].agrees is False


def test_a_test_without_the_rows_says_why_and_the_others_run():
    results, classical = run(table_of(shifted({}, rows=202)), date="2001-10-05")
    assert [bool(each.answer == "No verdict") for each in classical_verdicts(results, classical)] == [0, 0, 1, 0, 1, 0]
    assert classical_json(results, classical)["chow"] == {"statistic": None, "p_value": None}
    assert len(classical_tables(results, classical)) == 3


def test_they_can_be_cancelled():
    monitor = Monitor(lambda _: monitor.cancel())
    with pytest.raises(Cancelled):
        run(table_of(shifted({})), monitor, date="2001-10-05")
