"""A whole analysis: table and settings in, results out."""

from dataclasses import replace

from engine.about import VERSION
from engine.analysis.results import Results
from engine.analysis.workload import Schedule, stage_seconds
from engine.data.sample import make_sample
from engine.data.table import Table
from engine.diagnostics.baseline import examine_baseline, fit_baseline
from engine.diagnostics.specification import check_aftermath, check_windows
from engine.inference.bands import confidence_bands
from engine.inference.battery import Battery, TestKey, tests_of
from engine.inference.outcome import Outcome
from engine.inference.paths import trace_paths
from engine.inference.runner import serial_blas
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor


def analyse(table: Table, settings: Settings) -> Results:
    """The baseline and its checks, the paths with their bands, and the tests. Raises InputError for bad input."""
    return run_analysis(table, settings, Monitor())


@serial_blas
def prepare(table: Table, settings: Settings, monitor: Monitor) -> tuple[Results, Battery]:
    """The quick part, which draws nothing: every automatic choice, the baseline's fit and the paths."""
    sample = make_sample(table, settings)
    system, baseline = fit_baseline(sample, settings)
    check_aftermath(sample, system)
    if not baseline.relation:
        raise InputError(baseline.refusal)
    pivots = baseline.relation.pivots
    battery = Battery(system, len(pivots), settings, monitor)
    check_windows(sample, battery.problem)
    if settings.method != "calibrated":
        battery.check_published_choices()
    chosen = replace(battery.chosen, series=sample.names, normalise_on=tuple(sample.names[i] for i in pivots))
    paths = trace_paths(battery.problem, pivots, baseline.relation.beta)
    return Results(settings, chosen, sample, baseline, paths, VERSION, battery.cross_validation), battery


@serial_blas
def run_analysis(table: Table, settings: Settings, monitor: Monitor) -> Results:
    """As `analyse`. Progress carries the results so far, the last test with the draws made until then."""
    results, battery = prepare(table, settings, monitor)
    schedule = Schedule(stage_seconds(results), monitor)
    if settings.bands:
        schedule.report("bands", "Confidence bands", 0, results)
        bands = confidence_bands(
            battery.problem, results.relation.pivots, settings.band_coverage, settings.seed, monitor
        )
        results = replace(results, bands=bands)
    for key in tests_of(settings.method):
        results = _with_test(results, key, battery, schedule)
    checks = monitor.relayed(lambda progress: schedule.report("baseline", progress.stage, progress.fraction, results))
    return replace(results, baseline=examine_baseline(results.sample, settings, checks))


def _with_test(results: Results, key: TestKey, battery: Battery, schedule: Schedule) -> Results:
    title = f"{key[0].capitalize()} {key[1]} test"

    def show(outcome: Outcome) -> None:
        share = len(outcome.draws) / results.settings.draws
        schedule.report(key, title, share, replace(results, tests=(*results.tests, outcome)))

    schedule.report(key, title, 0, results)
    return replace(results, tests=(*results.tests, battery.run(key, on_partial=show)))
