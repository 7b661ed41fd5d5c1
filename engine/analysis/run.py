"""A whole analysis: table and settings in, results out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.about import VERSION
from engine.analysis.advice import advise, rank_grid
from engine.analysis.classical import classical_tests
from engine.analysis.dates import better_date_notice, date_inputs, divided_at_every_date, examine_dates
from engine.analysis.effect import check_effect_settings, effect_of
from engine.analysis.fragility import fragility
from engine.analysis.model import Model, choose_model
from engine.analysis.results import Results
from engine.analysis.run_time import stage_progress
from engine.analysis.single_equation import single_equation
from engine.analysis.specification import Specification, bootstrap_options, model_with_later_rows, specify
from engine.answer.finding import Finding, decide, find_answer, precompute_estimates
from engine.data.sample import Sample
from engine.data.table import Table
from engine.diagnostics.baseline import Baseline, check_baseline
from engine.effect.estimate import Effect
from engine.hypotheses.departure import DEPARTURE
from engine.hypotheses.overall import OVERALL
from engine.hypotheses.published import PAPER_CONSTANCY
from engine.inference.bootstrap import run_test
from engine.inference.hypothesis import Hypothesis
from engine.inference.outcome import Outcome
from engine.inference.problem import Problem
from engine.inference.runner import serial_blas, watched
from engine.paths.bands import confidence_bands
from engine.paths.local import trace_paths
from engine.paths.recommended.bands import with_bands
from engine.paths.recommended.path import recommended_path
from engine.paths.responses import regime_responses
from engine.settings import Settings
from engine.support.monitor import Monitor, Progress
from engine.support.notices import Notice, Remedy, Severity
from engine.support.stages import StageProgress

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


def _effect_alone(model: Model, settings: Settings) -> Results:
    sample, effect = model.problem.shared(_shared_effect, model.sample, settings)
    return Results(settings, settings, sample, model.baseline, VERSION, effect=effect)


def _shared_effect(_: Problem, sample: Sample, settings: Settings) -> tuple[Sample, Effect]:
    sample = divided_at_every_date(sample, settings)
    return sample, effect_of(sample, settings)


@serial_blas
def prepare(table: Table, settings: Settings, monitor: Monitor, earlier: Prepared | None = None) -> Prepared:
    """The quick part, which draws nothing: every automatic choice, the baseline's fit and the paths.

    `earlier` is what it gave for the same table. Its model and its recommended path outlive a change of bandwidth.
    """
    alike = earlier and replace(earlier[0].settings, bandwidth=settings.bandwidth) == settings
    specification = specify(table, settings, monitor, earlier[1].model if earlier and alike else None)
    return _prepared(specification, settings, monitor)


def _prepared(specification: Specification, settings: Settings, monitor: Monitor) -> Prepared:
    model, problem = specification.model, specification.problem
    check_effect_settings(divided_at_every_date(model.sample, settings), settings)  # refused before any work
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
def precompute(prepared: Prepared, monitor: Monitor) -> None:
    """Makes the effect, the pilot draws and the intervals, which a later run with these then finds done."""
    results, specification = prepared
    with watched(monitor), np.errstate(all="ignore"):
        _effect_alone(specification.model, results.settings)
        for hypothesis in deciding_hypotheses(specification):
            if hypothesis.decides and not specification.obstacle(hypothesis):
                hypothesis.build(specification.problem)
        precompute_estimates(specification.problem, specification.inputs)


@serial_blas
def run_analysis(table: Table, settings: Settings, monitor: Monitor, prepared: Prepared | None = None) -> Results:
    """As `analyse`. Progress carries the results so far, the test under way with the draws made until then."""
    with watched(monitor), np.errstate(all="ignore"):
        model = prepared[1].model if prepared else model_with_later_rows(table, settings)
        first = _effect_alone(model, settings)
    monitor.report(Progress("Estimating", partial=first))
    results, specification = prepared or _prepared(specify(table, settings, monitor, model), settings, monitor)
    results = replace(results, sample=first.sample, effect=first.effect)
    progress = stage_progress(results, monitor)
    results = with_answer(results, specification, progress)
    progress.report("answer", "Looking for doubts", 1, results)
    results = replace(results, baseline=advise(table, model, settings))
    results = _with_better_date(results, specification, progress)
    with watched(monitor), np.errstate(all="ignore"):
        results = replace(results, fragility=fragility(table, specification, results, monitor))
    results = _with_responses(_with_bands(results, specification, progress), specification, progress)
    for hypothesis in specification.hypotheses:
        if hypothesis not in deciding_hypotheses(specification):
            results = _with_test(results, hypothesis, specification, progress)
    if settings.classical:
        rest = progress.of_stage("classical", results)
        results = replace(results, classical=classical_tests(specification, results, rest))
    if settings.single_equation:
        rest = progress.of_stage("single equation", results)
        equations = single_equation(results.sample, settings, specification.problem.rank, rest)
        results = replace(results, single_equation=equations)
    checks = progress.of_stage("baseline", results)
    return replace(results, baseline=_checked(specification.model, results.baseline, settings, checks))


@serial_blas
def answer_alone(table: Table, settings: Settings, monitor: Monitor) -> Results:
    """The effect and the finding as a whole analysis gives them, without its paths, further tests and checks."""
    with watched(monitor), np.errstate(all="ignore"):
        model = model_with_later_rows(table, settings)
        first = _effect_alone(model, settings)
    specification = specify(table, settings, monitor, model)
    results = replace(first, chosen=specification.chosen, baseline=advise(table, model, settings))
    progress = stage_progress(results, monitor)
    return _with_better_date(with_answer(results, specification, progress), specification, progress)


def deciding_hypotheses(specification: Specification) -> list[Hypothesis]:
    """With the paper's tests alone, its Test 1 decides."""
    return [each for each in specification.hypotheses if each.decides] or [PAPER_CONSTANCY]


