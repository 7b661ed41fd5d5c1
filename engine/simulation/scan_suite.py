"""How often a scan finds a break that is there, or one that is not, and how well it dates it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.scanning import scan
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent
from engine.settings import Settings
from engine.simulation.cell import Cell, Suite, Trial, mean_of, numbered_table
from engine.simulation.designs import DESIGNS, CoefficientPath, Design, draw_design
from engine.support.errors import InputError
from engine.support.monitor import Monitor

_NEAR = 0.05  # of the sample
_MEASURES = {
    "rejects": "Finds a break",
    "refused": "Refused",
    "dated": "Dated",
    "exactly": "Dated, and no other",
    "covered": "Interval covers",
    "right kind": "Right kind",
    "drift": "Called a drift",
}


class _Stairs(CoefficientPath):
    """Up by `after` at once, and by as much again in mid-period."""

    def __call__(self, u: np.ndarray) -> np.ndarray:
        return (self.after or 0) * ((u > 0) * 1.0 + (u > 0.5))


class _Zigzag(CoefficientPath):
    """Up by `after` at once, back after a third of the period, and up again after two thirds."""

    def __call__(self, u: np.ndarray) -> np.ndarray:
        return (self.after or 0) * (np.ceil(3 * u) % 2)


@dataclass(frozen=True)
class _Case:
    design: Design
    rows: tuple[int, ...] = ()  # the last of each old regime


def _case(design: Design) -> _Case:
    before, after = design.rows
    return _Case(design, (before - 1 + round(design.level.start * after),) if design.kinds else ())


_THIRDS = Design("", ("level",), rows=(84, 166))
_CASES = {
    # A change in the last 8 rows lies outside the dates that are searched.
    **{f"scan-{name}": _case(design) for name, design in DESIGNS.items() if name != "level-8"},
    "scan-two-up": _Case(replace(_THIRDS, title="Level up 8, and up 8 again", level=_Stairs(0, 8)), (83, 166)),
    "scan-up-down": _Case(
        replace(_THIRDS, title="Level up 8, and back", level=CoefficientPath(0, 8, stop=0.5)), (83, 166)
    ),
    "scan-three": _Case(
        Design("Level up 8, back and up", ("level",), rows=(64, 186), level=_Zigzag(0, 8)), (63, 125, 187)
    ),
}


def _trial(cell: Cell, index: int, monitor: Monitor) -> Trial:
    case = _CASES[cell.design]
    values = draw_design(case.design, cell.design, cell.seed, index)[0]
    settings = Settings(date="", draws=cell.draws, seed=cell.seed_of(index), level=cell.significance)
    try:
        found = scan(numbered_table(values), settings, monitor.relayed())
    except InputError:
        return {"refused": 1.0, "rejects": 0.0}
    trial = {"refused": 0.0, "rejects": float(found.test.rejects)}
    if not case.rows:
        return trial
    if not found.breaks:
        return trial | {"dated": 0.0, "exactly": 0.0}
    nearest = {row: found.breaks[int(np.argmin([abs(each.row - row) for each in found.breaks]))] for row in case.rows}
    dated = all(abs(each.row - row) <= _NEAR * len(values) for row, each in nearest.items())
    return trial | {
        "dated": float(dated),
        "exactly": float(dated and len(found.breaks) == len(case.rows)),
        "covered": float(np.mean([each.earliest <= row <= each.latest for row, each in nearest.items()])),
        "right kind": float(np.mean([each.change.kind in case.design.kinds for each in nearest.values()])),
        "drift": float(any(each.change.pace == "gradual" for each in found.breaks)),
    }


def _tables(cells: Mapping[Cell, Sequence[Trial]]) -> dict[str, ReportTable]:
    cell = next(iter(cells))
    rows: list[list[Value]] = [
        [_CASES[each.design].design.title, len(trials), *(mean_of(trials, name) for name in _MEASURES)]
        for each, trials in cells.items()
    ]
    columns = [Column("Design"), Column("Samples", Kind.WHOLE), *(Column(t, Kind.FIXED) for t in _MEASURES.values())]
    note = (
        f"{percent(cell.significance)} level, {cell.draws:,} draws, seed {cell.seed}, with lag order and rank "
        f"automatic. Dated: every true break is found within {percent(_NEAR)} of the sample. The last three columns "
        "are among the samples in which a break is found; the intervals are at 90%."
    )
    return {"Scan": ReportTable("The search for a date", columns, rows, note)}


SCAN_SUITE = Suite(
    "The search for a date",
    {name: case.design.title for name, case in _CASES.items()},
    _trial,
    lambda cell: (0.02 + 2e-4 * cell.draws) * (1 + 2 * len(_CASES[cell.design].rows)),
    _tables,
)
