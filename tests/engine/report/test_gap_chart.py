from dataclasses import replace

import numpy as np

from engine import analyse
from engine.report.elements.scales import y_range
from engine.report.topics.answer.figures import gap_figure
from tests.samples import quick, scenario_table


def test_a_vast_baseline_range_does_not_flatten_the_gap():
    results = analyse(scenario_table("3"), quick())
    assert gap_figure(results).panels[0].y_range is None
    vast = replace(results.answer.gap_range, pointwise=100 * results.answer.gap_range.pointwise)
    panel = gap_figure(replace(results, answer=replace(results.answer, gap_range=vast))).panels[0]
    (low, high), gap = y_range(panel), panel.lines[0].y
    assert low <= gap.min() < gap.max() <= high
    assert np.ptp(gap) > 0.45 * (high - low)
