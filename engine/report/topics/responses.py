"""Responses to shocks: before, after and at a date along the path."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.data.periods import period_unit
from engine.model.stacks import Array
from engine.paths.responses import RESPONSE_DRAWS, RegimeResponses
from engine.report.elements.blocks import Column, Figure, Kind, Line, Panel, ReportTable, Ribbon, Role, Value
from engine.report.elements.formats import percent, shortened
from engine.report.elements.lines import flat_line
from engine.report.elements.sections import Parts, Section, Topic
from engine.report.topics.paths.view import PathView

_SERIES_WITH_ALL_CHARTS = 4  # the charts grow with the square of the number of series
_VARIANCE_STEPS = (1, 4, 12, 24, 60, 250)


class ResponseViews:
    """Shocks and outcomes are numbered as in `Dynamics.responses`."""

    def __init__(self, results: Results) -> None:
        assert results.responses
        self.results, self.responses = results, results.responses
        self.series, rank = results.relation.alpha.shape
        self.horizons = np.arange(self.responses.horizon + 1.0)
        self.unit = f"{period_unit(results.sample.frequency).capitalize()}s"
        gaps = ["the gap"] if rank == 1 else [f"gap {j + 1}" for j in range(rank)]
        self.names = [*shortened(results.sample.labels, 40), *gaps]
        self.outcomes = [*range(self.series, len(self.names)), *range(self.series)]  # the gaps first
        sides = {"before": self.responses.before, "after": self.responses.after}
        self.regimes: dict[str, RegimeResponses] = {side: regime for side, regime in sides.items() if regime}

    def shocks(self, cholesky: bool = False) -> dict[int, str]:
        """Their names by number. The first is the default."""
        if cholesky:
            return {len(self.names) + j: name for j, name in enumerate(self.names[: self.series])}
        return {shock: self.names[shock] for shock in self.outcomes}

    def date_of(self, point: int) -> str:
        assert self.results.recommended
        return self.results.sample.period(round(self.results.recommended.paths.rows[point]))

    def figure(self, shock: int | None = None, point: int | None = None) -> Figure:
        """With a grid point, the recommended path's model there is drawn over the later period's."""
        shock = self.series if shock is None else shock
        cholesky, path = shock >= len(self.names), PathView(self.results).recommended
        own = {side: each.model.responses(self.horizons)[..., shock] for side, each in self.regimes.items()}
        dated = path.dynamics(point).responses(self.horizons)[..., shock] if path and point is not None else None
        band_name = f"{percent(self.results.chosen.band_coverage)} pointwise band"
        panels = []
        for i in self.outcomes:
            lines = {side: [Line("Response", self.horizons, values[:, i])] for side, values in own.items()}
            ribbons = {
                side: [Ribbon(band_name, self.responses.band_horizons, *each.bands[:, :, i, shock])]
                for side, each in self.regimes.items()
                if each.bands is not None
            }
            scale = _common_range([each[0].y for each in lines.values()], [each[0] for each in ribbons.values()])
            if dated is not None and point is not None and "after" in lines:
                lines["after"].append(Line(f"Path at {self.date_of(point)}", self.horizons, dated[:, i], Role.OTHER))
                scale = _common_range([np.array(scale), dated[:, i]], [])
            zero, name = flat_line("Zero", self.horizons, 0.0), self._capitalised(i)
            panels += [
                Panel(f"{name}, {side}", [*each, zero], ribbons.get(side, ()), y_range=scale)
                for side, each in lines.items()
            ]
        kind = (
            "Cholesky shocks: on impact, each series moves only itself and those after it, so their order matters."
            if cholesky
            else "Generalised responses: the other series move on impact as they usually do, so no order is assumed."
        )
        caption = (
            f"{self.unit} after a shock of one standard deviation. Each side has its own model, gap and size of "
            f"shocks. {kind}"
        )
        if "after" not in self.regimes:
            caption += " The later period is too short for a model of its own."
        if path and point is not None and PathView(self.results).doubtful[point]:
            caption += " The path is greyed out at that date, so its line deserves little trust."
        title = f"Responses to a shock to {self.shocks(cholesky)[shock]}"
        return Figure(title, panels, caption, x_label=f"{self.unit} after the shock", columns=len(self.regimes))

    def variance_table(self) -> ReportTable:
        steps = [step for step in _VARIANCE_STEPS if step <= self.responses.horizon]
        shares = {side: each.model.variance_shares(steps[-1]) for side, each in self.regimes.items()}
        rows: list[list[Value]] = [
            [self._capitalised(i), side, step, *values[step - 1, i].tolist()]
            for i in self.outcomes
            for side, values in shares.items()
            for step in steps
        ]
        columns = [Column("Forecast of"), Column("Period"), Column(f"{self.unit} ahead", Kind.WHOLE)]
        return ReportTable(
            "Variance decomposition",
            [*columns, *(Column(f"Shocks to {name}", Kind.FIXED) for name in self.names[: self.series])],
            rows,
            "The share of the forecast error's variance due to each Cholesky shock, in the order of the series.",
        )

    def table(self) -> ReportTable:
        """Every response, at the horizons that have bands."""
        horizons, banded = self.responses.band_horizons, self.responses.before.bands is not None
        rows: list[list[Value]] = []
        for side, regime in self.regimes.items():
            ends = np.stack([regime.model.responses(horizons), *(() if regime.bands is None else regime.bands)], -1)
            for kind, cholesky in (("generalised", False), ("Cholesky", True)):
                for shock, name in self.shocks(cholesky).items():
                    numbers = ends[:, self.outcomes, shock].reshape(len(horizons), -1).tolist()
                    rows += [[side, kind, name, int(h), *row] for h, row in zip(horizons, numbers, strict=True)]
        suffixes = ("", ", low", ", high") if banded else ("",)
        return ReportTable(
            "Responses to shocks",
            [
                *(Column(title) for title in ("Period", "Kind", "Shock to")),
                Column(f"{self.unit} after", Kind.WHOLE),
                *(Column(self._capitalised(i) + end, Kind.NUMBER) for i in self.outcomes for end in suffixes),
            ],
            rows,
            "Shocks are of one standard deviation."
            + (f" Low and high are pointwise {percent(self.results.chosen.band_coverage)} bands." if banded else ""),
        )

    def _capitalised(self, outcome: int) -> str:
        """The user's own names stay as they are."""
        return self.names[outcome] if outcome < self.series else self.names[outcome].capitalize()


