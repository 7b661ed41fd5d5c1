"""Tabulated distributions. SciPy is imported only when one is needed, since it is slow to load."""

import numpy as np

from engine.model.stacks import Array


def chi_square_p(statistics: Array | float, freedom: int) -> Array:
    """Returns the upper tail of χ²."""
    from scipy.special import chdtrc

    return chdtrc(freedom, np.maximum(statistics, 0))


def t_quantile(coverage: Array | float, freedom: Array | float = np.inf) -> Array:
    """Returns the half-width of a two-sided interval of Student's t, or of the normal distribution."""
    from scipy.special import stdtrit

    return stdtrit(np.minimum(freedom, 1e9), (1 + coverage) / 2)
