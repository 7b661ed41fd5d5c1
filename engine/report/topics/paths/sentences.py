"""What a path says in words: whether it moves, where it leaves the baseline, and where it should not be read."""

import numpy as np
from numpy.typing import NDArray

from engine.analysis.results import Results
from engine.report.elements.formats import percent
from engine.report.topics.paths.view import PathView
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed

_PARTS = {"beta": "β", "level": "the level", "alpha": "α"}  # in the order of a path's movements
_CLEAR = 0.5, 0.9  # probabilities of movement between which the data only hint at it


def movement_sentence(results: Results) -> str:
    """Of the period after the intervention by itself, whatever the baseline was."""
    if not (path := results.recommended):
        return ""
    held = {"beta": bool(results.chosen.relation), "level": results.chosen.deterministic == "none", "alpha": False}
    groups: list[list[str]] = [[], [], []]
    for (part, name), movement in zip(_PARTS.items(), path.movements, strict=True):
        if not held[part]:
            groups[int(np.searchsorted(_CLEAR, movement.probability))].append(name)
    steady, unclear, moving = groups
    clauses = [
        *([f"show movement in {listed(moving)}"] if moving else []),
        *([f"hint at movement in {listed(unclear)}"] if unclear else []),
        *([f"prefer no variation in {listed(steady, 'or')}"] if steady else []),
    ]
    joined = ", and ".join([", ".join(clauses[:-1]), clauses[-1]]) if len(clauses) > 1 else clauses[0]
    jump = (
        f" One jump, after {results.sample.period(path.jump_row)}, fits better than a drift." if path.jump_row else ""
    )
    return f"Within the period after the intervention, the data {joined}.{jump}"


def departures(results: Results) -> dict[str, NDArray[np.bool_]]:
    """For β, the level and α: the dates at which some simultaneous band is clear of the baseline's interval."""
    view, found = PathView(results, simultaneous=True), {}
    for part in _PARTS if view.recommended else ():
        band, baseline = view.band(part), view.baseline_interval(part)
        if band is not None and baseline is not None:
            apart = (band[0] > baseline[1]) | (band[1] < baseline[0])
            apart &= band[1] - band[0] > 1e-9 * np.abs(band[1])  # a weight that is imposed differs only by rounding
            found[part] = apart.any(axis=(1, 2)) & ~(view.paths.weak_pivot if part == "alpha" else view.doubtful)
    return found


def departure_sentence(results: Results) -> str:
    if not (found := departures(results)):
        return ""
    view = PathView(results, simultaneous=True)
    if left := [f"{_PARTS[part]} does so {_when(view, flags)}" for part, flags in found.items() if flags.any()]:
        return f"By its {view.band_name}, the path leaves the baseline's interval: {'; '.join(left)}."
    if view.doubtful.all():
        return ""
    where = " outside the grey stretch" if view.doubtful.any() else ""
    return f"The {view.band_name}s overlap the baseline's intervals at every date{where}."


def path_summary(results: Results) -> str:
    return f"{movement_sentence(results)} {departure_sentence(results)}".strip()


def doubts(view: PathView) -> list[Notice]:
    """One notice for each reason to grey a stretch out."""
    paths, chosen, notices = view.paths, view.results.chosen, []
    whose = "recommended path" if view.recommended else "paper's path"
    # The paper's path is a click away and speaks for itself there, so its doubts rank lower in a report.
    severity = Severity.CAUTION if view.recommended else Severity.NOTE
    weak = np.zeros_like(paths.edge) if paths.weak_adjustment is None else paths.weak_adjustment
    if weak.any():
        what = "the level of the equilibrium" if chosen.relation and view.recommended else "β"
        text = (
            f"Adjustment is too weak to identify {what} {_when(view, weak)}, so the {whose} is greyed out there and "
            "should not be read."
        )
        notices.append(Notice(text, "weak adjustment", severity))
    if paths.weak_pivot.any():
        names, pivots = view.results.sample.names, view.results.relation.pivots
        better = tuple(names[i] for i in paths.strongest_pivots)
        helps = set(paths.strongest_pivots) != set(pivots) and not chosen.relation
        text = (
            f"The {whose} of β is normalised on {listed([names[i] for i in pivots])}, which may drop out of the "
            f"relation around {listed(view.spans(paths.weak_pivot), most=4)}, so β can spike there and is greyed out. "
            "The orthonormal β, Π and the tests are not affected."
        )
        remedy = Remedy.of(f"Normalise on {listed(better)}", normalise_on=better) if helps else None
        notices.append(Notice(text, "path pivots", remedy=remedy))
    if (strays := view.strays & ~paths.doubtful).any():
        text = (
            f"The paper's path of β is far from {'the known relation' if chosen.relation else 'the recommended one'} "
            f"{_when(view, strays)}, and is greyed out there. Its estimator can mistake a moving level for a large "
            "change in β."
        )
        notices.append(Notice(text, "paths disagree"))
    return notices


def smoothing_sentence(results: Results) -> str:
    """The recommended path's own choice, in numbers."""
    if not (path := results.recommended):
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
    return "throughout the later period" if flags.all() else f"in {listed(spans)}"
