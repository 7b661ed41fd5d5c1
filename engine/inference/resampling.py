"""Ways to draw shocks from residuals.

Draw number b always reads the same stretch of its random stream, so results do not depend on how draws are batched or
on which thread makes them.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from engine.model.recursion import Recursion
from engine.model.stacks import Array

_SIGNS_OF_OCTETS = 1.0 - 2.0 * np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)


@dataclass(frozen=True)
class Stream:
    seed: int
    purpose: str  # each test has its own stream, so that adding one leaves the others as they were

    def words(self, draws: range, per_draw: int) -> NDArray[np.uint64]:
        """Returns random 64-bit words (draws, per_draw)."""
        generator = np.random.PCG64([self.seed, zlib.crc32(self.purpose.encode())])
        generator.advance(draws.start * per_draw)
        return generator.random_raw((len(draws), per_draw))

    def uniforms(self, draws: range, per_draw: int) -> Array:
        """Returns numbers (draws, per_draw) uniform on [0, 1)."""
        return uniform(self.words(draws, per_draw))

    def signs(self, draws: range, per_draw: int) -> Array:
        """Returns fair signs (draws, per_draw)."""
        octets = self.words(draws, -(-per_draw // 64)).astype("<u8").view(np.uint8)
        return _SIGNS_OF_OCTETS.take(octets, axis=0).reshape(len(draws), -1)[:, :per_draw]


def uniform(words: NDArray[np.uint64]) -> Array:
    """Returns a number on [0, 1) for each random word."""
    return (words >> 11) * 2.0**-53


Resampler = Callable[[Array, Stream, range], Array]
"""Residuals (n, p) -> shocks (draws, n, p)."""


def wild(residuals: Array, stream: Stream, draws: range) -> Array:
    """Returns the residuals with one random sign a date, which keeps volatility where it was (Liu, 1988)."""
    return stream.signs(draws, len(residuals))[..., None] * residuals


def draw_levels(model: Recursion, resample: Resampler, stream: Stream, draws: range) -> Array:
    """Returns samples (draws, k + n, p) of the model, with shocks from its residuals."""
    if resample is wild:
        return model.simulate_signs(stream.signs(draws, len(model.residuals)))
    return model.simulate(resample(model.residuals, stream, draws))


def moving_blocks(residuals: Array, stream: Stream, draws: range, length: int) -> Array:
    """Returns shocks made of runs of consecutive residuals (Künsch, 1989)."""
    rows = len(residuals)
    starts = (stream.uniforms(draws, -(-rows // length)) * (rows - length + 1)).astype(np.intp)
    return _runs(residuals, starts, length)[:, :rows]


def stationary_blocks(residuals: Array, stream: Stream, draws: range, length: int) -> Array:
    """Returns shocks in blocks of geometric length, wrapping round the end (Politis and Romano, 1994)."""
    rows = len(residuals)
    restart, start = np.hsplit(stream.uniforms(draws, 2 * rows), 2)
    dates = np.arange(rows)
    began = np.maximum.accumulate(np.where(restart < 1 / length, dates, 0), axis=1)
    origin = (np.take_along_axis(start, began, axis=1) * rows).astype(np.intp)
    return residuals.take((origin + dates - began) % rows, axis=0)


def circular_blocks(pool: int, stream: Stream, draws: range, rows: int) -> NDArray[np.intp]:
    """Returns places (draws, rows) in a pool of any size, in blocks that wrap round its end (Politis and Romano,
    1992)."""
    length = default_block_length(pool)
    starts = (stream.uniforms(draws, -(-rows // length)) * pool).astype(np.intp)
    return _runs(np.arange(pool + length - 1) % pool, starts, length)[:, :rows]


def _runs(values: NDArray[Any], starts: NDArray[np.intp], length: int) -> NDArray[Any]:
    """The runs of rows that begin at the starts (draws, ·), end to end. Each is copied whole."""
    runs = np.moveaxis(sliding_window_view(values, length, axis=0), -1, 1)
    return runs[starts].reshape(len(starts), -1, *values.shape[1:])


def default_block_length(rows: int) -> int:
    """Returns ⌊2.5 N^⅓⌋; the nudge keeps exact cubes from rounding down."""
    return min(rows, int(2.5 * rows ** (1 / 3) + 1e-9))
