"""Where a test gives no verdict, or the simulation study shows the tests to be weak."""

from collections.abc import Iterator

import numpy as np

from engine.analysis.results import Results
from engine.analysis.run import ASSUME_A_RELATION
from engine.answer.finding import Finding
from engine.data.periods import period_unit
from engine.hypotheses.catalogue import TESTS
from engine.report.elements.formats import percent
from engine.support.notices import Notice, Remedy, Severity

_FEW_ROWS = 100  # on a side: the study's designs with fewer often show no relation at all
_FEW_HALF_LIVES = 25  # after the intervention
_NOTICEABLE_GROWTH = np.log(1.5)
_MANY_DROPPED = 0.1


def warnings_on_tests(results: Results) -> Iterator[Notice]:
    no_paths, answer = results.no_paths, results.answer
    if no_paths:
        yield Notice(f"The paths are left out. {no_paths.text}", no_paths.kind, Severity.NOTE, no_paths.remedy)
    elif answer and answer.finding is Finding.NO_RELATION:
        text = "The trace test alone finds a relation in the baseline, so the paths and their tests presume one."
        yield Notice(text, "no relation", Severity.NOTE, ASSUME_A_RELATION)
    for test in results.tests:
        hypothesis = TESTS[test.key]
        severity = Severity.CAUTION if hypothesis.decides else Severity.NOTE
        if test.no_verdict:
            if len(test.draws) or not no_paths:
                yield Notice(f"{hypothesis.title} gives no verdict. {test.no_verdict}", "no verdict", severity)
            continue
        if test.failed_draws:
            text = f"{test.failed_draws} of {len(test.draws):,} draws failed; the p-value rests on the others."
            yield Notice(f"{hypothesis.title}: {text}", "failed draws")
        if test.log_growth > _NOTICEABLE_GROWTH:
            yield Notice(
                f"{hypothesis.title} draws from a model that is explosive in places (largest root "
                f"{test.largest_root:.4f}), so its p-value deserves less trust.",
                "explosive",
            )
        if answer and test.key == answer.deciding and test.borderline:
            yield Notice(
                f"The finding's p-value is within Monte Carlo error of {percent(test.significance)}, so other draws "
                "could reverse it.",
                "borderline",
                Severity.CAUTION,
                Remedy.of("Use 9,999 draws", draws=9999) if len(test.draws) < 9999 else None,
            )


def warnings_on_power(results: Results) -> Iterator[Notice]:
    sample, related = results.sample, not (results.answer and results.answer.finding is Finding.NO_RELATION)
    if min(sample.split, sample.post_rows if results.paths else _FEW_ROWS) < _FEW_ROWS:
        yield Notice(
            f"There are {sample.split} observations before the intervention and {sample.post_rows} after. With so few, "
            f"only {'a large change' if related else 'a tight relation'} is likely to be found.",
            "few rows",
        )
    periods = float(results.relation.half_life.max())
    if related and results.paths and periods * _FEW_HALF_LIVES > sample.post_rows:
        unit = period_unit(sample.frequency)
        speed = f"takes about {periods:,.1f} {unit}s to halve" if np.isfinite(periods) else "does not fade"
        if results.earlier_verdict:
            speed += " (by an earlier version's half-life, which left out the lagged changes)"
        yield Notice(
            f"The later period is short against the time that gaps take to close: in the baseline a gap {speed}. The "
            "tests of the relation then have little power, and the paths' bands cover the truth less often than "
            "they say.",
            "slow",
        )
    if (dropped := len(sample.dropped_dates)) > _MANY_DROPPED * len(sample.dates):
        yield Notice(
            f"{dropped:,} rows were dropped for missing values. Check that the series share one calendar and "
            "frequency.",
            "dropped rows",
            Severity.CAUTION,
        )
