"""Which calendar a set of dates follows, and how closely."""

from dataclasses import dataclass

import numpy as np

from engine.data.table import Dates, Frequency

MONTHS_IN = {Frequency.MONTHLY: 1, Frequency.QUARTERLY: 3, Frequency.ANNUAL: 12}
HIGHEST_FIRST = (Frequency.DAILY, Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY, Frequency.ANNUAL)

# Days from one observation to the next, allowing for weekends and holidays. Half-years have no frequency of their own.
_STEPS = (
    (Frequency.DAILY, 1, 4),
    (Frequency.WEEKLY, 5, 9),
    (Frequency.MONTHLY, 25, 36),
    (Frequency.QUARTERLY, 84, 98),
    (Frequency.IRREGULAR, 175, 190),
    (Frequency.ANNUAL, 355, 376),
)


@dataclass(frozen=True)
class Fit:
    """The calendar that explains most steps between the distinct dates."""

    frequency: Frequency
    regular: int
    steps: int

    @property
    def share(self) -> float:
        return self.regular / self.steps if self.steps else 0.0

    @property
    def misses(self) -> int:
        return self.steps - self.regular


def fit_calendar(days: Dates) -> Fit:
    steps = np.diff(np.sort(days[~np.isnat(days)]).astype(np.int64))
    steps = steps[steps > 0]
    fits = (Fit(name, int(((low <= steps) & (steps <= high)).sum()), len(steps)) for name, low, high in _STEPS)
    return max(fits, key=lambda fit: fit.regular)


def infer_frequency(days: Dates) -> Frequency:
    fit = fit_calendar(days)
    if fit.steps and fit.share < 0.5:
        return Frequency.MONTHLY if _are_sparse_months(days) else Frequency.IRREGULAR
    # One extra date is common (today's quote after the months). Many mean that the frequency changes on the way.
    crowded = fit.steps + 1 - len(np.unique(period_starts(days, fit.frequency)))
    return Frequency.IRREGULAR if crowded > 1 + fit.steps // 100 else fit.frequency


def _are_sparse_months(days: Dates) -> bool:
    """Always the same day of the month, or always its last, and now and then in two months running."""
    days = np.unique(days[~np.isnat(days)])
    alike = any(len(np.unique(each - each.astype("datetime64[M]"))) == 1 for each in (days, days + 1))
    return alike and int((np.diff(days.astype("datetime64[M]")).astype(np.int64) == 1).sum()) >= 2


def own_frequency(days: Dates, shared: Frequency, fullest: Frequency) -> Frequency:
    """Of one series in a table whose dates together are `shared`. A few steps of three months may be chance."""
    fit = fit_calendar(days)
    if fullest is Frequency.MONTHLY and len(np.unique(period_starts(days, fullest))) > fit.steps:
        shared = fullest  # each market may be visited on a day of its own
        if infer_frequency(days) is Frequency.IRREGULAR:
            return shared
    if fit.regular < 2:
        return shared
    own = infer_frequency(days)
    if shared in HIGHEST_FIRST and own in HIGHEST_FIRST[HIGHEST_FIRST.index(shared) + 1 :]:
        one_each = len(np.unique(period_starts(days, own))) > fit.steps
        return own if one_each and fit.share >= 0.8 else shared
    return own


def period_starts(days: Dates, frequency: Frequency) -> Dates:
    """Months, quarters and years go by their first day, so that month-start and month-end labels meet."""
    if frequency not in MONTHS_IN:
        return days
    months = days.astype("datetime64[M]").astype(np.int64)
    return (months - months % MONTHS_IN[frequency]).astype("datetime64[M]").astype("datetime64[D]")


def orderliness(days: Dates) -> float:
    """The share of moves from one row to the next that go the usual way, be it forward or back."""
    steps = np.diff(days[~np.isnat(days)].astype(np.int64))
    forward, back = int((steps > 0).sum()), int((steps < 0).sum())
    return max(forward, back) / (forward + back) if forward + back else 1.0
