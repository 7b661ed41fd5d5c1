"""The baseline's recursive estimates."""

from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.report.elements.blocks import Figure, Line, Panel
from engine.report.elements.equations import beta_rows
from engine.report.elements.formats import coefficient_title
from engine.report.elements.lines import flat_line, row_days
from engine.report.elements.scales import calm_range
from engine.settings import Settings


def recursive_figure(sample: Sample, settings: Settings, baseline: Baseline) -> Figure | None:
    if not (stability := baseline.stability):
        return None
    relation = baseline.relation
    x, rank = row_days(sample, stability.recursive_rows), len(relation.pivots)
    panels = [
        Panel(
            coefficient_title(symbol, name, j, rank),
            [Line("Estimate", x, path[:, i, j]), flat_line("Whole baseline", x, path[-1, i, j])],
            y_range=calm_range(path[:, i, j], path[-1, i, j]),
        )
        for symbol, path in (("β", stability.recursive_beta), ("α", stability.recursive_alpha))
        for j in range(rank)
        for i, name in enumerate(beta_rows(sample, settings)[: path.shape[1]])
        if symbol == "α" or i not in relation.pivots
    ]
    caption = (
        "The baseline estimated on ever longer samples, up to each date. In a stable baseline the lines settle down."
    )
    return Figure("Recursive estimates", panels, caption, sample.frequency, columns=2)
