"""Relations written out."""

from collections.abc import Sequence

import numpy as np

from engine.analysis.spread import ONE_FOR_ONE, imposing, in_like_units
from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.relation import Relation
from engine.diagnostics.restrictions import ALLOWED
from engine.inference.distributions import chi_square_p, t_quantile
from engine.model.stacks import Array
from engine.report.elements.formats import plain_p, rounded, shown
from engine.settings import Settings
from engine.support.notices import Notice, Remedy, Severity
from engine.support.wording import listed
from engine.thresholds import FIRMLY_REJECTED, POORLY_DETERMINED

WEIGHTS_NOTICES = ("known relation", "one for one", "round relation")  # the kinds of `known_relation_notice`


def beta_rows(sample: Sample, settings: Settings) -> tuple[str, ...]:
    restricted = settings.deterministic.startswith("restricted-")
    return (*sample.labels, *([settings.deterministic.removeprefix("restricted-")] if restricted else []))


def combination(names: Sequence[str], weights: Array, exact: bool = False) -> str:
    """Such as 'a − 0.8 × b + 3'. An empty name is a constant."""
    text = ""
    for name, weight in zip(names, weights.tolist(), strict=True):
        if abs(weight) > 1e-12:
            size = shown(abs(weight)) if exact else rounded(abs(weight))
            term = name if name and abs(abs(weight) - 1) < 1e-12 else f"{size} × {name}" if name else size
            text += f" {'−' if weight < 0 else '+'} {term}"
    return text.removeprefix(" + ") if text.startswith(" +") else "−" + text[3:] if text else "0"


def solved(labels: Sequence[str], pivots: Sequence[int], beta: Array, constants: Array) -> list[str]:
    """Each relation of β (p, r) solved for its pivot series."""
    right = -np.vstack([beta, constants])
    right[list(pivots)] = 0
    return [f"{labels[i]} = {combination([*labels, ''], each)}" for i, each in zip(pivots, right.T, strict=True)]


def equations(sample: Sample, settings: Settings, relation: Relation) -> list[str]:
    """The baseline's relations, to four digits."""
    terms = [*sample.labels, "" if "constant" in settings.deterministic else "t"][: len(relation.beta)]
    free = {"constant": " + constant", "restricted-trend": " + constant", "trend": " + constant + trend"}
    right = -relation.beta
    right[list(relation.pivots)] = 0
    return [
        f"{sample.labels[pivot]} = {combination(terms, each, exact=True)}{free.get(settings.deterministic, '')} + error"
        for pivot, each in zip(relation.pivots, right.T, strict=True)
    ]


def spread_equations(sample: Sample, baseline: Baseline) -> list[str]:
    """Several relations as ties between spreads over one series, where the data allow that."""
    restrictions, pivots, labels = baseline.restrictions, baseline.relation.pivots, sample.labels
    if not restrictions or restrictions.pair_p is None:
        return []
    pairs = sorted(((p, pair) for pair, p in np.ndenumerate(restrictions.pair_p) if p > ALLOWED), reverse=True)
    named = [f"{labels[i]} − {labels[j]} ({plain_p(p)})" for p, (i, j) in pairs]
    lines = [f"Spreads that are relations by themselves: {listed(named, most=6) or 'none that the data allow'}."]
    if restrictions.spread_weights is None:
        return lines
    *others, anchor = (i for i in range(len(labels)) if i not in pivots)
    spreads = [f"({labels[i]} − {labels[anchor]})" for i in others]
    return [
        *lines,
        f"All of them as ties between spreads, which the data allow ({plain_p(restrictions.spread_p)}):",
        *(
            f"{labels[pivot]} − {labels[anchor]} = {combination(spreads, -weights[others])} + constant + error"
            for pivot, weights in zip(pivots, restrictions.spread_weights.T, strict=True)
        ),
    ]


def known_relation_notice(sample: Sample, settings: Settings, baseline: Baseline) -> Notice | None:
    """The test of a relation that was imposed, or the offer of one that could be."""
    if settings.relation:
        return _imposed(sample, settings, baseline)
    if not (restrictions := baseline.restrictions):
        return None
    if in_like_units(sample, settings) and not restrictions.one_for_one_p < FIRMLY_REJECTED:
        error = float(np.nanmax(baseline.relation.beta_errors[:2])) * t_quantile(settings.band_coverage)
        if error > POORLY_DETERMINED or not baseline.rank_tests.rank:
            return Notice(
                "The baseline leaves the weights uncertain. If the two should move one for one, as prices of the same "
                "good or rates in one unit do, say so: that sharpens the answer.",
                "one for one",
                remedy=imposing("They move one for one", ONE_FOR_ONE, settings),
            )
    if restrictions.round_weights is None or restrictions.round_p < FIRMLY_REJECTED:
        return None
    written = listed([combination(sample.labels, weights) for weights in restrictions.round_weights.T])
    rejected = restrictions.round_p <= settings.level
    return Notice(
        f"The baseline's estimate is near {written}, "
        f"{'though it rejects exactly those weights' if rejected else 'which it does not reject'} "
        f"({plain_p(restrictions.round_p)}). If theory gives that, imposing it sharpens the answer.",
        "round relation",
        remedy=imposing("Impose it", tuple(map(tuple, restrictions.round_weights.T.tolist())), settings),
    )


def _imposed(sample: Sample, settings: Settings, baseline: Baseline) -> Notice:
    p, rank = baseline.relation.alpha.shape
    p_value = float(chi_square_p(baseline.relation.known_ratio, rank * (p - rank)))
    written = listed([combination(sample.labels, np.array(weights)) for weights in settings.relation])
    verdict = "rejects" if p_value <= settings.level else "does not reject"
    return Notice(
        f"The answer imposes {written} on both sides. The baseline {verdict} those weights ({plain_p(p_value)}). "
        "The paper's path, and the narrower tests, still estimate β.",
        "known relation",
        Severity.CAUTION if p_value < FIRMLY_REJECTED else Severity.NOTE,
        Remedy.of("Estimate the relation", relation=None),
    )
