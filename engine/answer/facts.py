"""What a sentence may quote beyond the answer's own estimates. It follows from the answer, and so is not stored."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.answer.estimates import RelationEstimates
from engine.answer.finding import Answer
from engine.answer.interval import Estimate, Interval
from engine.model.stacks import Array
from engine.model.system import Stretch
from engine.thresholds import NOTABLE_JUMP, NOTABLE_RATIO


@dataclass(frozen=True, eq=False)
class GapFacts:
    """Of one relation's gap, in the regime after the intervention."""

    mean: float
    jump: float | None  # its first move, if that is far beyond the usual shock
    furthest_row: int
    furthest: float
    shock_ratio: Estimate | None  # after against before


def relations_by_movement(answer: Answer, split: int) -> list[int]:
    """Returns the relations, that whose gap moved most against its baseline spread first."""
    before, after = np.split(answer.gaps, [split])
    return np.argsort(-np.nan_to_num(np.square(after).mean(axis=0) / before.var(axis=0)), kind="stable").tolist()


def gap_facts(answer: Answer, relation: int) -> GapFacts:
    (before, after), gap = answer.regimes[:2], answer.gaps[:, relation]
    first, later = after.stretch.start, gap[slice(*after.stretch)]
    move, furthest = float(gap[first] - gap[first - 1]), int(np.abs(later).argmax())
    jumped = before.gap_shocks and abs(move) > NOTABLE_JUMP * before.gap_shocks.estimate[relation]
    ratio = _ratio(after.gap_shocks, before.gap_shocks, relation)
    return GapFacts(float(later.mean()), move if jumped else None, first + furthest, float(later[furthest]), ratio)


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


def regime_means(values: Array, weights: Array, regimes: Sequence[Stretch]) -> list[float]:
    """Returns the plain mean of a combination of the series in each regime."""
    return [float((values[slice(*each)] @ weights).mean()) for each in regimes]


def _ratio(after: Interval | None, before: Interval | None, index: int) -> Estimate | None:
    """Of two independent sizes."""
    if not (after and before and after.estimate[index] > 0 and before.estimate[index] > 0):
        return None
    (new, _, new_high), (old, _, old_high) = after.at(index), before.at(index)
    factor = float(np.exp(np.hypot(np.log(new_high / new), np.log(old_high / old))))
    return Estimate(new / old, new / old / factor, new / old * factor)
