"""The tests again, under other bandwidths and lag orders."""

from dataclasses import replace

from engine.analysis.results import Results, Sensitivity, Variation
from engine.analysis.run import outcome_of, prepare
from engine.analysis.run_time import run_time
from engine.data.table import Table
from engine.hypotheses.catalogue import TESTS
from engine.hypotheses.overall import OVERALL
from engine.inference.hypothesis import Needs
from engine.inference.runner import serial_blas
from engine.paths.bandwidth import cross_validate
from engine.settings import MAX_BANDWIDTH, MAX_LAGS, Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor
from engine.support.stages import StageProgress

_FACTORS = (0.5, 0.7, 1.0, 1.4, 2.0)


def ladder(results: Results) -> list[Settings]:
    """All bandwidths scaled together, then the neighbouring lag orders. Everything else stays as it was chosen."""
    chosen, lags = results.chosen, results.baseline.lags

    def scaled(bandwidth: float | None, factor: float, low: float, high: float) -> float | None:
        return bandwidth and float(min(high, max(low, float(f"{bandwidth * factor:.3g}"))))

    rungs = [
        replace(
            chosen,
            bandwidth=scaled(chosen.bandwidth, factor, 0.001, MAX_BANDWIDTH),
            break_bandwidth=scaled(chosen.break_bandwidth, factor, 0.02, 1),
            smooth_bandwidth=results.settings.smooth_bandwidth,
            grid=results.settings.grid,
        )
        if factor != 1
        else chosen
        for factor in (_FACTORS if results.paths else (1.0,))
    ]
    return rungs + [replace(chosen, lags=other) for other in (lags - 1, lags + 1) if 1 <= other <= MAX_LAGS]


@serial_blas
def with_sensitivity(table: Table, results: Results, monitor: Monitor) -> Results:
    rungs, tested = ladder(results), [test for test in results.tests if not test.no_verdict or results.paths]
    if results.dating and (results.dating.search or results.dating.changes):  # the rungs know only one given date
        tested = [test for test in tested if test.key != OVERALL.key]
    titles = [f"Sensitivity: variation {number} of {len(rungs)}" for number in range(1, len(rungs) + 1)]
    schedule = StageProgress(dict.fromkeys(titles, run_time(results.sample, results.chosen).variation), monitor)
    variations = []
    for title, settings in zip(titles, rungs, strict=True):
        if settings is results.chosen:
            variations.append(Variation(settings, {test.key: test.p_value for test in tested}, results.paths))
            continue
        try:
            varied, specification = prepare(table, settings, monitor)
        except InputError as error:
            variations.append(Variation(settings, {}, refusal=str(error)))
            continue
        p_values = {}
        for done, test in enumerate(tested):
            schedule.report(title, title, done / len(tested), None)
            hypothesis = TESTS[test.key]
            unaffected = hypothesis.needs is not Needs.WINDOWS and settings.lags == results.baseline.lags
            p_values[test.key] = (test if unaffected else outcome_of(hypothesis, specification, monitor)).p_value
        variations.append(Variation(varied.chosen, p_values, varied.paths if results.paths else None))
    curve = results.cross_validation
    if results.paths and not curve:
        problem = prepare(table, results.chosen, monitor)[1].problem
        curve = cross_validate(problem.system, problem.rank, problem.tuning.kernel, monitor)
    return replace(results, sensitivity=Sensitivity(tuple(variations), curve))
