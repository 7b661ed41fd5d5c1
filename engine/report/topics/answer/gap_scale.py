"""A gap as users speak of it: one series, in its own units or in percent, against the others."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.results import Results
from engine.analysis.spread import is_one_for_one
from engine.model.stacks import Array
from engine.report.elements.formats import shortened
from engine.support.wording import listed

_NAME_LENGTH = 40
_LARGEST_FOR_PERCENT = 3.0  # in logs; beyond it percentages stop meaning anything


@dataclass(frozen=True)
class GapScale:
    relation: int
    subject: str
    others: str
    plain: bool  # the gap is the plain spread, so that "relative to" is apt
    imposed: bool
    in_percent: bool
    in_logs: bool

    @classmethod
    def of(cls, results: Results, relation: int) -> "GapScale":
        sample, pivot = results.sample, results.relation.pivots[relation]
        names, weights = shortened(sample.names, _NAME_LENGTH), results.relation.beta[: len(sample.names), relation]
        others = [i for i, weight in enumerate(weights) if i != pivot and abs(weight) > 1e-12]
        answer = results.answer
        sizes = (
            [*answer.gaps[:, relation], *(end for each in answer.regimes for end in each.gap.at(relation))]
            if answer
            else [np.inf]
        )
        modest = np.abs(sizes).max() < _LARGEST_FOR_PERCENT
        return cls(
            relation,
            names[pivot],
            listed([names[i] for i in others], most=3) or "its own mean",
            is_one_for_one(results.settings),
            bool(results.settings.relation),
            sample.logged[pivot] and bool(modest),
            sample.logged[pivot],
        )

    @property
    def title(self) -> str:
        unit = ", in %" if self.in_percent else ", in logs" if self.in_logs else ""
        link = "relative to" if self.plain else f"less its {'known' if self.imposed else 'estimated'} relation with"
        return f"{self.subject} {link} {self.others}{unit}"

    def shown(self, gaps: Array | float) -> Array:
        return 100 * np.expm1(np.minimum(gaps, 50)) if self.in_percent else np.asarray(gaps)


def gap_scales(results: Results) -> list[GapScale]:
    return [GapScale.of(results, relation) for relation in range(len(results.relation.pivots))]
