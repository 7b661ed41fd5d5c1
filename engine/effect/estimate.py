"""The effect of the event, with its path, its total, its course and its own checks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.answer.interval import Estimate, Interval
from engine.effect.course import Course, Timeline, timeline_of
from engine.effect.paths import effect_paths, pointwise_band, running_total, whole_path_margins
from engine.effect.posterior import Window, posteriors
from engine.effect.reactions import closing_gaps, jumping_at_the_date
from engine.effect.regression import Regression
from engine.model.stacks import Array
from engine.model.system import Stretch

_PLACEBOS, _SPARE_ROWS = 6, 12


@dataclass(frozen=True)
class Placebo:
    """The same method at a pretended date inside the baseline, with the rows up to that date alone."""

    row: int  # the last before it
    rows: int  # over which the effect is averaged
    mean: Estimate


@dataclass(frozen=True, eq=False)
class Effect:
    """In the units analysed, but for the totals. Series and rows are the sample's."""

    series: int
    stop: int  # the end of the rows that are averaged
    rows: int  # how many are, without those set aside by a dummy
    mean: Estimate
    p_value: float
    total: Estimate  # in the file's own units
    path: Interval  # actual less predicted, at every later row, with a pointwise band
    whole_path_margins: Array  # up to the next date
    running_total: Interval  # up to `stop`
    timeline: Timeline
    placebos: tuple[Placebo, ...]
    explained: float  # the share of the series' one-step error variance that the others remove
    weights: Array  # the long-run weight of each comparison series
    closing_gaps: tuple[int, ...]  # comparison series that do most of the adjusting
    jumping: tuple[int, ...]  # and those that jumped at the date

    @property
    def first_row(self) -> int:
        return self.stop - len(self.running_total.estimate)

    @property
    def peak(self) -> float | None:
        row = self.timeline.peak_row
        return None if row is None else float(self.path.estimate[row - self.first_row])

    @property
    def shows(self) -> bool:
        """On average, or for a time."""
        return self.mean.is_clear or self.timeline.course not in (Course.NONE, Course.TOO_EARLY)

    @property
    def placebo_misses(self) -> int:
        return sum(each.mean.is_clear for each in self.placebos)


def estimate_effect(
    regression: Regression, series: int, regime: Stretch, stop: int, logged: bool, coverage: float, checks: bool = True
) -> Effect:
    """Returns the effect over the rows of the first later `regime` up to `stop`. y stands at `series` in the sample."""
    baseline = regime.start
    in_regime = _counted_rows(regression.extras, regime)
    counted = _counted_rows(regression.extras, Stretch(baseline, stop))
    pretended = _placebo_windows(regression, baseline, len(counted)) if checks else []
    posterior, *others = posteriors(regression, [Window(baseline, counted), *pretended])
    mean, (centre, draws) = posterior.interval(coverage), effect_paths(regression, baseline, posterior)
    path = pointwise_band(centre, draws, coverage)
    margins = whole_path_margins(
        Interval(centre[: regime.rows], path.low[: regime.rows], path.high[: regime.rows]),
        draws[: regime.rows],
        coverage,
    )
    is_counted = np.isin(np.arange(baseline, stop), counted)
    running = running_total(regression.affected[baseline:stop], is_counted, centre, draws, logged, coverage)
    return Effect(
        series=series,
        stop=stop,
        rows=len(counted),
        mean=mean,
        p_value=posterior.p_value,
        total=running.at(-1) if logged else Estimate(*(len(counted) * end for end in mean)),
        path=path,
        whole_path_margins=margins,
        running_total=running,
        timeline=timeline_of(in_regime, centre[in_regime - baseline], margins[in_regime - baseline], mean, baseline),
        placebos=tuple(
            Placebo(window.baseline - 1, len(window.rows), each.interval(coverage))
            for window, each in zip(pretended, others, strict=True)
        ),
        explained=posterior.explained,
        weights=posterior.probabilities @ posterior.coefficients[:, regression.short_run : -1],
        closing_gaps=tuple(at + (at >= series) for at in closing_gaps(regression, baseline, posterior)),
        jumping=tuple(at + (at >= series) for at in jumping_at_the_date(regression, baseline)),
    )


def _counted_rows(extras: Array, later: Stretch) -> NDArray[np.intp]:
    """A dummy that the baseline never saw asks for its dates to be set aside, unless it covers them all."""
    unseen = np.ptp(extras[: later.start], axis=0) == 0
    counted = (extras[slice(*later), unseen] == extras[0, unseen]).all(axis=1)
    return later.start + np.flatnonzero(counted | ~counted.any())


def _placebo_windows(regression: Regression, baseline: int, rows: int) -> list[Window]:
    """As long as the real window, if that leaves room for several."""
    length, first = min(rows, baseline // 4), max(baseline // 3, regression.changes.shape[1] + _SPARE_ROWS)
    if first > baseline - length:
        return []
    starts = np.unique(np.linspace(first, baseline - length, _PLACEBOS).round().astype(int)).tolist()
    return [Window(start, _counted_rows(regression.extras, Stretch(start, start + length))) for start in starts]
