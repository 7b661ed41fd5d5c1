"""The effects as a forest plot, and their paths as small charts on one scale."""

from collections.abc import Sequence

import numpy as np

from engine.comparison.results import Measured, Row
from engine.model.stacks import Array
from engine.report.elements.blocks import Figure, Line, Marker, Panel, Ribbon, Role
from engine.report.elements.formats import shortened
from engine.report.elements.lines import flat_line
from engine.report.topics.comparison.view import ComparisonView

Analysed = Sequence[tuple[Row, Measured]]
MOST_IN_A_FOREST = 40  # what a page holds
_ROOM = 0.5  # of the estimates' span, by which intervals may pass them before the axis is cut


def largest(view: ComparisonView, most: int) -> Analysed:
    """Those that moved come first, and then the size decides. They stay in the order of their effects."""
    ranked = sorted(view.analysed, key=lambda each: (not view.comparison.moved(each[0]), -abs(each[1].effect.estimate)))
    kept = {row.pair for row, _ in ranked[:most]}
    return [each for each in view.analysed if each[0].pair in kept]


def shown_effects(view: ComparisonView, analysed: Analysed) -> Array:
    """(pairs, 3): each estimate with the ends of its interval."""
    return np.array([view.scale_of(found).shown(np.array(found.effect)) for _, found in analysed]).reshape(-1, 3)


def effect_range(effects: Array) -> tuple[float, float]:
    """It holds 0 and every estimate, but not an interval so wide that it would squeeze the others."""
    if not len(effects):
        return -1.0, 1.0
    low, high = min(0.0, effects[:, 0].min()), max(0.0, effects[:, 0].max())
    room = max(_ROOM * (high - low), float(np.median(effects[:, 2] - effects[:, 1]))) or 1.0
    return max(low - room, min(low, effects[:, 1].min())), min(high + room, max(high, effects[:, 2].max()))


def forest_figure(view: ComparisonView) -> Figure:
    shown = largest(view, MOST_IN_A_FOREST)
    effects, heights = shown_effects(view, shown), np.arange(len(shown), 0.0, -1)
    cut, lines = effects.clip(*effect_range(effects)), []
    moved = np.array([view.comparison.moved(row) for row, _ in shown], dtype=bool)
    for label, chosen, faint in ((f"Moved (q ≤ {view.level})", moved, False), ("Not clearly", ~moved, True)):
        if chosen.any():
            lines.append(Line(label, *_apart(cut[chosen, 1:], heights[chosen]), faint=faint))
            lines.append(Line(label, *_apart(cut[chosen, :1], heights[chosen]), Role.POINTS, faint))
    caption = f"Dots are mean effects, and lines their {view.coverage} intervals."
    if (cut != effects).any():
        caption += " The widest are cut short."
    if len(shown) < len(view.analysed):
        caption += f" These are {len(shown)} of {len(view.analysed):,} pairs: the largest, those that moved first."
    panel = Panel(
        f"Actual less predicted, in {view.unit}",
        lines or [Line("No pair was analysed", np.array([-1.0, 1.0]), np.full(2, np.nan))],
        markers=[Marker("No effect", 0.0)],
        y_range=(0.4, max(1, len(shown)) + 0.6),
        row_labels=shortened([view.label(row) for row, _ in shown], 36),
    )
    return Figure("Effects, from the highest to the lowest", [panel], caption)


def paths_figure(view: ComparisonView, most: int | None = None, columns: int = 3) -> Figure | None:
    shown = view.analysed if most is None else largest(view, most)
    if not shown:
        return None
    paths = [(found.path[0], view.scale_of(found).shown(found.path[1:])) for _, found in shown]
    extremes = np.array([(path[0].min(), path[0].max()) for _, path in paths])
    bands = np.array([(path[1].min(), path[2].max()) for _, path in paths])
    low, high = (pick([pick(extremes[:, at]), np.median(bands[:, at])]) for at, pick in enumerate((min, max)))
    whole = np.array([min(x[0] for x, _ in paths), max(x[-1] for x, _ in paths)])
    panels = [
        Panel(
            view.label(row),
            [Line("Actual less predicted", x, path[0]), flat_line("No effect", whole, 0.0)],
            [Ribbon(f"{view.coverage} interval", x, path[1], path[2])],
            y_range=(float(low), float(high)),
        )
        for (row, _), (x, path) in zip(shown, paths, strict=True)
    ]
    caption = "All charts have the same scale."
    if len(shown) < len(view.analysed):
        caption += f" These are {len(shown)} of {len(view.analysed):,} pairs: the largest, those that moved first."
    return Figure(f"The effects over time, in {view.unit}", panels, caption, view.comparison.frequency, columns=columns)


def _apart(xs: Array, heights: Array) -> tuple[Array, Array]:
    """One line for all rows, broken after each."""
    ys = np.repeat(heights[:, None], xs.shape[1], axis=1)
    return np.hstack([xs, xs[:, -1:]]).ravel(), np.hstack([ys, np.full((len(ys), 1), np.nan)]).ravel()
