"""What the dates of an analysis add to it: further regimes, a p-value for a date that was searched for, and a word
when the data point to another."""

from dataclasses import replace

import numpy as np

from engine.analysis.checks import check_later_rows
from engine.analysis.scanning import scan_settings, undivided_model
from engine.analysis.specification import Specification
from engine.answer.finding import DateInputs
from engine.answer.kinds import JUMP, UNCLEAR
from engine.data.periods import parse_period
from engine.data.sample import Sample
from engine.dating.better_date import better_date
from engine.dating.breaks import BreakSearch, kind_of_change
from engine.dating.given import DatedChange, Dating
from engine.dating.search_window import part_of
from engine.hypotheses.overall import OVERALL
from engine.inference.bootstrap import run_test
from engine.inference.outcome import Outcome
from engine.inference.runner import serial_blas, watched
from engine.model.system import Stretch
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice, Remedy, Severity

MOST_LATER_DATES = 9


def divided_at_every_date(sample: Sample, settings: Settings) -> Sample:
    """Raises InputError unless every later date ends a regime of its own after the first."""
    if not settings.later_dates:
        return sample.split_at(settings.date)
    if len(settings.later_dates) > MOST_LATER_DATES:
        raise _refusal(f"There are {len(settings.later_dates)} later dates. Give at most {MOST_LATER_DATES}.")
    first, ends = sample.split_at(settings.date).split, dict[int, str]()
    for date in settings.later_dates:
        try:
            row = int(np.searchsorted(sample.dates, parse_period(date, sample.frequency)[1], side="right"))
        except InputError as error:
            raise _refusal(f"Among the later dates: {error}") from error
        if not first < row < len(sample.dates):
            raise _refusal(
                f"The later date {date} must lie after the intervention, {sample.period(first - 1)}, and before the "
                f"end of the sample, {sample.period(-1)}. Change it, or remove it."
            )
        if row in ends:
            raise _refusal(f"No observation lies between the later dates {ends[row]} and {date}. Remove one of them.")
        ends[row] = date
    return replace(sample, breaks=(first, *sorted(ends)))


def _refusal(text: str) -> InputError:
    return InputError(text, kind="later dates", remedy=Remedy.of("Remove the later dates", later_dates=None))


@serial_blas
def examine_dates(specification: Specification, sample: Sample, settings: Settings, monitor: Monitor) -> Dating:
    """With one given date there is nothing to do. The sample is divided at every date."""
    searches, search, changes = _searches(specification, sample, settings), None, []
    with watched(monitor), np.errstate(all="ignore"):
        if searches:
            monitor.report(Progress("Allowing for the search"))
            search = searches.test_of_dates(searches.whole, [row - 1 for row in sample.breaks])
        for number in range(len(sample.breaks) if settings.later_dates else 0):
            monitor.report(Progress("Testing each change", (number + 1) / (len(sample.breaks) + 2)))
            changes.append(_change(specification, sample, number, searches, monitor))
        jumped = bool(searches and searches.jumps_after(searches.whole, sample.split - 1))
    return Dating(search, tuple(changes), jumped)


def date_inputs(specification: Specification, sample: Sample, dating: Dating) -> DateInputs:
    kind = JUMP if dating.jumped else (dating.changes[0].change or UNCLEAR) if dating.changes else None
    regimes = sample.regimes if dating.changes else ()
    fitted = tuple(not (each.start and _obstacle(specification, sample, each)) for each in regimes)
    return DateInputs(regimes, fitted, kind, estimated=dating.search is not None)


def _searches(specification: Specification, sample: Sample, settings: Settings) -> BreakSearch | None:
    """With the scan's own lag order and rank, so that the p-value is the scan's."""
    if not settings.date_estimated:
        return None
    settings = scan_settings(settings)
    try:
        return BreakSearch(undivided_model(sample, settings).problem, specification.bootstrap)
    except InputError as error:
        if error.kind != "few rows":
            raise
        raise InputError(
            "The date is marked as estimated, but the sample is too short for the search that the p-value must allow "
            "for. Use a longer sample, or treat the date as given.",
            kind="date",
            remedy=Remedy.of("Treat the date as given", date_estimated=None),
        ) from error


def better_date_notice(specification: Specification, sample: Sample) -> Notice | None:
    row = better_date(specification.problem, sample.breaks)
    if row is None:
        return None
    date, given = sample.period(row), "the dates given" if len(sample.breaks) > 1 else sample.period(sample.split - 1)
    return Notice(
        f"The data point clearly to another date: a change after {date} fits far better than one after {given}. The "
        "market may have anticipated the event, or another event may matter more. If you take that date, the p-value "
        "will allow for its having been found in the data.",
        "another date",
        Severity.CAUTION,
        Remedy.of(
            f"Use {date}", date=date, date_estimated=True, **({"later_dates": None} if sample.breaks[1:] else {})
        ),
    )


def _change(
    specification: Specification, sample: Sample, number: int, searches: BreakSearch | None, monitor: Monitor
) -> DatedChange:
    before, after = sample.regimes[number : number + 2]
    around, bootstrap = Stretch(before.start, after.stop), specification.bootstrap
    lags = specification.problem.system.lags
    # The earlier regime's first k rows serve as lags, so that a jump into it is not taken for part of this change.
    usable = Stretch(before.start + lags, before.stop), after
    if obstacle := next(filter(None, (_obstacle(specification, sample, each) for each in usable)), None):
        return DatedChange(Outcome(OVERALL.key, bootstrap.significance, no_verdict=obstacle))
    problem = part_of(specification.problem, around, after.start)
    test = (
        searches.test_of_dates(around, [before.stop - 1])
        if searches
        else run_test(OVERALL, problem, bootstrap, monitor)
    )
    if searches and test.rejects and searches.jumps_after(around, before.stop - 1):
        return DatedChange(test, JUMP)
    coverage = specification.inputs.coverage
    return DatedChange(test, kind_of_change(problem, bootstrap.significance, coverage) if test.rejects else None)


def _obstacle(specification: Specification, sample: Sample, stretch: Stretch) -> str:
    """Why these rows allow no model of their own, if they do not."""
    system = specification.problem.system
    if stretch.rows < system.rows_needed:
        return f"Each regime beside it needs at least {system.rows_needed + system.lags} observations."
    rows = slice(stretch.stop)
    head = replace(sample, dates=sample.dates[rows], values=sample.values[rows], breaks=(stretch.start,))
    try:
        check_later_rows(head, system.part(Stretch(0, stretch.stop), stretch.start))
    except InputError:
        return f"A series is flat, or copies another, from {sample.span(*stretch)}."
    return ""
