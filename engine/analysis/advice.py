"""Help with the specification: what the data suggest changing, each with a remedy that has been tried."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

import numpy as np

from engine.analysis.checks import system_of
from engine.analysis.effect import affected_series
from engine.analysis.model import Model, choose_model
from engine.data.dummies import extra_regressors, seasonal_dummies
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
_SPIKE_SHARE = 0.7  # of the outliers' squared changes, which go when their rows do
_WEAK_PIVOT, _ABSENT_PIVOT = 0.15, 0.03  # against the strongest choice
_WORTH_KEEPING = 20  # rows on a side


@serial_blas
def advise(table: Table, model: Model, settings: Settings) -> Baseline:
    """Returns the model's baseline with its advice and its simpler forms."""
    sample, baseline = model.sample, model.baseline
    notices = [
        *_flat_series(table, sample, settings),
        *_seasons(sample, settings),
        *_wandering_columns(sample, settings),
        *_event_in_baseline(sample, settings),
        *_own_break(sample, settings),
        *_outliers(table, sample, settings),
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
        sample = choose_model(make_sample(table, remedied), remedied).sample
        affected_series(sample, remedied)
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


def _wandering_columns(sample: Sample, settings: Settings) -> Iterator[Notice]:
    columns = zip(sample.exogenous_names, sample.exogenous.T, strict=True)
    if not (names := tuple(name for name, column in columns if symptoms.wanders(column))):
        return
    logs = sample.names if settings.log is True and (sample.exogenous <= 0).any() else settings.log
    changes: dict[str, Any] = {option: None for option in ("rank", "relation") if getattr(settings, option)}
    changes |= {"log": logs} if logs != settings.log else {}
    others = tuple(name for name in sample.exogenous_names if name not in names) or None
    yield Notice(
        f"The exogenous column{'s' * (len(names) > 1)} {listed(names)} wander{'s' * (len(names) == 1)} without "
        "returning to a mean. Such a column makes the tests find a change where there is none. It belongs among the "
        "series, or should enter as a change.",
        "wandering column",
        Severity.GRAVE,
        Remedy.of("Make it a series", series=(*sample.names, *names), exogenous=others, **changes),
        series=names,
    )


def _event_in_baseline(sample: Sample, settings: Settings) -> Iterator[Notice]:
    sizes, last = _outlier_sizes(sample, settings)[0], sample.split - 1
    if (sizes[last] and sizes[last] == sizes.max()) or symptoms.moved_on_the_date(
        *_affected_and_others(sample, settings), sample.split
    ):
        yield Notice(
            f"A large move falls on {sample.period(last)} itself, which counts as the last date before the event. If "
            f"that move is the event, the date should be {sample.period(last - 1)}.",
            "event in baseline",
            Severity.GRAVE,
            Remedy.of(f"Use {sample.period(last - 1)}", date=sample.period(last - 1)),
        )


def _own_break(sample: Sample, settings: Settings) -> Iterator[Notice]:
    series, others = _affected_and_others(sample, settings)
    if len(settings.relation) == 1:
        series, others = sample.values @ np.array(settings.relation[0]), others[:, :0]
    terms = np.vander(np.linspace(-1, 1, len(series)), 1 + ("trend" in settings.deterministic))
    regressors = np.column_stack([others - others.mean(axis=0), terms, extra_regressors(sample, settings)])
    row = symptoms.own_step(series[: sample.split], regressors[: sample.split])
    if row is not None and sample.split - row >= _WORTH_KEEPING:
        yield Notice(
            f"The baseline has a break of its own, around {sample.period(row)}. It blurs the earlier link, and widens "
            "or shifts every estimate. Start the sample after it.",
            "baseline break",
            Severity.GRAVE,
            Remedy.of(f"Start in {sample.period(row + 1)}", start=sample.period(row + 1)),
        )


def _affected_and_others(sample: Sample, settings: Settings) -> tuple[Array, Array]:
    series = affected_series(sample, settings)
    return sample.values[:, series], np.delete(sample.values, series, axis=1)


def _outlier_sizes(sample: Sample, settings: Settings) -> tuple[Array, Array]:
    return symptoms.outliers(sample.values, system_of(sample, settings, 1).unrestricted, sample.regimes)


def _weighty_outliers(sample: Sample, settings: Settings) -> tuple[list[int], float]:
    """Their rows, and the largest share of a series' variation on one side that they make up."""
    sizes, shares = _outlier_sizes(sample, settings)
    sizes[sample.split - 1 : sample.split + 1] = 0  # a jump at the intervention is the subject, and not a nuisance
    shares *= (sizes > 0)[:, None]
    weighty = [side for side in sample.regimes if shares[slice(*side)].sum(axis=0).max() > symptoms.WEIGHTY]
    candidates = (
        row for row in np.argsort(-sizes).tolist() if sizes[row] and any(row in range(*side) for side in weighty)
    )
    rows = sorted(islice(candidates, _MOST_OUTLIERS))
    held = (shares[[row for row in rows if row in range(*side)]].sum(axis=0).max() for side in weighty)
    return rows, max(held, default=0)


def _outliers(table: Table, sample: Sample, settings: Settings) -> Iterator[Notice]:
    rows, share = _weighty_outliers(sample, settings)
    if share <= symptoms.WEIGHTY:
        return
    periods = tuple(sample.period(row) for row in rows)
    one = len(rows) == 1
    # A dummy takes out a lasting jump. A spike would stay among the lags, where it can feign a new level.
    remedy = Remedy.of("Leave that date out" if one else "Leave those dates out", exclude=(*settings.exclude, *periods))
    try:
        left = _squared_changes(make_sample(table, settings.remedied(remedy))) / _squared_changes(sample)
        spikes = bool(left.min() < 1 - _SPIKE_SHARE * share)
    except InputError:
        spikes = False
    if not spikes:
        remedy = Remedy.of("Add a dummy" if one else "Add dummies for them", dummies=(*settings.dummies, *periods))
    subject = f"An outlier on {periods[0]} makes" if one else f"Outliers on {listed(periods, most=4)} make"
    later, pronoun = ("It", "it") if one else ("Those after the date", "them")
    own = f" {later} may be the event itself: keep {pronoun} if so." * (rows[-1] >= sample.split)
    yield Notice(
        f"{subject} up {share:.0%} of a series' variation on one side of the date, and may drive the estimates.{own}",
        "outliers",
        Severity.GRAVE if share > _DOMINANT_OUTLIERS else Severity.CAUTION,
        remedy,
    )


def _squared_changes(sample: Sample) -> Array:
    """(2, p): their sums before and after the date."""
    squares = np.square(np.diff(sample.values, axis=0))
    return np.array([side.sum(axis=0) for side in np.split(squares, [sample.split - 1])]).clip(1e-300)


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
