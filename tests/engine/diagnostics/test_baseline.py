import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import jarque_bera
from statsmodels.datasets import danish_data
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
from statsmodels.tsa.vector_ar.vecm import VECM, select_order

from engine import Settings, read
from engine.analysis.model import choose_model
from engine.analysis.run import examine_baseline
from engine.data.sample import make_sample
from engine.data.table import Frequency, Table
from engine.diagnostics import rank_tables
from engine.diagnostics.rank import indicated_rank
from engine.report.topics.baseline.tables import rank_sentence
from engine.report.topics.baseline.warnings import baseline_warnings
from engine.settings import DETERMINISTIC_CASES
from engine.simulation.scenarios import draw_sample
from engine.support.monitor import Monitor
from tests.engine import reference
from tests.samples import FIXTURES, cointegrated, quick, table_of

GRETL = json.loads((FIXTURES / "gretl.json").read_text(encoding="ascii"))


def examined(table, settings):
    return examine_baseline(table, make_sample(table, settings), settings, Monitor())


@pytest.mark.parametrize("case", DETERMINISTIC_CASES)
def test_five_cases_with_seasons_and_an_exogenous_column_agree_with_gretl(case):
    settings = Settings(
        date="2004 Q4", series=tuple("abcd"), exogenous="z", seasonal=True, lags=3, rank=2, deterministic=case
    )
    baseline = choose_model(make_sample(read(FIXTURES / "quarterly.csv"), settings), settings).baseline
    tests, relation, gretl = baseline.rank_tests, baseline.relation, GRETL[case]
    assert_allclose(np.column_stack([tests.trace, tests.max_eigenvalue]), np.array(gretl["trace"])[:, :2], rtol=1e-6)
    assert_allclose(relation.alpha, gretl["alpha"], atol=1e-7)
    assert_allclose(relation.beta[:4], gretl["beta"][:4], atol=1e-7)
    if case.startswith("restricted"):
        assert_allclose(relation.beta[4], gretl["beta"][4], atol=1e-7)
    assert_allclose(relation.beta_errors[2:].T.ravel(), gretl["beta_errors"], rtol=1e-5)
    assert_allclose(relation.alpha_errors, gretl["alpha_errors"], rtol=1e-5)
    assert relation.exclusion[1] == pytest.approx(gretl["exclusion_of_b"], rel=1e-6)
    assert relation.weak_exogeneity[2] == pytest.approx(gretl["exogeneity_of_c"], rel=1e-6)


@pytest.mark.parametrize("case", DETERMINISTIC_CASES)
def test_rank_p_values_agree_with_gretl_for_up_to_ten_common_trends(case):
    trace, largest, trace_p, largest_p = np.array(GRETL[case]["ten_series"]).T
    assert_allclose(rank_tables.p_values(trace, case, trace=True), trace_p, atol=1e-4)
    assert_allclose(rank_tables.p_values(largest, case, trace=False), largest_p, atol=1e-4)
    assert_allclose(rank_tables.p_values(rank_tables.critical_values(10, case, True, 0.05), case, True), 0.05)


def test_danish_money_demand():
    values = danish_data.load_pandas().data[["lrm", "lry", "ibo", "ide"]].to_numpy()
    dates = (np.datetime64("1974-01") + 3 * np.arange(len(values))).astype("datetime64[D]")
    table = Table(dates, ("lrm", "lry", "ibo", "ide"), values, Frequency.QUARTERLY)
    settings = Settings(date="1987 Q3", lags=2, rank=1, deterministic="restricted-constant", seasonal=True, draws=19)
    baseline = examined(table, settings)
    assert_allclose(baseline.rank_tests.trace, [49.144, 19.057, 8.695, 2.352], atol=6e-4)
    assert_allclose(baseline.relation.beta[:, 0], [1, -1.03, 5.21, -4.22, -6.06], atol=0.006)


