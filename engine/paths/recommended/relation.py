"""β and the level of the equilibrium as functions of time: constant, smooth, or with one jump.

They enter one reduced-rank regression of all later rows, as in Bierens and Martins (2010), but with a penalty on each
shape. With a prior in proportion to (α′Ω⁻¹α)⁻¹ the marginal likelihood of every penalty has a closed form, so the path
is an average over penalties, from none of the shapes to all of them. No series is singled out until the end.
"""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from engine.model.stacks import Array
from engine.model.system import System
from engine.paths.recommended.ridge import Ridge, probabilities, shape_sizes
from engine.paths.recommended.rows import LaterRows, RowNumbers, Sums
from engine.paths.recommended.terms import Terms

_LEVEL_DECAYS = (1.5, 4.0)  # a level that wanders, and one that glides
_LEVEL_RUNGS, _WEIGHT_RUNGS = 8, 12
_TYPICAL_TURN = 0.2  # of β of length 1, on the standardised series: the scale of a half-normal prior


class MovingRelation:
    def __init__(self, rows: LaterRows, terms: Terms, rank: int, level_must_move: bool = False) -> None:
        self.terms, self.sums = terms, rows.sums(terms.observed)
        system = terms.system
        spread = float(np.square(system.values[system.split - 1 : -1] - terms.centre).mean(axis=0).sum())
        level_sizes, weight_sizes, jumps, priors = _candidates(terms, spread)
        self._ridge = ridge = Ridge.of(self.sums, priors)
        shares, directions = np.linalg.eigh(ridge.explained)
        unexplained, fitted = 1 - shares[:, -rank:], ridge.coefficients @ directions[:, :, -rank:]
        evidence = ridge.evidence(unexplained, system.post_rows)

        # Each candidate's mean β is given length 1, so that its prior can be read as an angle.
        left, lengths, right = np.linalg.svd(fitted[:, : terms.basis.shape[1]], full_matrices=False)
        to_unit = right.swapaxes(1, 2) / lengths[:, None]
        noise = np.sqrt((unexplained[..., None] * to_unit**2).sum(axis=(1, 2)) / rank)
        evidence += _level_prior(level_sizes * noise / (2 * np.sqrt(spread))) + _turn_prior(weight_sizes, noise)
        evidence += jumps * terms.jump.log_share
        self._weights = probabilities(evidence)
        sizes = weight_sizes if terms.weight_shapes else level_sizes if level_must_move and terms.level_shapes else 1
        self._band_weights = probabilities(evidence + np.log(sizes))
        self.level_moves = float(self._weights[level_sizes > 0].sum())
        self.jumps = float(self._weights[jumps].sum())
        self.weights_move = float(self._weights[weight_sizes > 0].sum())

        # And it is turned to face the same way as the likeliest (Procrustes), so that they can be averaged.
        first, _, second = np.linalg.svd(left.swapaxes(1, 2) @ left[self._weights.argmax()])
        turns = to_unit @ first @ second
        self._fitted, self._noise_roots = fitted @ turns, np.sqrt(unexplained)[..., None] * turns
        self.coefficients = np.tensordot(self._weights, self._fitted, 1)  # (q, r)
        self._signal = system.post_rows * float(self._weights @ shares[:, -rank])
        used = ridge.used(self._weights)
        self._level_used = used[: terms.level_shapes]
        self.level_parameters = float(used[: terms.level_shapes].sum())
        self.weight_parameters = float(used[terms.level_shapes :].sum())

    def gaps(self, rows: RowNumbers) -> Array:
        """Returns the distance from equilibrium (n, r) that the rows of the sample start from."""
        return net_of_trend(self.terms.observed(rows), self.terms.system, self.sums, rows) @ self.coefficients

    def random_variance(self) -> Array:
        """Returns the gaps' variance (r, r) net of the shapes that the level uses. The rest of it may only show that
        the series' growth changed, and says nothing of β."""
        used = self._ridge.free + np.argsort(-self._level_used)[: round(self.level_parameters)]
        square = self.sums.square
        net = square - square[:, used] @ np.linalg.pinv(square[np.ix_(used, used)], hermitian=True) @ square[used]
        return self.coefficients.T @ net @ self.coefficients / self.sums.rows

    def draws(self, count: int, generator: np.random.Generator) -> Array:
        """Returns coefficients (count, q, r) from the posterior in which β does move, or else the level if it must.

        Failing to see a movement does not rule one out, so each candidate's weight is multiplied by its size.
        """
        system, rank = self.terms.system, self.coefficients.shape[1]
        spent = system.short_run + self._ridge.free + self.level_parameters + self.weight_parameters
        # α's direction is estimated too, which adds the more noise the more terms there are (Bekker, 1994).
        terms = spent - system.short_run
        inflation = np.sqrt(
            system.post_rows / max(system.post_rows - spent, 1) * (1 + terms / max(self._signal, terms))
        )
        drawn = []
        for candidate, share in enumerate(np.diff(np.round(count * self._band_weights.cumsum()), prepend=0)):
            if share:
                noise = self._ridge.noise(
                    candidate, generator.standard_normal((int(share), len(self.coefficients), rank))
                )
                drawn.append(self._fitted[candidate] + inflation * noise @ self._noise_roots[candidate])
        return np.concatenate(drawn)


