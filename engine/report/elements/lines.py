"""Pieces that many figures share."""

import numpy as np

from engine.data.sample import Sample
from engine.model.stacks import Array
from engine.report.elements.blocks import Line, Marker, Role, days


def row_days(sample: Sample, rows: Array) -> Array:
    return np.interp(rows, np.arange(len(sample.dates)), days(sample.dates))


def flat_line(label: str, x: Array, value: float) -> Line:
    return Line(label, x[[0, -1]], np.full(2, value), Role.REFERENCE)


def intervention_markers(sample: Sample) -> list[Marker]:
    return [Marker("Intervention", float(days(sample.dates[row - 1 : row])[0])) for row in sample.breaks]
