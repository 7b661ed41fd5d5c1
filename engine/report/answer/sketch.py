"""The picture and the table of a sketch."""

from collections.abc import Iterator

from engine.analysis.results import Results
from engine.answer.sketch import Sketch
from engine.data.periods import period_unit
from engine.report.answer.figures import gap_panel
from engine.report.answer.gauge import Gauge
from engine.report.blocks import Column, Figure, Kind, ReportTable, Value
from engine.report.formats import percent, shortened


def sketch_figure(results: Results, sketch: Sketch) -> Figure:
    panels = [gap_panel(results, gauge, sketch.gaps, sketch.fan, with_means=True) for gauge in _gauges(results, sketch)]
    caption = (
        "If the series were related in the baseline and nothing changed, the gap would lie in the shaded range on "
        f"{percent(results.chosen.band_coverage)} of dates. If you choose the date by looking at this, tick Estimated "
        "from these data."
    )
    return Figure("The gap at this date", panels, caption, results.sample.frequency, columns=1 + (len(panels) > 2))


def sketch_table(results: Results, sketch: Sketch) -> ReportTable:
    rows = [row for gauge in _gauges(results, sketch) for row in _rows(results, sketch, gauge)]
    return ReportTable(
        "A first look",
        [Column(""), Column("Before", Kind.ROUNDED), Column("After", Kind.ROUNDED)],
        [[*row, None][:3] for row in rows],
        "Run the tests for the intervals, and for whether there is a relation and a change.",
    )


def _gauges(results: Results, sketch: Sketch) -> list[Gauge]:
    return [Gauge.of(results, j, gap) for j, gap in enumerate(sketch.gaps.T)]


def _rows(results: Results, sketch: Sketch, gauge: Gauge) -> Iterator[list[Value]]:
    sample, pivots, j = results.sample, results.relation.pivots, gauge.relation
    labels = shortened(sample.labels, 22)
    if len(pivots) > 1:
        yield [f"Relation for {labels[pivots[j]]}", None]
    for i, label in enumerate(labels):
        if i not in pivots:
            yield [f"Coefficient on {label}", *(0.0 - float(side.beta[i, j]) for side in sketch.sides)]
    yield [f"Half-life ({period_unit(sample.frequency)}s)", *(float(side.half_life()[j]) for side in sketch.sides)]
    later = gauge.shown(float(sketch.gaps[sample.split :, j].mean()))
    yield [f"Mean gap{' (%)' * gauge.in_percent}", 0.0, float(later)]
