"""Features of the data that the model does not expect: flat spells, seasons, outliers, growth and steps."""

from collections.abc import Sequence

import numpy as np

from engine.model.stacks import Array
from engine.model.system import Stretch

WEIGHTY = 0.25  # outliers matter once they hold this share of a series' squared changes
_OUTLYING = 7.0  # robust standard deviations
_STILL = 0.02  # a change this small against the typical one elsewhere is no move
_SHORTEST_SPELL, _SPELL_SHARE = 12, 0.1
_SEASONAL_P, _SEASONAL_SHARE = 1e-3, 0.1
_UNIT_ROOT_T, _MOST_DUMMY_VALUES = -3.43, 4  # the 1% critical value: a nearly wandering column does the same harm
_TRIMMED, _STEP_SHARE, _STEP_T = 0.15, 0.7, -3.5  # 8% of pairs of random walks show such a step
_JUMP, _STAYING_ROWS = 3.5, 5  # usual moves; the rows for which it must hold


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


def unit_root_t(series: Array) -> float:
    """Returns Dickey and Fuller's t ratio, with a constant and one lagged change."""
    changes = np.diff(series)
    columns = np.column_stack([series[1:-1] - series.mean(), changes[:-1], np.ones(len(series) - 2)])
    solver = np.linalg.pinv(columns / (series.std() or 1), rcond=1e-10) / (series.std() or 1)
    residuals = changes[1:] - columns @ (solver @ changes[1:])
    return float(solver[0] @ changes[1:] / (residuals.std() * np.linalg.norm(solver[0]) or np.inf))


def wanders(column: Array) -> bool:
    """Returns whether a unit root cannot be rejected, in a column that is neither a dummy nor a straight line."""
    varies = len(np.unique(column)) > _MOST_DUMMY_VALUES and np.diff(column).std() > 1e-6 * column.std()
    return varies and unit_root_t(column) > _UNIT_ROOT_T


def own_step(series: Array, regressors: Array) -> int | None:
    """Returns the first row after a step that accounts for most of a regression's gap, and leaves a stable one
    (Gregory and Hansen, 1996). `regressors` (T, ·) hold the constant."""
    rows, basis = len(series), _basis(regressors)
    gap, cuts = series - basis @ (basis.T @ series), np.arange(round(_TRIMMED * rows), round((1 - _TRIMMED) * rows))
    along, sums = (each[::-1].cumsum(axis=0)[::-1][cuts] for each in (basis, gap))
    squares = rows - cuts - np.square(along).sum(axis=1)
    sizes = sums / np.where(squares > 1e-6, squares, np.inf)
    best = int((sizes * sums).argmax())
    left = gap - sizes[best] * ((np.arange(rows) >= cuts[best]) - basis @ along[best])
    is_step = sizes[best] * sums[best] > _STEP_SHARE * (gap @ gap) and unit_root_t(left) < _STEP_T
    return int(cuts[best]) if is_step else None


def moved_on_the_date(series: Array, others: Array, split: int) -> bool:
    """Returns whether the series, given the others, jumped in the baseline's last row and then stayed away."""
    changes, moves = np.diff(series), np.diff(others, axis=0, prepend=others[:1])[1:]
    columns = np.column_stack([moves, np.ones(len(moves))])
    own = changes - columns @ np.linalg.lstsq(columns[: split - 2], changes[: split - 2], rcond=1e-9)[0]
    earlier, last, later = np.split(own, [split - 2, split - 1])
    usual = max(np.sqrt(np.mean(each**2)) for each in (earlier, earlier[-_SHORTEST_SPELL:]))
    if not later.size or abs(last[0]) <= max(_JUMP * usual, abs(later[0])):
        return False
    return bool(np.median(last + later[:_STAYING_ROWS].cumsum()) / last[0] > 0.5)


def _basis(columns: Array) -> Array:
    sizes = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns / np.where(sizes > 0, sizes, 1), full_matrices=False)
    return left[:, singular > 1e-9 * singular[0]]
