"""Whether another lag criterion, or a date a little way off, would give another finding.

Each is first screened without draws, so that a sturdy answer costs next to nothing.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.analysis.specification import Specification, bootstrap_options, finding_inputs, model_with_later_rows
from engine.answer.finding import Finding, decide
from engine.data.table import Table
from engine.hypotheses.departure import DEPARTURE
from engine.hypotheses.overall import OVERALL, statistic_on_the_scale_of
from engine.inference.bootstrap import run_test
from engine.inference.problem import Problem
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor
from engine.support.notices import Notice, Remedy, Severity
from engine.thresholds import CLEAR_FLIP, COSTLY_LAGS, NEARBY_ROWS

_DRAWS = 199
_FOUND = (Finding.CHANGED, Finding.DEPARTED)
_FINDS = {
    Finding.CHANGED: "find that the relation changed",
    Finding.DEPARTED: "find that the series strayed from their relation",
    Finding.NO_EVIDENCE: "find no change in the relation",
    Finding.NO_RELATION: "find no relation",
}


def fragility(table: Table, specification: Specification, results: Results, monitor: Monitor) -> tuple[Notice, ...]:
    settings, overall = results.settings, results.test(*OVERALL.key)
    if not overall or overall.no_verdict or settings.later_dates or settings.date_estimated:
        return ()
    return (*_of_lags(table, results, monitor), *_of_date(table, specification.problem, results, monitor))


def _of_lags(table: Table, results: Results, monitor: Monitor) -> Iterator[Notice]:
    settings, sample, lags = results.settings, results.sample, results.baseline.lags
    criterion = "aic" if settings.lag_criterion == "bic" else "bic"
    other = results.baseline.lag_order.ranked(criterion)[0]
    costly = abs(other - lags) * len(sample.names) > COSTLY_LAGS * min(sample.split, sample.post_rows)
    remedy = Remedy.of(f"Choose the lags by {criterion.upper()}", lag_criterion=criterion)
    if not settings.lags and costly and (finding := _flipped(table, settings.remedied(remedy), results, monitor)):
        yield Notice(
            f"The finding on the relation depends on the lag order. {settings.lag_criterion.upper()} takes {lags}; "
            f"with {criterion.upper()}'s {other}, the tests {_FINDS[finding]}. The effect is the same with both.",
            "fragile lags",
            Severity.CAUTION,
            remedy,
        )


def _of_date(table: Table, problem: Problem, results: Results, monitor: Monitor) -> Iterator[Notice]:
    assert results.answer
    finding, level, system = results.answer.finding, results.settings.level, problem.system
    overall = results.test(*OVERALL.key)
    if not overall or finding not in (Finding.NO_EVIDENCE, Finding.CHANGED):
        return
    rough = {}
    for split in range(system.split - NEARBY_ROWS, system.split + NEARBY_ROWS + 1):
        if split != system.split and min(split - system.lags, system.rows - split) >= system.rows_needed:
            moved = Problem(replace(system, split=split), problem.pivots, known_weights=problem.known_weights)
            with suppress(np.linalg.LinAlgError):
                rough[split] = float(np.mean(overall.valid_draws >= statistic_on_the_scale_of(problem, moved)))
    if not rough:
        return
    split = (max if finding is Finding.CHANGED else min)(rough, key=rough.__getitem__)
    if rough[split] <= CLEAR_FLIP * level if finding is Finding.CHANGED else rough[split] > level:
        return
    date = results.sample.period(split - 1)
    if other := _flipped(table, replace(results.settings, date=date, until=None), results, monitor):
        yield Notice(
            f"The finding on the relation depends on the exact date: with {date}, the tests {_FINDS[other]}. Check "
            "when the event took effect. A date that is taken because of this counts as estimated.",
            "fragile date",
            Severity.CAUTION,
            Remedy.of(f"Use {date}", date=date, date_estimated=True) if other in _FOUND else None,
        )


def _flipped(table: Table, settings: Settings, results: Results, monitor: Monitor) -> Finding | None:
    """The finding with these settings, if it differs from the results' in whether anything was found."""
    assert results.answer
    bootstrap = replace(bootstrap_options(settings), draws=min(settings.draws, max(_DRAWS, round(5 / settings.level))))
    try:
        model = model_with_later_rows(table, settings)
    except InputError:
        return None
    if model.no_later_fit:
        return None
    tests = (run_test(each, model.problem, bootstrap, monitor) for each in (OVERALL, DEPARTURE))
    finding = decide(model.problem, finding_inputs(model, settings), *tests)[0]
    return finding if (finding in _FOUND) != (results.answer.finding in _FOUND) else None
