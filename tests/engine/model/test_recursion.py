import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from engine.model.normalisation import aligned, normalised, pivot_strength, strongest_pivots
from engine.model.recursion import Recursion, Regime, fit_regime
from engine.model.reduced_rank import fit_rows
from engine.model.system import build_system
from engine.settings import DETERMINISTIC_CASES
from tests.samples import cointegrated


@given(st.integers(2, 5), st.integers(1, 4), st.integers(1, 70), st.booleans())
def test_runs_of_dates_equal_one_step_at_a_time(p, k, rows, moving):
    rng = np.random.default_rng(rows)
    pi = 0.05 * rng.standard_normal((rows, p, p) if moving else (p, p))
    gammas, drift = 0.1 * rng.standard_normal((p, p * (k - 1))), rng.standard_normal((rows, p))
    initial, shocks = rng.standard_normal((k, p)), rng.standard_normal((2, rows, p))
    x = list(initial)
    for t in range(rows):
        lagged = np.array([x[-i] - x[-i - 1] for i in range(1, k)]).ravel()
        x.append(x[-1] + (pi[t] if moving else pi) @ x[-k] + gammas @ lagged + drift[t] + shocks[1, t])
    assert_allclose(Recursion(initial, (Regime(pi, gammas, drift, shocks[0]),)).simulate(shocks)[1], x, atol=1e-8)


@pytest.mark.parametrize("case", DETERMINISTIC_CASES[2:])
def test_a_model_fed_its_own_residuals_gives_back_the_data(case):
    extras = np.random.default_rng(1).standard_normal((200, 2))
    system = build_system(cointegrated(200, 3, 1), 90, 3, case, extras)
    alpha, beta = fit_rows(system, 3, None, 1)
    regimes = fit_regime(system, 3, 90, alpha @ beta.T), fit_regime(system, 90, None, alpha @ beta.T)
    model = Recursion(system.initial(3), regimes)
    assert_allclose(model.simulate(model.residuals[None])[0], system.values, atol=1e-9)


def test_roots_and_explosiveness_of_a_known_model():
    alpha, beta = np.array([[-0.3], [0.2]]), np.array([[1.0], [-1.0]])
    regime = Regime(alpha @ beta.T, np.empty((2, 0)), np.zeros((10, 2)), np.zeros((10, 2)))
    assert_allclose(regime.roots(), [[1, 0.5]])
    explosive = Regime(-alpha @ beta.T, regime.gammas, regime.drift, regime.residuals)
    assert Recursion(np.zeros((1, 2)), (explosive,)).explosiveness() == pytest.approx((1.5, 10 * np.log(1.5)))


@given(st.permutations(range(4)), st.integers(0, 100))
def test_normalising_keeps_pi(order, seed):
    alpha, beta = np.random.default_rng(seed).standard_normal((2, 4, 2))
    new_alpha, new_beta = normalised(alpha, beta, order[:2])
    assert_allclose(new_alpha @ new_beta.T, alpha @ beta.T, atol=1e-9)
    assert_allclose(new_beta[order[:2]], np.eye(2))


def test_a_pivot_that_passes_through_zero_is_found_between_grid_points():
    angles = np.linspace(0.9, 2.1, 6)
    turning = np.stack([np.cos(angles), np.sin(angles)], axis=1)[..., None]
    bases = aligned(turning * np.array([1, -3, 2, -1, 5, -2])[:, None, None], 2)
    assert_allclose(bases, turning)
    assert (pivot_strength(bases, [0]) == 0).tolist() == [False, False, True, True, False, False]
    assert strongest_pivots(bases) == (1,)


@given(st.integers(1, 5), st.integers(1, 4), st.lists(st.integers(1, 70), min_size=1, max_size=3), st.booleans())
def test_signs_give_the_levels_of_the_signed_residuals(p, lags, lengths, moving):
    rng = np.random.default_rng(lengths)
    regimes = tuple(
        Regime(
            0.05 * rng.standard_normal((rows, p, p) if moving else (p, p)),
            0.05 * rng.standard_normal((p, p * (lags - 1))),
            *rng.standard_normal((2, rows, p)),
        )
        for rows in lengths
    )
    model, signs = Recursion(rng.standard_normal((lags, p)), regimes), rng.choice([-1.0, 1.0], (3, sum(lengths)))
    expected = model.simulate(signs[..., None] * model.residuals)
    assert_allclose(model.simulate_signs(signs), expected, atol=1e-11 * np.abs(expected).max())
