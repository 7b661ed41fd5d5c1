"""A panel in the terms of a native chart: series of lines, and stacked areas for whatever is shaded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import cycle

import numpy as np

from engine.data.table import Frequency
from engine.model.stacks import Array
from engine.report.elements.blocks import OTHER_COLOURS, Figure, Line, Panel, Role, unbroken
from engine.report.elements.scales import x_range, y_range
from engine.report.render.office.axes import SharedAxis, ValueAxis, shared_axis
from engine.report.render.office.basics import INK, MUTED, clean

_ESTIMATE, _REFERENCE = "0072B2", "D55E00"
_BAND_OPACITY, _EDGE_OPACITY = 0.15, 0.12


class Shape(Enum):
    LINE = auto()
    POINTS = auto()
    UPRIGHT = auto()  # one point at the foot of the chart, whose error bar reaches the top
    NAMES = auto()  # points that show only their labels
    AREA = auto()  # stacked on the area before; with no opacity it only lifts the next one


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    x: Array
    y: Array
    shape: Shape = Shape.LINE
    colour: str = _ESTIMATE
    width: float = 1.25
    dashed: bool = False
    opacity: float = 0.0
    listed: bool = True  # in the legend


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    x_axis: ValueAxis | SharedAxis
    y_axis: ValueAxis
    traces: Sequence[Trace]  # the areas first
    row_labels: Sequence[str] = ()  # as the panel's; the last trace carries them


def native_chart(figure: Figure, panel: Panel) -> Chart:
    if panel.row_labels:
        return _chart_of_rows(figure, panel)
    y_axis = ValueAxis.around(*y_range(panel))
    x_label = figure.x_label or "Observation" * (figure.frequency is Frequency.UNDATED)
    lines, uprights = list(_lines(panel)), list(_uprights(panel, y_axis))
    if figure.frequency is None and not (panel.ribbons or panel.edges):
        return Chart(
            panel.title, x_label, ValueAxis.around(*x_range(panel)), y_axis, _listed_once(panel, lines + uprights)
        )
    xs = np.concatenate([*(each.x for each in (*lines, *uprights)), *(band.x for band in panel.ribbons)])
    shades = _shades(panel, y_axis)
    ends = np.array([piece[0][end] for _, pieces in shades for piece in pieces for end in (0, -1)])
    axis = shared_axis(xs, ends, figure.frequency, 6 if min(figure.columns, len(figure.panels)) == 1 else 4)
    traces = [*_areas(shades, axis), *(_on_grid(line, axis) for line in lines)]
    for upright in uprights:
        foot = np.full(len(axis.grid), np.nan)
        foot[np.abs(axis.grid - axis.position(upright.x[:1])).argmin()] = y_axis.low
        traces.append(replace(upright, x=axis.grid, y=foot, shape=Shape.UPRIGHT))
    return Chart(panel.title, x_label, axis, y_axis, _listed_once(panel, traces))


def _chart_of_rows(figure: Figure, panel: Panel) -> Chart:
    """Office cannot name the rows of a scatter chart, so unseen points at its left edge carry the names."""
    x_axis, y_axis = ValueAxis.around(*x_range(panel)), ValueAxis(*y_range(panel), 1, "0")
    heights = np.arange(len(panel.row_labels), 0.0, -1)
    names = Trace("Names of the rows", np.full(len(heights), x_axis.low), heights, Shape.NAMES, listed=False)
    traces = _listed_once(panel, [*_lines(panel), *_uprights(panel, y_axis), names])
    return Chart(panel.title, figure.x_label, x_axis, y_axis, traces, panel.row_labels)


def shared_legend(charts: Sequence[Chart]) -> list[tuple[str, str, str]]:
    """One legend for several charts, as text: each entry's symbol, the symbol's colour and the label."""
    entries = []
    for label, trace in {each.label: each for chart in charts for each in chart.traces if each.listed}.items():
        is_area = trace.shape is Shape.AREA
        opacity = 1.4 * trace.opacity if is_area else 1.0  # a small swatch looks paler than an area
        colour = bytes(round(255 - opacity * (255 - each)) for each in bytes.fromhex(trace.colour)).hex().upper()
        entries.append(("██" if is_area else "–\xa0–" if trace.dashed else "━━", colour, f"\xa0{clean(label)}     "))
    return entries


def _lines(panel: Panel) -> Iterator[Trace]:
    colours = cycle(OTHER_COLOURS)
    for line in panel.lines:
        if line.role is Role.BARS:
            yield Trace(line.label, np.repeat(line.x, 2), np.pad(np.repeat(line.y, 2), 1), colour="8FBFDD", width=1.5)
        elif line.role is Role.REFERENCE:
            yield Trace(line.label, line.x, line.y, colour=_REFERENCE, dashed=True)
        elif line.role is Role.OTHER:
            yield Trace(line.label, line.x, line.y, colour=next(colours).lstrip("#"))
        else:
            yield _estimate(line)


def _estimate(line: Line) -> Trace:
    shape = Shape.POINTS if line.role is Role.POINTS else Shape.LINE
    return Trace(
        line.label, line.x, line.y, shape, "999999" if line.faint else _ESTIMATE, width=1.5 if len(line.x) <= 250 else 1
    )


def _uprights(panel: Panel, y_axis: ValueAxis) -> Iterator[Trace]:
    for marker in panel.markers:
        trace = Trace(marker.label, np.full(2, marker.x), np.array([y_axis.low, y_axis.high]), width=2)
        yield trace if marker.role is Role.ESTIMATE else replace(trace, colour=INK, width=1, dashed=True)


_Shade = tuple[Trace, list[tuple[Array, Array, Array]]]  # how it looks, and its pieces as x, low and high


def _shades(panel: Panel, y_axis: ValueAxis) -> list[_Shade]:
    def area(label: str, colour: str, opacity: float) -> Trace:
        return Trace(label, np.empty(0), np.empty(0), Shape.AREA, colour, opacity=opacity)

    stretches = [(np.array(each), np.full(2, y_axis.low), np.full(2, y_axis.high)) for each in panel.edges]
    shades = [
        (area(panel.edge_label, MUTED, _EDGE_OPACITY), stretches),
        *(
            (
                area(band.label, _ESTIMATE, _BAND_OPACITY * panel.depth(band) ** 0.5),
                band.pieces(y_axis.low, y_axis.high),
            )
            for band in panel.ribbons
        ),
    ]
    return [shade for shade in shades if shade[1]]


def _areas(shades: list[_Shade], axis: SharedAxis) -> Iterator[Trace]:
    """Stacked areas add up with their signs, so an unseen one leads from each shade's top to the next one's foot."""
    top = np.zeros(len(axis.grid))
    for look, pieces in shades:
        low = _sampled([(x, below) for x, below, _ in pieces], axis)
        width = np.nan_to_num(_sampled([(x, above) for x, _, above in pieces], axis) - low)
        if (known := np.isfinite(low)).any():
            low = np.interp(axis.grid, axis.grid[known], low[known])
            yield replace(
                look, label=f"Up to the foot of: {look.label}", x=axis.grid, y=low - top, opacity=0, listed=False
            )
            yield replace(look, x=axis.grid, y=width)
            top = low + width


def _on_grid(line: Trace, axis: SharedAxis) -> Trace:
    values = _sampled([(line.x[run], line.y[run]) for run in unbroken(line.y)], axis)
    shape = line.shape if len(line.x) == len(axis.grid) else Shape.LINE  # a dot must stand for a value that was given
    return replace(line, x=axis.grid, y=values, shape=shape)


def _sampled(pieces: list[tuple[Array, Array]], axis: SharedAxis) -> Array:
    values = np.full(len(axis.grid), np.nan)
    for x, y in pieces:
        at = axis.position(x)
        inside = slice(np.searchsorted(axis.grid, at[0].round()), np.searchsorted(axis.grid, at[-1].round(), "right"))
        values[inside] = np.interp(axis.grid[inside], at, y)
    return values


def _listed_once(panel: Panel, traces: list[Trace]) -> list[Trace]:
    labels = [panel.title, *(trace.label for trace in traces)]
    return [replace(each, listed=each.listed and labels.index(each.label) == at) for at, each in enumerate(traces, 1)]
