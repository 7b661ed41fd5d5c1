"""What a path says in words: whether it moves, where it leaves the baseline, and where it should not be read."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.analysis.results import Results
from engine.report.elements.formats import percent
from engine.report.topics.paths.view import PathView
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed

_PARTS = {"beta": "β", "level": "the level", "alpha": "α"}  # in the order of a path's movements
_CLEAR = 0.5, 0.9  # probabilities of movement between which the data only hint at it


def movement_sentence(view: PathView) -> str:
    """Of the period after the intervention by itself, whatever the baseline was."""
    if not (path := view.recommended):
        return ""
    fixed = {"beta": not view.traces_beta, "level": view.results.chosen.deterministic == "none", "alpha": False}
    groups: list[list[str]] = [[], [], []]
    for (part, name), movement in zip(_PARTS.items(), path.movements, strict=True):
        if not fixed[part]:
            groups[int(np.searchsorted(_CLEAR, movement.probability))].append(name)
    steady, unclear, moving = groups
    clauses = [
        *([f"show movement in {listed(moving)}"] if moving else []),
        *([f"hint at movement in {listed(unclear)}"] if unclear else []),
        *([f"prefer no variation in {listed(steady, 'or')}"] if steady else []),
    ]
    joined = ", and ".join([", ".join(clauses[:-1]), clauses[-1]]) if len(clauses) > 1 else clauses[0]
    jump = path.jump_row and f" One jump, after {view.results.sample.period(path.jump_row)}, fits better than a drift."
    return f"Within the period after the intervention, the data {joined}.{jump or ''}"


def departures(view: PathView) -> dict[str, NDArray[np.bool_]]:
    """For β, the level and α: the dates at which some simultaneous band is clear of the baseline's interval."""
    view, found = replace(view, simultaneous=True), {}
    for part in _PARTS if view.recommended else ():
        band, baseline = view.band(part), view.baseline_interval(part)
        if band is not None and baseline is not None:
            apart = (band[0] > baseline[1]) | (band[1] < baseline[0])
            apart &= band[1] - band[0] > 1e-9 * np.abs(band[1])  # a weight that is imposed differs only by rounding
            apart &= not (view.held and part == "beta")
            found[part] = apart.any(axis=(1, 2)) & ~(view.paths.weak_pivot if part == "alpha" else view.doubtful)
    return found


def departure_sentence(view: PathView) -> str:
    if not (found := departures(view)):
        return ""
    view = replace(view, simultaneous=True)
    if left := [f"{_PARTS[part]} does so {_when(view, flags)}" for part, flags in found.items() if flags.any()]:
        return f"By its {view.band_name}, the path leaves the baseline's interval: {'; '.join(left)}."
    if view.doubtful.all():
        return ""
    where = " outside the grey stretch" if view.doubtful.any() else ""
    return (
        f"The {view.band_name}s overlap the baseline's intervals at every date{where}. That does not rule out a "
        "change, which the headline judges from all dates together."
    )


def path_summary(results: Results, free: bool = False) -> str:
    view = PathView(results, free=free)
    return f"{movement_sentence(view)} {departure_sentence(view)}".strip()


def remark(view: PathView) -> Notice | None:
    """The one sentence that says what this path cannot trace, and why."""
    own = replace(view, free=True)
    if not own.doubtful.any():
        return None
    reasons = {
        "weak adjustment": (own.weak, "adjustment is too weak"),
        "path pivots": (own.paths.weak_pivot, f"{listed(_pivot_names(own))} may drop out of the relation"),
        "paths disagree": (own.strays, "it can mistake a moving level for a large change in β"),
    }
    better = _better_pivots(own)
    kind = "path pivots" if better else max(reasons, key=lambda each: int(reasons[each][0].sum()))
    when, why = _when(own, own.doubtful), reasons[kind][1]
    if view.held and view.results.chosen.relation:
        text = f"Adjustment is weak {when}, so read the level there as the gap's trend, to which it need not return."
    elif view.held:
        traced = "the speed is" if view.results.chosen.deterministic == "none" else "the level and the speed are"
        text = f"β cannot be traced {when}, as {why}, so {traced} traced with the baseline's weights."
    else:
        what = "β" if view.traces_beta else "the level"
        whose = "recommended path" if view.recommended else "paper's path"
        text = f"The {whose} cannot pin {what} down {when}, as {why}."
    return Notice(text, kind, Severity.NOTE, better)


def _pivot_names(view: PathView) -> list[str]:
    return [view.results.sample.names[i] for i in view.results.relation.pivots]


def _better_pivots(view: PathView) -> Remedy | None:
    better = tuple(view.results.sample.names[i] for i in view.paths.strongest_pivots)
    if view.results.chosen.relation or not view.paths.weak_pivot.any() or set(better) == set(_pivot_names(view)):
        return None
    return Remedy.of(f"Normalise on {listed(better)}", normalise_on=better)


def trend_sentence(view: PathView) -> str:
    """Held weights do not make an equilibrium where nothing adjusts. With known weights, the remark says so."""
    if not (view.held and view.weak.any()) or view.results.chosen.relation:
        return ""
    return f"Read it as the gap's trend {_when(view, view.weak)}: the gap need not return to it."


def smoothing_sentence(view: PathView) -> str:
    """The recommended path's own choice, in numbers."""
    if not (path := view.recommended):
        return ""
    parts = [
        f"{name} {percent(round(each.probability, 2))} ({each.parameters:.1f})"
        for name, each in zip(_PARTS.values(), path.movements, strict=True)
        if each.probability or each.parameters
    ]
    return (
        "The recommended path chooses its own smoothness. The probability of movement, from even odds, with the "
        f"effective number of parameters spent on it, is: {listed(parts)}."
    )


def _when(view: PathView, flags: NDArray[np.bool_]) -> str:
    spans = view.spans(flags)
    if len(spans) > 2:
        (whole,) = view.spans(np.maximum.accumulate(flags) & np.maximum.accumulate(flags[::-1])[::-1])
        return f"in parts of {whole}"
    return (
        "throughout the later period"
        if flags.all()
        else listed([f"{'from' if ' to ' in each else 'in'} {each}" for each in spans])
    )
