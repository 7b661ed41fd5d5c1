"""Help with the specification: what the data suggest changing, each with a remedy that has been tried."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from engine.analysis.checks import system_of
from engine.analysis.model import Model, choose_model
from engine.data.dummies import seasonal_dummies
from engine.data.sample import Sample, make_sample
from engine.data.table import Frequency, Table
from engine.diagnostics import symptoms
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.rank import rank_tests
from engine.diagnostics.restrictions import simple_restrictions
from engine.inference.runner import serial_blas
from engine.model.stacks import Array
from engine.settings import DETERMINISTIC_CASES, Settings
from engine.support.errors import InputError
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed

_MOST_OUTLIERS = 12
_STRONG_SEASONS = 0.4  # of the variance of a series' changes
_DOMINANT_OUTLIERS = 0.6  # of the squared changes on one side
_WEAK_PIVOT, _ABSENT_PIVOT = 0.15, 0.03  # against the strongest choice
_WORTH_KEEPING = 20  # rows on a side


@serial_blas
def advise(table: Table, model: Model, settings: Settings) -> Baseline:
    """Returns the model's baseline with its advice and its simpler forms."""
    sample, baseline = model.sample, model.baseline
    notices = [
        *_flat_series(table, sample, settings),
        *_seasons(sample, settings),
        *_outliers(sample, settings),
        *_growth(sample),
        *_weak_pivot(model, settings),
    ]
    return replace(
        baseline,
        restrictions=None
        if settings.relation
        else simple_restrictions(model.system, model.system.before, baseline.relation),
        advice=tuple(
            notice if _runs(table, settings, notice.remedy) else replace(notice, remedy=None) for notice in notices
        ),
    )


def _runs(table: Table, settings: Settings, remedy: Remedy | None) -> bool:
    try:
        remedied = settings.remedied(remedy) if remedy else settings
        choose_model(make_sample(table, remedied), remedied)
    except InputError:
        return False
    return True


def _flat_series(table: Table, sample: Sample, settings: Settings) -> Iterator[Notice]:
    for name, values in zip(sample.names, sample.values.T, strict=True):
        if not (spell := symptoms.flat_spell(values)):
            continue
        others = tuple(other for other in sample.names if other != name)
        if len(others) > 1:
            logs = (
                settings.log if isinstance(settings.log, bool) else tuple(each for each in settings.log if each != name)
            )
            tied = {option: None for option in ("rank", "relation", "normalise_on") if getattr(settings, option)}
            remedy = Remedy.of(f"Leave out {name}", series=others, log=logs, **tied)
        elif spell.start > sample.split + _WORTH_KEEPING:
            remedy = Remedy.of("End the sample before that", end=sample.period(spell.start))
        elif spell.stop < sample.split - _WORTH_KEEPING:
            remedy = Remedy.of("Start the sample after that", start=sample.period(spell.stop - 1))
        elif settings.end or settings.start:
            remedy = Remedy.of("Use all the dates", start=None, end=None)
        else:
            remedy = None
        grave = any(
            min(side.stop, spell.stop) - max(side.start, spell.start) > side.rows / 2 for side in sample.regimes
        )
        yield Notice(
            f"{name} is flat, or pegged, from {sample.span(*spell)}. A series that does not move can neither adjust "
            "to a relation nor reveal one, so estimates for that time rest on its last digits.",
            "flat",
            Severity.GRAVE if grave else Severity.CAUTION,
            remedy,
            series=(name,),
        )


def _seasons(sample: Sample, settings: Settings) -> Iterator[Notice]:
    if settings.seasonal or sample.frequency not in (Frequency.MONTHLY, Frequency.QUARTERLY):
        return
    shares = symptoms.seasonal_shares(sample.values, seasonal_dummies(sample))
    if names := tuple(name for name, share in zip(sample.names, shares, strict=True) if share):
        yield Notice(
            f"There is seasonality in {listed(names)}: the season explains up to {shares.max():.0%} of the changes. "
            "Left out of the model, it can pass for a relation or hide one.",
            "seasonality",
            Severity.GRAVE if shares.max() > _STRONG_SEASONS else Severity.CAUTION,
            Remedy.of("Add seasonal dummies", seasonal=True),
            series=names,
        )


