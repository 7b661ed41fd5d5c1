"""The course of an effect over time, judged by a band that holds for its whole path."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from engine.answer.interval import Estimate
from engine.model.stacks import Array
from engine.thresholds import (
    CLOSED_SHARE,
    CLOSED_SHARE_OF_MEAN,
    FEWEST_ROWS_FOR_A_COURSE,
    FINAL_SHARE,
    GROWTH_RATIO,
    NARROWED_SHARE,
    PEAK_RATIO,
)


class Course(StrEnum):
    LASTING = "lasting"
    GROWING = "growing"
    PASSING = "passing"  # clearly away for a time, and back
    TOO_EARLY = "too early"
    NONE = "none"


@dataclass(frozen=True)
class Timeline:
    """Rows are the sample's."""

    course: Course
    peak_row: int | None = None  # None if the path was never clearly away
    closed_row: int | None = None  # of a passing effect: the first at which most of it was gone
    has_a_peak: bool = False  # of a lasting one: it was for a time far above its mean or its end


def timeline_of(rows: NDArray[np.intp], effects: Array, margins: Array, mean: Estimate, baseline: int) -> Timeline:
    """`effects` and the band's `margins` are those of the rows. A clear `mean` counts as being away too."""
    away = np.abs(effects) > margins
    enough = len(rows) >= max(FEWEST_ROWS_FOR_A_COURSE, np.sqrt(baseline))
    if not (away.any() or mean.is_clear):
        return Timeline(Course.NONE if enough else Course.TOO_EARLY)
    signed = effects * np.sign(mean.estimate if mean.is_clear else effects[away].sum())
    away &= signed > 0
    peak = int(np.where(away | mean.is_clear, signed, -np.inf).argmax())
    last_part = len(rows) - max(1, round(FINAL_SHARE * len(rows)))
    if not enough or not (mean.is_clear or away[:last_part].any()):
        return Timeline(Course.TOO_EARLY, int(rows[peak]))
    gone = CLOSED_SHARE * signed[away if away.any() else signed > signed.mean()].mean()
    ends_below = min(gone, CLOSED_SHARE_OF_MEAN * signed.mean()) if mean.is_clear else gone
    if signed[last_part:].mean() < ends_below and away[last_part:].mean() < 0.5:
        last = max([peak, *np.flatnonzero(away[:last_part])[-1:]])
        back = last + np.flatnonzero(signed[last:] < gone)
        return Timeline(Course.PASSING, int(rows[peak]), int(rows[back[0]]) if back.size else None)
    if not (mean.is_clear or away[last_part:].any()):  # the band has widened around it
        return Timeline(Course.NONE, int(rows[peak]))
    thirds = np.array_split(signed, 3)
    early, middle, late = (part.mean() for part in thirds)
    if early < middle and late > GROWTH_RATIO * middle > 0 and late - middle > thirds[-1].std():
        return Timeline(Course.GROWING, int(rows[peak]))
    narrowed = late < NARROWED_SHARE * max(early, middle)
    return Timeline(
        Course.LASTING, int(rows[peak]), has_a_peak=bool(narrowed or signed[peak] > PEAK_RATIO * signed.mean())
    )
