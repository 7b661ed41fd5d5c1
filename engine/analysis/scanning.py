"""A search of the whole sample for breaks, with no date given."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.about import VERSION
from engine.analysis.checks import system_of
from engine.analysis.model import Model, choose_model
from engine.analysis.specification import bootstrap_options
from engine.data.sample import Sample, select_rows
from engine.data.table import Table
from engine.dating.breaks import Break, BreakSearch, find_breaks
from engine.dating.candidates import Candidate, rank_candidates
from engine.dating.search import BreakEvidence
from engine.dating.search_window import rows_to_search
from engine.diagnostics.rank import rank_tests
from engine.inference.outcome import Outcome
from engine.inference.runner import serial_blas, watched
from engine.inference.smoothing import SMOOTHING_SETTINGS
from engine.model.system import Stretch
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Remedy
from engine.thresholds import SAME_EVENT

_SETTLED = 3.0  # seconds, after which the pace so far tells the time left
# These may change without making a scan stale.
_BESIDE_THE_POINT = (
    "later_dates",
    "date_estimated",
    "affected",
    "until",
    "units",
    "normalise_on",
    "method",
    "classical",
    "single_equation",
    "bands",
    *SMOOTHING_SETTINGS,
)


@dataclass(frozen=True, eq=False)
class Scan:
    settings: Settings  # as given, of those that bear on a scan
    sample: Sample  # divided at the breaks
    lags: int
    rank: int
    version: str
    test: Outcome  # of no change at any date
    evidence: BreakEvidence
    breaks: tuple[Break, ...]
    best_row: int  # where a change fits best, significant or not
    relation_p: float  # of "no relation", by the trace test in the whole sample or in any regime
    candidates: tuple[Candidate, ...] = ()  # the breaks and the next best dates, the strongest first
    outdated: bool = False  # made by a version that sought neither shifts nor candidates

    def is_for(self, settings: Settings) -> bool:
        return self.settings == scan_settings(settings)

    def covers(self, date: str) -> bool:
        """Whether the date lies in the interval of a break, or in that of another candidate and near it."""
        try:
            row = self.sample.split_at(date).split - 1
        except InputError:
            return False
        near = SAME_EVENT * len(self.sample.dates)
        return any(
            each.earliest <= row <= each.latest and (each.significant or abs(row - each.row) <= near)
            for each in self.candidates
        )

    def remedy(self, *breaks: Break | Candidate) -> Remedy:
        """The settings that take these as the dates of an analysis."""
        first, *later = (self.sample.period(each.row) for each in breaks)
        label = "Use all these dates" if later else f"Use {first}"
        return Remedy.of(label, date=first, later_dates=tuple(later), date_estimated=True)


def scan_settings(settings: Settings) -> Settings:
    return replace(settings, date="", **{name: getattr(Settings, name) for name in _BESIDE_THE_POINT})


@serial_blas
def scan(table: Table, settings: Settings, monitor: Monitor) -> Scan:
    """Any date in the settings is ignored. Raises InputError for bad input."""
    settings = scan_settings(settings)
    monitor.report(Progress("Searching for a date"))
    model = undivided_model(select_rows(table, settings), settings)
    searches = BreakSearch(model.problem, bootstrap_options(settings), _progress(model, settings.draws, monitor))
    with watched(monitor), np.errstate(all="ignore"):
        test, evidence = searches.test_with_evidence(searches.whole)
        if test.no_verdict or not evidence:
            raise InputError(
                "The sample cannot be searched, because a series is flat or copies another over most of it. Leave "
                "that series out, or choose a period in which it varies.",
                kind="scan",
                options=("series", "start", "end"),
            )
        breaks = find_breaks(searches, settings.band_coverage)
        peak = int(evidence.rows[evidence.step.argmax()])
        best_row = min(breaks, key=lambda each: each.p_value).row if breaks else peak
        sample = replace(model.sample, breaks=tuple(each.row + 1 for each in breaks))
        relation_p = _relation_p(model, sample, settings.level)
        candidates = rank_candidates(searches, breaks, settings.band_coverage)
    lags, rank = model.system.lags, model.problem.rank
    return Scan(settings, sample, lags, rank, VERSION, test, evidence, breaks, best_row, relation_p, candidates)


def undivided_model(sample: Sample, settings: Settings) -> Model:
    """The model of all rows as one regime. An automatic lag order leaves room for two."""
    rows = len(sample.dates)
    sample = replace(sample, breaks=(rows,))
    needed = rows_to_search(system_of(sample, settings, settings.lags or 1))
    if rows < needed:
        lags = settings.lags or 1
        raise InputError(
            f"The sample, {sample.span(0, rows)}, has {rows} observations, but a search for a date with "
            f"{len(sample.names)} series and lag order {lags} needs at least {needed}. Use a longer sample"
            f"{', fewer lags' * (lags > 1)} or fewer series, or give the date yourself.",
            kind="few rows",
            remedy=Remedy.of("Make the lag order automatic", lags=None) if lags > 1 else None,
        )
    try:
        model = choose_model(sample, settings)
    except InputError as error:
        error.args = (str(error).replace("in the baseline", "in the sample"),)
        raise
    if settings.lags or rows >= _with_room(rows_to_search(model.system)):
        return model
    ranked = model.baseline.lag_order.ranked(settings.lag_criterion)
    roomy = (lags for lags in ranked if rows >= _with_room(rows_to_search(system_of(sample, settings, lags))))
    return choose_model(sample, replace(settings, lags=next(roomy, 1)))


def _with_room(rows: int) -> float:
    """So that at least the middle third of the dates is searched."""
    return 1.5 * rows


def _progress(model: Model, draws: int, monitor: Monitor) -> Callable[[Stretch, int], None]:
    """How many searches there will be is not known beforehand, so each further one fills part of what is left."""
    whole, done, started = model.system.rows, 0.0, time.monotonic()

    def advance(stretch: Stretch, count: int) -> None:
        nonlocal done
        done += count * stretch.rows / (draws * whole)
        stage = "Searching for a date" if stretch.rows == whole else "Searching for further breaks"
        fraction = done / 2 if done < 1 else 1 - 0.5 / done
        elapsed = time.monotonic() - started
        monitor.report(Progress(stage, fraction, elapsed * (1 / fraction - 1) if elapsed > _SETTLED else None))

    return advance


def _relation_p(model: Model, sample: Sample, significance: float) -> float:
    """The smallest p-value, times their number."""
    system = model.system
    stretches = {Stretch(0, system.rows), *(each for each in sample.regimes if each.rows >= system.rows_needed)}
    p_values = [rank_tests(system, system.usable(each), significance).trace_p[0] for each in stretches]
    return float(min(1, np.nanmin(p_values) * len(p_values)))
