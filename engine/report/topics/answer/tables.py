"""The estimates of each regime side by side, and the evidence that there is a relation."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.answer.estimates import RegimeEstimates, RelationEstimates
from engine.data.periods import period_unit
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent, regime_titles, shortened
from engine.report.topics.answer.gap_scale import GapScale, gap_scales
from engine.support.wording import listed

Cells = Sequence[Value]  # an estimate, and the two ends of its interval
_EMPTY = (None, None, None)


def estimates_table(results: Results, brief: bool = False) -> ReportTable | None:
    """A brief table leaves out the series' own shocks and, with several relations, α."""
    if not (results.answer and (regimes := results.answer.regimes)):
        return None
    labels, several = shortened(results.sample.labels, 30), len(results.relation.pivots) > 1
    rows: list[list[Value]] = []
    for scale in gap_scales(results):
        if several:
            rows.append([f"Relation for {labels[results.relation.pivots[scale.relation]]}", *_EMPTY * len(regimes)])
        rows += _relation_rows(results, regimes, scale, with_alpha=not (brief and several))
    for i, label in enumerate(() if brief else labels):
        rows.append(
            _row(f"Shocks to {label} (s.d.)", (each.shocks.at(i) if each.shocks else _EMPTY for each in regimes))
        )
    pivots = listed([labels[i] for i in results.relation.pivots])
    titles = [title for name in regime_titles(results.sample) for title in (name, "low", "high")]
    return ReportTable(
        "Before and after" if len(regimes) == 2 else "Estimates in each regime",
        [Column(""), *(Column(title, Kind.ROUNDED, minor=bool(at % 3)) for at, title in enumerate(titles))],
        rows,
        f"The relation is solved for {pivots}. Low and high are {percent(results.chosen.band_coverage)} intervals. The "
        "gap is measured from the baseline's relation. α is a series' response, per period, to a gap. A half-life of "
        "∞ means that a gap may never close.",
    )


def cointegration_table(results: Results) -> ReportTable | None:
    if not results.answer:
        return None
    found = results.answer.cointegration
    rows = {
        "Before the intervention": found.before,
        "After it": found.after,
        "Both sides, each with its own level": found.together,
        "Any of these": found.anywhere,
    }
    lone = (
        ""
        if found.stationary_series is None
        else f" Here {results.sample.names[found.stationary_series]} accounts for it by being stationary alone."
    )
    return ReportTable(
        "Is there a long-run relation?",
        [Column("Evidence"), Column("p", Kind.P_VALUE)],
        [[title, p_value] for title, p_value in rows.items() if np.isfinite(p_value)],
        "A small p-value shows that some combination is stationary. Johansen's largest eigenvalue, with rows weighted "
        "by their volatility, "
        f"against wild draws of unrelated series.{lone}",
    )


def _row(title: str, cells: Iterator[Cells]) -> list[Value]:
    return [title, *(cell for each in cells for cell in each)]


def _relation_rows(
    results: Results, regimes: Sequence[RegimeEstimates], scale: GapScale, with_alpha: bool
) -> Iterator[list[Value]]:
    assert results.answer
    j, labels, change = scale.relation, shortened(results.sample.labels, 30), results.answer.change
    absent = {"onset": 0, "breakdown": 1}.get(change.kind) if change else None

    def row(title: str, cells_of: Callable[[RelationEstimates], Cells], missing: bool = False) -> list[Value]:
        def cells(number: int, relation: RelationEstimates | None) -> Cells:
            if relation and number != absent:
                return cells_of(relation)
            return ("no relation" if relation else "not estimated", None, None) if missing else _EMPTY

        return _row(title, (cells(number, regime.relation) for number, regime in enumerate(regimes)))

    def negated(estimate: float, low: float, high: float) -> Cells:
        return (0.0 - estimate, None, None) if low == high else (-estimate, -high, -low)

    first = regimes[0].relation
    assert first
    for i, label in enumerate(labels):
        if i not in results.relation.pivots and (first.beta.estimate[i, j] or not results.chosen.relation):
            yield row(f"Coefficient on {label}", lambda each, i=i: negated(*each.beta.at(i, j)))  # type: ignore[misc]
    yield row("Constant", lambda each: negated(*each.constant.at(j)))
    if first.trend:
        yield row("Trend, per period", lambda each: negated(*each.trend.at(j)) if each.trend else _EMPTY)
    for i, label in enumerate(labels if with_alpha else ()):
        yield row(f"α: {label}", lambda each, i=i: each.alpha.at(i, j))  # type: ignore[misc]
    names = shortened(results.sample.names, 14)
    yield row("Who adjusts", lambda each: (_adjusters(names, each, j), None, None), missing=True)
    yield row(f"Half-life ({period_unit(results.sample.frequency)}s)", lambda each: each.half_life.at(j))
    if absent != 0:
        unit = " (%)" if scale.in_percent else ""
        shifts = (scale.shown(np.array(regime.gap.at(j))).tolist() for regime in regimes[1:])
        yield _row(f"Mean gap{unit}", iter([(0.0, None, None), *shifts]))
        factor = 100 if scale.in_percent else 1
        sizes = (each.gap_shocks.times(factor).at(j) if each.gap_shocks else _EMPTY for each in regimes)
        yield _row(f"Shocks to the gap (s.d.{', %' * scale.in_percent})", sizes)


def _adjusters(names: Sequence[str], relation: RelationEstimates, j: int) -> str:
    """The series whose response to a gap is clear of 0 and closes it."""
    closes = relation.alpha.excludes(0)[:, j] & (relation.alpha.estimate[:, j] * relation.beta.estimate[:, j] < 0)
    adjusting = [name for name, does in zip(names, closes, strict=True) if does]
    if len(adjusting) == len(names):
        return "both" if len(names) == 2 else "all"
    return listed(adjusting, most=2) or "unclear"


def regime_json(regime: RegimeEstimates | None) -> dict[str, Any]:
    relation = regime.relation if regime else None
    intervals = {name: getattr(relation, name, None) for name in ("beta", "constant", "alpha", "half_life")}
    intervals |= {name: getattr(regime, name, None) for name in ("gap_shocks", "shocks")}
    ends = {"": "estimate", "_low": "low", "_high": "high"}
    return {name + suffix: getattr(each, end, None) for name, each in intervals.items() for suffix, end in ends.items()}
