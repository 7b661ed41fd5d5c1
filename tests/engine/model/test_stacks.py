import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from engine.model import stacks
from engine.model.kernels import grid_points, kernel_spread, kernel_weights, window_weights
from engine.model.lagged import sample_moments
from engine.model.moments import Windows, flat_moments, window_moments
from engine.model.system import build_system
from engine.settings import DETERMINISTIC_CASES, KERNELS

seeds = st.integers(0, 10_000)


def positive_definite(size, count, seed):
    factors = np.random.default_rng(seed).standard_normal((count, size, size + 3))
    return factors @ factors.swapaxes(1, 2)


@given(st.integers(1, 8), seeds)
def test_cholesky_solves_and_determinants_agree_with_lapack(size, seed):
    matrices = positive_definite(size, 5, seed)
    upper = stacks.cholesky(stacks.matrices_first(matrices).copy())
    assert_allclose(stacks.matrices_last(upper), np.linalg.cholesky(matrices).swapaxes(1, 2), atol=1e-10)
    assert_allclose(stacks.log_det_of_factor(upper), np.linalg.slogdet(matrices)[1], atol=1e-10)
    right = np.ones((size, 2, 5))
    solved = stacks.solve_upper(upper, stacks.solve_lower(upper, right))
    assert_allclose(stacks.matrices_last(solved), np.linalg.solve(matrices, np.ones((5, size, 2))), atol=1e-9)


def test_a_singular_matrix_turns_into_nan_and_leaves_its_neighbours_alone():
    matrices = positive_definite(3, 4, 0)
    matrices[2] = 1.0
    assert np.isnan(stacks.log_det(stacks.matrices_first(matrices).copy())).tolist() == [False, False, True, False]


def test_a_nearly_dependent_column_spoils_the_rows_from_its_own_on_unless_it_is_optional():
    columns = np.random.default_rng(0).standard_normal((50, 4))
    columns[:, 2] = columns[:, 0] + 1e-7 * columns[:, 2]
    square = (columns.T @ columns)[..., None]
    assert np.isnan(np.diag(stacks.cholesky(square.copy())[..., 0])).tolist() == [False, False, True, True]
    without = np.delete(columns, 2, axis=1)
    last = stacks.cholesky(square.copy(), optional=3, keep_from=3).item()
    assert last == pytest.approx(np.linalg.cholesky(without.T @ without)[-1, -1])


@given(st.integers(3, 6), st.integers(1, 3), seeds)
def test_leading_eigenvectors_span_what_lapack_finds_even_near_ties(size, count, seed):
    matrices = positive_definite(size, 300, seed)
    matrices[0] = np.diag(1 + 1e-3 * np.arange(size))
    matrices[1] = np.nan
    found = stacks.matrices_last(stacks.leading_eigenvectors(stacks.matrices_first(matrices), count))
    assert np.isnan(found[1]).all()
    found, expected = np.delete(found, 1, 0), np.linalg.eigh(np.delete(matrices, 1, 0))[1][..., -count:]
    assert_allclose(found @ found.swapaxes(1, 2), expected @ expected.swapaxes(1, 2), atol=1e-10)


@pytest.mark.parametrize("kernel", KERNELS)
def test_kernels_are_densities_with_the_stated_spread(kernel):
    x = np.linspace(-10, 10, 200_001)
    assert np.trapezoid(kernel_weights(kernel, x), x) == pytest.approx(1, abs=1e-7)
    assert np.trapezoid(x**2 * kernel_weights(kernel, x), x) == pytest.approx(kernel_spread(kernel) ** 2, abs=1e-7)


@given(st.sampled_from(KERNELS), st.floats(0.01, 3), st.integers(10, 80), st.integers(150, 900), st.integers(1, 12))
def test_banded_and_low_rank_windows_give_the_dense_weighted_means(kernel, bandwidth, grid, rows, draws):
    weights = window_weights(kernel, bandwidth, grid_points(grid), rows)
    columns = np.random.default_rng(rows).standard_normal((1 + rows % 6, draws, rows))
    expected = np.einsum("ibt,jbt,mt->ijbm", columns, columns, weights / weights.sum(axis=1, keepdims=True))
    found = window_moments(columns, Windows.averaging(weights, compress=True))
    assert_allclose(found[np.triu_indices(len(columns))], expected[np.triu_indices(len(columns))], atol=1e-12)
    assert_allclose(flat_moments(columns)[..., 0], np.einsum("ibt,jbt->ijb", columns, columns) / rows, atol=1e-13)


@given(st.integers(2, 4), st.integers(1, 7), st.sampled_from(DETERMINISTIC_CASES), st.integers(0, 2), seeds)
def test_moments_from_shifted_sums_are_the_mean_products_of_the_columns(series, lags, case, extras, seed):
    rng = np.random.default_rng(seed)
    values, start, rows = rng.standard_normal((90, series)).cumsum(axis=0), lags + seed % 9, 30 + seed % 40
    system = build_system(values, 40, lags, case, rng.standard_normal((90, extras)))
    levels = rng.standard_t(2, (3, lags + rows, series)).cumsum(axis=1)
    columns = system.columns(levels, start)
    expected = np.einsum("ibt,jbt->ijb", columns, columns) / rows
    assert_allclose(sample_moments(system, levels, start)[..., 0], expected, atol=1e-13 * np.abs(expected).max())
