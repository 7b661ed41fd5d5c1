"""How closely the paths follow a known truth, and how often the recommended path's bands hold it."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.run import prepare
from engine.inference.runner import serial_blas
from engine.model.stacks import Array
from engine.paths.recommended.bands import with_bands
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.settings import Settings
from engine.simulation.cell import Cell, Suite, Trial, mean_of, measured, numbered_table
from engine.support.errors import InputError
from engine.support.monitor import Monitor

_ALPHA, _WEIGHT, _SHORT_RUN = np.array([-0.12, 0.08]), -0.8, 0.2
_OMEGA = np.array([[0.08, 0.05], [0.05, 0.08]])
_MIDDLE = 0.15, 0.85  # the times at which the error is measured


@dataclass(frozen=True)
class PathDesign:
    """ΔX = m + α(u) β(u)′X₋₁ + 0.2 (ΔX₋₁ − m) + ε, with the paper's α and Ω, and β = (1, C)."""

    title: str
    drift: float = 0.0  # of C over the later period
    course: str = "cosine"  # or "line", "hump" or "step"
    start: float = 0.0  # of the second series
    growth: float = 0.0  # its m
    rows: int = 500  # on each side
    fade: float = 0.0  # the share of α that is gone by the end

    def share(self, u: Array) -> Array:
        courses = {"cosine": (1 - np.cos(np.pi * u)) / 2, "line": u, "hump": 4 * u * (1 - u), "step": 1.0 * (u > 0.5)}
        return courses[self.course]

    def weight(self, u: Array) -> Array:
        return _WEIGHT + self.drift * self.share(u)

    def alpha(self, u: Array) -> Array:
        return np.outer(1 - self.fade * self.share(u), _ALPHA)


_SERIES = {
    "zero": PathDesign("start at 0"),
    "far": PathDesign("start near 100", start=100),
    "trend": PathDesign("trend by 0.2 a row", growth=0.2),
}
PATH_DESIGNS = {
    **{
        f"path-drift-{key}": replace(each, title=f"C drifts; {each.title}", drift=-0.4) for key, each in _SERIES.items()
    },
    **{f"path-none-{key}": replace(each, title=f"No change; {each.title}") for key, each in _SERIES.items()},
    "path-hump": PathDesign("C drifts and returns; start near 100", -0.4, "hump", start=100),
    "path-step": PathDesign("C jumps in mid-period", -0.4, "step"),
    "path-short": PathDesign("C drifts in a line; 100 rows a side", -0.4, "line", start=20, rows=100),
    "path-fade": PathDesign("α fades to 0", fade=1.0),
}


def draw_path_design(name: str, seed: int, index: int) -> Array:
    """Returns sample number `index` of a design, (rows, 2)."""
    design, rng = PATH_DESIGNS[name], np.random.default_rng([seed, zlib.crc32(name.encode()), index])
    u = np.maximum(np.arange(1 - design.rows, design.rows + 1), 0) / design.rows
    along = np.array([-_WEIGHT, 1.0])
    shocks = rng.standard_normal((len(u), 2)) @ np.linalg.cholesky(_OMEGA).T + (1 - _SHORT_RUN) * design.growth * along
    values, level, change = np.empty((len(u), 2)), design.start * along, design.growth * along
    for t, (alpha, weight) in enumerate(zip(design.alpha(u), design.weight(u), strict=True)):
        change = alpha * (level[0] + weight * level[1]) + _SHORT_RUN * change + shocks[t]
        values[t] = level = level + change
    return values


@serial_blas
def _trial(cell: Cell, index: int, monitor: Monitor) -> Trial:
    design, table = PATH_DESIGNS[cell.design], numbered_table(draw_path_design(cell.design, cell.seed, index))
    settings = Settings(date=str(design.rows), seed=cell.seed_of(index))
    try:
        results, specification = prepare(table, settings, monitor)
    except InputError:
        return {"missing": 1.0}
    if not (results.recommended and results.paths):
        return {"missing": 1.0}
    path = with_bands(results.recommended, specification.problem, settings.band_coverage, settings.seed, monitor)
    u = path.paths.points
    middle, weight = (u >= _MIDDLE[0]) & (u <= _MIDDLE[1]), design.weight(u)
    trial = {"missing": 0.0, "constant": float(path.movements[0].probability < 0.5)}
    trial["weak"] = float(path.paths.doubtful.mean())
    for name, paths in (("error", path.paths), ("paper's error", results.paths)):
        trial[name] = float(np.abs(paths.beta[:, 1, 0] - weight)[middle].mean())
    assert path.pointwise and path.simultaneous
    for name, row, truth in (("beta", 1, weight), ("alpha", 0, design.alpha(u)[:, 0])):
        (low, high), (lowest, highest) = (
            getattr(each, name)[:, :, row, 0] for each in (path.pointwise, path.simultaneous)
        )
        trial[f"{name} pointwise"] = float(((low <= truth) & (truth <= high)).mean())
        trial[f"{name} simultaneous"] = float(((lowest <= truth) & (truth <= highest)).all())
        trial[f"{name} width"] = float(np.median(high - low))
    return trial


def _tables(cells: Mapping[Cell, Sequence[Trial]]) -> dict[str, ReportTable]:
    medians = {"error": "Error of C", "paper's error": "The paper's estimator", "beta width": "Width of band"}
    means = {
        "beta pointwise": "C: pointwise",
        "beta simultaneous": "C: simultaneous",
        "alpha pointwise": "α₁: pointwise",
        "alpha simultaneous": "α₁: simultaneous",
        "constant": "β called constant",
        "weak": "Greyed out",
        "missing": "No path",
    }
    rows: list[list[Value]] = [
        [
            PATH_DESIGNS[cell.design].title,
            len(trials),
            *(float(np.median(values)) if len(values := measured(trials, name)) else None for name in medians),
            *(mean_of(trials, name) for name in means),
        ]
        for cell, trials in cells.items()
    ]
    columns = [Column(title, Kind.FIXED) for title in (*medians.values(), *means.values())]
    note = (
        "Every choice is automatic. An error is the mean distance from the true C for u from 0.15 to 0.85; errors and "
        "widths are medians over the samples. The next four columns are the coverage of the 90% bands over all dates."
    )
    table = ReportTable("The recommended path", [Column("Design"), Column("Samples", Kind.WHOLE), *columns], rows, note)
    return {"Paths": table}


PATH_SUITE = Suite(
    "The paths", {name: design.title for name, design in PATH_DESIGNS.items()}, _trial, lambda _: 0.12, _tables
)
