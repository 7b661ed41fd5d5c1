"""What the dates of an analysis add to it: further regimes, a p-value for a date that was searched for, and a word
when the data point to another."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.checks import check_later_rows
from engine.analysis.results import Results
from engine.analysis.scanning import scan_settings, undivided_model
from engine.analysis.specification import Specification
from engine.answer.estimates import RegimeEstimates, estimate_regimes
from engine.answer.finding import Finding, find_answer
from engine.answer.kinds import Change
from engine.data.periods import parse_period
from engine.data.sample import Sample
from engine.dating.breaks import Searches, kind_of_change
from engine.dating.elsewhere import better_date
from engine.dating.span import part_of
from engine.inference.bootstrap import run_test
from engine.inference.cost import Cost
from engine.inference.hypotheses.departure import Continuation
from engine.inference.hypotheses.overall import OVERALL
from engine.inference.outcome import Outcome
from engine.inference.runner import serial_blas, watched
from engine.model.system import Stretch
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice, Remedy, Severity

MOST_LATER_DATES = 9


@dataclass(frozen=True, eq=False)
class DatedChange:
    """At one date, between the regimes on either side of it."""

    test: Outcome
    change: Change | None = None  # only if the test rejects


@dataclass(frozen=True, eq=False)
class Dates:
    search: Outcome | None = None  # of no change at any date, if the date was estimated
    regimes: tuple[RegimeEstimates, ...] = ()  # with later dates, and a relation
    changes: tuple[DatedChange, ...] = ()  # with later dates: one for each date, the first included
    elsewhere: Notice | None = None


def divided_sample(results: Results) -> Sample:
    """The sample with all its regimes. That of the results has only two: the baseline, and all that follows."""
    return divided_at_every_date(results.sample, results.settings)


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
def examine_dates(specification: Specification, results: Results, monitor: Monitor) -> Dates:
    """It follows the answer. With one given date it draws nothing."""
    settings, sample = results.settings, divided_sample(results)
    with watched(monitor), np.errstate(all="ignore"):
        searches = _searches(specification, results) if settings.date_estimated else None
        if searches:
            monitor.report(Progress("Allowing for the search"))
        dates = Dates(search=searches.test(searches.whole) if searches else None)
        related = bool(results.answer and results.answer.finding is not Finding.NO_RELATION)
        if related and not searches:
            dates = replace(dates, elsewhere=_elsewhere(specification, sample))
        if not settings.later_dates:
            return dates
        changes = []
        for number in range(len(sample.breaks)):
            monitor.report(Progress("Testing each change", number / (len(sample.breaks) + 1)))
            changes.append(_change(specification, sample, number, searches, monitor))
        return replace(dates, changes=tuple(changes), regimes=_regimes(specification, sample) if related else ())


@serial_blas
def allowing_for_search(specification: Specification, results: Results, dates: Dates, monitor: Monitor) -> Results:
    """The results with the search as their overall test, and the answer that follows from it. The test of a departure
    then decides nothing: a date that was chosen because the gap moved there would always pass it."""
    if not (dates.search and results.answer):
        return results
    test = replace(dates.search, key=OVERALL.key)
    with watched(monitor):
        answer = find_answer(specification.problem, specification.grounds, test, None) if _can_name(results, test) else None
    answer = replace(answer, fan=results.answer.fan) if answer else replace(results.answer, deciding=test.key)
    tests = results.with_test(test).tests if results.test(*test.key) else (test, *results.tests)
    return replace(results, tests=tests, answer=answer)


def _can_name(results: Results, test: Outcome) -> bool:
    """A change is named only where the later rows have a model of their own."""
    assert results.answer
    return not test.rejects or bool(np.isfinite(results.answer.existence.after))


def dates_seconds(results: Results) -> float:
    settings, rows, p = results.settings, len(results.sample.dates), len(results.sample.names)
    fit = Cost(p, p * (results.baseline.lags + 1) + 1, rows, rows, 0, 0).whole_sample
    search = settings.draws * (4 * fit + 5e-5 * p) + 500 * fit if settings.date_estimated else 0.0
    changes = 2 * (search or 2 * (settings.draws + 250) * fit) + 1200 * fit if settings.later_dates else 0.0
    return 0.02 + search + changes


def _searches(specification: Specification, results: Results) -> Searches:
    """With the scan's own lag order and rank, so that the p-value is the scan's."""
    settings = scan_settings(results.settings)
    try:
        return Searches(undivided_model(results.sample, settings).problem, specification.drawing)
    except InputError as error:
        if error.kind != "few rows":
            raise
        raise InputError(
            "The date is marked as estimated, but the sample is too short for the search that the p-value must allow "
            "for. Use a longer sample, or treat the date as given.",
            kind="date",
            remedy=Remedy.of("Treat the date as given", date_estimated=None),
        ) from error


def _elsewhere(specification: Specification, sample: Sample) -> Notice | None:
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
        Remedy.of(f"Use {date}", date=date, date_estimated=True, **({"later_dates": None} if sample.breaks[1:] else {})),
    )


def _change(
    specification: Specification, sample: Sample, number: int, searches: Searches | None, monitor: Monitor
) -> DatedChange:
    before, after = sample.regimes[number : number + 2]
    around, drawing = Stretch(before.start, after.stop), specification.drawing
    lags = specification.problem.system.lags
    # The earlier regime's first k rows serve as lags, so that a jump into it is not taken for part of this change.
    usable = Stretch(before.start + lags, before.stop), after
    if obstacle := next(filter(None, (_obstacle(specification, sample, each) for each in usable)), None):
        return DatedChange(Outcome(OVERALL.key, drawing.significance, no_verdict=obstacle))
    problem = part_of(specification.problem, around, after.start)
    test = searches.test(around) if searches else run_test(OVERALL, problem, drawing, monitor)
    coverage = specification.grounds.coverage
    return DatedChange(test, kind_of_change(problem, drawing.significance, coverage) if test.rejects else None)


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


def _regimes(specification: Specification, sample: Sample) -> tuple[RegimeEstimates, ...]:
    problem = specification.problem
    carried_on = problem.shared(Continuation)
    fitted = [True, *(not _obstacle(specification, sample, each) for each in sample.regimes[1:])]
    gaps = carried_on.gaps(carried_on.observed)[0]
    return estimate_regimes(problem, sample.regimes, fitted, gaps, specification.grounds.coverage)
