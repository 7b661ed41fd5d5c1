"""From a sample and settings to one model: its lag order, its rank and how its relations are written."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from engine.analysis.checks import check_baseline_rows, check_later_rows, system_of
from engine.data.names import column_numbers
from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.lag_order import LagOrder, compare_lag_orders, highest_order
from engine.diagnostics.rank import rank_tests
from engine.diagnostics.relation import estimate_relation
from engine.inference.problem import Problem
from engine.inference.runner import serial_blas
from engine.model.stacks import Array
from engine.model.system import System
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Notice, Remedy
from engine.support.wording import listed

_DISTINCT = 1e-5  # the least angle between known relations, on standardised series


@dataclass(frozen=True, eq=False)
class Model:
    sample: Sample
    problem: Problem  # without windows
    baseline: Baseline  # its fit, without the checks
    no_later_fit: Notice | None  # why the rows after the intervention allow no model of their own

    @property
    def system(self) -> System:
        return self.problem.system


@serial_blas
def choose_model(sample: Sample, settings: Settings) -> Model:
    """Returns the model with every open choice made. Only what the user chose, or the baseline itself, is refused."""
    lag_order, system = _choose_lags(sample, settings)
    tests = rank_tests(system, system.before, settings.level)
    known = known_weights(sample, settings)
    pivots = _pivots(sample, settings, known, _rank(settings, tests.rank, system.series_count))
    standardised = None if known is None else np.linalg.qr(known * system.scale[:, None])[0]
    baseline = Baseline(lag_order, system.lags, tests, estimate_relation(system, system.before, pivots, standardised))
    return Model(sample, Problem(system, pivots, known_weights=standardised), baseline, _no_later_fit(sample, system))


def _choose_lags(sample: Sample, settings: Settings) -> tuple[LagOrder, System]:
    build = partial(system_of, sample, settings)
    simplest = build(1)
    check_baseline_rows(sample, simplest)
    # The order is also used after the intervention, so a short period there bounds it, unless no order fits there.
    later_counts = _no_later_fit(sample, simplest) is None
    highest = highest_order(simplest, sample.post_rows if later_counts else None)
    lag_order = compare_lag_orders([replace(simplest, lags=lags) for lags in range(1, highest + 1)])
    if settings.lags:
        check_baseline_rows(sample, system := build(settings.lags))
        return lag_order, system
    for lags in lag_order.ranked(settings.lag_criterion):
        try:
            check_baseline_rows(sample, system := build(lags))
        except InputError:
            continue
        if not (later_counts and _no_later_fit(sample, system)):
            return lag_order, system
    return lag_order, simplest


def _no_later_fit(sample: Sample, system: System) -> Notice | None:
    try:
        check_later_rows(sample, system)
    except InputError as error:
        if error.kind == "dummies":  # the user's own choice, and not a want of data
            raise
        return error.notice
    return None


def _rank(settings: Settings, tested: int, series: int) -> int:
    """Where the trace test leaves nothing to study, the nearest rank that does is assumed, and the answer says so."""
    if settings.relation:
        if settings.rank not in (None, len(settings.relation)):
            raise InputError(
                f"The rank is {settings.rank}, but {len(settings.relation)} known relation(s) are given. Give every "
                "relation, or leave the rank automatic.",
                kind="rank",
                remedy=Remedy.of("Make the rank automatic", rank=None),
            )
        return len(settings.relation)
    if settings.rank is None:
        return (
            len(settings.normalise_on) if 0 < len(settings.normalise_on) < series else min(max(tested, 1), series - 1)
        )
    if not 0 < settings.rank < series:
        raise InputError(
            f"Rank {settings.rank} cannot be used with {series} series: rank 0 means no long-run relation, and rank "
            f"{series} that every series is stationary by itself. Choose "
            f"{'rank 1' if series == 2 else f'a rank from 1 to {series - 1}'}.",
            kind="rank",
            remedy=Remedy.of("Make the rank automatic", rank=None),
        )
    return settings.rank


def known_weights(sample: Sample, settings: Settings) -> Array | None:
    if not settings.relation:
        return None
    p, free = len(sample.names), Remedy.of("Estimate the relation", relation=None)
    if wrong := [weights for weights in settings.relation if len(weights) != p]:
        raise InputError(
            f"The known relation has {len(wrong[0])} weights, but there are {p} series: {listed(sample.names)}. Give "
            "one weight for each, in that order, with 0 for a series that does not belong.",
            kind="relation",
            remedy=free,
        )
    known = np.array(settings.relation).T
    if len(settings.relation) >= p or np.linalg.matrix_rank(known / np.abs(known).max(axis=0)) < known.shape[1]:
        raise InputError(
            f"{p} series can have at most {p - 1} relation(s), and none may follow from the others. Remove one.",
            kind="relation",
            remedy=free,
        )
    in_the_data = known * np.diff(sample.values, axis=0).std(axis=0)[:, None]
    if np.linalg.svd(in_the_data / np.linalg.norm(in_the_data, axis=0), compute_uv=False)[-1] < _DISTINCT:
        raise InputError(
            "The known relations cannot be told apart, because one series in them is vastly larger than the others. "
            "Check the weights against the units of the series.",
            kind="relation",
            remedy=free,
        )
    return known


def _pivots(sample: Sample, settings: Settings, known: Array | None, rank: int) -> tuple[int, ...]:
    automatic = Remedy.of("Normalise automatically", normalise_on=None)
    if not settings.normalise_on:
        return tuple(range(rank)) if known is None else _pivots_as_written(known)
    pivots = tuple(
        column_numbers(sample.names, settings.normalise_on, among="the chosen series", aliases=sample.aliases)
    )
    if len(set(pivots)) != rank or len(pivots) != rank:
        raise InputError(
            f"The rank is {rank}, so β is normalised on {rank} series, each named once, and not on "
            f"{listed(settings.normalise_on)}. Choose {rank}, or leave the choice automatic.",
            kind="pivots",
            remedy=automatic,
        )
    if known is not None and np.linalg.matrix_rank(known[list(pivots)]) < rank:
        raise InputError(
            f"The known relation cannot be solved for {listed(settings.normalise_on)}, which has no weight in it. "
            "Choose another series, or leave the choice automatic.",
            kind="pivots",
            remedy=automatic,
        )
    return pivots


def _pivots_as_written(known: Array) -> tuple[int, ...]:
    """The first series that leave the relations most nearly as the user wrote them."""
    rank = known.shape[1]
    possible = [
        list(rows) for rows in combinations(range(len(known)), rank) if np.linalg.matrix_rank(known[list(rows)]) == rank
    ]
    return tuple(max(possible, key=lambda rows: int(np.all(known[rows] == np.eye(rank), axis=1).sum())))
