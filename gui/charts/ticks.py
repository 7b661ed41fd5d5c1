"""Where an axis has its ticks and what they say. Time is in days since 1970, which works for any century."""

import math
from functools import lru_cache

import numpy as np

from engine.data.periods import period_label
from engine.data.table import Frequency
from engine.report.elements.formats import large_unit
from engine.report.elements.scales import round_step

Ticks = list[tuple[float, str]]
_FIRST_DAY, _LAST_DAY = -719_000, 2_900_000  # the years 1 to 9909
_FINEST_MONTHS = {Frequency.MONTHLY: 1, Frequency.QUARTERLY: 3, Frequency.ANNUAL: 12}


def as_date(x: float) -> np.datetime64:
    return np.datetime64(round(min(max(x, _FIRST_DAY), _LAST_DAY)), "D")


@lru_cache(maxsize=256)  # linked panels share theirs, and each is asked for at every paint
def axis_ticks(low: float, high: float, most: int, frequency: Frequency | None = None) -> Ticks:
    if not (math.isfinite(high - low) and high > low):
        return []
    if frequency in (None, Frequency.UNDATED):
        return _number_ticks(low, high, max(2, most))
    assert frequency
    low, high, most = max(low, _FIRST_DAY), min(high, _LAST_DAY), max(2, most)
    months, has_days = (high - low) / 30.44, frequency not in _FINEST_MONTHS
    if months < 2.5 and has_days:
        step = max(1, min(math.ceil((high - low) / (most * 0.7)), math.floor(high) - math.ceil(low)))
        return [(day, str(as_date(day))) for day in range(math.ceil(low), math.floor(high) + 1, step)]
    steps = [step for step in (1, 2, 3, 6, 12) if step % _FINEST_MONTHS.get(frequency, 1) == 0]
    roomy = [step for step in steps[:-1] if months / step <= most * 0.6]
    years = [12 * step * 10**power for power in range(4) for step in (1, 2, 5)]
    step = roomy[0] if roomy else 12 * round(max(1, round_step(months / 12, most)))
    for finer in sorted({each for each in (*steps, *years, step) if each <= step}, reverse=True):
        if len(ticks := _month_ticks(low, high, finer, frequency)) > 1:  # one date alone gives no scale
            break
    return ticks


def _month_ticks(low: float, high: float, step: int, frequency: Frequency) -> Ticks:
    first, last = (int(as_date(x).astype("datetime64[M]").astype(int)) + 1970 * 12 for x in (low, high))
    starts = [np.datetime64(month - 1970 * 12, "M") for month in range(first - first % step, last + 1, step)]
    style = Frequency.ANNUAL if step >= 12 else frequency if frequency is Frequency.QUARTERLY else Frequency.MONTHLY
    ticks = [(float(start.astype("datetime64[D]").astype(int)), period_label(start, style)) for start in starts]
    return [tick for tick in ticks if low <= tick[0] <= high]


def _number_ticks(low: float, high: float, most: int) -> Ticks:
    step = round_step(high - low, most)
    last_digit = math.floor(math.log10(step))
    first_digit = math.floor(math.log10(max(abs(low), abs(high))))
    values = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    if len(values) < 2:
        return _number_ticks(low, high, most + 1)
    unit, word = large_unit(max(map(abs, values), default=0))
    plain = word or (last_digit >= -5 and first_digit < 7)
    places = max(0, round(math.log10(unit)) - last_digit)
    style = f",.{places}f" if plain else f".{max(0, min(12, first_digit - last_digit))}e"
    texts = [f"{value / unit:{style}} {word}".strip().replace("-", "−") if value else "0" for value in values]
    return list(zip(values, texts, strict=True))
