"""The extra regressors of a sample: centred seasonal dummies, typed dummies and exogenous columns."""

import numpy as np

from engine.data.periods import rows_in_span
from engine.data.sample import Sample
from engine.data.table import Frequency
from engine.model.stacks import Array
from engine.settings import Settings
from engine.support.errors import InputError

SEASON_WORDS = {
    Frequency.DAILY: "day of the week",
    Frequency.WEEKLY: "month of the year",
    Frequency.MONTHLY: "month of the year",
    Frequency.QUARTERLY: "quarter",
}


def extra_regressors(sample: Sample, settings: Settings) -> Array:
    seasonal = [seasonal_dummies(sample)] if settings.seasonal else []
    return np.column_stack([*seasonal, *(typed_dummy(sample, text) for text in settings.dummies), sample.exogenous])


def seasonal_dummies(sample: Sample) -> Array:
    """From the calendar, not the row number, so a dropped row does not shift the seasons. Each is centred."""
    if sample.frequency not in SEASON_WORDS:
        raise InputError(f"These data are {sample.frequency}, so they have no seasons. Turn seasonal dummies off.")
    if sample.frequency is Frequency.DAILY:
        season = sample.dates.astype(int) % 7
    else:
        season = sample.dates.astype("datetime64[M]").astype(int) % 12
        season //= 3 if sample.frequency is Frequency.QUARTERLY else 1
    seasons = np.unique(season)
    return (season[:, None] == seasons[:-1]) - 1 / len(seasons)


def typed_dummy(sample: Sample, text: str) -> Array:
    """1 in a period (2020-04), over a span (2020-03..2020-06), or from a period on (2020-03..)."""
    inside = rows_in_span(sample.dates, sample.frequency, text)
    if not inside.any():
        raise InputError(
            f"The dummy {text} covers no observation of the sample, which runs from {sample.span(0, len(sample.dates))}"
            ". Give a date that has data, or remove the dummy."
        )
    return inside.astype(float)
