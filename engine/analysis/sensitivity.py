"""Does the verdict depend on the bandwidths or the lag order?"""

from dataclasses import replace

from engine.analysis.results import Results, Sensitivity, Variation
from engine.analysis.run import outcome_of, prepare
from engine.analysis.workload import Schedule, stage_seconds
from engine.data.table import Table
from engine.inference.bandwidth import cross_validate
from engine.inference.catalogue import TESTS
from engine.inference.hypotheses.overall import OVERALL
from engine.inference.hypothesis import Needs
from engine.inference.outcome import TestKey
from engine.inference.runner import serial_blas
from engine.settings import MAX_BANDWIDTH, MAX_LAGS, Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor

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


def sensitivity_seconds(results: Results) -> float:
    return (len(ladder(results)) - bool(results.answer)) * _seconds_per_rung(results)


def _seconds_per_rung(results: Results) -> float:
    return sum(seconds for stage, seconds in stage_seconds(results).items() if not isinstance(stage, str))


@serial_blas
def with_sensitivity(table: Table, results: Results, monitor: Monitor) -> Results:
    rungs, tested = ladder(results), [test for test in results.tests if not test.no_verdict or results.paths]
    if results.dating and (results.dating.search or results.dating.changes):  # the rungs know only one given date
        tested = [test for test in tested if test.key != OVERALL.key]
    titles = [f"Sensitivity: variation {number} of {len(rungs)}" for number in range(1, len(rungs) + 1)]
    stages: dict[str | TestKey, float] = dict.fromkeys(titles, _seconds_per_rung(results))
    schedule = Schedule(stages, monitor)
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
