"""The single-equation statistics, against other programs and against plain regressions."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS, engle_granger
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar.vecm import VECM

from engine import Settings, read
from engine.analysis.single_equation import single_equation
from engine.data.sample import make_sample
from engine.single_equation.asymmetry import speeds_about, symmetry_ratios
from engine.single_equation.levels import fmols, static_residuals
from engine.single_equation.side import side_system, units_of
from engine.support.monitor import Monitor
from tests.samples import cointegrated, table_of

VALUES = cointegrated(200, 3, 1, seed=4) * [1, 30, 0.2]
SPLIT = 120


def columns_of(table, rank=1, **options):
    chosen = Settings(**{"date": str(table.dates[SPLIT - 1]), "draws": 19, **options})
    return single_equation(make_sample(table, chosen), chosen, rank, Monitor()).regimes


def equations_of(values, **options):
    return [each.equations for each in columns_of(table_of(values), **options)]


def plain_system(values, lags):
    return replace(side_system(values, np.empty((len(values), 0)), "constant"), lags=lags)


def test_oil_prices_give_the_reference_figures(shared_data):
    table = read(shared_data / "studies" / "brent_wti_monthly.csv")
    found = [each.equations for each in columns_of(table, date="2010-12", log=True, affected="WTI", lags=2)]
    expected = [
        [0.954890, 0.955505, 29.523566, -7.684102, -7.762703],
        [0.931663, 0.923398, 10.132776, -4.500817, -4.604974],
    ]
    for each, figures in zip(found, expected, strict=True):
        ardl, dols, *_ = (estimates.values[0] for estimates in each.long_run)
        assert [ardl, dols, *each.relation_statistics] == pytest.approx(figures, abs=1e-6)
    for values, figure in zip(np.split(np.log(table.values[:, ::-1]), [284]), (0.95489, 0.92465), strict=True):
        system = plain_system(values, 2)
        slope = fmols(system, system.values[None], 4).values[0] * units_of(system)
        assert slope == pytest.approx([figure], abs=2e-5)  # as far as arch and cointReg agree


def test_the_speeds_about_zero_equal_those_of_apt(shared_data):
    system = plain_system(read(shared_data / "references" / "bed_prices.csv").values, 4)
    gap = static_residuals(system, system.values[None])
    assert speeds_about(gap[0], 4, 0.0) == pytest.approx([-0.328033, -0.515344], abs=1e-6)
    thresholds, ratios = (each[0] for each in symmetry_ratios(gap, 4))
    assert ratios[thresholds >= 0][-1] == pytest.approx(1.033418, abs=1e-6)


@pytest.mark.parametrize(("deterministic", "trend"), [("none", "n"), ("constant", "c"), ("trend", "ct")])
@pytest.mark.parametrize("lags", [1, 3])
def test_the_regressions_in_levels_equal_those_of_arch(deterministic, trend, lags):
    sides = equations_of(VALUES, lags=lags, deterministic=deterministic)
    for found, values in zip(sides, np.split(VALUES, [SPLIT]), strict=True):
        y, x, kernel = values[:, 0], values[:, 1:], {"kernel": "bartlett", "bandwidth": found.bandwidth}
        dynamic = DynamicOLS(y, x, trend, lags=lags, leads=lags).fit(**kernel, df_adjust=True)
        modified = FullyModifiedOLS(y, x, trend).fit(**kernel, df_adjust=True)
        for ours, theirs in zip(found.long_run[1:3], (dynamic, modified), strict=True):
            assert ours.values == pytest.approx(theirs.params.to_numpy()[:2], rel=1e-6)
            assert ours.errors == pytest.approx(theirs.std_errors.to_numpy()[:2], rel=1e-6)
        assert found.relation_statistics[2] == pytest.approx(engle_granger(y, x, trend, lags=lags - 1).stat)


@pytest.mark.parametrize(
    ("deterministic", "trend", "tested_terms"),
    [
        ("none", "n", []),
        ("restricted-constant", "c", [0]),
        ("constant", "c", []),
        ("restricted-trend", "ct", [1]),
        ("trend", "ct", []),
    ],
)
def test_ardl_equals_that_of_statsmodels_in_all_five_cases(deterministic, trend, tested_terms):
    found, values = equations_of(VALUES, lags=2, deterministic=deterministic)[1], VALUES[SPLIT:]
    fit, y = UECM(values[:, 0], 2, values[:, 1:], 2, trend=trend).fit(), len(trend.strip("n"))
    others, impacts, tested = [y + 1, y + 2], [y + 4, y + 6], [*tested_terms, y, y + 1, y + 2]
    assert found.long_run[0].values == pytest.approx(-fit.ci_params[others])
    assert found.long_run[0].errors == pytest.approx(fit.ci_bse[others])
    assert [*found.speed.values, *found.impact.values] == pytest.approx(fit.params[[y, *impacts]])
    assert [*found.speed.errors, *found.impact.errors] == pytest.approx(fit.bse[[y, *impacts]])
    wald = fit.params[tested] @ np.linalg.solve(fit.cov_params()[np.ix_(tested, tested)], fit.params[tested])
    assert found.relation_statistics[:2] == pytest.approx([wald / len(tested), fit.tvalues[y]])


def test_johansen_equals_that_of_statsmodels():
    found = equations_of(VALUES, lags=2)[0].long_run[3]
    fit = VECM(VALUES[:SPLIT], k_ar_diff=1, deterministic="co").fit()
    assert found.values == pytest.approx(-fit.beta[1:, 0])
    # statsmodels divides by the 118 rows, and not by the degrees of freedom
    assert found.errors == pytest.approx(fit.stderr_beta[1:, 0] * np.sqrt(118 / 113))


def test_weak_exogeneity_is_the_likelihood_ratio_of_the_partial_system():
    values = VALUES[:SPLIT]
    changes = np.diff(values, axis=0)

    def gain(equations, given):
        known = np.column_stack([np.ones(SPLIT - 2), changes[:-1], changes[1:, given]])
        first, second = (
            np.linalg.qr(each - known @ np.linalg.lstsq(known, each, rcond=None)[0])[0]
            for each in (changes[1:, equations], values[1:-1])
        )
        return -(SPLIT - 2) * np.log(1 - np.linalg.norm(first.T @ second, 2) ** 2)

    expected = [gain([0, 1, 2], []) - gain(np.delete(range(3), series), [series]) for series in range(3)]
    assert [test.statistics[0] for test in equations_of(VALUES, lags=2)[0].weak_exogeneity] == pytest.approx(expected)


def test_granger_causality_is_the_wald_test_with_a_spare_lag():
    found, values = equations_of(VALUES, lags=2)[0], VALUES[:SPLIT]
    regressors = np.column_stack([values[2:-1], values[1:-2], values[:-3], np.ones(SPLIT - 3)])

    def wald(cause, effect):
        return 2 * sm.OLS(values[3:, effect], regressors).fit().f_test(np.eye(10)[[cause, 3 + cause]]).fvalue

    assert [test.statistics[0] for test in found.causes_affected] == pytest.approx([wald(1, 0), wald(2, 0)])
    assert [test.statistics[0] for test in found.caused_by_affected] == pytest.approx([wald(0, 1), wald(0, 2)])


def test_the_threshold_is_the_best_of_a_plain_search():
    found, values = equations_of(VALUES, lags=2)[0].asymmetry, VALUES[:SPLIT]
    gap = sm.OLS(values[:, 0], sm.add_constant(values[:, 1:])).fit().resid
    level, changes = gap[1:-1], np.diff(gap)
    fits = {
        at: sm.OLS(changes[1:], np.column_stack([level * (level >= at), level * (level < at), changes[:-1]])).fit()
        for at in np.sort(level)[18:-17]  # 15% of the 118 rows stay on each side
    }
    best = min(fits, key=lambda at: fits[at].ssr)
    assert [found.threshold, found.above, found.below] == pytest.approx([best, *fits[best].params[:2]])
    assert found.test.statistics[0] == pytest.approx(fits[best].f_test([1, -1, 0]).fvalue)


def test_the_test_of_the_same_long_run_is_the_squared_difference_over_its_variance():
    before, after = columns_of(table_of(cointegrated(200, 2, 1)))
    pairs = zip(before.equations.long_run, after.equations.long_run, strict=True)
    expected = [((a.values - b.values) ** 2 / (a.errors**2 + b.errors**2)).item() for a, b in pairs]
    assert after.same_as_before.statistics == pytest.approx(expected)


def test_a_dummy_enters_its_own_regime_alone():
    table = table_of(VALUES)
    before, after = equations_of(VALUES, lags=1, dummies=(str(table.dates[50]),))
    values = VALUES[:SPLIT]
    changes = np.diff(values, axis=0)
    regressors = np.column_stack([values[:-1], changes[:, 1:], np.ones(SPLIT - 1), np.arange(1, SPLIT) == 50])
    assert before.relation_statistics[1] == pytest.approx(sm.OLS(changes[:, 0], regressors).fit().tvalues[0])
    assert after.relation_statistics == pytest.approx(equations_of(VALUES, lags=1)[1].relation_statistics)


def p_values_of(each):
    tests = [each.no_relation, *each.weak_exogeneity, *each.causes_affected, each.asymmetry.test]
    return np.concatenate([test.p_values for test in tests])


@settings(max_examples=5)
@given(st.integers(0, 99), st.floats(-6, 6), st.floats(-6, 6))
def test_units_origins_and_the_other_side_change_nothing(seed, first, second):
    values, units = cointegrated(200, 2, 1, seed), 10 ** np.array([first, second])
    moved = (np.vstack([cointegrated(SPLIT, 2, 1, seed + 1), values[SPLIT:]]) + 100) * units
    plain, found = equations_of(values)[1], equations_of(moved)[1]
    for ours, theirs in zip((*found.long_run, found.impact), (*plain.long_run, plain.impact), strict=True):
        assert np.append(*vars(ours).values()) * units[1] / units[0] == pytest.approx(np.append(*vars(theirs).values()))
    assert found.asymmetry.threshold / units[0] == pytest.approx(plain.asymmetry.threshold)
    assert p_values_of(found) == pytest.approx(p_values_of(plain))


@pytest.mark.parametrize(("rows", "lags"), [(16, 1), (20, 2), (79, 2), (80, 3)])
def test_the_automatic_order_has_a_floor_that_suits_the_rows(rows, lags):
    assert equations_of(cointegrated(SPLIT + rows, 2, 1))[1].lags == lags
