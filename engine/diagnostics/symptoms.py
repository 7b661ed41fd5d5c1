"""Features of the data that the model does not expect: flat spells, seasons, outliers and proportional growth."""

from collections.abc import Sequence

import numpy as np

from engine.model.stacks import Array
from engine.model.system import Stretch

WEIGHTY = 0.25  # outliers matter once they hold this share of a series' squared changes
_OUTLYING = 7.0  # robust standard deviations
_STILL = 0.02  # a change this small against the typical one elsewhere is no move
_SHORTEST_SPELL, _SPELL_SHARE = 12, 0.1
_SEASONAL_P, _SEASONAL_SHARE = 1e-3, 0.1


def flat_spell(values: Array) -> Stretch | None:
    """Returns the longest run of rows over which the series hardly moves, if it is long."""
    changes = np.abs(np.diff(values))
    moving = np.flatnonzero(changes > _STILL * np.quantile(changes, 0.9))
    edges = np.concatenate([[-1], moving, [len(changes)]])
    longest = int(np.diff(edges).argmax())
    spell = Stretch(int(edges[longest]) + 1, int(edges[longest + 1]) + 1)
    still = np.ptp(values[slice(*spell)]) <= np.quantile(
        changes, 0.9
    )  # small steps can add up, early in a growing series
    return spell if still and spell.rows > max(_SHORTEST_SPELL, _SPELL_SHARE * len(values)) else None


def seasonal_shares(values: Array, dummies: Array) -> Array:
    """Returns the share (p,) of each series' changes that the seasons explain; 0 where chance could, by an F test."""
    from scipy.special import fdtrc

    changes, seasons = (each - each.mean(axis=0) for each in (np.diff(values, axis=0), dummies[1:]))
    count, freedom = seasons.shape[1], len(changes) - seasons.shape[1] - 1
    if min(count, freedom) < 1:
        return np.zeros(values.shape[1])
    shares = np.square(np.linalg.qr(seasons)[0].T @ changes).sum(axis=0) / np.square(changes).sum(axis=0)
    p_values = fdtrc(count, freedom, shares / count / (np.maximum(1 - shares, 1e-12) / freedom))
    return np.where((p_values < _SEASONAL_P) & (shares > _SEASONAL_SHARE), shares, 0.0)


def outliers(values: Array, terms: Array, stretches: Sequence[Stretch]) -> tuple[Array, Array]:
    """Returns each row's size in robust standard deviations (T,), or 0 if it is no outlier, and its share (T, p) of its
    stretch's squared changes. Changes are net of the model's own terms (T, ·), so a row with a dummy is no outlier."""
    changes = np.diff(values, axis=0, prepend=values[:1])
    changes[1:] -= terms[1:] @ np.linalg.lstsq(terms[1:], changes[1:], rcond=1e-9)[0]
    sizes, shares = np.zeros_like(changes), np.zeros_like(changes)
    for stretch in stretches:
        if stretch.rows < _SHORTEST_SPELL:
            continue
        rows = slice(*stretch)
        deviations = np.abs(changes[rows] - np.median(changes[rows], axis=0))
        spread = np.quantile(deviations, 0.68, axis=0)
        moves = spread > _STILL * np.abs(changes).mean(axis=0)
        sizes[rows] = deviations / np.where(moves, spread, np.inf)
        shares[rows] = deviations**2 / np.where(moves, np.square(deviations).sum(axis=0), np.inf)
    return np.where(sizes > _OUTLYING, sizes, 0.0).max(axis=1), shares


def grows_in_proportion(values: Array) -> bool:
    """Returns whether a positive series grows severalfold, with changes that are more even in logs than in levels."""
    if values.min() <= 0 or values.max() < 4 * values.min():
        return False
    logs, third = np.log(values), len(values) // 3
    if np.corrcoef(logs, np.arange(len(logs)))[0, 1] < 0.8:
        return False
    early, late = (
        np.abs(np.diff([values[rows], logs[rows]])).mean(axis=1) for rows in (slice(third), slice(-third, None))
    )
    in_levels, in_logs = np.log(np.maximum(late, 1e-300) / np.maximum(early, 1e-300))
    return bool(in_levels > max(np.log(2), 1.5 * abs(in_logs)))
