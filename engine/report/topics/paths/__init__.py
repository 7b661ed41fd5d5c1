"""How the relation moved after the date: the recommended path, and the paper's."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from engine.analysis.results import Results
from engine.paths.bands import Bands
from engine.paths.local import Paths
from engine.paths.recommended.path import PathBands
from engine.report.elements.blocks import Figure
from engine.report.elements.formats import json_date
from engine.report.elements.sections import Paragraph, Parts, Section, Style, Topic
from engine.report.topics.paths.figures import PathFigures
from engine.report.topics.paths.methods import PATH_REFERENCES, path_methods
from engine.report.topics.paths.sentences import departures, path_summary, remark
from engine.report.topics.paths.tables import paths_table
from engine.report.topics.paths.view import PathView
from engine.support.notices import Notice

_MOSTLY = 0.5
_Draw = Callable[[], Figure | None]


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


def _smooth_path(view: PathView) -> dict[str, Any]:
    results, own = view.results, view.recommended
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
        path["leaves_baseline"] = {part: flags.any() for part, flags in departures(view).items()} or None
    path["jump_date"] = json_date(results.sample, own.jump_row) if own and own.jump_row else None
    path["moves"] = dict(zip(("beta", "level", "alpha"), map(asdict, own.movements), strict=True)) if own else None
    return path


def _json(results: Results) -> dict[str, Any]:
    shown = PathView(results)
    return {
        "path": _path(results, results.paths, results.bands),
        "recommended_path": _smooth_path(PathView(results, free=True)),
        "given_weights_path": _smooth_path(shown) if shown.held else None,
    }


def _warnings(results: Results) -> list[Notice]:
    """What keeps the recommended path from tracing β stops the paper's too, and is said once."""
    notice = results.paths and (remark(PathView(results)) or remark(PathView(results, paper=True)))
    return [notice] if notice else []


def _main_charts(results: Results) -> Parts:
    if not results.paths:
        yield Paragraph(results.no_paths.text if results.no_paths else "")
        return
    figures = PathFigures(results)
    guide = "Where the shaded band leaves the dashed line, the estimate differs from the baseline's."
    yield Paragraph(f"{path_summary(results)} {guide}".strip(), Style.INTRODUCTION)
    if results.recommended:
        yield from (draw() for draw in _by_importance(figures)[0])
    yield _papers_figure(results)


def _by_importance(figures: PathFigures) -> tuple[list[_Draw], list[_Draw]]:
    """The recommended path's charts in the short report, and the rest. With several relations α would fill pages."""
    beta: list[_Draw] = [figures.beta] if figures.view.traces_beta else []
    if figures.rank == 1:
        return [*beta, figures.level, figures.alpha], [figures.half_life, figures.pi]
    if beta:
        return [*beta, figures.half_life], [figures.level, figures.alpha, figures.pi]
    return [figures.level, figures.half_life], [figures.alpha, figures.pi]


def _papers_figure(results: Results) -> Figure:
    """Its β where most of that can be read, and otherwise its Π, which always can."""
    papers = PathFigures(results, paper=True)
    return papers.beta() if papers.view.doubtful.mean() < _MOSTLY else papers.pi(diagonal=True)


def _further_charts(results: Results) -> Parts:
    if not results.paths:
        return
    figures, papers = PathFigures(results), PathFigures(results, paper=True)
    if results.recommended:
        yield from (draw() for draw in _by_importance(figures)[1])
    yield from (papers.alpha(), None if results.recommended else papers.half_life(), papers.pi())


def _listing(results: Results) -> Parts:
    yield paths_table(PathView(results)) if results.paths else None


def _free_listing(results: Results) -> Parts:
    replaced = PathView(results).held and not results.chosen.relation
    yield paths_table(PathView(results, free=True)) if replaced else None


def _papers_listing(results: Results) -> Parts:
    yield paths_table(PathView(results, paper=True)) if results.recommended else None


PATHS_TOPIC = Topic(
    sections=(
        Section(_main_charts, "How the relation moved after the date", "Charts"),
        Section(_further_charts, "More on the paths", "Charts", extra=True),
        Section(_listing, sheet="Paths", listing=True),
        Section(_free_listing, sheet="Paths, β free", listing=True, extra=True),
        Section(_papers_listing, sheet="Paper's paths", listing=True),
    ),
    json=_json,
    warnings=_warnings,
    methods=path_methods,
    references=PATH_REFERENCES,
)
