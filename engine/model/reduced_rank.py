"""Johansen's reduced-rank regression: the one routine behind the baseline, every window and every draw.

With Z_t partialled out, the moments of (X_{t−k}, ΔX_t) are held as their Cholesky factor,

    [S₁₁ S₁₀; S₀₁ S₀₀] = U′U,    U = [U₁₁ U₁₀; 0 U₀₀],

so that  Ω(Π) = S₀₀ − ΠS₁₀ − S₀₁Π′ + ΠS₁₁Π′ = U₀₀′U₀₀ + E′E  with  E = U₁₀ − U₁₁Π′,  free of cancellation.
With G = U₁₀U₀₀⁻¹, the eigenvalues θ of GG′ give Johansen's λ = θ/(1 + θ), and its eigenvectors v give β = U₁₁⁻¹v and
α = U₁₀′v. All arrays are stacks (rows, columns, draws, windows).
"""

from dataclasses import dataclass

import numpy as np

from engine.model import stacks
from engine.model.lagged import sample_moments
from engine.model.moments import Windows, pieces, window_moments
from engine.model.stacks import Array, gram, product, transposed
from engine.model.system import System


@dataclass(frozen=True, eq=False)
class Fit:
    alpha: Array  # (p, r, ...)
    beta: Array  # (p₁, r, ...)

    @property
    def pi(self) -> Array:
        return product(self.alpha, transposed(self.beta))

    def slowed(self, factors: Array) -> "Fit":
        """Returns the fit with each relation's α multiplied by its factor."""
        return Fit(self.alpha * factors[:, None, None], self.beta)

    def single(self) -> tuple[Array, Array]:
        """Returns α and β as plain matrices, from one draw with flat weights."""
        return self.alpha[:, :, 0, 0], self.beta[:, :, 0, 0]


