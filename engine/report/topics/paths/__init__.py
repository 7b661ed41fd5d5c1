"""How the relation moved after the date: the recommended path, and the paper's."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from engine.analysis.results import Results
from engine.paths.bands import Bands
from engine.paths.local import Paths
from engine.paths.recommended.path import PathBands
from engine.report.elements.formats import json_date
from engine.report.elements.sections import Paragraph, Parts, Section, Style, Topic
from engine.report.topics.paths.figures import PathFigures
from engine.report.topics.paths.methods import PATH_REFERENCES, path_methods
from engine.report.topics.paths.sentences import departures, doubts, path_summary
from engine.report.topics.paths.tables import paths_table
from engine.report.topics.paths.view import PathView
from engine.support.notices import Notice


def _path(results: Results, paths: Paths | None, bands: Bands | PathBands | None) -> dict[str, Any]:
    p = len(results.sample.names)
    path: dict[str, Any] = dict.fromkeys(("date", "pi", "alpha", "beta", "half_life"))
    if paths:
        dates = [json_date(results.sample, round(row)) for row in paths.rows]
        path.update(date=dates, pi=paths.pi, alpha=paths.alpha, beta=paths.beta[:, :p], half_life=paths.half_life)
    if len(results.relation.beta) > p:
        path["beta_deterministic"] = paths.beta[:, p] if paths else None
    for name in ("alpha", "beta", "pi") if results.chosen.bands else ():
        path[f"{name}_low"], path[f"{name}_high"] = getattr(bands, name, (None, None))
    return path


def _recommended_path(results: Results) -> dict[str, Any]:
    own = results.recommended
    paths, pointwise, simultaneous = (own.paths, own.pointwise, own.simultaneous) if own else (None, None, None)
    path = _path(results, paths, pointwise)
    path.update(level=own.level if own else None, weak=paths.doubtful if paths else None)
    if results.chosen.bands:
        path["level_low"], path["level_high"] = getattr(pointwise, "level", (None, None))
        path["simultaneous"] = {
            f"{name}_{end}": values
            for name in ("alpha", "beta", "pi", "level")
            for end, values in zip(("low", "high"), getattr(simultaneous, name, (None, None)), strict=True)
        }
        path["leaves_baseline"] = {part: flags.any() for part, flags in departures(results).items()} or None
    path["jump_date"] = json_date(results.sample, own.jump_row) if own and own.jump_row else None
    path["moves"] = dict(zip(("beta", "level", "alpha"), map(asdict, own.movements), strict=True)) if own else None
    return path


def _warnings(results: Results) -> Iterator[Notice]:
    if results.recommended:
        yield from doubts(PathView(results))
    if results.paths:
        yield from doubts(PathView(results, paper=True))


def _main_charts(results: Results) -> Parts:
    if not results.paths:
        yield Paragraph(results.no_paths.text if results.no_paths else "")
        return
    figures = PathFigures(results)
    yield Paragraph(
        f"{path_summary(results)} Where the shaded band leaves the dashed line, the estimate differs from the "
        "baseline's. β is written with every series on one side "
        "of the relation, so its sign is the opposite of the coefficient in the table of estimates.",
        Style.INTRODUCTION,
    )
    yield figures.beta()
    if len(results.relation.pivots) == 1:  # with several relations they would fill pages
        yield from (figures.level(), figures.alpha())
    yield PathFigures(results, paper=True).beta() if results.recommended else None


def _further_charts(results: Results) -> Parts:
    if not results.paths:
        return
    figures, papers = PathFigures(results), PathFigures(results, paper=True)
    yield from (figures.level(), figures.alpha()) if len(results.relation.pivots) > 1 else ()
    yield figures.orthonormal_beta() if figures.paths.weak_pivot.any() else None
    yield from (figures.half_life(), figures.pi(), *((papers.alpha(), papers.pi()) if results.recommended else ()))


PATHS_TOPIC = Topic(
    sections=(
        Section(_main_charts, "How the relation moved after the date", "Charts"),
        Section(_further_charts, sheet="Charts"),
        Section(lambda results: [paths_table(results)], sheet="Paths", listing=True),
        Section(lambda each: [each.recommended and paths_table(each, paper=True)], sheet="Paper's paths", listing=True),
    ),
    json=lambda each: {"path": _path(each, each.paths, each.bands), "recommended_path": _recommended_path(each)},
    warnings=_warnings,
    methods=path_methods,
    references=PATH_REFERENCES,
)
