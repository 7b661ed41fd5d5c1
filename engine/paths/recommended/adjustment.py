"""α as a smooth function of time, given the gaps from the moving relation. Γ and Ω are those of the whole period."""

from dataclasses import replace

import numpy as np

from engine.model.stacks import Array
from engine.paths.recommended.relation import MovingRelation
from engine.paths.recommended.ridge import Ridge, probabilities, shape_sizes, shapes
from engine.paths.recommended.rows import LaterRows, RowNumbers

_RUNGS = 8


class MovingAdjustment:
    def __init__(self, rows: LaterRows, relation: MovingRelation) -> None:
        system, terms, rank = rows.system, relation.terms, relation.coefficients.shape[1]
        self._count, n = terms.smooth_shapes(), system.post_rows
        variance = relation.coefficients.T @ relation.sums.square @ relation.coefficients / n
        self._whitening = np.linalg.inv(np.linalg.cholesky(variance)).T

        def regressors(at: RowNumbers) -> Array:
            gaps = relation.gaps(at) @ self._whitening
            return (self._curves(terms.times(at))[:, :, None] * gaps[:, None]).reshape(len(at), -1)

        sums = rows.sums(regressors)
        # A relation that bends to the data leaves gaps that seem to close too fast. Counting its own error as noise
        # in the gaps takes that bias out, to first order.
        shares, axes = np.linalg.eigh(sums.cross[:rank] @ sums.cross[:rank].T / n**2)
        errors = (relation.level_parameters + relation.weight_parameters) * (1 - shares) / np.maximum(n * shares, 1)
        widening = np.kron(np.eye(1 + self._count), axes * np.sqrt(1 + np.maximum(errors, 0)) @ axes.T)
        sums = replace(sums, square=widening @ sums.square @ widening)

        sizes = np.append(0, np.geomspace(n**-0.5, 1, _RUNGS))
        self._ridge = Ridge.of(sums, np.outer(sizes, np.repeat(shape_sizes(self._count, 2.0), rank)))
        left = np.eye(system.series_count) - self._ridge.explained
        evidence = self._ridge.evidence(np.linalg.eigvalsh(left).astype(float), n)
        weights = probabilities(evidence - np.log(_RUNGS) * (sizes > 0))
        self._band_weights = probabilities(evidence + np.log(sizes))
        self._root, self.moves = sums.root, float(weights[1:].sum())
        self.parameters = float(self._ridge.used(weights).sum()) / rank
        self.coefficients = np.tensordot(weights, self._ridge.coefficients, 1) @ sums.root.T  # (q, p)
        self.omega = sums.root @ np.tensordot(weights, left, 1) @ sums.root.T
        self.gammas = sums.short_run(self.coefficients)[system.fixed :].T  # of the form with the level at lag 1
        self._inflation = np.sqrt(n / max(1, n - system.short_run - rank * (1 + self.parameters)))

    def alpha(self, u: Array, coefficients: Array) -> Array:
        """Returns α (..., n, p, r) at times u, from coefficients (..., q, p)."""
        *draws, _, p = coefficients.shape
        by_shape = self._whitening @ coefficients.reshape(*draws, 1 + self._count, -1, p)
        return (self._curves(u) @ by_shape.swapaxes(-1, -2).reshape(*draws, 1 + self._count, -1)).reshape(
            *draws, len(u), p, -1
        )

    def strength(self, u: Array, rows: int, gap_variance: Array) -> Array:
        """Returns the likelihood ratio (n,) that the weakest relation reaches on the rows that α at u rests on.

        The estimate leans on a constant α, which would hide a stretch without adjustment, so the bands' α counts too.
        """
        flexible = np.tensordot(self._band_weights, self._ridge.coefficients, 1) @ self._root.T
        alpha = self.alpha(u, np.array([self.coefficients, flexible])) @ np.linalg.cholesky(gap_variance)
        signal = np.linalg.eigvalsh(alpha.swapaxes(-1, -2) @ np.linalg.solve(self.omega, alpha))
        return rows / (1 + self.parameters) * np.log1p(signal[..., 0].min(axis=0))

    def draws(self, count: int, generator: np.random.Generator) -> Array:
        """Returns coefficients (count, q, p) from the posterior in which α does move."""
        drawn, shocks = [], self._inflation * np.linalg.cholesky(self.omega).T
        for candidate, share in enumerate(np.diff(np.round(count * self._band_weights.cumsum()), prepend=0)):
            noise = self._ridge.noise(candidate, generator.standard_normal((int(share), *self.coefficients.shape)))
            drawn.append(self._ridge.coefficients[candidate] @ self._root.T + noise @ shocks)
        return generator.permutation(np.concatenate(drawn))

    def _curves(self, u: Array) -> Array:
        return np.column_stack([np.ones(len(u)), shapes(u, self._count)])
