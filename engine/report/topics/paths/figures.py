"""Figures of the estimates over time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.data.periods import period_unit
from engine.model.kernels import kernel_weights, row_times
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Panel, Ribbon, days
from engine.report.elements.equations import beta_rows
from engine.report.elements.formats import coefficient_title, percent, shortened
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.elements.scales import calm_range
from engine.report.topics.paths.tables import half_life_label, pi_title
from engine.report.topics.paths.view import PAPERS_NAME, PathView, runs
from engine.report.topics.sample.tables import bandwidth_sentence

_ROOMY = 48  # characters of a name in a title that has only one


class PathFigures:
    """Of the recommended path, unless the paper's is asked for or is the only one."""

    def __init__(self, results: Results, paper: bool = False, simultaneous: bool = False) -> None:
        self.results, self.view = results, PathView(results, paper, simultaneous)
        self.paths, sample = self.view.paths, results.sample
        self.x = row_days(sample, self.paths.rows)
        self.series, self.rank = results.relation.alpha.shape
        # Only the end of a long baseline is drawn: it is flat, and would squeeze the path.
        self.baseline_x = row_days(sample, np.array([sample.split - 1 - sample.post_rows / 4, sample.split - 1]))

    def beta(self) -> Figure:
        results, relation = self.results, self.results.relation
        names = shortened(beta_rows(results.sample, results.chosen), _ROOMY)
        cells = {
            coefficient_title("β", name, j, self.rank): (i, j)
            for j in range(self.rank)
            for i, name in enumerate(names)
            if i not in relation.pivots
        }
        pivots = ", ".join(results.sample.labels[i] for i in relation.pivots)
        caption = f"The weights of the long-run relation, with 1 on {pivots}."
        if results.chosen.relation:
            caption += " They are imposed." if self.view.recommended else " This estimator does not impose known ones."
        return self._figure("Equilibrium (β)", self._panels("beta", cells), caption)

    def level(self) -> Figure | None:
        if not self.view.recommended:
            return None
        labels, pivots = shortened(self.results.sample.labels, _ROOMY), self.results.relation.pivots
        cells = {f"Level: {labels[pivot]} against the old relation": (0, j) for j, pivot in enumerate(pivots)}
        caption = (
            "How far the equilibrium lies above what the baseline's relation gives, with the other series where they "
            "are at each date. Its band includes the error of the baseline's weights."
        )
        return self._figure("Level of the equilibrium", self._panels("level", cells), caption)

    def alpha(self) -> Figure:
        cells = {
            coefficient_title("α", name, j, self.rank): (i, j)
            for j in range(self.rank)
            for i, name in enumerate(shortened(self.results.sample.labels, _ROOMY))
        }
        caption = "How strongly each series responds to a deviation from equilibrium."
        return self._figure("Adjustment (α)", self._panels("alpha", cells), caption)

    def pi(self) -> Figure:
        labels = shortened(self.results.sample.labels)
        cells = {pi_title(labels[i], labels[j]): (i, j) for i, j in np.ndindex(self.series, self.series)}
        caption = "Π = αβ′ does not depend on how β is normalised."
        figure = self._figure("Long-run matrix (Π)", self._panels("pi", cells), caption)
        return replace(figure, columns=self.series if self.series <= 3 else 2 + (self.series > 4))

    def orthonormal_beta(self) -> Figure:
        bases = self.paths.orthonormal_beta
        panels = [
            self._against(coefficient_title("β", name, j, self.rank), bases[1:, i, j], bases[0, i, j], normalised=False)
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
        if self.view.recommended:
            caption += " The gap is from the moving equilibrium, so it can close sooner than one from a fixed relation."
        return self._figure("Half-life of a gap", [panel], f"{caption} {half_life_label(self.results)}".strip())

    def all(self) -> list[Figure]:
        figures = [self.beta(), self.level(), self.orthonormal_beta(), self.alpha(), self.half_life(), self.pi()]
        return [*filter(None, figures), *([] if self.view.recommended else [self.window()])]

    def window(self) -> Figure:
        sample, chosen = self.results.sample, self.results.chosen
        bandwidth = chosen.bandwidth or 1.0
        weights = kernel_weights(chosen.kernel, (row_times(sample.post_rows) - 0.5) / bandwidth)
        line = Line("Weight", days(sample.dates[sample.split :]), weights / weights.max())
        panel = Panel("Weights in the middle window", [line], y_range=(0, 1))
        return Figure(
            "Kernel window", [panel], f"h = {bandwidth:g}: {bandwidth_sentence(sample, bandwidth)}.", sample.frequency
        )

    def _panels(self, part: str, cells: dict[str, tuple[int, int]]) -> list[Panel]:
        view, panels = self.view, []
        estimate, baseline, band = view.estimate(part), view.baseline(part), view.band(part)
        interval = None if band is None else view.baseline_interval(part)
        interval_name = f"Baseline's {percent(self.results.chosen.band_coverage)} interval"
        for title, (i, j) in cells.items():
            ribbons = []
            if band is not None and i < self.series:
                ribbons.append(Ribbon(view.band_name, self.x, *band[:, :, i, j]))
            if interval is not None and i < self.series:
                ribbons.append(Ribbon(interval_name, self.baseline_x, *np.tile(interval[:, i, j, None], 2)))
            panels.append(self._against(title, estimate[:, i, j], baseline[i, j], ribbons, part != "pi"))
        return panels

    def _against(
        self, title: str, path: Array, baseline: float, ribbons: Sequence[Ribbon] = (), normalised: bool = True
    ) -> Panel:
        """What does not depend on the normalisation is not greyed out for a weak pivot."""
        x, weak = self.x, self.paths.weak_adjustment
        grey = self.view.doubtful if normalised else self.view.strays | (False if weak is None else weak)
        bounds = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
        across = np.append(self.baseline_x[0], x[-1])
        return Panel(
            title,
            [Line("Estimate", x, path), *([flat_line("Baseline", across, baseline)] if np.isfinite(baseline) else [])],
            ribbons,
            intervention_markers(self.results.sample)[:1],
            edges=[(float(bounds[start]), float(bounds[stop])) for start, stop in runs(grey)],
            edge_label="Not to be read",
            y_range=calm_range(path, baseline, ribbons),
        )

    def _figure(self, title: str, panels: list[Panel], caption: str) -> Figure:
        if any(panel.ribbons for panel in panels):
            whole = self.view.simultaneous and self.view.recommended
            caption += " The band holds " + ("for the whole path at once." if whole else "for each date by itself.")
        if any(panel.edges for panel in panels):
            caption += " In a grey stretch the data do not pin the relation down."
        if not self.view.recommended:
            caption += " Estimates are weaker near both ends."
        if any(panel.y_range for panel in panels):
            caption += " Extreme values run off the scale."
        title += "" if self.view.recommended else f", by the estimator of {PAPERS_NAME}"
        return Figure(title, panels, caption, self.results.sample.frequency, columns=1 if len(panels) <= 2 else 2)