def net_of_trend(terms: Array, system: System, sums: Sums, rows: RowNumbers) -> Array:
    """Returns terms (n, q) less the part that an unrestricted constant and trend take: a gap is 0 on average."""
    return terms - system.unrestricted[rows, : len(sums.on_trend)] @ sums.on_trend


def _candidates(terms: Terms, spread: float) -> tuple[Array, Array, NDArray[np.bool_], Array]:
    """The size of the level's movement (K,), that of β's, whether they jump, and each penalised term's prior (K, ·).

    The ladders run from a movement that the rows could hardly show to one far beyond the series' own spread.
    """
    system = terms.system
    ends = system.post_rows**-0.5, 10 * np.sqrt(1 + spread)
    level_sizes = np.geomspace(*ends, _LEVEL_RUNGS) if terms.level_shapes else np.zeros(1)
    weight_sizes = np.append(0, np.geomspace(*ends, _WEIGHT_RUNGS) / np.sqrt(spread) if terms.weight_shapes else [])

    @cache
    def profile(count: int, decay: float | None) -> Array:
        """Without a decay, the step alone."""
        return (np.arange(count) == 0) * 1.0 if decay is None else np.append(0, shape_sizes(count - 1, decay))[:count]

    levels: list[tuple[float, float | None]] = [(0.0, 2.0)]
    levels += product(level_sizes, (*(_LEVEL_DECAYS if terms.level_shapes else ()), None))
    sizes, priors = [], []
    for level, decay in levels:
        of_weights = np.repeat(profile(terms.weight_shapes, decay and 2.0), system.series_count)
        moving = weight_sizes if level or decay else weight_sizes[1:]
        of_level = np.tile(level * profile(terms.level_shapes, decay), (len(moving), 1))
        sizes += [(level, size, decay is None) for size in moving]
        priors.append(np.hstack([of_level, np.outer(moving, of_weights)]))
    by_level, by_weights, jumps = np.array(sizes).T
    return by_level, by_weights, jumps > 0, np.vstack(priors)


def _level_prior(sizes: Array) -> Array:
    """Even odds on a constant level; else even on the ladder, up to a size of about 1: twice the series' spread."""
    return np.where(sizes > 0, -np.log(_LEVEL_RUNGS * (len(_LEVEL_DECAYS) + 1)) - sizes**2 / 2, 0.0)


def _turn_prior(sizes: Array, noise: Array) -> Array:
    """Even odds on a constant β; else a half-normal angle (Gelman, 2006), as a mass on each rung of the ladder."""
    rungs = np.unique(sizes)
    if len(rungs) == 1:
        return np.zeros(len(sizes))
    turns, step = sizes * noise / _TYPICAL_TURN, np.log(rungs[2] / rungs[1])
    return np.log(np.where(sizes > 0, np.sqrt(2 / np.pi) * step * turns, 1.0)) - turns**2 / 2
