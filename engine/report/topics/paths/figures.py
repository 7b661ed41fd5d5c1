"""Figures of the estimates over time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.data.periods import period_unit
from engine.model.kernels import kernel_weights, row_times
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Panel, Ribbon, days
from engine.report.elements.formats import coefficient_title, percent, shortened
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.elements.scales import calm_range
from engine.report.topics.paths.sentences import trend_sentence
from engine.report.topics.paths.tables import beta_cells, half_life_label, pi_title
from engine.report.topics.paths.view import PAPERS_NAME, PathView, runs
from engine.report.topics.sample.tables import bandwidth_sentence
from engine.support.wording import listed

_ROOMY = 48  # characters of a name in a title that has only one


class PathFigures:
    """Of the path that a `PathView` with these arguments has."""

    def __init__(self, results: Results, paper: bool = False, simultaneous: bool = False, free: bool = False) -> None:
        self.results, self.view = results, PathView(results, paper, simultaneous, free)
        self.paths, sample = self.view.paths, results.sample
        self.x = row_days(sample, self.paths.rows)
        self.series, self.rank = results.relation.alpha.shape
        # Only the end of a long baseline is drawn: it is flat, and would squeeze the path.
        self.baseline_x = row_days(sample, np.array([sample.split - 1 - sample.post_rows / 4, sample.split - 1]))

    @property
    def _pivots(self) -> str:
        return listed([self.results.sample.labels[i] for i in self.results.relation.pivots])

    def beta(self) -> Figure:
        caption = f"The relation is solved for {self._pivots}, as in the table of estimates."
        if self.results.chosen.relation:
            caption += (
                " The weights are imposed." if self.view.recommended else " This estimator imposes no known weights."
            )
        cells = beta_cells(self.results, _ROOMY if self.rank == 1 else _ROOMY // 2)
        return self._figure("Long-run coefficients", self._panels("beta", cells), caption)

    def level(self) -> Figure | None:
        if not self.view.recommended or (self.view.held and self.results.chosen.deterministic == "none"):
            return None
        labels, pivots = shortened(self.results.sample.labels, _ROOMY), self.results.relation.pivots
        cells = {f"Level: {labels[pivot]} against the old relation": (0, j) for j, pivot in enumerate(pivots)}
        caption = (
            "How far the equilibrium lies above what the baseline's relation gives, with the other series where they "
            "are at each date."
        )
        if not self.results.chosen.relation:
            caption += " A change in the weights moves it too, and its band includes the error of the baseline's."
        if self.view.held:
            caption = f"{caption} {trend_sentence(self.view)}".strip()
        return self._figure("Level of the equilibrium", self._panels("level", cells), caption)

    def alpha(self) -> Figure:
        cells = {
            coefficient_title("α", name, j, self.rank): (i, j)
            for j in range(self.rank)
            for i, name in enumerate(shortened(self.results.sample.labels, _ROOMY))
        }
        caption = "How strongly each series responds to a deviation from equilibrium."
        return self._figure("Speed of adjustment (α)", self._panels("alpha", cells), caption)

    def pi(self, diagonal: bool = False) -> Figure:
        labels = shortened(self.results.sample.labels)
        pairs = ((i, j) for i, j in np.ndindex(self.series, self.series) if i == j or not diagonal)
        cells = {pi_title(labels[i], labels[j]): (i, j) for i, j in pairs}
        caption = (
            "How strongly each series is pulled back by its own level: the diagonal of Π = αβ′."
            if diagonal
            else "Π = αβ′ does not depend on how β is normalised."
        )
        if not self.view.recommended:
            caption += " The paper's two tests rest on the path of Π."
        figure = self._figure("Long-run matrix (Π)", self._panels("pi", cells), caption)
        return (
            figure if diagonal else replace(figure, columns=self.series if self.series <= 3 else 2 + (self.series > 4))
        )

    def orthonormal_beta(self) -> Figure:
        bases = self.view.as_coefficients(self.paths.orthonormal_beta)
        panels = [
            self._against(coefficient_title("β", name, j, self.rank), bases[1:, i, j], bases[0, i, j], normalised=False)
            for j in range(self.rank)
            for i, name in enumerate(shortened(self.results.sample.labels, _ROOMY))
        ]
        caption = (
            "β scaled to length 1 and aligned from date to date, so it cannot spike. As in the table of estimates, "
            f"the relation has {self._pivots} on one side and the rest on the other."
        )
        return self._figure("Orthonormal β", panels, caption)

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
        weights = () if self.view.held else (self.beta(), self.orthonormal_beta())
        figures = [*weights, self.level(), self.alpha(), self.half_life(), self.pi()]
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
        estimate, band, baseline, interval = view.shown(part)
        interval_name = f"Baseline's {percent(self.results.chosen.band_coverage)} interval"
        for title, (i, j) in cells.items():
            ribbons = []
            if band is not None and i < self.series:
                ribbons.append(Ribbon(view.band_name, self.x, *band[:, :, i, j]))
            if interval is not None and i < self.series:
                ribbons.append(Ribbon(interval_name, self.baseline_x, *np.tile(interval[:, i, j, None], 2)))
            panels.append(self._against(title, estimate[:, i, j], baseline[i, j], ribbons))
        # Π needs no normalisation, and is simply near 0 where adjustment is weak.
        return [replace(panel, edges=()) for panel in panels] if part == "pi" else panels

    def _against(
        self, title: str, path: Array, baseline: float, ribbons: Sequence[Ribbon] = (), normalised: bool = True
    ) -> Panel:
        """What does not depend on the normalisation is not greyed out for a weak pivot."""
        x, view = self.x, self.view
        grey = view.doubtful if normalised else view.doubtful & (view.strays | view.weak)
        bounds = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
        across = np.append(self.baseline_x[0], x[-1])
        return Panel(
            title,
            [Line("Estimate", x, path), *([flat_line("Baseline", across, baseline)] if np.isfinite(baseline) else [])],
            ribbons,
            intervention_markers(self.results.sample)[:1],
            edges=[(float(bounds[start]), float(bounds[stop])) for start, stop in runs(grey)],
            edge_label="Poorly determined",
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
        title += f", given {self.view.weights_name}" if self.view.held else ""
        title += "" if self.view.recommended else f", by the estimator of {PAPERS_NAME}"
        return Figure(title, panels, caption, self.results.sample.frequency, columns=min(len(panels), 2))
