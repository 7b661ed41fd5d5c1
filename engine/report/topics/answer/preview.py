"""The picture and the table of a preview."""

from collections.abc import Iterator

from engine.analysis.results import Results
from engine.answer.preview import Preview
from engine.data.periods import period_unit
from engine.report.elements.blocks import Column, Figure, Kind, ReportTable, Value
from engine.report.elements.formats import percent, shortened
from engine.report.topics.answer.figures import gap_panel
from engine.report.topics.answer.gap_scale import GapScale


def preview_figure(results: Results, preview: Preview) -> Figure:
    panels = [
        gap_panel(results, scale, preview.gaps, preview.gap_range, with_means=True)
        for scale in _scales(results, preview)
    ]
    caption = (
        "If the series were related in the baseline and nothing changed, the gap would lie in the shaded range on "
        f"{percent(results.chosen.band_coverage)} of dates. If you choose the date by looking at this, tick Estimated "
        "from these data."
    )
    return Figure("The gap at this date", panels, caption, results.sample.frequency, columns=1 + (len(panels) > 2))


def preview_table(results: Results, preview: Preview) -> ReportTable:
    rows = [row for scale in _scales(results, preview) for row in _rows(results, preview, scale)]
    return ReportTable(
        "A first look",
        [Column(""), Column("Before", Kind.ROUNDED), Column("After", Kind.ROUNDED)],
        [[*row, None][:3] for row in rows],
        "Run the tests for the intervals, and for whether there is a relation and a change.",
    )


def _scales(results: Results, preview: Preview) -> list[GapScale]:
    return [GapScale.of(results, j, gap) for j, gap in enumerate(preview.gaps.T)]


def _rows(results: Results, preview: Preview, scale: GapScale) -> Iterator[list[Value]]:
    sample, pivots, j = results.sample, results.relation.pivots, scale.relation
    labels = shortened(sample.labels, 22)
    if len(pivots) > 1:
        yield [f"Relation for {labels[pivots[j]]}", None]
    for i, label in enumerate(labels):
        if i not in pivots:
            yield [f"Coefficient on {label}", *(0.0 - float(side.beta[i, j]) for side in preview.sides)]
    yield [f"Half-life ({period_unit(sample.frequency)}s)", *(float(side.half_life()[j]) for side in preview.sides)]
    later = scale.shown(float(preview.gaps[sample.split :, j].mean()))
    yield [f"Mean gap{' (%)' * scale.in_percent}", 0.0, float(later)]