@serial_blas
def with_answer(results: Results, specification: Specification, progress: StageProgress) -> Results:
    """Runs the deciding tests, those of any further or estimated dates too, and finds the answer."""
    problem, inputs, sample = (
        specification.problem,
        specification.inputs,
        divided_at_every_date(results.sample, results.settings),
    )
    for hypothesis in deciding_hypotheses(specification):
        results = _with_test(results, hypothesis, specification, progress)
    dating = examine_dates(specification, sample, results.settings, progress.of_stage("dates", results))
    progress.report("answer", "Estimates before and after", 0, results)
    overall, departure = results.test(*OVERALL.key), results.test(*DEPARTURE.key)
    with watched(progress.monitor):
        # The paths cover all the later rows, so the tests of all those rows say whether there is anything to trace.
        unrelated = overall and decide(problem, inputs, overall, departure)[0] is Finding.NO_RELATION
        if dated := dating.overall_test:
            results = results.with_test(replace(dated, key=OVERALL.key))
        change = results.test(*OVERALL.key) or results.test(*PAPER_CONSTANCY.key)
        answer = find_answer(problem, inputs, change, departure, date_inputs(specification, sample, dating))
    if unrelated and results.paths and not results.baseline.rank_tests.rank:
        results = replace(results, paths=None, recommended=None, cross_validation=None, no_paths=_NO_RELATION)
    return replace(results, sample=sample, answer=answer, dating=dating)


def _with_better_date(results: Results, specification: Specification, progress: StageProgress) -> Results:
    dating = results.dating
    if not dating or results.unrelated or (dating.search and dating.search.rejects):
        return results
    with watched(progress.monitor), np.errstate(all="ignore"):
        return replace(results, dating=replace(dating, better_date=better_date_notice(specification, results.sample)))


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
        return Outcome(hypothesis.key, specification.bootstrap.significance, no_verdict=obstacle.text)
    return run_test(hypothesis, specification.problem, specification.bootstrap, monitor, on_partial)


def _with_test(
    results: Results, hypothesis: Hypothesis, specification: Specification, progress: StageProgress
) -> Results:
    key, title = hypothesis.key, f"Testing: {hypothesis.title}"

    def show(outcome: Outcome) -> None:
        progress.report(key, title, len(outcome.draws) / specification.bootstrap.draws, results.with_test(outcome))

    progress.report(key, title, 0, results)
    if results.no_paths is _NO_RELATION:
        return results.with_test(Outcome(key, specification.bootstrap.significance, no_verdict=_NO_RELATION.text))
    return results.with_test(outcome_of(hypothesis, specification, progress.monitor, show))


def _with_bands(results: Results, specification: Specification, progress: StageProgress) -> Results:
    settings = results.settings
    if not (results.paths and settings.bands):
        return results
    arguments = specification.problem, settings.band_coverage, settings.seed, progress.monitor
    progress.report("bands", "Confidence bands", 0, results)
    if results.recommended:
        results = replace(results, recommended=with_bands(results.recommended, *arguments))
        progress.report("bands", "Confidence bands", 0.1, results)
    return replace(results, bands=confidence_bands(*arguments))


def _with_responses(results: Results, specification: Specification, progress: StageProgress) -> Results:
    if results.unrelated and not (results.paths or results.baseline.rank_tests.rank):
        return results
    progress.report("responses", "Responses to shocks", 0, results)
    coverage = results.settings.band_coverage if results.settings.bands else None
    with watched(progress.monitor):
        responses = regime_responses(specification.problem, specification.inputs.later_fit, coverage)
    return replace(results, responses=responses)


def _checked(model: Model, baseline: Baseline, settings: Settings, monitor: Monitor) -> Baseline:
    with watched(monitor):
        baseline = replace(baseline, rank_grid=rank_grid(model, settings))
    return check_baseline(model.system, baseline, not model.no_later_fit, bootstrap_options(settings), monitor)
