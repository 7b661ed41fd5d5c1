"""A gap as users speak of it: one series, in its own units or in percent, relative to the others."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.results import Results
from engine.model.stacks import Array
from engine.report.elements.formats import rounded, shortened
from engine.support.wording import listed

_NAME_LENGTH = 40
_LARGEST_FOR_PERCENT = 3.0  # in logs; beyond it percentages stop meaning anything


@dataclass(frozen=True)
class GapScale:
    relation: int
    subject: str
    others: str
    substitutes: bool  # the others move the same way as the subject, so that "relative to" is apt
    in_percent: bool
    in_logs: bool

    @classmethod
    def of(cls, results: Results, relation: int, gap: Array | None = None) -> "GapScale":
        """`gap` stands in for an answer's, to tell whether percentages suit it."""
        sample, pivot = results.sample, results.relation.pivots[relation]
        names, weights = shortened(sample.names, _NAME_LENGTH), results.relation.beta[: len(sample.names), relation]
        others = [i for i, weight in enumerate(weights) if i != pivot and abs(weight) > 1e-12]
        answer = results.answer
        sizes = (
            [*answer.gaps[:, relation], *(end for each in answer.regimes for end in each.gap.at(relation))]
            if answer
            else [np.inf]
        )
        modest = np.abs(sizes if gap is None else gap).max() < _LARGEST_FOR_PERCENT
        return cls(
            relation,
            names[pivot],
            listed([names[i] for i in others], most=3) or "its own mean",
            bool((weights[others] < 0).all()),
            sample.logged[pivot] and bool(modest),
            sample.logged[pivot],
        )

    @property
    def title(self) -> str:
        unit = ", in %" if self.in_percent else ", in logs" if self.in_logs else ""
        return f"{self.subject} {'relative to' if self.substitutes else 'given'} {self.others}{unit}"

    def shown(self, gaps: Array | float) -> Array:
        return 100 * np.expm1(np.minimum(gaps, 50)) if self.in_percent else np.asarray(gaps)

    def amount(self, gap: float) -> str:
        """Without its sign."""
        return rounded(abs(float(self.shown(gap)))) + ("%" if self.in_percent else " log points" * self.in_logs)

    def signed(self, gap: float) -> str:
        return f"{self.amount(gap)} {'higher' if gap >= 0 else 'lower'}"

    def with_interval(self, estimate: float, low: float, high: float) -> str:
        if low < 0 < high:
            return f"{self.signed(estimate)} (from {self.signed(low)} to {self.signed(high)})"
        near, far = sorted((low, high), key=abs)
        return (
            f"{self.amount(estimate)} ({self.amount(near)} to {self.amount(far)}) "
            f"{'higher' if estimate >= 0 else 'lower'}"
        )

    @property
    def against(self) -> str:
        """What follows "higher" or "lower"."""
        return f"relative to {self.others}" if self.substitutes else f"than its old relation with {self.others} implies"


def gap_scales(results: Results) -> list[GapScale]:
    return [GapScale.of(results, relation) for relation in range(len(results.relation.pivots))]
