"""The effect of an analysis: its series and its rows, from the settings."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.analysis.results import Results
from engine.data.dummies import extra_regressors
from engine.data.names import column_numbers
from engine.data.periods import parse_period
from engine.data.sample import Sample
from engine.effect.estimate import Effect, estimate_effect
from engine.effect.regression import Regression
from engine.inference.runner import serial_blas
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Remedy


def affected_series(sample: Sample, settings: Settings) -> int:
    if settings.affected is None:
        return 0
    try:
        return column_numbers(sample.names, [settings.affected], among="the chosen series", aliases=sample.aliases)[0]
    except InputError as error:
        raise InputError(
            str(error), kind="affected", remedy=Remedy.of("Use the first series", affected=None)
        ) from error


def effect_stop(sample: Sample, settings: Settings) -> int:
    """Returns the end of the rows that are averaged. The sample is divided at every date."""
    regime, whole = sample.regimes[1], Remedy.of("Remove the end of the event", until=None)
    if settings.until is None:
        return regime.stop
    try:
        stop = int(np.searchsorted(sample.dates, parse_period(settings.until, sample.frequency)[1], side="right"))
    except InputError as error:
        raise InputError(f"The end of the event: {error}", kind="until", remedy=whole) from error
    if stop <= regime.start:
        raise InputError(
            f"The end of the event, {settings.until}, must come after the intervention, "
            f"{sample.period(regime.start - 1)}. Give {sample.period(regime.start)} or a later date, or remove it.",
            kind="until",
            remedy=whole,
        )
    return min(stop, regime.stop)


def check_effect_settings(sample: Sample, settings: Settings) -> None:
    affected_series(sample, settings)
    effect_stop(sample, settings)


@serial_blas
def effect_of(sample: Sample, settings: Settings, checks: bool = True) -> Effect:
    """The sample is divided at every date, and its baseline has passed `choose_model`. `checks` are the placebos."""
    series = affected_series(sample, settings)
    order = [series, *(each for each in range(len(sample.names)) if each != series)]
    regression = Regression(
        sample.values[:, series],
        sample.values[:, order[1:]],
        extra_regressors(sample, settings),
        np.array(settings.relation).T[order] if settings.relation else None,
        trend="trend" in settings.deterministic,
    )
    stop, logged = effect_stop(sample, settings), sample.logged[series]
    return estimate_effect(regression, series, sample.regimes[1], stop, logged, settings.band_coverage, checks)


def with_effect(results: Results) -> Results:
    """Adds it to what release 0.2 computed. It needs no draws, so it is what a new run would give."""
    if results.effect or not results.answer:
        return results
    with np.errstate(all="ignore"), suppress(InputError, np.linalg.LinAlgError):
        return replace(results, effect=effect_of(results.sample, results.settings))
    return results