def test_lag_orders_residual_tests_and_roots_agree_with_statsmodels():
    x = cointegrated(400, 3, 1)
    baseline = examined(table_of(x), quick(lags=3))
    orders = select_order(x[:200], 7, "co")
    for criterion, theirs in (("aic", orders.aic), ("bic", orders.bic), ("hq", orders.hqic)):
        assert baseline.lag_order.best(criterion) == theirs + 1
    fit = VECM(x[:200], k_ar_diff=2, coint_rank=1, deterministic="co").fit()
    checks = baseline.residuals
    for i, residuals in enumerate(fit.resid.T):
        assert_allclose(checks.autocorrelation[i], acorr_ljungbox(residuals, [4]).to_numpy()[0])
        assert_allclose(checks.arch[i], het_arch(residuals, 4, result_object=False)[:2])
        assert_allclose(checks.normality[i], tuple(jarque_bera(residuals)))
    companion = np.vstack([np.hstack(fit.var_rep), np.eye(6, 9)])
    assert_allclose(checks.roots, sorted(abs(np.linalg.eigvals(companion)), reverse=True), atol=1e-8)


def test_too_few_lags_show_as_autocorrelation():
    x = cointegrated(400, 2, 1)
    smoothed = table_of(x + 0.9 * np.roll(x, 1, axis=0) * (np.arange(400) > 0)[:, None])
    assert examined(smoothed, quick(lags=1, start="2001-01-03")).residuals.system_autocorrelation[1] < 0.001
    assert examined(table_of(x), quick(lags=1)).residuals.system_autocorrelation[1] > 0.05


def test_unit_root_readings_tell_the_orders_of_integration_apart():
    noise = np.random.default_rng(4).standard_normal((600, 3))
    table = table_of(np.column_stack([noise[:, 0], noise[:, 1].cumsum(), noise[:, 2].cumsum().cumsum()]))
    roots = examined(table, quick(date="2002-10-01")).unit_roots
    assert [roots.reading(i, 0.05) for i in range(3)] == ["I(0)", "I(1)", "perhaps I(2)"]


def test_the_bootstrap_rank_test_finds_the_rank():
    assert indicated_rank(examined(table_of(cointegrated(400, 4, 2)), quick(draws=99)).bootstrap_trace_p, 0.05) == 2


def test_recursive_estimates_are_fits_to_growing_samples():
    x = cointegrated(400, 3, 1)
    stability = examined(table_of(x), quick()).stability
    for position in (0, 20, -1):
        s = reference.moments(*reference.regressors(x, range(2, int(stability.recursive_rows[position]) + 1), 2))
        found = stability.recursive_alpha[position] @ stability.recursive_beta[position].T
        assert_allclose(found, reference.best_pi(s, 1), atol=1e-9)
    assert stability.recursive_rows[-1] == 199


def test_a_break_inside_the_baseline_becomes_a_warning():
    broken = draw_sample("3", 300, 3)
    walks = broken[-1] + np.random.default_rng(1).standard_normal((300, 2)).cumsum(axis=0)
    table = table_of(np.vstack([broken, walks]))
    settings = quick(date=str(table.dates[599]))
    baseline = examined(table, settings)
    placebo = next(
        each for each in baseline_warnings(make_sample(table, settings), settings, baseline) if each.kind == "placebo"
    )
    assert "The baseline itself looks unstable" in placebo.text
    assert settings.remedied(placebo.remedy).start == str(table.dates[301])
    assert baseline.rank_tests_after.rank == 0


def test_series_without_drift_are_not_taken_for_stationary_by_the_last_step_alone():
    settings = quick(rank=None)
    baselines = [
        choose_model(make_sample(table_of(draw_sample("1", 200, 1, i)), settings), settings).baseline for i in range(60)
    ]
    doubtful = [each for each in baselines if each.rank_tests.trace_p[1] < 0.05 and each.rank_tests.trace[1] < 8.18]
    assert len(doubtful) >= 5
    assert all(each.rank_tests.rank == 1 for each in doubtful)
    assert "decided by the trace test with the paper's 5% critical value" in rank_sentence(settings, doubtful[0])
    assert "imposed by you" in rank_sentence(replace(settings, rank=1), doubtful[0])
