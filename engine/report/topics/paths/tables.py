"""The paths as tables."""

from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.model.stacks import Array
from engine.report.elements.blocks import Column, Kind, ReportTable
from engine.report.elements.equations import beta_rows
from engine.report.elements.formats import coefficient_title, percent
from engine.report.topics.paths.sentences import smoothing_sentence
from engine.report.topics.paths.view import PAPERS_NAME, PathView


def pi_title(equation: str, level: str) -> str:
    return f"Π: Δ {equation} on {level}"


def half_life_label(results: Results) -> str:
    if not results.earlier_verdict:
        return ""
    return (
        "These half-lives were stored by an earlier version, which left out the lagged changes. Run again to correct "
        "them."
    )


def paths_table(results: Results, paper: bool = False) -> ReportTable | None:
    """Of the recommended path, unless the paper's is asked for or is the only one."""
    if not results.paths:
        return None
    view, labels = PathView(results, paper), results.sample.labels
    paths, (series, rank) = view.paths, results.relation.alpha.shape
    views = {"": view, **({"simultaneous ": replace(view, simultaneous=True)} if view.recommended else {})}
    columns: list[tuple[str, Array]] = [("u", paths.points), ("Half-life", paths.half_life)]

    def add(title: str, part: str, i: int, j: int) -> None:
        columns.append((title, view.estimate(part)[:, i, j]))
        for kind, each in views.items():
            if (band := each.band(part)) is not None and i < series:
                columns.extend([(f"{title}, {kind}low", band[0, :, i, j]), (f"{title}, {kind}high", band[1, :, i, j])])

    for j, pivot in enumerate(results.relation.pivots):
        for i, name in enumerate(beta_rows(results.sample, results.chosen)):
            if i not in results.relation.pivots:
                add(coefficient_title("β", name, j, rank), "beta", i, j)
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
        "" if view.band("beta") is None else f"Low and high are {coverage} bands, pointwise unless stated.",
        smoothing_sentence(results) if view.recommended else half_life_label(results),
    ]
    return ReportTable(
        "The recommended path" if view.recommended else f"The path by the estimator of {PAPERS_NAME}",
        [Column("Date", Kind.DATE), Column("Caution"), *(Column(title, Kind.NUMBER) for title, _ in columns)],
        [[date, remark, *row] for date, remark, row in zip(dates, remarks, numbers, strict=True)],
        " ".join(filter(None, notes)),
        results.sample.frequency,
    )
