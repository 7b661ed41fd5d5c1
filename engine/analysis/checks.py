"""From a sample to a system that can be fitted, or to the reason why it cannot."""

import numpy as np

from engine.data.dummies import extra_regressors
from engine.data.sample import Sample
from engine.hypotheses.published import admissible_points
from engine.inference.problem import Problem
from engine.inference.resampling import default_block_length
from engine.inference.smoothing import narrowest_smooth_bandwidth
from engine.model.moments import fewest_effective_rows
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System, build_system
from engine.settings import MAX_BANDWIDTH, MAX_LAGGED_COLUMNS, Settings
from engine.support.errors import InputError
from engine.support.notices import Remedy
from engine.support.wording import listed

_COLLINEAR = 1e-6  # smallest singular value of standardised columns, against the largest


def system_of(sample: Sample, settings: Settings, lags: int) -> System:
    if lags * len(sample.names) > MAX_LAGGED_COLUMNS:
        raise InputError(
            f"{len(sample.names)} series with {lags} lags is past the limit of {MAX_LAGGED_COLUMNS} for series × lags. "
            f"Use at most {MAX_LAGGED_COLUMNS // len(sample.names)} lags.",
            kind="lags",
            remedy=Remedy.of("Make the lag order automatic", lags=None),
        )
    return build_system(sample.values, sample.split, lags, settings.deterministic, extra_regressors(sample, settings))


def check_baseline_rows(sample: Sample, system: System) -> None:
    needed = system.rows_needed + system.lags
    if sample.split < needed:
        raise InputError(
            f"The baseline, {sample.span(0, sample.split)}, has {sample.split} observations, but "
            f"{system.series_count} series with lag order {system.lags} need at least {needed}. Choose a later date, "
            "or fewer lags or series."
        )
    _check_side(sample, system, system.lags, sample.split, "in the baseline")


def check_later_rows(sample: Sample, system: System) -> None:
    if sample.post_rows < system.rows_needed:
        raise InputError(
            f"There are {sample.post_rows} observations after {sample.period(sample.split - 1)}, but "
            f"{system.series_count} series with lag order {system.lags} need at least {system.rows_needed}. Choose an "
            "earlier date, or fewer lags or series.",
            kind="few rows",
        )
    _check_side(sample, system, sample.split, system.rows, "after the intervention")


def check_windows(sample: Sample, problem: Problem) -> None:
    system = problem.system
    needed = system.width + 2

    def fewest_rows(bandwidth: float) -> float:
        return fewest_effective_rows(problem.tuning.kernel, bandwidth, problem.points, system.post_rows)

    if (rows := fewest_rows(problem.tuning.bandwidth)) < needed:
        enough = problem.tuning.bandwidth
        while enough < MAX_BANDWIDTH and fewest_rows(enough) < needed:
            enough = round(enough * 1.2 + 0.001, 3)
        raise InputError(
            f"The bandwidth {problem.tuning.bandwidth:g} is too narrow: a window holds about {int(rows)} observations, "
            "and "
            f"{system.series_count} series with lag order {system.lags} need {needed}. Widen it to {enough:g} or more.",
            kind="bandwidth",
            remedy=Remedy.of("Widen it", bandwidth=min(enough, MAX_BANDWIDTH)),
        )
    failed = problem.point_rows[~np.isfinite(problem.path.pi).all(axis=(0, 1, 2))]
    if failed.size:
        raise InputError(
            f"The windows around {sample.span(round(failed[0]), round(failed[-1]) + 1)} cannot be fitted, because a "
            "series is flat or copies another there, or a dummy copies the restricted constant. Widen the bandwidth, "
            "or leave that column or period out.",
            kind="bandwidth",
        )


def check_published_choices(problem: Problem) -> None:
    rows, tuning = problem.system.post_rows, problem.tuning
    if tuning.block_length > rows / 2:
        raise InputError(
            f"Blocks of {tuning.block_length} observations are too long to resample the {rows} after the "
            f"intervention. Choose at most {rows // 2}; {default_block_length(rows)} is the usual length.",
            kind="blocks",
            remedy=Remedy.of("Use the usual length", block_length=None),
        )
    if not admissible_points(tuning.grid, tuning.smooth_kernel, tuning.smooth_bandwidth).size:
        raise InputError(
            f"The smoothness bandwidth {tuning.smooth_bandwidth:g} leaves none of the {tuning.grid} grid points with "
            f"three others on each side. Widen it to {narrowest_smooth_bandwidth(tuning.grid):.3f} or more, or use "
            "more grid points.",
            kind="bandwidth",
            remedy=Remedy.of("Make it automatic", smooth_bandwidth=None),
        )


def _check_side(sample: Sample, system: System, start: int, stop: int, where: str) -> None:
    place = f"{where} ({sample.span(start if start > system.lags else 0, stop)})"
    changes = np.diff(sample.values[start - 1 : stop], axis=0)
    spread, size = changes.std(axis=0), np.abs(sample.values[start:stop]).max(axis=0)
    for name, column, flat in zip(sample.labels, changes.T, spread <= 2 * np.spacing(size), strict=True):
        if flat:
            shape = "a straight line, like a counter or a trend," if column.any() else "constant"
            raise InputError(f"{name} is {shape} {place}. Leave it out, or choose a period in which it varies.")
    if involved := _collinear((changes - changes.mean(axis=0)) / spread):
        raise InputError(
            f"{listed([sample.labels[i] for i in involved])} are collinear {place}: one is an exact combination of the "
            "rest, as a spread is of two rates. Leave one of them out."
        )
    if system.restricted.size and system.extras:
        term, others = system.restricted[start:stop], system.unrestricted[start:stop]
        if np.abs(term - others @ np.linalg.lstsq(others, term, rcond=None)[0]).max() < _COLLINEAR:
            raise InputError(
                f"A dummy or exogenous column is the same as the restricted constant or trend {place}, so the two "
                "cannot be told apart. Remove that dummy or column, or use the unrestricted constant.",
                kind="dummies",
                remedy=Remedy.of("Use the unrestricted constant", deterministic="constant"),
            )
    if not np.isfinite(PartialMoments.flat(system, system.observed(start, stop), start).upper).all():
        raise InputError(
            f"The model cannot be fitted {place}: among {listed((*sample.labels, *sample.exogenous_names))}, one is "
            "exactly explained by the others and their lags. Leave out a column that copies or lags another, or use "
            "fewer lags."
        )


def _collinear(columns: Array) -> list[int]:
    _, sizes, directions = np.linalg.svd(columns, full_matrices=False)
    return np.flatnonzero(np.abs(directions[-1]) > 1e-3).tolist() if sizes[-1] < _COLLINEAR * sizes[0] else []
