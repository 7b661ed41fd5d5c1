"""What changed, and at what pace: Schwarz's criterion among small models of the change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.answer.interval import Interval
from engine.inference.two_regimes import TwoRegimeMoments, TwoRegimeRegression
from engine.model.kernels import row_times
from engine.model.stacks import Array
from engine.thresholds import CLEAR_KIND, CLEAR_PACE, LATER_STEP_PARAMETERS, SIDE_IS_RELATED, SPEED_BONUS

_LATER_DATES = np.linspace(0.1, 0.9, 33)  # tried for a step in the level, as shares of the later period
_SWITCHES = 10


@dataclass(frozen=True)
class Change:
    kind: str  # level, weights, speed, breakdown, onset or unclear
    pace: str  # abrupt, gradual or unclear
    rivals: tuple[str, ...] = ()  # when the kind is unclear, those that fit about equally
    step_row: int | None = None  # the last row before a step that came later than the intervention


UNCLEAR = Change("unclear", "unclear")
JUMP = Change("level", "abrupt")  # the small models know no jump in one row, and would misname it


@dataclass(frozen=True)
class _Candidate:
    kind: str
    pace: str
    criterion: float  # lower is better
    step_row: int | None = None


def name_change(
    regression: TwoRegimeRegression,
    relation_p: Sequence[float],
    significance: float,
    shift: Interval,
    clear_shift: float,
) -> Change:
    """Returns the kind and pace that fit best.

    A side that shows a relation by itself, by its `relation_p`, rules out an onset or a breakdown. Slow adjustment
    easily mimics a new level, so the two together count as a change of level only if the `shift` of the mean gap is
    `clear_shift` half-widths from 0.
    """
    related_before, related_after = (p_value <= significance / SIDE_IS_RELATED for p_value in relation_p)
    gap_moved = bool(np.any(np.abs(shift.estimate) > clear_shift * (shift.high - shift.estimate)))
    with np.errstate(all="ignore"):
        fitted = [
            *_equilibrium_candidates(regression),
            *_adjustment_candidates(regression, related_before, related_after, gap_moved),
        ]
    ranked = sorted((each for each in fitted if np.isfinite(each.criterion)), key=lambda each: each.criterion)
    if not ranked:
        return UNCLEAR
    best = ranked[0]
    close = tuple(dict.fromkeys(each.kind for each in ranked if each.criterion < best.criterion + CLEAR_KIND))
    if len(close) > 1:
        return Change("unclear", "unclear", close)
    paces = {each.pace for each in ranked if each.kind == best.kind and each.criterion < best.criterion + CLEAR_PACE}
    return Change(best.kind, best.pace, step_row=best.step_row) if len(paces) == 1 else Change(best.kind, "unclear")


def _criterion(regression: TwoRegimeRegression, log_det: Array | float, parameters: float) -> float:
    return float(np.squeeze(regression.rows * log_det + parameters * np.log(regression.rows)))


def _equilibrium_candidates(regression: TwoRegimeRegression) -> Iterator[_Candidate]:
    system, terms = regression.system, regression.terms
    lengths = np.unique((_LATER_DATES * system.post_rows).round().astype(int))
    steps = (np.arange(system.post_rows) >= lengths[:, None]).astype(float)
    moments = regression.moments(regression.observed, with_changes=True, more=steps)

    def criterion(added: Sequence[int], searched: float = 0) -> float:
        return _criterion(regression, moments.pooled_log_det(added), regression.rank * len(added) + searched)

    yield _Candidate("level", "abrupt", criterion([terms.level]))
    yield _Candidate("level", "gradual", criterion([terms.level_drift]))
    for column, length in enumerate(lengths.tolist(), terms.more):
        yield _Candidate("level", "abrupt", criterion([column], LATER_STEP_PARAMETERS), system.split + length - 1)
    if terms.weights:
        yield _Candidate("weights", "abrupt", criterion(terms.weights))
        yield _Candidate("weights", "abrupt", criterion([*terms.weights, terms.level]))
        yield _Candidate("weights", "gradual", criterion(terms.weights_drift))
        yield _Candidate("weights", "gradual", criterion([*terms.weights_drift, terms.level_drift]))


def _adjustment_candidates(
    regression: TwoRegimeRegression, related_before: bool, related_after: bool, gap_moved: bool
) -> Iterator[_Candidate]:
    """No adjustment is the limit of slow adjustment, so speed, breakdown and onset enter as one, under the best
    name."""
    moments, rank = regression.moments(regression.observed), regression.rank
    own = [side.fit(rank) for side in moments.sides]
    stopped = [fit.slowed(np.zeros(rank)) for fit in own]
    starts = [beta for fit in (moments.unchanged, *own) if np.isfinite(beta := fit.single()[1]).all()]
    if not starts:
        return
    log_det, beta = min((_two_speeds(moments, start) for start in starts), key=lambda fit: fit[0])
    named = {"speed": _criterion(regression, log_det, rank)}
    if not related_after:
        named["breakdown"] = _criterion(regression, moments.separate_log_det(own[0], stopped[1]), 0)
    if not related_before:
        named["onset"] = _criterion(regression, moments.separate_log_det(stopped[0], own[1]), 0)
    kind = min(named, key=named.__getitem__)
    lead = _lead_of_a_drifting_speed(regression, beta)
    yield _Candidate(kind, "abrupt", named[kind] - SPEED_BONUS + max(0, lead))
    yield _Candidate(kind, "gradual", named[kind] - SPEED_BONUS + max(0, -lead))
    if gap_moved:
        # The interval has already vouched for the level, which therefore counts as half a parameter.
        both = min(_two_speeds(moments, start, regression.terms.level)[0] for start in starts)
        yield _Candidate("level", "abrupt", _criterion(regression, both, 1.5 * rank) - SPEED_BONUS)


def _lead_of_a_drifting_speed(regression: TwoRegimeRegression, beta: Array) -> float:
    """Twice the log-likelihood by which an α that drifts after the date beats one that steps there, given β."""
    later = regression.columns(regression.observed)[regression.short_run :][
        : regression.shared, 0, regression.before_rows :
    ]
    gaps, rank = beta.T @ later, regression.rank
    moments = regression.moments(
        regression.observed, with_changes=True, more=np.vstack([gaps, gaps * row_times(gaps.shape[1])])
    )
    relations = np.block([[beta, np.zeros_like(beta)], [np.zeros((rank, rank)), np.eye(rank)]])[..., None, None]
    step, drift = (
        moments.pooled(range(first, first + rank)) for first in (regression.terms.more, regression.terms.more + rank)
    )
    log_dets = [each.log_det_omega(each.fit_given(relations).pi).item() for each in (step, drift)]
    return float(np.nan_to_num(regression.rows * (log_dets[0] - log_dets[1])))


def _two_speeds(moments: TwoRegimeMoments, beta: Array, level: int | None = None) -> tuple[float, Array]:
    """ln|Ω| and β when the sides share β but not α, nor the `level` column if one is given.

    α and β are fitted in turn, each by generalised least squares, from the given start.
    """
    shared = moments.shared
    own = np.r_[:shared, -moments.series : 0]
    sums = [side[np.ix_(own, own)][..., 0, 0] for side in (moments.before, moments.after)]
    maps = [np.eye(shared), np.eye(shared)]
    if level is not None:
        maps = [np.hstack([each, each[:, [level]] * later]) for later, each in enumerate(maps)]
        beta = np.vstack([beta, np.zeros(beta.shape[1])])
    xx = [h.T @ s[:shared, :shared] @ h for h, s in zip(maps, sums, strict=True)]
    xy = [h.T @ s[:shared, shared:] for h, s in zip(maps, sums, strict=True)]
    for _ in range(_SWITCHES):
        alphas = [np.linalg.lstsq(beta.T @ a @ beta, beta.T @ b)[0].T for a, b in zip(xx, xy, strict=True)]
        omega = sum(s[shared:, shared:] - alpha @ beta.T @ b for s, alpha, b in zip(sums, alphas, xy, strict=True))
        leads = [np.linalg.lstsq(omega, alpha)[0] for alpha in alphas]
        left = sum(np.kron(a, alpha.T @ lead) for a, alpha, lead in zip(xx, alphas, leads, strict=True))
        right = np.sum([b @ lead for b, lead in zip(xy, leads, strict=True)], axis=0)
        beta = np.linalg.lstsq(left, right.ravel())[0].reshape(beta.shape)
    return float(np.linalg.slogdet(omega)[1]), beta
