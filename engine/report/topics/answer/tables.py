"""The estimates of each regime side by side, and the evidence that there is a relation."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.answer.estimates import RegimeEstimates, RelationEstimates
from engine.answer.facts import undetermined_weights
from engine.answer.interval import Estimate
from engine.data.periods import period_unit
from engine.data.sample import Sample
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent, regime_titles, rounded, shortened
from engine.report.topics.answer.gap_scale import GapScale, gap_scales
from engine.support.wording import listed

Cells = Sequence[Value]  # an estimate, and the two ends of its interval
_EMPTY = (None, None, None)


def estimates_table(results: Results, brief: bool = False) -> ReportTable | None:
    """A brief table leaves out the constant, α, the gap and the shocks."""
    if not (results.answer and (regimes := results.answer.regimes)):
        return None
    labels, several = shortened(results.sample.labels, 30), len(results.relation.pivots) > 1
    rows: list[list[Value]] = []
    for scale in gap_scales(results):
        if several:
            rows.append([f"Relation for {labels[results.relation.pivots[scale.relation]]}", *_EMPTY * len(regimes)])
        rows += _relation_rows(results, scale.relation, brief)
        rows += () if brief else _gap_rows(results, regimes, scale)
    for i, label in enumerate(() if brief else labels):
        rows.append(
            _row(f"Shocks to {label} (s.d.)", (each.shocks.at(i) if each.shocks else _EMPTY for each in regimes))
        )
    title = "Before and after" if len(regimes) == 2 else "Estimates in each regime"
    return ReportTable(title, regime_columns(results.sample), rows, " ".join(_notes(results, rows, brief)))


def regime_columns(sample: Sample) -> list[Column]:
    titles = [title for name in regime_titles(sample) for title in (name, "low", "high")]
    return [Column(""), *(Column(title, Kind.ROUNDED, minor=bool(at % 3)) for at, title in enumerate(titles))]


def _notes(results: Results, rows: list[list[Value]], brief: bool) -> Iterator[str]:
    labels, cells = shortened(results.sample.labels, 30), [cell for row in rows for cell in row]
    yield f"Low and high are {percent(results.chosen.band_coverage)} intervals."
    yield f"The relation is solved for {listed([labels[i] for i in results.relation.pivots])}."
    if np.inf in cells:
        yield "A half-life of ∞ means that gaps may not close at all."
    if brief:
        return
    yield "α is a series' response, per period, to a gap. An end is left out where the interval stops at the estimate."
    weights = "known" if results.chosen.relation else "estimated"
    yield f"The gap is the distance from the baseline's relation, with its {weights} weights."
    if results.effect:
        yield "Its mean presumes that one relation. The effect weighs rival models too, so quote the effect."


def cointegration_table(results: Results) -> ReportTable | None:
    if not results.answer:
        return None
    found = results.answer.cointegration
    rows = {
        "Before the intervention": found.before,
        "After it": found.after,
        "Both sides, each with its own level": found.together,
        "The known relation over both sides, by DF-GLS": found.known_spread,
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


def relation_row(
    results: Results, title: str, cells_of: Callable[[RelationEstimates], Cells], missing: bool = False
) -> list[Value]:
    """With `missing`, a regime without a relation says why."""
    assert results.answer
    change = results.answer.change
    absent = {"onset": 0, "breakdown": 1}.get(change.kind) if change else None

    def cells(number: int, relation: RelationEstimates | None) -> Cells:
        if relation and number != absent:
            return cells_of(relation)
        return ("none shown" if relation else "not estimated", None, None) if missing else _EMPTY

    return _row(title, (cells(number, regime.relation) for number, regime in enumerate(results.answer.regimes)))


def half_life_cells(j: int, relation: RelationEstimates) -> Cells:
    return _open_ended(relation.half_life.at(j))


def _open_ended(found: Estimate) -> Cells:
    """An interval that corrects for bias may have been stretched to reach its estimate. That end says nothing."""
    return found.estimate, *(None if rounded(end) == rounded(found.estimate) else end for end in found[1:])


def _relation_rows(results: Results, j: int, brief: bool) -> Iterator[list[Value]]:
    first = results.answer.regimes[0].relation if results.answer else None
    assert first
    sample, pivots, row = results.sample, results.relation.pivots, partial(relation_row, results)
    labels, names = shortened(sample.labels, 30), shortened(sample.names, 14)

    def negated(found: Estimate, relation: RelationEstimates, series: int | slice = slice(None)) -> Cells:
        if undetermined_weights(relation, sample.values, pivots)[series, j].any():
            return "undetermined", None, None
        return (0.0 - found[0], None, None) if found.low == found.high else (-found[0], -found.high, -found.low)

    for i, label in enumerate(labels):
        if i not in pivots and (first.beta.estimate[i, j] or not results.chosen.relation):
            yield row(f"Coefficient on {label}", lambda each, i=i: negated(each.beta.at(i, j), each, i))  # type: ignore[misc]
    if not brief:
        yield row("Constant", lambda each: negated(each.constant.at(j), each))
        if first.trend:
            yield row("Trend, per period", lambda each: negated(each.trend.at(j), each) if each.trend else _EMPTY)
        for i, label in enumerate(labels):
            yield row(f"α: {label}", lambda each, i=i: _open_ended(each.alpha.at(i, j)))  # type: ignore[misc]
    yield row("Who adjusts", lambda each: (_adjusters(names, each, j), None, None), missing=True)
    yield row(f"Half-life ({period_unit(sample.frequency)}s)", partial(half_life_cells, j))


def _gap_rows(results: Results, regimes: Sequence[RegimeEstimates], scale: GapScale) -> Iterator[list[Value]]:
    first = regimes[0].relation
    assert results.answer and first
    j, change = scale.relation, results.answer.change
    if change and change.kind == "onset":
        return
    if undetermined_weights(first, results.sample.values, results.relation.pivots)[:, j].any():
        return
    shifts = (scale.shown(np.array(regime.gap.at(j))).tolist() for regime in regimes[1:])
    yield _row(f"Mean gap{' (%)' * scale.in_percent}", iter([(0.0, None, None), *shifts]))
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
