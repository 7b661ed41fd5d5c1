"""One pair's row: the steps of its own analysis that the row shows, and no others."""

import math
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.analysis.run import answer_alone
from engine.answer.facts import undetermined_weights
from engine.answer.interval import Estimate
from engine.comparison.plan import Pair, pair_settings
from engine.comparison.results import Measured, Row, Side
from engine.data.preparing import Preparation
from engine.data.table import Table
from engine.hypotheses.overall import OVERALL
from engine.model.stacks import Array
from engine.report.contents import doubts
from engine.report.elements.blocks import days
from engine.report.topics.effect.scale import EffectScale
from engine.settings import Settings
from engine.support.errors import OUT_OF_MEMORY, Cancelled, InputError
from engine.support.monitor import Monitor
from engine.support.notices import Notice, Severity
from engine.support.user_folder import log_unexpected
from engine.support.workers import worker_monitor

Task = tuple[Pair, Table, Settings]
MISHAP = "mishap"  # the kind of a refusal that another attempt may not meet
_PATH_POINTS = 120


def task_for(pair: Pair, table: Table, settings: Settings) -> Task:
    """With only the pair's own columns of the prepared table, so that it is light to send to a worker."""
    names = tuple(dict.fromkeys((pair.series, pair.against, *settings.exogenous)))
    notes = tuple(
        replace(note, series=())
        for note in table.notes
        if note.severity >= Severity.CAUTION and not (note.series and set(names).isdisjoint(note.series))
    )
    own = Table(table.dates, names, table.values[:, list(map(table.names.index, names))], table.frequency, notes)
    return pair, own, replace(pair_settings(settings, pair), **vars(Preparation()))


def row_for(pair: Pair, table: Table, settings: Settings, monitor: Monitor | None = None) -> Row:
    """Nothing that is wrong with one pair stops the others."""
    try:
        return Row(pair, _measured(answer_alone(table, settings, monitor or worker_monitor())))
    except InputError as error:
        return Row(pair, refusal=error.notice)
    except Cancelled:
        raise
    except MemoryError:
        return Row(pair, refusal=Notice(OUT_OF_MEMORY, MISHAP, Severity.REFUSAL))
    except Exception as error:
        where = f" The details are in {log}." if (log := log_unexpected(error)) else ""
        return Row(pair, refusal=Notice(f"Its analysis met an unexpected error.{where}", MISHAP, Severity.REFUSAL))


def _measured(results: Results) -> Measured:
    effect, answer, sample = results.effect, results.answer, results.sample
    assert effect and answer
    test = None if results.unrelated else results.test(*OVERALL.key)
    return Measured(
        before=_side(results, 0),
        after=_side(results, 1),
        logged=sample.logged[0],
        unit=EffectScale.in_own_units(sample, 0, results.settings.units).unit,
        effect=Estimate(*map(float, effect.mean)),
        p_value=float(effect.p_value),
        course=effect.timeline.course,
        path=_thinned_path(results),
        finding=answer.finding,
        change_p=test.p_value if test else math.nan,
        change_draws=results.settings.draws,
        doubt=next(iter(doubts(results)), None),
    )


def _side(results: Results, number: int) -> Side:
    """It leaves out what the pair's own table of estimates leaves out."""
    answer, sample = results.answer, results.sample
    assert answer
    rows, relation = sample.regimes[number].rows, answer.regimes[number].relation if answer.regimes else None
    if not relation or (answer.change and answer.change.kind == ("onset", "breakdown")[number]):
        return Side(rows)
    weight, pivots = relation.beta.at(1, 0), results.relation.pivots
    known = tuple(pivots) == (0,) and not undetermined_weights(relation, sample.values, pivots)[1, 0]
    pass_through = Estimate(-weight.estimate, -weight.high, -weight.low) if known else None
    return Side(rows, pass_through, relation.half_life.at(0))


def _thinned_path(results: Results) -> Array:
    """From the last row of the baseline, where the effect is 0."""
    assert results.effect
    sample, path = results.sample, results.effect.path
    whole = np.vstack(
        [days(sample.dates[sample.split - 1 :]), *(np.append(0, each) for each in (path.estimate, path.low, path.high))]
    )
    return whole[:, np.linspace(0, whole.shape[1] - 1, min(whole.shape[1], _PATH_POINTS)).round().astype(int)]
