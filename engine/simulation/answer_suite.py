"""How often the answer is right: its finding, its kind of change, and its intervals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.analysis.run import prepare, with_answer
from engine.analysis.run_time import stage_progress
from engine.answer.finding import Answer, Finding
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent
from engine.settings import Settings
from engine.simulation.cell import Cell, Suite, Trial, mean_of, numbered_table
from engine.simulation.designs import DESIGNS, Design, Truth, draw_design
from engine.support.errors import InputError
from engine.support.monitor import Monitor

_FINDINGS = {**{finding.value: finding.capitalize() for finding in Finding}, "refused": "Refused"}
_KINDS = {
    "right kind": "Right kind",
    "called weights": "Called weights",
    "unclear": "Unclear",
    "right pace": "Right pace",
}
_COVERAGE = {
    "gap": "Gap",
    "weight 0": "β before",
    "weight 1": "β after",
    "half-life 0": "Half-life before",
    "half-life 1": "Half-life after",
}


def _trial(cell: Cell, index: int, monitor: Monitor) -> Trial:
    design = DESIGNS[cell.design]
    values, truth = draw_design(design, cell.design, cell.seed, index)
    settings = Settings(date=str(design.rows[0]), draws=cell.draws, seed=cell.seed_of(index), level=cell.significance)
    try:
        results, specification = prepare(numbered_table(values), settings, monitor)
    except InputError:
        return {name: float(name == "refused") for name in _FINDINGS}
    specification = replace(specification, bootstrap=replace(specification.bootstrap, threads=1))
    answer = with_answer(results, specification, stage_progress(results, monitor)).answer
    assert answer
    trial = {name: float(name == answer.finding) for name in _FINDINGS}
    if change := answer.change:
        trial |= {"called weights": float(change.kind == "weights"), "unclear": float(change.kind == "unclear")}
        if design.kinds:
            pace = "gradual" if design.level.drifts or design.weight_shift.drifts else "abrupt"
            trial |= {"right kind": float(change.kind in design.kinds), "right pace": float(change.pace == pace)}
    # With another rank the relations are other ones, and have no true value.
    return trial | (
        _covered(answer, design, truth) if answer.regimes and results.chosen.rank == design.relations else {}
    )


def _covered(answer: Answer, design: Design, truth: Truth) -> Trial:
    intervals = {"gap": (truth.gap, answer.regimes[1].gap.at(0))}
    for side, regime in enumerate(answer.regimes):
        if relation := regime.relation:
            intervals[f"weight {side}"] = truth.weights[side], relation.beta.at(design.relations, 0)
            intervals[f"half-life {side}"] = truth.half_lives[side], relation.half_life.at(0)
    return {
        name: float(low <= true <= high) for name, (true, (_, low, high)) in intervals.items() if not math.isnan(true)
    }


def _tables(cells: Mapping[Cell, Sequence[Trial]]) -> dict[str, ReportTable]:
    def table(title: str, measures: Mapping[str, str], note: str) -> ReportTable:
        rows: list[list[Value]] = [
            [DESIGNS[cell.design].title, len(trials), *(mean_of(trials, name) for name in measures)]
            for cell, trials in cells.items()
        ]
        columns = [
            Column("Design"),
            Column("Samples", Kind.WHOLE),
            *(Column(each, Kind.FIXED) for each in measures.values()),
        ]
        return ReportTable(title, columns, rows, note)

    cell = next(iter(cells))
    return {
        "Findings": table(
            "The answer's findings",
            _FINDINGS | _KINDS,
            f"{percent(cell.significance)} level, {cell.draws:,} draws, seed {cell.seed}, with lag order, rank and "
            "bandwidth automatic. The last four columns are shares of the samples found changed.",
        ),
        "Intervals": table(
            "Coverage of the answer's 90% intervals",
            _COVERAGE,
            "Among the samples that show a relation of the true rank. An empty cell has no single true value.",
        ),
    }


ANSWER_SUITE = Suite(
    "The answer",
    {name: design.title for name, design in DESIGNS.items()},
    _trial,
    lambda cell: 0.2 + 2e-4 * cell.draws,
    _tables,
)
