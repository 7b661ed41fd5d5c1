"""Null distributions of Johansen's rank tests, by deterministic case and n = p − r common trends.

p-values follow Doornik (1998): a gamma distribution whose mean and variance come from his response surfaces.
"""

import numpy as np

from engine.model.stacks import Array

# (mean, variance), each on the terms n², n, √n, 1, 1{n = 1}, 1{n = 2}
_TRACE = {
    "none": ((2, -1.00, 0, 0.07, 0.07, 0), (3, -0.33, 0, -0.55, 0, 0)),
    "restricted-constant": ((2, 2.01, 0, 0, 0.06, 0.05), (3, 3.60, 0, 0.75, -0.40, -0.30)),
    "constant": ((2, 1.05, 0, -1.55, -0.50, -0.23), (3, 1.80, 0, 0, -2.80, -1.10)),
    "restricted-trend": ((2, 4.05, 0, 0.50, -0.23, -0.07), (3, 5.70, 0, 3.20, -1.30, -0.50)),
    "trend": ((2, 2.85, 1.35, -5.10, -0.10, -0.06), (3, 4.00, 0, 0.80, -5.80, -2.66)),
}
_MAX_EIGENVALUE = {
    "none": ((0, 6.0019, -2.7764, -2.7558, 0.67185, 0.1149), (0, 1.8806, 14.714, -15.499, 1.1136, 0.070508)),
    "restricted-constant": (
        (0, 5.9498, -2.3669, 0.43402, 0.04836, 0.018198),
        (0, 2.2231, 12.058, -7.9064, 0.58592, -0.034324),
    ),
    "constant": ((0, 5.8271, -1.5666, -1.6487, -1.6118, -0.25949), (0, 2.0785, 13.074, -9.7846, -3.368, -0.24528)),
    "restricted-trend": (
        (0, 5.8658, -1.7552, 2.5595, -0.34443, -0.077991),
        (0, 1.9955, 12.841, -5.5428, 1.2425, 0.41949),
    ),
    "trend": ((0, 5.6364, -0.21447, -0.90531, -3.5166, -0.47966), (0, 2.0899, 12.393, -5.3303, -7.1523, -0.2526)),
}

# Osterwald-Lenum (1992), 5% points of the trace test with an unrestricted constant but no drift, for n = 1…5.
_NO_DRIFT_TRACE = (8.18, 17.95, 31.52, 48.28, 70.60)


def p_values(statistics: Array, case: str, trace: bool) -> Array:
    """For the statistics of ranks 0…p − 1."""
    from scipy.special import gammaincc

    shape, scale = _gamma(len(statistics), case, trace)
    return gammaincc(shape, statistics / scale)


def critical_values(series: int, case: str, trace: bool, significance: float) -> Array:
    from scipy.special import gammainccinv

    shape, scale = _gamma(series, case, trace)
    return gammainccinv(shape, significance) * scale


def no_drift_critical_values(series: int) -> Array:
    """The table that the paper uses, for ranks 0…p − 1; NaN beyond five common trends."""
    return np.array([_NO_DRIFT_TRACE[n - 1] if n <= len(_NO_DRIFT_TRACE) else np.nan for n in range(series, 0, -1)])


def _gamma(series: int, case: str, trace: bool) -> tuple[Array, Array]:
    n = np.arange(series, 0, -1.0)
    terms = np.array([n**2, n, np.sqrt(n), np.ones(series), n == 1, n == 2])
    mean, variance = np.array((_TRACE if trace else _MAX_EIGENVALUE)[case]) @ terms
    return mean**2 / variance, variance / mean