def _common_range(lines: Sequence[Array], ribbons: Sequence[Ribbon]) -> tuple[float, float]:
    """One scale for both sides. Explosive draws can make a band flare, so it may widen the scale only so far."""
    values = np.concatenate([[0.0], *lines])
    low, high = float(values[np.isfinite(values)].min()), float(values[np.isfinite(values)].max())
    sides = np.concatenate([[low, high], *(side for each in ribbons for side in (each.low, each.high))])
    room = 1.5 * (high - low)
    return max(float(np.nanmin(sides)), low - room), min(float(np.nanmax(sides)), high + room)


def _numbers(results: Results) -> dict[str, Any]:
    responses = results.responses
    if not responses:
        return {"before": None, "after": None}
    horizons, sides = np.arange(responses.horizon + 1.0), {"before": responses.before, "after": responses.after}
    return {side: regime.model.moving_average(horizons) if regime else None for side, regime in sides.items()}


def _methods(results: Results) -> Iterator[str]:
    if responses := results.responses:
        bands = f", with percentile bands from {RESPONSE_DRAWS} block-bootstrap draws that allow for bias in the speed"
        yield (
            "Responses to shocks are generalised (Pesaran and Shin, 1998), from a constant model of each side"
            f"{'' if responses.before.bands is None else bands}."
        )


def _charts(views: ResponseViews) -> Parts:
    return map(views.figure, list(views.shocks())[: None if views.series <= _SERIES_WITH_ALL_CHARTS else 1])


def _section(describe: Callable[[ResponseViews], Parts], sheet: str, heading: str = "") -> Section:
    def parts(results: Results) -> Parts:
        return describe(ResponseViews(results)) if results.responses else ()

    return Section(parts, heading, sheet, listing=not heading, extra=True)


RESPONSES_TOPIC = Topic(
    sections=(
        _section(_charts, "Response charts", "Responses to shocks"),
        _section(lambda views: [views.table()], "Responses"),
        _section(lambda views: [views.variance_table()], "Variance"),
    ),
    json=lambda results: {"responses": _numbers(results)},
    methods=_methods,
)
