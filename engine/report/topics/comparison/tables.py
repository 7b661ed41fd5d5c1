"""One row a pair, and all pairs as a heat map."""

from collections.abc import Sequence

import numpy as np

from engine.answer.interval import Estimate
from engine.comparison.results import Measured, Row
from engine.data.periods import period_unit
from engine.report.elements.blocks import Column, Kind, ReportTable, Shaded, Value
from engine.report.elements.formats import rounded, shortened
from engine.report.topics.comparison.sentences import brief_remark, counting_note, remark
from engine.report.topics.comparison.view import ComparisonView

_FULL_SHADE_AT = 0.95  # the quantile of the effects' sizes, so that one extreme pair does not bleach the rest


def effects_table(view: ComparisonView, rows: Sequence[Row] | None = None) -> ReportTable:
    """Narrow enough to stand beside the picture. `rows` are some of the view's."""
    columns = [_pair_column(view), *_interval(f"Effect ({view.unit})"), Column("q", Kind.P_VALUE)]
    columns += map(Column, ("Course", "Relation", "Gravest doubt"))

    def cells(row: Row) -> list[Value]:
        if not (found := row.measured):
            return [None] * 6
        return [*_shown(view, found), row.q_value, str(found.course), str(found.finding)]

    body = [[view.label(row), *cells(row), brief_remark(row)] for row in (view.rows if rows is None else rows)]
    return ReportTable("The effects", columns, body, counting_note(view))


def relations_table(view: ComparisonView) -> ReportTable:
    titles = "Pass-through", "Half-life"
    columns = [_pair_column(view), *[Column("Date")] * (len(view.dates) > 1)]
    columns += [Column("Rows"), Column("Relation"), Column("q", Kind.P_VALUE)]
    columns += [Column(f"{title} {side}", Kind.ROUNDED) for title in titles for side in ("before", "after")]
    body: list[list[Value]] = [
        [
            view.label(row),
            *[row.pair.date] * (len(view.dates) > 1),
            *(f"{found.before.rows}+{found.after.rows}", str(found.finding), row.change_q),
            *(each.estimate if each else None for each in _of_the_relation(found)),
        ]
        for row, found in view.analysed
    ]
    note = (
        "Rows are those before and after the date. Relation is the pair's own finding; q, of a change, allows for the "
        "number of pairs. Pass-through is the long-run coefficient on the other series. Half-lives are in "
        f"{period_unit(view.comparison.frequency)}s. A cell is empty without a relation, or if it is undetermined."
    )
    return ReportTable("The long-run relations", columns, body, note)


def full_table(view: ComparisonView) -> ReportTable:
    """Every number, under the series' full names."""
    life = f"Half-life ({period_unit(view.comparison.frequency)}s)"
    columns = [*map(Column, ("Series", "Against", "Date")), Column("Rows before", Kind.WHOLE)]
    columns += [Column("Rows after", Kind.WHOLE), *_interval(f"Effect ({view.unit})", Kind.NUMBER)]
    columns += [Column("p", Kind.P_VALUE), Column("q", Kind.P_VALUE), Column("Course"), Column("Relation")]
    columns += [Column("p of a change", Kind.P_VALUE), Column("q of a change", Kind.P_VALUE)]
    for title in ("Pass-through", life):
        columns += [*_interval(f"{title} before", Kind.NUMBER), *_interval(f"{title} after", Kind.NUMBER)]

    def cells(row: Row) -> list[Value]:
        if not (found := row.measured):
            return [None] * (len(columns) - 3)
        return [
            *(found.before.rows, found.after.rows, *_shown(view, found), found.p_value, row.q_value),
            *(str(found.course), str(found.finding), found.change_p, row.change_q),
            *(end for each in _of_the_relation(found) for end in each or (None,) * 3),
        ]

    body = [[row.pair.series, row.pair.against, row.pair.date, *cells(row), remark(row)] for row in view.rows]
    return ReportTable("Every pair", [*columns, Column("Gravest doubt, or why it was not analysed")], body)


def heat_map(view: ComparisonView) -> ReportTable | None:
    """A row for each series that is affected, and a column for each that it is measured against."""
    if not (view.all_pairs and view.analysed):
        return None
    effects = {(row.pair.series, row.pair.against): (row, _shown(view, found)[0]) for row, found in view.analysed}
    full = float(np.quantile([abs(effect) for _, effect in effects.values()], _FULL_SHADE_AT)) or 1.0

    def cell(series: str, against: str) -> Value:
        if (series, against) not in effects:
            return None
        row, effect = effects[series, against]
        return Shaded(effect, min(1.0, max(-1.0, effect / full)), view.comparison.moved(row))

    labels = dict(zip(view.series, shortened([view.names[name] for name in view.series], 24), strict=True))
    return ReportTable(
        f"Effect on each series against each other, in {view.unit}",
        [Column("Series"), *(Column(labels[name], Kind.ROUNDED) for name in view.series[1:])],
        [[labels[series], *(cell(series, other) for other in view.series[1:])] for series in view.series[:-1]],
        f"Blue: the row's series lies above its path predicted from the column's. Orange: below. The shade is full "
        f"from {rounded(full, 2)}. Bold: q is at most {view.level}. Each pair is analysed once, in the file's order.",
    )


def _pair_column(view: ComparisonView) -> Column:
    return Column("Pair" if view.all_pairs else "Series")


def _interval(title: str, kind: Kind = Kind.ROUNDED) -> list[Column]:
    return [Column(title, kind), Column("low", kind, minor=True), Column("high", kind, minor=True)]


def _shown(view: ComparisonView, found: Measured) -> list[float]:
    return list(view.scale_of(found).shown(np.array(found.effect)).tolist())


def _of_the_relation(found: Measured) -> list[Estimate | None]:
    return [found.before.pass_through, found.after.pass_through, found.before.half_life, found.after.half_life]
