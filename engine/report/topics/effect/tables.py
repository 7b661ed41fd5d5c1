"""The effect's numbers: its summary, its placebos and its path."""

import numpy as np

from engine.analysis.results import Results
from engine.answer.interval import Estimate
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.topics.effect.sentences import placebo_sentence
from engine.report.topics.effect.view import EffectView

_ENDS = (Column("low", Kind.ROUNDED, minor=True), Column("high", Kind.ROUNDED, minor=True))


def effect_table(results: Results) -> ReportTable:
    view = EffectView(results)
    effect, sample, scale = view.effect, view.sample, view.scale
    rows: list[list[Value]] = [
        [f"Mean ({scale.title})", *_cells(view, effect.mean), effect.p_value],
        [f"Total ({view.own_scale.title})", *effect.total, None],
    ]
    peak = "At the peak" if effect.mean.is_clear else "At the clear peak"
    for title, row in ((peak, effect.timeline.peak_row), ("At the end", effect.stop - 1)):
        if row is not None and effect.rows > 1:
            rows.append(
                [
                    f"{title}, {sample.period(row)} ({scale.title})",
                    *_cells(view, effect.path.at(row - sample.split)),
                    None,
                ]
            )
    return ReportTable(
        f"The effect on {view.name}",
        [Column(""), Column("Estimate", Kind.ROUNDED), *_ENDS, Column("p", Kind.P_VALUE)],
        rows,
        f"Actual less predicted, over {sample.span(sample.split, effect.stop)}. Low and high are {view.coverage} "
        f"intervals. Course: {effect.timeline.course}.",
    )


def placebo_table(results: Results) -> ReportTable | None:
    view = EffectView(results)
    rows: list[list[Value]] = [
        [view.sample.dates[each.row], each.rows, *_cells(view, each.mean), "yes" if each.mean.is_clear else "no"]
        for each in view.effect.placebos
    ]
    columns = [Column("Pretended date", Kind.DATE), Column("Rows after", Kind.WHOLE)]
    columns += [Column(f"Mean ({view.scale.title})", Kind.ROUNDED), *_ENDS, Column("Clear of 0")]
    note = f"{placebo_sentence(view)} Each uses only the rows up to its own date."
    return (
        ReportTable("The same method at pretended dates", columns, rows, note, view.sample.frequency) if rows else None
    )


def effect_path_table(results: Results) -> ReportTable:
    view = EffectView(results)
    sample, effect, without = view.sample, view.effect, view.without
    actual = sample.values[sample.split :, effect.series]
    beyond = len(actual) - len(effect.running_total.estimate)
    groups = {
        "Predicted": [view.in_own_units(each) for each in (without.estimate, without.low, without.high)],
        f"Difference ({view.scale.title})": [view.scale.shown(each) for each in vars(effect.path).values()],
        "Running total": [
            np.pad(each, (0, beyond), constant_values=np.nan) for each in vars(effect.running_total).values()
        ],
    }
    columns = [Column("Date", Kind.DATE), Column("Actual", Kind.NUMBER)]
    for title in groups:
        columns += [Column(title, Kind.NUMBER), *(Column(end, Kind.NUMBER, minor=True) for end in ("low", "high"))]
    values = np.column_stack([view.in_own_units(actual), *(each for group in groups.values() for each in group)])
    return ReportTable(
        f"{view.name} and its predicted path",
        columns,
        [[date, *row] for date, row in zip(sample.dates[sample.split :], values.tolist(), strict=True)],
        f"In the file's own units. Low and high are {view.coverage} intervals, each for its own date.",
        sample.frequency,
    )


def _cells(view: EffectView, effect: Estimate) -> list[float]:
    return view.scale.shown(np.array(effect)).tolist()