@dataclass(frozen=True, eq=False)
class PartialMoments:
    upper: Array
    long_run: int  # p₁

    @classmethod
    def flat(cls, system: System, levels: Array, start: int) -> "PartialMoments":
        """Returns the moments, with equal weights, of levels (draws, k + n, p) whose regression begins at `start`."""
        return cls.of(system, sample_moments(system, levels, start))

    @classmethod
    def local(cls, system: System, levels: Array, windows: Windows) -> "PartialMoments":
        """Returns the moments in each window of levels (draws, k + N, p) after the intervention."""
        moments = np.empty((system.width, system.width, len(levels), windows.count))
        for piece in pieces(len(levels), system.width * system.post_rows):
            window_moments(system.columns(levels[piece], system.split), windows, moments[:, :, piece])
        return cls.of(system, moments)

    @classmethod
    def of(cls, system: System, moments: Array) -> "PartialMoments":
        """Returns the partialled moments of `system.columns`. They are overwritten by their Cholesky factor."""
        return cls(stacks.cholesky(moments, system.fixed, keep_from=system.short_run), system.long_run)

    def pooled_with(self, other: "PartialMoments", own_share: float) -> "PartialMoments":
        """Returns the weighted mean of two sides' moments, each partialled by itself."""
        moments = own_share * gram(self.upper) + (1 - own_share) * gram(other.upper)
        return PartialMoments(stacks.cholesky(moments), self.long_run)

    @property
    def u11(self) -> Array:
        return self.upper[: self.long_run, : self.long_run]

    @property
    def u10(self) -> Array:
        return self.upper[: self.long_run, self.long_run :]

    @property
    def u00(self) -> Array:
        return self.upper[self.long_run :, self.long_run :]

    def within(self, basis: Array | None) -> "PartialMoments":
        """Returns the moments with X replaced by basis′X, for β = basis · φ (Johansen, 1995, section 7.2.1)."""
        if basis is None:
            return self
        columns = np.concatenate(
            [product(self.upper[:, : self.long_run], basis[..., None, None]), self.upper[:, self.long_run :]], axis=1
        )
        return PartialMoments(stacks.cholesky(gram(columns)), basis.shape[1])

    def fit_within(self, basis: Array | None, rank: int) -> Fit:
        """Returns the best α and β with β in the span of the basis (p₁, ·), or unrestricted without one."""
        fit = self.within(basis).fit(rank)
        return fit if basis is None else Fit(fit.alpha, product(basis[..., None, None], fit.beta))

    def fit(self, rank: int) -> Fit:
        """Returns the maximum-likelihood α and β of that rank (Johansen, 1988), with β′S₁₁β = I."""
        vectors = stacks.leading_eigenvectors(gram(self._signal()), rank)
        return Fit(product(transposed(self.u10), vectors), stacks.solve_upper(self.u11, vectors))

    def fit_given(self, beta: Array) -> Fit:
        """Returns the fit with the best α for a known β."""
        relations = product(self.u11, beta)
        factor = stacks.cholesky(gram(relations))
        alpha = stacks.solve_upper(factor, stacks.solve_lower(factor, product(transposed(relations), self.u10)))
        return Fit(transposed(alpha), beta)

    def log_likelihood_gains(self) -> Array:
        """Returns −ln(1 − λ_i), largest first, as (p, ...). n times their tail sums are Johansen's trace statistics."""
        square = gram(transposed(self._signal()))
        finite = np.isfinite(square).all(axis=(0, 1))
        theta = np.linalg.eigvalsh(stacks.matrices_last(np.where(finite, square, 0.0)))[..., ::-1]
        return np.where(finite, np.log1p(np.maximum(np.moveaxis(theta, -1, 0), 0)), np.nan)

    def unexplained(self, pi: Array) -> Array:
        """Returns E, the part of ΔX that a free Π would explain and this one does not."""
        return self.u10 - product(self.u11, transposed(pi))

    def omega(self, pi: Array) -> Array:
        """Returns Ω(Π), the residual covariance that this Π leaves."""
        return gram(self.u00) + gram(self.unexplained(pi))

    def log_det_omega(self, pi: Array) -> Array:
        """Returns ln|Ω(Π)|."""
        return stacks.log_det(self.omega(pi))

    def _signal(self) -> Array:
        """G′."""
        return stacks.solve_lower(self.u00, transposed(self.u10))


def known_basis(weights: Array | None, long_run: int) -> Array | None:
    """Returns the basis (p₁, ·) that holds the series' rows of β to the weights (p, r), and frees any restricted
    term."""
    if weights is None:
        return None
    return np.hstack([np.pad(weights, ((0, long_run - len(weights)), (0, 0))), np.eye(long_run)[:, len(weights) :]])


def fit_rows(system: System, start: int, stop: int | None, rank: int) -> tuple[Array, Array]:
    """Returns standardised α (p, r) and β (p₁, r) of the constant model on the observed rows start…stop."""
    return PartialMoments.flat(system, system.observed(start, stop), start).fit(rank).single()


def partialling_coefficients(factor: Array, short_run: int) -> Array:
    """Returns the stack that turns a row of columns into those after Z, net of Z, from the whole Cholesky factor."""
    upper = factor[:short_run, :short_run].copy()
    diagonal = np.einsum("ii...->i...", upper)
    diagonal[diagonal == 0] = 1  # a skipped column has a row of zeros, and so gets no coefficient
    kept = len(factor) - short_run
    identity = np.broadcast_to(np.eye(kept)[..., None, None], (kept, kept, *factor.shape[2:]))
    return np.concatenate([-stacks.solve_upper(upper, factor[:short_run, short_run:]), identity])


def residual_coefficients(factor: Array, short_run: int, pi: Array) -> Array:
    """Returns the stack (width, p) that turns a row of columns into its residual under Π."""
    partialling, p = partialling_coefficients(factor, short_run), len(pi)
    return partialling[:, -p:] - product(partialling[:, :-p], transposed(pi))
