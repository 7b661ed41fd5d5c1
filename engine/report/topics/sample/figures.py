"""The series, each in a panel of its own or all in one chart."""

import numpy as np

from engine.data.sample import Sample
from engine.report.elements.blocks import Figure, Line, Panel, Role, days
from engine.report.elements.formats import shortened
from engine.report.elements.lines import intervention_markers

_ALIKE = 3.0  # series whose spreads differ by less than this factor can share a scale
_NEAR = 1.0  # and a level too, if their means differ by less than so many standard deviations


def overlaid_figure(sample: Sample) -> Figure:
    """As they are where they are alike; else moved, and if need be scaled, to match up to the intervention."""
    values = sample.values
    marked = sample.split > 2
    base, when = (values[: sample.split], "up to the intervention") if marked else (values, "over the sample")
    mean, spread = base.mean(axis=0), base.std(axis=0)
    spread = np.where(spread > 0, spread, values.std(axis=0))
    if len(set(sample.logged)) > 1 or spread.max() > _ALIKE * spread.min():
        values, title = (values - mean) / np.where(spread > 0, spread, 1), "Standardised"
        caption = f"The series differ in size, so each is shown in standard deviations from its mean {when}."
    elif np.ptp(mean) > _NEAR * spread.max():
        values, title = values - mean, "Each less its mean"
        caption = f"The series differ in level, so each is shown as a distance from its mean {when}."
    else:
        title, caption = "On one scale", ""
    x = days(sample.dates)
    lines = [
        Line(label, x, column, Role.OTHER if number else Role.ESTIMATE)
        for number, (label, column) in enumerate(zip(shortened(sample.labels, 40), values.T, strict=True))
    ]
    return Figure("Series", [Panel(title, lines, markers=intervention_markers(sample))], caption, sample.frequency)


def series_figure(sample: Sample) -> Figure:
    x = days(sample.dates)
    panels = [
        Panel(label, [Line(label, x, values)], markers=intervention_markers(sample))
        for label, values in zip(sample.labels, sample.values.T, strict=True)
    ]
    return Figure("Series", panels, frequency=sample.frequency, columns=1 if len(panels) <= 4 else 2)
