"""Kernels, the grid, and the weight that each grid point gives to each row."""

import math

import numpy as np
from numpy.typing import NDArray

from engine.model.stacks import Array


def kernel_weights(kernel: str, x: Array) -> Array:
    """Returns the density K(x)."""
    if kernel == "gaussian":
        # Beyond 30 the density is 1e-196: still nothing, but clear of the slow denormal range.
        return np.exp(-0.5 * np.minimum(x * x, 900.0)) / math.sqrt(2 * math.pi)
    if kernel == "triangular":
        return np.maximum(1 - np.abs(x), 0.0)
    parabola = np.maximum(1 - x * x, 0.0)
    return 0.75 * parabola if kernel == "epanechnikov" else 15 / 16 * parabola**2


def kernel_spread(kernel: str) -> float:
    """Returns the kernel's standard deviation: windows of equal bandwidth × spread smooth about equally."""
    return math.sqrt({"gaussian": 1, "epanechnikov": 1 / 5, "biweight": 1 / 7, "triangular": 1 / 6}[kernel])


def grid_points(count: int) -> Array:
    """Returns u_m = (m − ½)/M."""
    return (np.arange(count) + 0.5) / count


def row_times(rows: int) -> Array:
    """Returns u = (t − t*)/N for the rows after the intervention."""
    return np.arange(1.0, rows + 1) / rows


def default_grid(bandwidth: float) -> int:
    """Returns M: 5/h, within 50 to 200."""
    return min(200, max(50, math.ceil(5 / bandwidth)))


def window_weights(kernel: str, bandwidth: float, points: Array, rows: int) -> Array:
    """Returns K((u − u_m)/h), shape (M, N)."""
    return kernel_weights(kernel, (row_times(rows) - points[:, None]) / bandwidth)


def effective_rows(weights: Array) -> Array:
    """Returns the number of equally weighted rows that would give each window's precision."""
    return weights.sum(axis=-1) ** 2 / np.maximum((weights**2).sum(axis=-1), 1e-300)


def edge_points(kernel: str, bandwidth: float, points: Array) -> NDArray[np.bool_]:
    """Returns where a window is lopsided: within one standard deviation of either end, and at most the outer
    quarters."""
    return np.minimum(points, 1 - points) < min(0.25, bandwidth * kernel_spread(kernel))
