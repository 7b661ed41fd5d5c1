"""The paths as tables."""

from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.model.stacks import Array
from engine.report.elements.blocks import Column, Kind, ReportTable
from engine.report.elements.equations import beta_rows
from engine.report.elements.formats import coefficient_title, percent, shortened
from engine.report.topics.paths.sentences import smoothing_sentence
from engine.report.topics.paths.view import PAPERS_NAME, PathView


def pi_title(equation: str, level: str) -> str:
    return f"Π: Δ {equation} on {level}"


def beta_cells(results: Results, most: int | None = None) -> dict[str, tuple[int, int]]:
    """The row and relation of each weight that is estimated, under the name that the table of estimates gives it."""
    pivots, series = results.relation.pivots, len(results.sample.names)
    names = beta_rows(results.sample, results.chosen)
    short = shortened(names, most) if most else names
    return {
        (f"Coefficient on {name}" if i < series else names[i].capitalize())
        + (f", for {short[pivot]}" if len(pivots) > 1 else ""): (i, j)
        for j, pivot in enumerate(pivots)
        for i, name in enumerate(short)
        if i not in pivots
    }


def half_life_label(results: Results) -> str:
    if not results.earlier_verdict:
        return ""
    return (
        "These half-lives were stored by an earlier version, which left out the lagged changes. Run again to correct "
        "them."
    )


def paths_table(view: PathView) -> ReportTable:
    results, labels = view.results, view.results.sample.labels
    paths, (series, rank) = view.paths, results.relation.alpha.shape
    views = {"": view, **({"simultaneous ": replace(view, simultaneous=True)} if view.recommended else {})}
    parts = ("beta", "alpha", "pi", *(("level",) if view.recommended else ()))
    shown = {kind: {part: each.shown(part) for part in parts} for kind, each in views.items()}
    columns: list[tuple[str, Array]] = [("u", paths.points), ("Half-life", paths.half_life)]

    def add(title: str, part: str, i: int, j: int) -> None:
        columns.append((title, shown[""][part][0][:, i, j]))
        for kind, each in shown.items():
            if (band := each[part][1]) is not None and i < series:
                columns.extend([(f"{title}, {kind}low", band[0, :, i, j]), (f"{title}, {kind}high", band[1, :, i, j])])

    for j, pivot in enumerate(results.relation.pivots):
        for title, (i, relation) in beta_cells(results).items():
            if relation == j and not view.held:
                add(title, "beta", i, j)
        if view.recommended:
            add(f"Level: {labels[pivot]}", "level", 0, j)
        for i, name in enumerate(labels):
            add(coefficient_title("α", name, j, rank), "alpha", i, j)
    for i, j in np.ndindex(series, series):
        add(pi_title(labels[i], labels[j]), "pi", i, j)
    dates = results.sample.dates[paths.rows.round().astype(int)]
    numbers = np.column_stack([values for _, values in columns]).tolist()
    reasons = {"weak pivot": paths.weak_pivot, "weak α": paths.doubtful, "strays": view.strays, "edge": paths.edge}
    remarks = np.select(list(reasons.values()), list(reasons), "").tolist()
    coverage = percent(results.chosen.band_coverage)
    notes = [
        "u is the share of the later period that has passed.",
        "" if view.held else "Coefficients have the sign that they have in the table of estimates.",
        "" if view.band("beta") is None else f"Low and high are {coverage} bands, pointwise unless stated.",
        smoothing_sentence(view) if view.recommended else half_life_label(results),
    ]
    own = f"The level and the speed, given {view.weights_name}" if view.held else "The recommended path"
    return ReportTable(
        own if view.recommended else f"The path by the estimator of {PAPERS_NAME}",
        [Column("Date", Kind.DATE), Column("Caution"), *(Column(title, Kind.NUMBER) for title, _ in columns)],
        [[date, remark, *row] for date, remark, row in zip(dates, remarks, numbers, strict=True)],
        " ".join(filter(None, notes)),
        results.sample.frequency,
    )
