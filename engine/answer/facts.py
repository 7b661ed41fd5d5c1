"""What a sentence may quote beyond the answer's own estimates. It follows from the answer, and so is not stored."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.answer.estimates import RelationEstimates
from engine.answer.finding import Answer
from engine.answer.interval import Estimate, Interval
from engine.model.stacks import Array
from engine.thresholds import NOTABLE_RATIO, UNDETERMINED


def relations_by_movement(answer: Answer, split: int) -> list[int]:
    """Returns the relations, that whose gap moved most against its baseline spread first."""
    before, after = np.split(answer.gaps, [split])
    return np.argsort(-np.nan_to_num(np.square(after).mean(axis=0) / before.var(axis=0)), kind="stable").tolist()


def gap_shock_ratio(answer: Answer, relation: int) -> Estimate | None:
    """After against before."""
    return _ratio(answer.regimes[1].gap_shocks, answer.regimes[0].gap_shocks, relation)


def shock_ratios(answer: Answer, series: int) -> list[Estimate | None]:
    return [_ratio(answer.regimes[1].shocks, answer.regimes[0].shocks, i) for i in range(series)]


def is_notable(ratio: Estimate) -> bool:
    return ratio[1] > NOTABLE_RATIO or ratio[2] < 1 / NOTABLE_RATIO


def most_changed_weight(before: RelationEstimates, after: RelationEstimates) -> tuple[int, int]:
    """Returns its series and its relation."""
    old, new = before.beta, after.beta
    with np.errstate(all="ignore"):
        moved = np.abs(new.estimate - old.estimate) / np.hypot(new.high - new.low, old.high - old.low)
    return divmod(int(np.nan_to_num(moved, posinf=0).argmax()), moved.shape[1])


def longest_half_life(relation: RelationEstimates) -> Estimate:
    return relation.half_life.at(int(relation.half_life.estimate.argmax()))


def _ratio(after: Interval | None, before: Interval | None, index: int) -> Estimate | None:
    """Of two independent sizes."""
    if not (after and before and after.estimate[index] > 0 and before.estimate[index] > 0):
        return None
    (new, _, new_high), (old, _, old_high) = after.at(index), before.at(index)
    factor = float(np.exp(np.hypot(np.log(new_high / new), np.log(old_high / old))))
    return Estimate(new / old, new / old / factor, new / old * factor)


def undetermined_weights(relation: RelationEstimates, values: Array, pivots: Sequence[int]) -> NDArray[np.bool_]:
    """Returns, for each weight (p, r), whether it could be nearly anything, given the sizes of the series."""
    natural, beta = values.std(axis=0)[list(pivots)] / values.std(axis=0)[:, None], relation.beta
    return (beta.high > beta.low) & (
        np.maximum(beta.high - beta.estimate, np.abs(beta.estimate) / 4) > UNDETERMINED * natural
    )


def speed_change(before: Estimate, after: Estimate) -> str:
    """Of two half-lives: "slower", "faster", "slight" if it is too small to matter, or "unclear"."""
    if max(before.estimate, after.estimate) < 1:
        return "slight"
    if after.estimate > NOTABLE_RATIO * before.estimate:
        return "slower"
    if before.estimate > NOTABLE_RATIO * after.estimate:
        return "faster" if np.isfinite(after.high) else "unclear"
    return "unclear"