def _outliers(sample: Sample, settings: Settings) -> Iterator[Notice]:
    sizes, shares = symptoms.outliers(sample.values, system_of(sample, settings, 1).unrestricted, sample.regimes)
    last = sample.split - 1
    if sizes[last] and sizes[last] == sizes.max():
        yield Notice(
            f"The largest move in the sample falls on {sample.period(last)} itself, which counts as the last date of "
            "the baseline. If that move is the event, the baseline should end one observation earlier.",
            "event in baseline",
            Severity.GRAVE,
            Remedy.of("End the baseline earlier", date=sample.period(last - 1)),
        )
    sizes[last : last + 2] = 0  # a jump at the intervention is the subject, and not a nuisance
    shares *= (sizes > 0)[:, None]
    weighty = [side for side in sample.regimes if shares[slice(*side)].sum(axis=0).max() > symptoms.WEIGHTY]
    candidates = (
        row for row in np.argsort(-sizes).tolist() if sizes[row] and any(row in range(*side) for side in weighty)
    )
    rows = sorted(islice(candidates, _MOST_OUTLIERS))
    share = max((shares[[row for row in rows if row in range(*side)]].sum(axis=0).max() for side in weighty), default=0)
    if share > symptoms.WEIGHTY:
        periods = [sample.period(row) for row in rows]
        yield Notice(
            f"Outliers on {listed(periods, most=_MOST_OUTLIERS)} make up {share:.0%} of a series' variation on one "
            "side of the date, and may drive the estimates.",
            "outliers",
            Severity.GRAVE if share > _DOMINANT_OUTLIERS else Severity.CAUTION,
            Remedy.of("Add dummies for them", dummies=(*settings.dummies, *periods)),
        )


def _growth(sample: Sample) -> Iterator[Notice]:
    columns = list(zip(sample.names, sample.logged, sample.values.T, strict=True))
    if names := tuple(name for name, logged, values in columns if not logged and symptoms.grows_in_proportion(values)):
        yield Notice(
            f"{listed(names)} {'grow' if len(names) > 1 else 'grows'} several times over, with changes that grow in "
            "proportion. In levels that looks like a change in the relation; such series are usually taken in logs.",
            "logs",
            Severity.CAUTION,
            Remedy.of("Take logs", log=tuple(name for name, logged, _ in columns if logged or name in names)),
            series=names,
        )


def _weak_pivot(model: Model, settings: Settings) -> Iterator[Notice]:
    sample, relation = model.sample, model.baseline.relation
    if settings.relation:
        return
    p, rank = relation.alpha.shape
    basis = np.linalg.qr(relation.beta[:p] * sample.values[: sample.split].std(axis=0)[:, None])[0]

    def strength(pivots: tuple[int, ...]) -> float:
        return float(np.linalg.svd(basis[list(pivots)], compute_uv=False)[-1])

    best = max(combinations(range(p), rank), key=strength)
    if strength(relation.pivots) < _WEAK_PIVOT * strength(best):
        names, better = (tuple(sample.names[i] for i in pivots) for pivots in (relation.pivots, best))
        subject = (
            f"{names[0]} hardly belongs to the relation"
            if rank == 1
            else f"The relations can hardly be solved for {listed(names)}"
        )
        yield Notice(
            f"{subject}, so the weights come out huge and mean little. The tests are not affected.",
            "pivots",
            Severity.GRAVE if strength(relation.pivots) < _ABSENT_PIVOT * strength(best) else Severity.CAUTION,
            Remedy.of(f"Normalise on {listed(better)}", normalise_on=better),
            series=names,
        )


def rank_grid(model: Model, settings: Settings) -> Array:
    """Returns the baseline's rank under each lag order and deterministic case."""
    grid = np.full((len(model.baseline.lag_order.criteria), len(DETERMINISTIC_CASES)), np.nan)
    for column, case in enumerate(DETERMINISTIC_CASES):
        simplest = system_of(model.sample, replace(settings, deterministic=case), 1)
        for row in range(len(grid)):
            system = replace(simplest, lags=row + 1)
            tests = rank_tests(system, system.before, settings.level)
            if np.isfinite(tests.trace).all():
                grid[row, column] = tests.rank
    return grid
