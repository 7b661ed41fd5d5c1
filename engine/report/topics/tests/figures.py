"""Figures behind the tests: local scores, bootstrap distributions and sensitivity."""

from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.hypotheses.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.report.elements.blocks import Figure, Line, Marker, Panel, Role
from engine.report.elements.formats import p_phrase
from engine.report.elements.lines import flat_line, row_days
from engine.report.elements.scales import calm_range
from engine.report.topics.paths.figures import PathFigures

_BARS = 30


def scores_figure(results: Results) -> Figure | None:
    panels = []
    for test in results.tests:
        if not np.isfinite(test.scores).any() or TESTS[test.key].part_of:
            continue
        x = row_days(results.sample, test.score_rows)
        lines = [Line("Local score", x, test.scores)]
        beta = next((other for other in results.tests if TESTS[other.key].part_of == test.key), None)
        if beta and len(beta.scores):
            lines += [
                Line("α part", x, test.scores - beta.scores, Role.OTHER),
                Line("β part", x, beta.scores, Role.OTHER),
            ]
        if TESTS[test.key].dates_a_break and np.isfinite(test.critical_value):
            lines.append(flat_line("Critical value", x, test.critical_value))
        panels.append(Panel(TESTS[test.key].title, lines))
    caption = (
        "When the evidence arises. A constancy test averages its score; the calibrated one splits into a part due to "
        "the adjustment (α) and a part due to the equilibrium (β). A smoothness test takes its highest score."
    )
    return Figure("Local scores over time", panels, caption, results.sample.frequency, columns=2) if panels else None


def histograms_figure(results: Results) -> Figure | None:
    panels = [_histogram(test) for test in results.tests if not test.no_verdict]
    caption = (
        "What each statistic looks like when its null hypothesis is true. A statistic beyond the critical value "
        "rejects."
    )
    return Figure("Bootstrap distributions", panels, caption, x_label="Statistic", columns=2) if panels else None


def _histogram(test: Outcome) -> Panel:
    draws, title = test.valid_draws, TESTS[test.key].title
    if not len(draws):
        return Panel(f"{title}: waiting", [Line("Draws", np.arange(2.0), np.zeros(1), Role.BARS)])
    # A few huge draws would squeeze the rest into one bar, so they are counted in the last one.
    top = min(draws.max(), 1.5 * np.quantile(draws, 1 - min(test.significance, 0.02)))
    counts, edges = np.histogram(np.minimum(draws, top), _BARS)
    markers = [Marker("Statistic", test.statistic, Role.ESTIMATE), Marker("Critical value", test.critical_value)]
    return Panel(
        f"{title}: {p_phrase(test)}",
        [Line("Draws", edges, counts.astype(float), Role.BARS)],
        markers=[marker for marker in markers if np.isfinite(marker.x)],
    )


def cross_validation_figure(results: Results) -> Figure | None:
    curve = results.sensitivity.cross_validation if results.sensitivity else results.cross_validation
    if not curve:
        return None
    panel = Panel(
        "Prediction loss, above its lowest",
        [Line("Loss", curve.bandwidths, curve.losses, Role.POINTS)],
        markers=[Marker("Bandwidth used", results.chosen.bandwidth or curve.best)],
    )
    caption = f"Blocks of dates are left out and predicted from the rest; h = {curve.best:g} predicts best."
    if len(curve.bandwidths) == 1:
        caption = f"The later period is too short for a choice: h = {curve.best:g} is the only candidate."
    elif curve.best == curve.bandwidths[-1]:
        caption += " That is the widest on offer: by this estimator, the data prefer little or no variation."
    if (used := results.chosen.bandwidth) and used > curve.best and not results.settings.bandwidth:
        caption += f" It was widened to {used:g}, since some window could not be fitted."
    return Figure("Cross-validation of the paper's bandwidth", [panel], caption, x_label="Bandwidth h")


def sensitivity_figure(results: Results) -> Figure | None:
    if not (results.sensitivity and results.paths):
        return None
    varied = {}
    for each in results.sensitivity.variations:
        if each.paths and each.chosen != results.chosen:
            figures = PathFigures(replace(results, paths=each.paths, recommended=None, bands=None))
            label = (
                f"h = {each.chosen.bandwidth:g}"
                if each.chosen.lags == results.chosen.lags
                else f"k = {each.chosen.lags}"
            )
            varied[label] = [*figures.beta().panels, *figures.alpha().panels]
    reported = PathFigures(replace(results, recommended=None, bands=None))
    panels = []
    for position, panel in enumerate([*reported.beta().panels, *reported.alpha().panels]):
        own, baseline = panel.lines
        others = [replace(each[position].lines[0], label=label, role=Role.OTHER) for label, each in varied.items()]
        everything = np.concatenate([line.y for line in (own, *others)])
        lines = [*others, replace(own, label="As reported"), baseline]
        panels.append(Panel(panel.title, lines, y_range=calm_range(everything, baseline.y[0])))
    caption = (
        "The paper's paths under other bandwidths (h) and lag orders (k). A feature that all lines share is robust."
    )
    return Figure("Paths under other settings", panels, caption, results.sample.frequency, columns=2)
