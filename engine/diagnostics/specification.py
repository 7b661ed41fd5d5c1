"""From a sample to a system that can be fitted, or to the reason why it cannot."""

import numpy as np

from engine.data.dummies import extra_regressors
from engine.data.sample import Sample, column_numbers
from engine.inference.problem import Problem
from engine.model.kernels import effective_rows, window_weights
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array
from engine.model.system import System, build_system
from engine.settings import MAX_BANDWIDTH, MAX_LAGGED_COLUMNS, Settings
from engine.support.errors import InputError
from engine.support.wording import listed

_SPARE_ROWS = 10  # beyond the columns of the regression, on each side
_COLLINEAR = 1e-6  # smallest singular value of standardised columns, against the largest


def system_of(sample: Sample, settings: Settings, lags: int) -> System:
    if lags * len(sample.names) > MAX_LAGGED_COLUMNS:
        raise InputError(
            f"{len(sample.names)} series with {lags} lags is past the limit of {MAX_LAGGED_COLUMNS} for series × lags. "
            f"Use at most {MAX_LAGGED_COLUMNS // len(sample.names)} lags."
        )
    return build_system(sample.values, sample.split, lags, settings.deterministic, extra_regressors(sample, settings))


def rows_needed(system: System) -> int:
    return system.width + _SPARE_ROWS


def check_baseline(sample: Sample, system: System) -> None:
    needed = rows_needed(system) + system.lags
    if sample.split < needed:
        raise InputError(
            f"The baseline, {sample.span(0, sample.split)}, has {sample.split} observations, but "
            f"{system.series_count} series with lag order {system.lags} need at least {needed}. Choose a later date, "
            "or fewer lags or series."
        )
    _check_side(sample, system, system.lags, sample.split, "in the baseline")


def check_aftermath(sample: Sample, system: System) -> None:
    if sample.post_rows < rows_needed(system):
        raise InputError(
            f"There are {sample.post_rows} observations after {sample.period(sample.split - 1)}, but {system.series_count} "
            f"series with lag order {system.lags} need at least {rows_needed(system)}. Choose an earlier date, or "
            "fewer lags or series."
        )
    _check_side(sample, system, sample.split, system.rows, "after the intervention")


def check_windows(sample: Sample, problem: Problem) -> None:
    system = problem.system
    needed = system.width + 2

    def fewest_rows(bandwidth: float) -> float:
        return effective_rows(window_weights(problem.kernel, bandwidth, problem.points, system.post_rows)).min()

    if (rows := effective_rows(problem.weights).min()) < needed:
        enough = problem.bandwidth
        while enough < MAX_BANDWIDTH and fewest_rows(enough) < needed:
            enough = round(enough * 1.2 + 0.001, 3)
        raise InputError(
            f"The bandwidth {problem.bandwidth:g} is too narrow: a window holds about {int(rows)} observations, and "
            f"{system.series_count} series with lag order {system.lags} need {needed}. Widen it to {enough:g} or more."
        )
    failed = problem.point_rows[~np.isfinite(problem.path.pi).all(axis=(0, 1, 2))]
    if failed.size:
        raise InputError(
            f"The windows around {sample.span(round(failed[0]), round(failed[-1]) + 1)} cannot be fitted, because a "
            "series is flat or copies another there, or a dummy copies the restricted constant. Widen the bandwidth, "
            "or leave that column or period out."
        )


def pivots_of(sample: Sample, settings: Settings, rank: int) -> tuple[int, ...]:
    if not settings.normalise_on:
        return tuple(range(rank))
    pivots = tuple(column_numbers(sample.names, settings.normalise_on, among="the chosen series"))
    if len(set(pivots)) != rank or len(pivots) != rank:
        raise InputError(
            f"The rank is {rank}, so β is normalised on {rank} series, each named once, and not on "
            f"{listed(settings.normalise_on)}. Choose {rank}, or leave the choice automatic."
        )
    return pivots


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
                "cannot be told apart. Remove that dummy or column, or use the unrestricted constant."
            )
    if not np.isfinite(Partialled.flat(system, system.observed(start, stop), start).upper).all():
        raise InputError(
            f"The model cannot be fitted {place}: among {listed((*sample.labels, *sample.exogenous_names))}, one is "
            "exactly explained by the others and their lags. Leave out a column that copies or lags another, or use "
            "fewer lags."
        )


def _collinear(columns: Array) -> list[int]:
    _, sizes, directions = np.linalg.svd(columns, full_matrices=False)
    return np.flatnonzero(np.abs(directions[-1]) > 1e-3).tolist() if sizes[-1] < _COLLINEAR * sizes[0] else []
