"""A whole analysis: table and settings in, results out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.about import VERSION
from engine.analysis.advice import advise, rank_grid
from engine.analysis.classical import classical_tests
from engine.analysis.dates import answered_for_dates, divided_at_every_date, examine_dates
from engine.analysis.model import Model, choose_model
from engine.analysis.results import Results
from engine.analysis.specification import Specification, drawing_of, model_with_later_rows, specify
from engine.analysis.workload import Schedule, stage_seconds
from engine.answer.finding import Finding, find_answer, work_ahead
from engine.answer.sketch import Sketch, sketch_of
from engine.data.sample import Sample
from engine.data.table import Table
from engine.diagnostics.baseline import Baseline, check_baseline
from engine.inference.bands import confidence_bands
from engine.inference.bootstrap import run_test
from engine.inference.hypotheses.departure import DEPARTURE
from engine.inference.hypotheses.overall import OVERALL
from engine.inference.hypotheses.published import PAPER_CONSTANCY
from engine.inference.hypothesis import Hypothesis
from engine.inference.outcome import Outcome
from engine.inference.paths import trace_paths
from engine.inference.recommended.bands import with_bands
from engine.inference.recommended.path import recommended_path
from engine.inference.responses import regime_responses
from engine.inference.runner import serial_blas, watched
from engine.settings import Settings
from engine.support.monitor import Monitor
from engine.support.notices import Notice, Remedy, Severity

Prepared = tuple[Results, Specification]

ASSUME_A_RELATION = Remedy.of("Assume one relation", rank=1)
_NO_RELATION = Notice(
    "The paths and the tests on them need a long-run relation, and none could be shown.",
    "no relation",
    Severity.REFUSAL,
    ASSUME_A_RELATION,
)


def analyse(table: Table, settings: Settings) -> Results:
    """The answer, the paths with their bands, the tests, and the baseline's checks. Raises InputError for bad input."""
    return run_analysis(table, settings, Monitor())


@serial_blas
def first_look(table: Table, settings: Settings, monitor: Monitor) -> tuple[Results, Sketch]:
    """Quicker still than `prepare`, since it needs no windows."""
    with watched(monitor), np.errstate(all="ignore"):
        model = model_with_later_rows(table, settings)
        sketch = sketch_of(model.problem, not model.no_later_fit, settings.band_coverage)
    return Results(settings, settings, model.sample, model.baseline, VERSION), sketch


@serial_blas
def prepare(table: Table, settings: Settings, monitor: Monitor, earlier: Prepared | None = None) -> Prepared:
    """The quick part, which draws nothing: every automatic choice, the baseline's fit and the paths.

    `earlier` is what it gave for the same table. Its model and its recommended path outlive a change of bandwidth.
    """
    alike = earlier and replace(earlier[0].settings, bandwidth=settings.bandwidth) == settings
    specification = specify(table, settings, monitor, earlier[1].model if earlier and alike else None)
    model, problem = specification.model, specification.problem
    divided_at_every_date(model.sample, settings)  # a wrong later date is refused before any work
    beta = model.baseline.relation.beta
    results = Results(
        settings,
        specification.chosen,
        model.sample,
        model.baseline,
        VERSION,
        tests=tuple(Outcome(each.key, settings.level) for each in specification.hypotheses),
        paths=trace_paths(problem, beta, monitor) if problem.smoothing else None,
        recommended=recommended_path(problem, beta, monitor) if problem.smoothing else None,
        no_paths=specification.no_paths,
        cross_validation=specification.cross_validation,
    )
    return results, specification


@serial_blas
def get_ahead(specification: Specification, monitor: Monitor) -> None:
    """Makes the pilot draws and the intervals, which a later run with this specification then finds done."""
    with watched(monitor), np.errstate(all="ignore"):
        for hypothesis in deciding_hypotheses(specification):
            if hypothesis.decides and not specification.obstacle(hypothesis):
                hypothesis.build(specification.problem)
        work_ahead(specification.problem, specification.grounds)


