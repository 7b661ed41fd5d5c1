"""The ranges and steps of a panel's axes, in whatever medium it is drawn."""

import math
from collections.abc import Sequence

import numpy as np

from engine.model.stacks import Array
from engine.report.elements.blocks import Panel, Ribbon, Role


def round_step(span: float, most: int = 5) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that covers the span in `most` steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next((step * power for step in (1, 2, 5) if step * power * most >= span), 10 * power)


def height_of_rows(count: int) -> int:
    """In points, of a chart that names so many rows."""
    return 80 + 12 * max(count, 4)


def x_range(panel: Panel, margin: float = 0.0) -> tuple[float, float]:
    markers = np.array([marker.x for marker in panel.markers])
    return _extent([*(line.x for line in panel.lines), *(band.x for band in panel.ribbons), markers], margin)


def y_range(panel: Panel, margin: float = 0.0) -> tuple[float, float]:
    if panel.y_range:
        return _extent([np.array(panel.y_range)], margin)
    values = [*(line.y for line in panel.lines), *(side for band in panel.ribbons for side in (band.low, band.high))]
    low, high = _extent(values, margin)
    return (0.0, high) if any(line.role is Role.BARS for line in panel.lines) else (low, high)


def _extent(arrays: list[Array], margin: float) -> tuple[float, float]:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    room = margin * (high - low) if high - low > 1e-13 * abs(high) else 0.1 * abs(high) or 1.0
    return low - room, high + room


def calm_range(path: Array, reference: float, bands: Sequence[Ribbon] = ()) -> tuple[float, float] | None:
    """A y range that leaves out spikes of the path and flares of its bands; None if there are none."""
    values = path[np.isfinite(path)]
    if not values.size or not np.isfinite(reference):
        return None
    sides = [side for band in bands for side in (band.low, band.high)]
    typical = np.array([*np.quantile(values, [0.2, 0.8]), reference, *map(np.median, sides[:2])])
    low, high = float(np.nanmin(typical)), float(np.nanmax(typical))
    everything = np.concatenate([values, [reference], *sides])
    full = float(np.nanmin(everything)), float(np.nanmax(everything))
    calm = max(full[0], low - 1.5 * (high - low)), min(full[1], high + 1.5 * (high - low))
    return calm if 0 < calm[1] - calm[0] < 0.6 * (full[1] - full[0]) else None
