from dataclasses import replace

import numpy as np
import pytest

from engine.report.topics.sample.figures import overlaid_figure
from tests.report_cases import results_of


@pytest.mark.parametrize(
    ("shift", "scale", "title"), [(0, 1, "On one scale"), (500, 1, "Each less its mean"), (0, 1000, "Standardised")]
)
def test_a_later_gap_is_the_only_distance_between_the_lines(shift, scale, title):
    sample = results_of("unrelated").sample
    first = sample.values[:, 0]
    second = shift + scale * (first + 5 * (np.arange(400) >= sample.split))
    (panel,) = overlaid_figure(replace(sample, values=np.column_stack([first, second]))).panels
    gap = panel.lines[1].y - panel.lines[0].y
    assert panel.title == title
    np.testing.assert_allclose(gap[: sample.split], 0, atol=1e-9)
    np.testing.assert_allclose(gap[sample.split :], 5 if scale == 1 else 5 / first[: sample.split].std())


def test_a_flat_series_and_no_date_still_give_a_chart():
    sample = results_of("unrelated").sample
    (panel,) = overlaid_figure(replace(sample, values=sample.values * [1, 0], breaks=())).panels
    assert np.isfinite([line.y for line in panel.lines]).all()