@serial_blas
def run_analysis(table: Table, settings: Settings, monitor: Monitor, prepared: Prepared | None = None) -> Results:
    """As `analyse`. Progress carries the results so far, the test under way with the draws made until then."""
    results, specification = prepared or prepare(table, settings, monitor)
    results = replace(results, baseline=advise(table, specification.model, settings))
    schedule = Schedule(stage_seconds(results), monitor)
    results = with_answer(results, specification, schedule)
    dates = monitor.relayed(lambda progress: schedule.report("dates", progress.stage, progress.fraction, results))
    dating = examine_dates(specification, results, dates)
    results = replace(answered_for_dates(specification, results, dating, monitor), dating=dating)
    results = _with_responses(_with_bands(results, specification, schedule), specification, schedule)
    for hypothesis in specification.hypotheses:
        if hypothesis not in deciding_hypotheses(specification):
            results = _with_test(results, hypothesis, specification, schedule)
    if settings.classical:
        rest = monitor.relayed(lambda each: schedule.report("classical", each.stage, each.fraction, results))
        results = replace(results, classical=classical_tests(specification, results, rest))
    checks = monitor.relayed(lambda progress: schedule.report("baseline", progress.stage, progress.fraction, results))
    return replace(results, baseline=_checked(specification.model, results.baseline, settings, checks))


def deciding_hypotheses(specification: Specification) -> list[Hypothesis]:
    """With the paper's tests alone, its Test 1 decides."""
    return [each for each in specification.hypotheses if each.decides] or [PAPER_CONSTANCY]


@serial_blas
def with_answer(results: Results, specification: Specification, schedule: Schedule) -> Results:
    """Runs the deciding tests, and finds what they and the estimates say."""
    for hypothesis in deciding_hypotheses(specification):
        results = _with_test(results, hypothesis, specification, schedule)
    schedule.report("answer", "Estimates before and after", 0, results)
    change = results.test(*OVERALL.key) or results.test(*PAPER_CONSTANCY.key)
    with watched(schedule.monitor):
        answer = find_answer(specification.problem, specification.grounds, change, results.test(*DEPARTURE.key))
    nothing_to_trace = answer.finding is Finding.NO_RELATION and not results.baseline.rank_tests.rank
    if nothing_to_trace and results.paths and results.test(*OVERALL.key):
        results = replace(results, paths=None, recommended=None, cross_validation=None, no_paths=_NO_RELATION)
    return replace(results, answer=answer)


@serial_blas
def examine_baseline(table: Table, sample: Sample, settings: Settings, monitor: Monitor) -> Baseline:
    """The baseline alone, with its advice and all its checks. Progress carries it so far."""
    model = choose_model(sample, settings)
    return _checked(model, advise(table, model, settings), settings, monitor)


def outcome_of(
    hypothesis: Hypothesis,
    specification: Specification,
    monitor: Monitor,
    on_partial: Callable[[Outcome], None] | None = None,
) -> Outcome:
    if obstacle := specification.obstacle(hypothesis):
        return Outcome(hypothesis.key, specification.drawing.significance, no_verdict=obstacle.text)
    return run_test(hypothesis, specification.problem, specification.drawing, monitor, on_partial)


def _with_test(results: Results, hypothesis: Hypothesis, specification: Specification, schedule: Schedule) -> Results:
    key, title = hypothesis.key, f"Testing: {hypothesis.title}"

    def show(outcome: Outcome) -> None:
        schedule.report(key, title, len(outcome.draws) / specification.drawing.draws, results.with_test(outcome))

    schedule.report(key, title, 0, results)
    if results.no_paths is _NO_RELATION:
        return results.with_test(Outcome(key, specification.drawing.significance, no_verdict=_NO_RELATION.text))
    return results.with_test(outcome_of(hypothesis, specification, schedule.monitor, show))


def _with_bands(results: Results, specification: Specification, schedule: Schedule) -> Results:
    settings = results.settings
    if not (results.paths and settings.bands):
        return results
    arguments = specification.problem, settings.band_coverage, settings.seed, schedule.monitor
    schedule.report("bands", "Confidence bands", 0, results)
    if results.recommended:
        results = replace(results, recommended=with_bands(results.recommended, *arguments))
        schedule.report("bands", "Confidence bands", 0.1, results)
    return replace(results, bands=confidence_bands(*arguments))


def _with_responses(results: Results, specification: Specification, schedule: Schedule) -> Results:
    if results.unrelated and not (results.paths or results.baseline.rank_tests.rank):
        return results
    schedule.report("responses", "Responses to shocks", 0, results)
    coverage = results.settings.band_coverage if results.settings.bands else None
    with watched(schedule.monitor):
        responses = regime_responses(specification.problem, specification.grounds.later_fit, coverage)
    return replace(results, responses=responses)


def _checked(model: Model, baseline: Baseline, settings: Settings, monitor: Monitor) -> Baseline:
    with watched(monitor):
        baseline = replace(baseline, rank_grid=rank_grid(model, settings))
    return check_baseline(model.system, baseline, not model.no_later_fit, drawing_of(settings), monitor)
