"""The gap against the range that the baseline implies."""

import numpy as np

from engine.analysis.results import Results
from engine.answer.finding import Answer, Finding, GapRange
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Panel, Ribbon, Role, days
from engine.report.elements.formats import percent
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.topics.answer.gap_scale import GapScale, gap_scales
from engine.report.topics.sample.tables import equilibrium_errors

_WIDENING = 1.5
_FLATTENING = 2.0  # times the gap's own span, by which its range may pass it before the axis is cut


def gap_figure(results: Results) -> Figure:
    """Before there is an answer, it is the gap alone."""
    answer, sample = results.answer, results.sample
    if answer and answer.change and answer.change.kind == "onset":
        return _onset_figure(results, answer)
    gaps, gap_range = (answer.gaps, answer.gap_range) if answer else (equilibrium_errors(results), None)
    panels = [
        gap_panel(results, scale, gaps, gap_range, bool(answer and answer.regimes)) for scale in gap_scales(results)
    ]
    caption = "The distance from the baseline's relation. While that holds, the gap keeps returning to 0."
    if answer and answer.finding is Finding.NO_RELATION:
        caption = "The steadiest combination of the series in the baseline. Unrelated series can give as steady a one."
    if answer and answer.gap_range:
        caption += (
            f" Had nothing changed, it would lie in the shaded range on {percent(results.chosen.band_coverage)} of "
            "dates."
        )
        if (answer.gap_range.pointwise[-1] > _WIDENING * answer.gap_range.pointwise[0]).any():
            caption += " The range widens because the baseline leaves the relation uncertain."
    title = "The gap against its baseline range" if answer and answer.gap_range else "The gap"
    return Figure(title, panels, caption, sample.frequency, columns=1 if len(panels) <= 2 else 2)


def gap_panel(results: Results, scale: GapScale, gaps: Array, gap_range: GapRange | None, with_means: bool) -> Panel:
    sample, j = results.sample, scale.relation
    x, split = days(sample.dates), sample.split
    gap = gaps[:, j] - gaps[:split, j].mean()
    lines = [Line("Gap", x, scale.shown(gap)), flat_line("Baseline mean", x, 0.0)]
    for start, stop in sample.regimes[1:] if with_means else ():
        if stop - start > 1:
            mean = scale.shown(np.full(2, gap[start:stop].mean()))
            lines.append(
                Line(
                    "Later mean" if start == split else f"Mean from {sample.period(start)}",
                    x[[start, stop - 1]],
                    mean,
                    Role.OTHER,
                )
            )
    ribbons = []
    if gap_range:
        within = np.full(2, gap[:split].std() * t_quantile(results.chosen.band_coverage))
        width, rows = np.append(within, gap_range.pointwise[:, j]), np.append([0, split - 1], gap_range.rows)
        ribbons.append(Ribbon("Baseline range", row_days(sample, rows), scale.shown(-width), scale.shown(width)))
    return Panel(scale.title, lines, ribbons, intervention_markers(sample), y_range=_readable(lines[0].y, ribbons))


def _readable(gap: Array, ribbons: list[Ribbon]) -> tuple[float, float] | None:
    """An axis for a range so wide that it would flatten the gap; in percent it can reach thousands."""
    if not ribbons:
        return None
    low, high, span = min(gap.min(), ribbons[0].low.min()), max(gap.max(), ribbons[0].high.max()), np.ptp(gap)
    if max(gap.min() - low, high - gap.max()) <= _FLATTENING * span:
        return None
    return float(max(low, gap.min() - span / 2)), float(min(high, gap.max() + span / 2))


def _onset_figure(results: Results, answer: Answer) -> Figure:
    """The baseline has no relation to measure from, so the later one is used."""
    sample, later = results.sample, answer.regimes[1]
    assert later.relation
    x, gaps = days(sample.dates), sample.values @ later.relation.beta.estimate
    gaps = gaps - gaps[slice(*later.stretch)].mean(axis=0)
    panels = []
    for pivot, gap in zip(results.relation.pivots, gaps.T, strict=True):
        width = np.full(2, gap[slice(*later.stretch)].std() * t_quantile(results.chosen.band_coverage))
        lines = [Line("Gap", x, gap), flat_line("Later mean", x, 0.0)]
        ribbons = [Ribbon("Later range", x[[0, -1]], -width, width)]
        panels.append(
            Panel(f"{sample.labels[pivot]}, less its later relation", lines, ribbons, intervention_markers(sample))
        )
    caption = (
        "The distance from the relation that holds after the intervention. Before it, nothing pulled the gap back."
    )
    return Figure("The gap against its later range", panels, caption, sample.frequency)
