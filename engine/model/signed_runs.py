"""The recursion under a wild bootstrap, whose only inputs are signs.

The residuals and the drift go into each run's map, which then has one input a date in place of p.
"""

import numpy as np

from engine.model.stacks import Array


def signed_maps(maps: Array, drift: Array, residuals: Array) -> Array:
    """Returns each run's map of (k initial values, 1, the run's signs)."""
    (rows, p), length = drift.shape, maps.shape[2]
    runs, initial = -(-rows * p // length), maps.shape[1] - length
    drift, residuals = (np.pad(each.ravel(), (0, runs * length - rows * p)) for each in (drift, residuals))
    by_date = maps[:, initial:].reshape(len(maps), -1, p, length)
    parts = (
        np.broadcast_to(maps[:, :initial], (runs, initial, length)),
        drift.reshape(runs, 1, length) @ maps[:, initial:],
        (residuals.reshape(runs, -1, 1, p) @ by_date)[:, :, 0],
    )
    return np.concatenate(parts, axis=1)


def lay_out_signs(signs: Array, flat: Array, run_length: int) -> None:
    """Writes 1 and a run's signs where its levels begin."""
    draws, rows = signs.shape
    p, runs = flat.shape[1] // rows, rows // run_length
    whole, rest = np.split(flat, [runs * run_length * p], axis=1)
    by_run = whole.reshape(draws, runs, run_length * p)
    by_run[..., 0] = 1
    by_run[..., 1 : 1 + run_length] = signs[:, : runs * run_length].reshape(draws, runs, run_length)
    rest[:, :1], rest[:, 1:] = 1, 0
    rest[:, 1 : 1 + rows % run_length] = signs[:, runs * run_length :]
