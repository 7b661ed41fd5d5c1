"""Settings and data, turned once into a complete specification. No layer below this one sees the settings."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from engine.analysis.checks import check_published_choices, check_windows
from engine.analysis.model import Model, choose_model
from engine.answer.finding import FindingInputs
from engine.data.sample import Sample, make_sample
from engine.data.table import Table
from engine.hypotheses.catalogue import TESTS, hypotheses_of
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.hypothesis import Hypothesis, Needs
from engine.inference.problem import Problem
from engine.inference.runner import serial_blas
from engine.inference.smoothing import SMOOTHING_SETTINGS, complete_smoothing
from engine.paths.bandwidth import CrossValidation, cross_validate
from engine.settings import MAX_BANDWIDTH, Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor
from engine.support.notices import Notice, Remedy
from engine.support.watching import watched


@dataclass(frozen=True, eq=False)
class Specification:
    model: Model
    problem: Problem  # with its windows, where there can be any
    bootstrap: BootstrapOptions
    inputs: FindingInputs
    hypotheses: tuple[Hypothesis, ...]
    chosen: Settings  # the same choices as settings, for the report and for running them again
    cross_validation: CrossValidation | None
    no_paths: Notice | None

    def obstacle(self, hypothesis: Hypothesis) -> Notice | None:
        """Returns why the test cannot be run, if it cannot."""
        return {Needs.LATER_FIT: self.model.no_later_fit, Needs.WINDOWS: self.no_paths}.get(hypothesis.needs)


@serial_blas
def specify(table: Table, settings: Settings, monitor: Monitor, model: Model | None = None) -> Specification:
    """A `model` that is given must be that of these settings, but for their windows."""
    with watched(monitor):
        model = model or model_with_later_rows(table, settings)
    sample = model.sample
    problem, curve, no_paths = model.problem, None, model.no_later_fit
    if not no_paths:
        with watched(monitor):
            problem, curve, no_paths = _with_windows(model, settings, monitor)
    hypotheses = hypotheses_of(settings.method)
    if no_paths and settings.method == "published":  # the paper's tests cannot answer, so the others must
        hypotheses = (*(each for each in TESTS.values() if each.decides), *hypotheses)
    inputs = finding_inputs(model, settings)
    chosen = replace(
        settings,
        series=sample.names,
        lags=problem.system.lags,
        rank=problem.rank,
        normalise_on=tuple(sample.names[i] for i in problem.pivots),
        **(asdict(problem.smoothing) if problem.smoothing else {}),
    )
    return Specification(model, problem, bootstrap_options(settings), inputs, hypotheses, chosen, curve, no_paths)


def model_with_later_rows(table: Table, settings: Settings) -> Model:
    sample = make_sample(table, settings)
    model = choose_model(sample, settings)
    check_any_later_row(sample)
    return model


def check_any_later_row(sample: Sample) -> None:
    if not sample.post_rows:
        raise InputError(
            f"There are 0 observations after {sample.period(sample.split - 1)}, the last date of the sample. Choose an "
            "earlier date.",
            kind="date",
            options=("date",),
        )


def finding_inputs(model: Model, settings: Settings) -> FindingInputs:
    tests = model.baseline.rank_tests
    return FindingInputs(
        significance=settings.level,
        coverage=settings.band_coverage,
        trace_p=float(tests.trace_p[0]),
        full_rank=tests.rank == len(model.sample.names),
        imposed=bool(settings.rank or settings.relation),
        later_fit=not model.no_later_fit,
    )


def bootstrap_options(settings: Settings) -> BootstrapOptions:
    return BootstrapOptions(settings.draws, settings.seed, settings.level)


def _with_windows(
    model: Model, settings: Settings, monitor: Monitor
) -> tuple[Problem, CrossValidation | None, Notice | None]:
    """A bandwidth that the user chose is refused if it fails. An automatic one is widened, and at worst given up."""
    system, curve = model.system, None
    given: dict[str, Any] = {name: getattr(settings, name) for name in SMOOTHING_SETTINGS}
    if settings.bandwidth is None:
        curve = cross_validate(system, model.problem.rank, settings.kernel, monitor)
        given["bandwidth"] = curve.best
    while True:
        problem = model.problem.with_windows(complete_smoothing(system.post_rows, **given))
        try:
            check_windows(model.sample, problem)
            break
        except InputError as error:
            if curve is None:
                error.remedy = error.remedy or Remedy.of("Make the bandwidth automatic", bandwidth=None)
                raise
            if given["bandwidth"] >= MAX_BANDWIDTH:
                return model.problem, None, error.notice
            given["bandwidth"] = min(MAX_BANDWIDTH, 2 * given["bandwidth"])
    if settings.method != "calibrated":
        check_published_choices(problem)
    return problem, curve, None
