"""Figures of the series and of the estimates over time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.data.periods import period_unit
from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.model.kernels import kernel_weights, row_times
from engine.model.stacks import Array
from engine.report.blocks import Figure, Line, Panel, Ribbon, days
from engine.report.equations import beta_rows
from engine.report.formats import percent, shortened
from engine.report.lines import flat_line, intervention_markers, row_days
from engine.report.result_tables import coefficient_title, half_life_label, pi_title
from engine.report.sample_tables import bandwidth_sentence
from engine.settings import Settings

_ROOMY = 48  # characters of a name in a title that has only one


def calm_range(path: Array, reference: float, bands: Sequence[Ribbon] = ()) -> tuple[float, float] | None:
    """A y range that leaves out spikes of the path and flares of its bands; None if there are none."""
    values = path[np.isfinite(path)]
    if not values.size or not np.isfinite(reference):
        return None
    sides = [side for band in bands for side in (band.low, band.high)]
    typical = np.array([*np.quantile(values, [0.2, 0.8]), reference, *map(np.median, sides[-2:])])
    low, high = float(np.nanmin(typical)), float(np.nanmax(typical))
    everything = np.concatenate([values, [reference], *sides])
    full = float(np.nanmin(everything)), float(np.nanmax(everything))
    calm = max(full[0], low - 1.5 * (high - low)), min(full[1], high + 1.5 * (high - low))
    return calm if 0 < calm[1] - calm[0] < 0.6 * (full[1] - full[0]) else None


def series_figure(sample: Sample) -> Figure:
    x = days(sample.dates)
    panels = [
        Panel(label, [Line(label, x, values)], markers=intervention_markers(sample))
        for label, values in zip(sample.labels, sample.values.T, strict=True)
    ]
    return Figure("Series", panels, frequency=sample.frequency, columns=1 if len(panels) <= 4 else 2)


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


class PathFigures:
    def __init__(self, results: Results) -> None:
        assert results.paths
        self.results, self.paths, self.bands = results, results.paths, results.bands
        self.x = row_days(results.sample, self.paths.rows)
        self.series, self.rank = results.relation.alpha.shape

    def beta(self) -> Figure:
        relation = self.results.relation
        panels = [
            self._panel(coefficient_title("β", name, j, self.rank), "beta", i, j)
            for j in range(self.rank)
            for i, name in enumerate(shortened(beta_rows(self.results.sample, self.results.chosen), _ROOMY))
            if i not in relation.pivots
        ]
        pivots = ", ".join(self.results.sample.labels[i] for i in relation.pivots)
        return self._figure("Equilibrium (β)", panels, f"The weights of the long-run relation, with 1 on {pivots}.")

    def alpha(self) -> Figure:
        panels = [
            self._panel(coefficient_title("α", name, j, self.rank), "alpha", i, j)
            for j in range(self.rank)
            for i, name in enumerate(shortened(self.results.sample.labels, _ROOMY))
        ]
        return self._figure(
            "Adjustment (α)", panels, "How strongly each series responds to a deviation from equilibrium."
        )

    def pi(self) -> Figure:
        labels = shortened(self.results.sample.labels)
        panels = [
            self._panel(pi_title(labels[i], labels[j]), "pi", i, j) for i, j in np.ndindex(self.series, self.series)
        ]
        figure = self._figure("Long-run matrix (Π)", panels, "Π = αβ′ does not depend on how β is normalised.")
        return replace(figure, columns=self.series if self.series <= 3 else 2 + (self.series > 4))

    def orthonormal_beta(self) -> Figure:
        bases = self.paths.orthonormal_beta
        panels = [
            self._against(coefficient_title("β", name, j, self.rank), bases[1:, i, j], bases[0, i, j])
            for j in range(self.rank)
            for i, name in enumerate(shortened(self.results.sample.labels, _ROOMY))
        ]
        return self._figure(
            "Orthonormal β", panels, "β scaled to length 1 and aligned from date to date, so it cannot spike."
        )

    def half_life(self) -> Figure:
        relation, periods = self.results.relation, self.paths.half_life
        title = f"Half-life in {period_unit(self.results.sample.frequency)}s"
        baseline = float(relation.half_life.max())
        panel = self._against(title, np.where(np.isfinite(periods), periods, np.nan), baseline)
        caption = "The time until half of a gap is gone for good. Where the line is missing, a gap does not fade."
        return self._figure("Half-life of a gap", [panel], f"{caption} {half_life_label(self.results)}".strip())

    def all(self) -> list[Figure]:
        return [self.beta(), self.orthonormal_beta(), self.alpha(), self.half_life(), self.pi(), self.window()]

    def window(self) -> Figure:
        sample, chosen = self.results.sample, self.results.chosen
        bandwidth = chosen.bandwidth or 1.0
        weights = kernel_weights(chosen.kernel, (row_times(sample.post_rows) - 0.5) / bandwidth)
        line = Line("Weight", days(sample.dates[sample.split :]), weights / weights.max())
        panel = Panel("Weights in the middle window", [line], y_range=(0, 1))
        return Figure(
            "Kernel window", [panel], f"h = {bandwidth:g}: {bandwidth_sentence(sample, bandwidth)}.", sample.frequency
        )

    def _panel(self, title: str, name: str, i: int, j: int) -> Panel:
        labels = f"{percent(self.results.chosen.band_coverage)} pointwise band", "Inner band"
        tiers = (self.bands, self.bands.inner) if self.bands and i < self.series else ()
        bands = [
            Ribbon(label, self.x, *getattr(tier, name)[:, :, i, j]) for label, tier in zip(labels, tiers, strict=False)
        ]
        return self._against(
            title, getattr(self.paths, name)[:, i, j], getattr(self.results.relation, name)[i, j], bands
        )

    def _against(self, title: str, path: Array, baseline: float, bands: Sequence[Ribbon] = ()) -> Panel:
        x, inner = self.x, self.x[~self.paths.edge]
        return Panel(
            title,
            [Line("Estimate", x, path), *([flat_line("Baseline", x, baseline)] if np.isfinite(baseline) else [])],
            bands,
            edges=[(x[0], inner[0]), (inner[-1], x[-1])] if self.paths.edge.any() else (),
            y_range=calm_range(path, baseline, bands),
        )

    def _figure(self, title: str, panels: list[Panel], caption: str) -> Figure:
        if any(panel.ribbons for panel in panels):
            caption += (
                " Bands hold for each date by itself, not for the whole path, and leave out the baseline's own "
                "error. The inner band assumes that the relation does not drift within a window."
            )
        caption += " Estimates are weaker near the edges."
        if any(panel.y_range for panel in panels):
            caption += " Extreme values run off the scale."
        return Figure(title, panels, caption, self.results.sample.frequency, columns=1 if len(panels) <= 2 else 2)
