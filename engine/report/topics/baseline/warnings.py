"""Where the baseline makes the method's assumptions look doubtful."""

from collections.abc import Iterator

import numpy as np

from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.rank import indicated_rank
from engine.hypotheses.catalogue import TESTS
from engine.report.elements.formats import p_phrase, plain_p
from engine.settings import MAX_LAGS, Settings
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed


def baseline_warnings(
    sample: Sample, settings: Settings, baseline: Baseline, answered: bool = False
) -> Iterator[Notice]:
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
