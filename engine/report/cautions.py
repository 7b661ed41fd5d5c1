"""Warnings: where the method's assumptions look doubtful, or the simulation study shows the tests to be weak."""

from collections.abc import Iterator

import numpy as np

from engine.analysis.results import Results
from engine.data.periods import period_unit
from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.rank import decided_without_drift, indicated_rank, tested_rank
from engine.model.normalisation import half_life
from engine.report.formats import p_phrase, title_of_test
from engine.settings import Settings
from engine.support.wording import listed

_SMALLEST_STUDIED = 200  # rows on each side
_FEW_HALF_LIVES = 45  # the study's slow design has from 8 to 41 of them after the intervention
_NOTICEABLE_GROWTH = np.log(1.5)
_MANY_DROPPED = 0.1


def cautions(results: Results) -> list[str]:
    sample = results.sample
    return [
        *_of_tests(results),
        *baseline_cautions(sample, results.settings, results.baseline),
        *_of_sample(results),
        *filter(None, [pivot_caution(results)]),
        *(note.text for note in sample.notes),
    ]


def baseline_cautions(sample: Sample, settings: Settings, baseline: Baseline) -> Iterator[str]:
    level = settings.level
    if roots := baseline.unit_roots:
        readings = {label: roots.reading(i, level) for i, label in enumerate(sample.labels)}
        if odd := [f"{label} is {reading}" for label, reading in readings.items() if reading != "I(1)"]:
            yield f"The method expects I(1) series, but by the baseline's unit-root tests {listed(odd)}."
    if not baseline.relation:
        return
    series, rank = baseline.relation.alpha.shape
    if (tested := tested_rank(baseline.rank_tests, settings)) != rank:
        yield f"Rank {rank} is imposed, while the trace test gives {tested}. Every result rests on that choice."
    elif decided_without_drift(baseline.rank_tests, settings):
        yield (
            f"Rank {rank} rests on the paper's critical value for series without drift. If these series do drift, the "
            f"trace test gives full rank (p = {baseline.rank_tests.trace_p[-1]:.3f}), and they may be stationary."
        )
    drawn = baseline.bootstrap_trace_p
    if drawn is not None and (found := indicated_rank(drawn, level)) < rank and np.isfinite(drawn[found]):
        yield (
            f"The bootstrap rank test, which allows for changing volatility, supports only rank {found} "
            f"(p = {drawn[found]:.3f}). The evidence for the baseline relation is weak."
        )
    if checks := baseline.residuals:
        if (p_value := checks.system_autocorrelation[1]) <= level:
            shown = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
            yield f"The baseline's residuals are autocorrelated ({shown}). Try a lag order above {baseline.lags}."
        if checks.roots[0] > 1 + 1e-6:
            yield f"The baseline model is explosive (root {checks.roots[0]:.4f}). Check the rank, lags and logs."
    if stability := baseline.stability:
        if not stability.placebo:
            yield "The baseline is too short for a placebo test of its own stability."
        if failed := [f"{test.name} test, {p_phrase(test)}" for test in stability.placebo if test.rejects]:
            yield (
                f"The baseline itself looks unstable: a placebo date, {sample.period(stability.placebo_split - 1)}, "
                f"also shows a change ({'; '.join(failed)}). A change found later may not be due to the intervention. "
                "Try a shorter baseline."
            )
    if baseline.rank_tests_after and (after := tested_rank(baseline.rank_tests_after, settings)) != rank:
        meaning = (
            "The relation may have broken down, or the period may be too short or too changeable to show it"
            if after < rank
            else "The series may be stationary there"
            if after == series
            else "There may be a further relation"
        )
        yield f"After the intervention the trace test gives rank {after}, where the method assumes {rank}. {meaning}."


def pivot_caution(results: Results) -> str:
    paths, sample, pivots = results.paths, results.sample, results.relation.pivots
    if not paths.weak_pivot.any():
        return ""
    runs = np.flatnonzero(np.diff(paths.weak_pivot, prepend=False, append=False)).reshape(-1, 2)
    spans = [sample.span(round(paths.rows[start]), round(paths.rows[stop - 1]) + 1) for start, stop in runs]
    better = [sample.names[i] for i in paths.strongest_pivots]
    advice = "View" if set(paths.strongest_pivots) == set(pivots) else f"Normalise on {listed(better)} instead, or view"
    return (
        f"β is normalised on {listed([sample.names[i] for i in pivots])}, which nearly drops out of the relation "
        f"around {listed(spans, most=4)}, so β spikes there. {advice} the orthonormal β. Π and the tests are not "
        "affected."
    )


def _of_tests(results: Results) -> Iterator[str]:
    for test in results.tests:
        title = title_of_test(test.method, test.name)
        if test.no_verdict:
            yield f"{title} gives no verdict. {test.no_verdict}"
            continue
        if test.failed_draws:
            yield f"{title}: {test.failed_draws} of {len(test.draws):,} draws failed; the p-value rests on the others."
        if test.log_growth > _NOTICEABLE_GROWTH:
            yield (
                f"{title} draws from a model that is explosive in places (largest root {test.largest_root:.4f}), so "
                "its p-value deserves less trust."
            )


def _of_sample(results: Results) -> Iterator[str]:
    sample, relation = results.sample, results.relation
    if min(sample.split, sample.post_rows) < _SMALLEST_STUDIED:
        yield (
            f"There are {sample.split} observations before the intervention and {sample.post_rows} after. The tests "
            f"were studied from {_SMALLEST_STUDIED} on each side; with fewer, only a large change is likely to be "
            "found."
        )
    periods = float(half_life(relation.alpha, relation.beta))
    if periods * _FEW_HALF_LIVES > sample.post_rows:
        unit = period_unit(sample.frequency)
        speed = f"takes about {periods:,.1f} {unit}s to halve" if np.isfinite(periods) else "does not fade"
        yield (
            f"Adjustment is slow for the length of the sample: in the baseline a deviation {speed}. The tests then "
            "have little power, and the bands cover the truth less often than they say."
        )
    if (dropped := len(sample.dropped_dates)) > _MANY_DROPPED * len(sample.dates):
        yield (
            f"{dropped:,} rows were dropped for missing values. Check that the series share one calendar and frequency."
        )
