"""Warnings: where the method's assumptions look doubtful, or the simulation study shows the tests to be weak."""

from collections.abc import Iterable, Iterator

import numpy as np

from engine.analysis.results import Results
from engine.analysis.run import ASSUME_A_RELATION
from engine.answer.finding import Finding
from engine.data.periods import period_unit
from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.rank import indicated_rank
from engine.inference.catalogue import TESTS
from engine.report.formats import p_phrase, percent, plain_p
from engine.report.path_sentences import doubts
from engine.report.path_view import PathView
from engine.settings import MAX_LAGS, Settings
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed

SHOWN_AT_FIRST = 3
_FEW_ROWS = 100  # on a side: the study's designs with fewer often show no relation at all
_FEW_HALF_LIVES = 25  # after the intervention
_NOTICEABLE_GROWTH = np.log(1.5)
_MANY_DROPPED = 0.1


def cautions(results: Results) -> list[Notice]:
    """The gravest first."""
    return _gravest_first(
        [
            *_of_baseline(results.sample, results.settings, results.baseline, answered=results.answer is not None),
            *_of_tests(results),
            *_of_sample(results),
            *_of_paths(results),
            *filter(None, [results.dating.elsewhere if results.dating else None]),
            *results.sample.notes,
        ]
    )


def baseline_cautions(sample: Sample, settings: Settings, baseline: Baseline) -> list[Notice]:
    return _gravest_first(_of_baseline(sample, settings, baseline, answered=False))


def _gravest_first(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: (-notice.severity, notice.remedy is None))


def _of_baseline(sample: Sample, settings: Settings, baseline: Baseline, answered: bool) -> Iterator[Notice]:
    yield from baseline.advice
    yield from _of_rank(settings, baseline, answered)
    significance = settings.level
    if roots := baseline.unit_roots:
        readings = {label: roots.reading(i, significance) for i, label in enumerate(sample.labels)}
        if odd := [f"{label} is {reading}" for label, reading in readings.items() if reading != "I(1)"]:
            text = f"The method expects I(1) series, but by the baseline's unit-root tests {listed(odd)}."
            yield Notice(text, "unit roots")
    if checks := baseline.residuals:
        if (p_value := float(checks.system_autocorrelation[1])) <= significance:
            room = baseline.lags < min(MAX_LAGS, len(baseline.lag_order.criteria))
            yield Notice(
                f"The baseline's residuals are autocorrelated ({plain_p(p_value)}), so lag order {baseline.lags} may "
                "be too low.",
                "autocorrelation",
                Severity.CAUTION if p_value <= significance / 5 else Severity.NOTE,
                Remedy.of("Add a lag", lags=baseline.lags + 1) if room else None,
            )
        if checks.roots[0] > 1 + 1e-6:
            text = f"The baseline model is explosive (root {checks.roots[0]:.4f}). Check the rank, lags and logs."
            yield Notice(text, "explosive", Severity.CAUTION)
    if stability := baseline.stability:
        if not stability.placebo:
            yield Notice("The baseline is too short for a placebo test of its own stability.", "placebo")
        if failed := [test for test in stability.placebo if test.rejects]:
            evidence = "; ".join(f"{TESTS[test.key].title.lower()}, {p_phrase(test)}" for test in failed)
            yield Notice(
                f"The baseline itself looks unstable: a placebo date, {sample.period(stability.placebo_split - 1)}, "
                f"also shows a change ({evidence}). A change found later may not be due to the intervention.",
                "placebo",
                Severity.CAUTION if min(test.p_value for test in failed) <= significance / 2 else Severity.NOTE,
                None
                if settings.dummies
                else Remedy.of("Start the baseline there", start=sample.period(stability.placebo_split)),
            )


def _of_rank(settings: Settings, baseline: Baseline, answered: bool) -> Iterator[Notice]:
    """An answer weighs for itself whether there is a relation on each side, and says so in its headline."""
    tests, (series, rank) = baseline.rank_tests, baseline.relation.alpha.shape
    if tests.rank != rank:
        how = "imposed" if settings.rank or settings.relation or settings.normalise_on else "assumed"
        severity = Severity.NOTE if answered and tests.rank in (0, series) else Severity.CAUTION
        yield Notice(f"Rank {rank} is {how}, while the baseline's trace test gives {tests.rank}.", "rank", severity)
    elif tests.without_drift:
        yield Notice(
            f"Rank {rank} rests on the paper's critical value for series without drift. If these series do drift, the "
            f"trace test gives full rank ({plain_p(float(tests.trace_p[-1]))}), and they may be stationary.",
            "rank",
        )
    drawn = baseline.bootstrap_trace_p
    found = rank if drawn is None else indicated_rank(drawn, settings.level)
    if drawn is not None and found < rank <= tests.rank and np.isfinite(drawn[found]) and (found or not answered):
        yield Notice(
            f"The bootstrap rank test, which allows for changing volatility, supports only rank {found} "
            f"({plain_p(float(drawn[found]))}).",
            "rank",
            Severity.CAUTION,
            Remedy.of(f"Use rank {found}", rank=found)
            if found and not (settings.relation or settings.normalise_on)
            else None,
        )
    if (after := baseline.rank_tests_after) and after.rank > rank:
        meaning = "The series may be stationary there" if after.rank == series else "There may be a further relation"
        yield Notice(f"After the intervention the trace test gives rank {after.rank}, not {rank}. {meaning}.", "rank")


def _of_paths(results: Results) -> Iterator[Notice]:
    if results.recommended:
        yield from doubts(PathView(results))
    if results.paths:
        yield from doubts(PathView(results, paper=True))


def _of_tests(results: Results) -> Iterator[Notice]:
    no_paths, answer = results.no_paths, results.answer
    if no_paths:
        yield Notice(f"The paths are left out. {no_paths.text}", no_paths.kind, Severity.NOTE, no_paths.remedy)
    elif answer and answer.finding is Finding.NO_RELATION:
        text = "The trace test alone finds a relation in the baseline, so the paths and their tests presume one."
        yield Notice(text, "no relation", Severity.CAUTION, ASSUME_A_RELATION)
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


def _of_sample(results: Results) -> Iterator[Notice]:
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
            f"Adjustment is slow for the length of the sample: in the baseline a gap {speed}. The tests then have "
            "little power, and the bands cover the truth less often than they say.",
            "slow",
        )
    if (dropped := len(sample.dropped_dates)) > _MANY_DROPPED * len(sample.dates):
        yield Notice(
            f"{dropped:,} rows were dropped for missing values. Check that the series share one calendar and "
            "frequency.",
            "dropped rows",
            Severity.CAUTION,
        )
