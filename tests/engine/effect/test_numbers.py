"""The effect's numbers, against dense Gaussian algebra, simulation and invariances."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from engine import InputError, Settings
from engine.analysis.dates import divided_at_every_date
from engine.analysis.effect import effect_of
from engine.data.sample import make_sample
from engine.effect import posterior
from engine.effect.gap_process import GapProcess, Whitening
from engine.effect.paths import effect_paths
from engine.effect.posterior import PROCESSES, Window, posteriors
from engine.effect.regression import Regression
from engine.simulation.cell import numbered_table
from tests.samples import tied_pair


def effect(values, before, checks=False, **options):
    chosen = Settings(date=str(before), **options)
    return effect_of(divided_at_every_date(make_sample(numbered_table(values), chosen), chosen), chosen, checks)


def covariance_of_changes(process, count):
    phi, theta, wander = process
    if phi == 1:
        return toeplitz(arma_acovf([1], [1, theta], count))
    differences = np.diff(np.eye(count + 1), axis=0)
    return differences @ toeplitz(arma_acovf([1, -phi], [1, theta], count + 1)) @ differences.T + wander * np.eye(count)


@pytest.mark.parametrize("process", [*PROCESSES[::7], *PROCESSES[-3:], GapProcess(0.97, 0.4, 0.4)])
def test_the_banded_factor_is_the_dense_cholesky_factor(process):
    factor, whitening = np.linalg.cholesky(covariance_of_changes(process, 29)), Whitening(process, 30)
    columns = np.random.default_rng(0).standard_normal((29, 3))
    np.testing.assert_allclose(whitening.innovations(columns), np.linalg.solve(factor, columns), atol=1e-8)
    np.testing.assert_allclose(whitening.log_standard_errors(), np.log(np.diag(factor)), atol=1e-9)
    np.testing.assert_allclose(whitening.loadings(columns), factor.T @ columns, atol=1e-8)
    later = columns[20:].copy()
    np.testing.assert_allclose(whitening.path(later, 20), (factor[20:, 20:] @ columns[20:]).cumsum(axis=0), atol=1e-8)


def test_the_mean_effect_is_that_of_a_plain_average_over_dense_gaussian_models():
    values, before = tied_pair(3, 60), 40
    values = np.column_stack([values, np.random.default_rng(1).standard_normal(60).cumsum()])
    regression = Regression(values[:, 0], values[:, 1:], np.empty((60, 0)))
    priors, n = regression.weight_priors(before), before - 1
    x, y = regression.changes[:, :-1], regression.changes[:, -1]
    chances, log_weights, means = posterior._log_chances(priors), [], []
    for number, process in enumerate(PROCESSES):
        noise = covariance_of_changes(process, 59)
        white = np.linalg.solve(np.linalg.cholesky(noise[:n, :n]), regression.changes[:n])
        variance = np.linalg.lstsq(white[:, :-1], white[:, -1])[1][0] / (n - x.shape[1])
        for prior in np.flatnonzero(np.isfinite(chances[number])):
            short, long = x[:, : regression.short_run], x[:, regression.short_run :]
            factors = np.hstack([short * regression.short_run_spreads(before), long @ priors.roots[prior]])
            whole, errors = noise + factors @ factors.T / variance, y - long @ priors.means[prior]
            solved = np.linalg.solve(whole[:n, :n], errors[:n])
            fit = -n / 2 * np.log(errors[:n] @ solved) - np.linalg.slogdet(whole[:n, :n])[1] / 2
            log_weights.append(posterior.LIKELIHOOD_POWER * fit + chances[number, prior])
            means.append((errors[n:] - whole[n:, :n] @ solved).cumsum().mean())
    weights = np.exp(log_weights - np.max(log_weights))
    assert effect(values, before).mean.estimate == pytest.approx(weights @ means / weights.sum(), abs=1e-5)


def test_the_interval_and_the_p_value_are_those_of_the_mixture_and_of_the_drawn_paths():
    values = tied_pair(4, 130)
    values[100:, 0] += 0.6
    regression = Regression(values[:, 0], values[:, 1:], np.empty((130, 0)))
    (found,) = posteriors(regression, [Window(100, np.arange(100, 130))])
    _, low, high = found.interval(0.9)
    below = [stats.t.cdf(at, found.freedom, found.means, found.scales) @ found.probabilities for at in (low, high, 0)]
    assert below == pytest.approx([0.05, 0.95, found.p_value / 2])
    centre, draws = effect_paths(regression, 100, found)
    assert centre.mean() == pytest.approx(found.mean)
    assert np.quantile(draws.mean(axis=0), [0.05, 0.95]) == pytest.approx([low, high], abs=0.04 * (high - low))


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(20, 70), st.integers(1, 40), st.integers(-6, 6), st.floats(-9, 9))
def test_units_the_seed_and_the_order_of_the_others_do_not_matter_and_a_shift_adds(seed, before, after, power, shift):
    values = np.hstack([tied_pair(seed, before + after), tied_pair(seed + 1, before + after)[:, 1:]])
    plain, factor = effect(values, before), 10.0**power
    changed = values[:, [0, 2, 1]] * [factor, -3, 1e4] + [5 * factor, 70, 0]
    changed[before:, 0] += shift * factor
    moved = effect(changed, before, seed=seed)
    assert np.array(moved.mean) / factor - shift == pytest.approx(np.array(plain.mean), abs=1e-5)
    assert plain.mean.low < plain.mean.estimate < plain.mean.high
    assert plain.mean.is_clear == (plain.p_value < 0.1)
    assert plain.total == pytest.approx(after * np.array(plain.mean))
    assert (plain.whole_path_margins >= 0.9 * (plain.path.high - plain.path.low) / 2).all()


def test_a_placebo_is_the_analysis_of_the_baseline_cut_there():
    values = tied_pair(5, 140)
    placebos = effect(values, 100, checks=True).placebos
    assert len(placebos) == 6
    for each in placebos:
        assert each.row + each.rows < 100
        assert each.mean == pytest.approx(effect(values[: each.row + 1 + each.rows], each.row + 1).mean)


def test_the_total_of_a_logged_series_is_in_its_own_units():
    values = np.exp(tied_pair(6, 120) / 10)
    values[90:, 0] *= 1.5
    found = effect(values, 90, log=True)
    assert np.exp(found.mean.low) < 1.5 < np.exp(found.mean.high)
    assert found.total.estimate == pytest.approx((values[90:, 0] * (1 - np.exp(-found.path.estimate))).sum())
    assert found.total.low < values[90:, 0].sum() / 3 < found.total.high


def test_an_end_a_later_date_and_a_cut_sample_average_the_same_rows():
    values = tied_pair(7, 150)
    cut = effect(values[:115], 100).mean
    assert effect(values, 100, until="115").mean == pytest.approx(cut)
    assert effect(values, 100, later_dates="115").mean == pytest.approx(cut)
    assert effect(values, 100, later_dates="115", until="140").mean == pytest.approx(cut)
    with pytest.raises(InputError, match="must come after the intervention, 100"):
        effect(values, 100, until="100")


def test_the_affected_series_may_be_any():
    values = tied_pair(8, 120)
    name = numbered_table(values).names[1]
    assert effect(values, 90, affected=name).mean == pytest.approx(effect(values[:, ::-1], 90).mean)
    with pytest.raises(InputError, match="wheat"):
        effect(values, 90, affected="wheat")


def test_known_weights_are_imposed():
    values = tied_pair(9, 120) * [2, 1]
    assert effect(values, 90, relation="1,-2").weights == pytest.approx([2])
    assert effect(values, 90, relation="-0.5,1").mean == pytest.approx(effect(values, 90, relation="1,-2").mean)


def test_an_exogenous_column_or_a_dummy_takes_out_its_own_part():
    values, column = tied_pair(10, 140), np.random.default_rng(0).standard_normal(140)
    column[100:] += 2
    names = numbered_table(np.column_stack([values, column])).names
    plain = effect(np.column_stack([values, column]), 100, exogenous=names[2:])
    pushed = np.column_stack([values[:, 0] + 0.5 * column, values[:, 1], column])
    assert effect(pushed, 100, exogenous=names[2:]).mean == pytest.approx(plain.mean, abs=0.1)
    assert effect(pushed[:, :2], 100).mean.estimate > plain.mean.estimate + 0.7
    spiked = values.copy()
    spiked[120, 0] += 400
    set_aside = effect(spiked, 100, dummies="121")
    assert (set_aside.rows, set_aside.mean) == (39, pytest.approx(effect(values, 100, dummies="121").mean))
    assert effect(spiked, 100, exclude="121").mean == pytest.approx(set_aside.mean, abs=0.05)


def test_seasonal_dummies_take_out_a_season():
    from engine.data.table import Frequency

    values = tied_pair(11, 102)
    values[:, 0] += 3 * (np.arange(102) % 12 < 6)
    months = (np.datetime64("2000-01") + np.arange(102)).astype("datetime64[D]")
    table = replace(numbered_table(values), dates=months, frequency=Frequency.MONTHLY)
    chosen = Settings(date="2007-12", seasonal=True)
    assert abs(effect_of(make_sample(table, chosen), chosen).mean.estimate) < 0.8


@pytest.mark.parametrize(
    ("shape", "course"),
    [
        (np.zeros(60), "none"),
        (np.full(60, 5.0), "lasting"),
        (np.linspace(0, -12, 60), "growing"),
        (np.append(np.full(15, 8.0), np.zeros(45)), "passing"),
        (np.append(np.full(6, 20.0), np.full(54, 4.0)), "lasting"),
        (np.full(3, 5.0), "too early"),
    ],
)
def test_each_course_is_named(shape, course):
    values = tied_pair(12, 150 + len(shape))
    values[150:, 0] += shape
    timeline = effect(values, 150).timeline
    assert timeline.course == course
    if course == "passing":
        assert (150 <= timeline.peak_row < 165, timeline.closed_row) == (True, 165)


def test_a_comparison_series_that_follows_or_jumps_or_explains_nothing_is_noticed():
    values = tied_pair(13, 300)
    assert (effect(values, 250).closing_gaps, effect(values, 250).jumping) == ((), ())
    assert effect(values, 250).explained > 0.5
    assert effect(values[:, ::-1], 250).closing_gaps == (1,)
    values[250:] += 12
    assert effect(values, 250).jumping == (1,)
    assert effect(np.column_stack([values[:, 0], tied_pair(14, 300)[:, 1]]), 250).explained < 0.1


def test_working_in_pieces_changes_nothing(monkeypatch):
    values = np.exp(tied_pair(15, 140) / 10)
    whole = effect(values, 90, log=True)
    monkeypatch.setattr("engine.effect.paths._NUMBERS_AT_ONCE", 20_000)
    pieces = effect(values, 90, log=True)
    assert pieces.total == pytest.approx(whole.total)
    np.testing.assert_allclose(pieces.whole_path_margins, whole.whole_path_margins)
