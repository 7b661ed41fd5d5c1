"""Three tests of one constant model of the whole sample: Bierens–Martins, Chow, and Hansen and Johansen's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from engine.classical.joint_test import JointTest, joint_bootstrap
from engine.inference.bootstrap import BootstrapOptions
from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import PartialMoments, fit_rows
from engine.model.stacks import Array
from engine.model.system import Stretch, System

ORDERS = (1, 2, 3)  # m, of Bierens and Martins' polynomials
_FIRST_SHARE = 0.2  # of the rows, in the shortest recursive sample
_TESTED_SAMPLES, _SHOWN_SAMPLES = 41, 500


@dataclass(frozen=True, eq=False)
class Eigenvalues:
    rows: Array  # (M,): the last row of each growing sample
    values: Array  # (M, r)


@dataclass(frozen=True, eq=False)
class WholeSample:
    system: System
    rank: int
    bootstrap: BootstrapOptions

    @property
    def rows(self) -> int:
        return self.system.rows - self.system.lags

    def bierens_martins(self) -> JointTest:
        """Returns their (2010) likelihood ratios for a β that moves along Chebyshev polynomials of each order."""
        system, p = self.system, self.system.series_count
        if self.rows < system.rows_needed + ORDERS[-1] * p:
            return JointTest(no_verdict="There are too few observations for its polynomials.")
        waves = np.sqrt(2) * np.cos(np.outer(ORDERS, np.pi * (np.arange(self.rows) + 0.5) / self.rows))
        # The products depend on the series' origin. One rotated column carries it, so that it costs no accuracy.
        rotation = np.linalg.qr(system.origin[:p, None], mode="complete")[0]

        def measure(levels: Array) -> Array:
            columns = system.columns(levels, system.lags)
            last = ((levels[:, system.lags - 1 : -1] + system.origin[:p]) @ rotation).transpose(2, 0, 1)
            moments = flat_moments(np.concatenate([columns[:-p], *(last * wave for wave in waves), columns[-p:]]))
            gains = []
            for order in (0, *ORDERS):
                kept = np.r_[: system.width - p + order * p, -p:0]
                upper = stacks.cholesky(moments[np.ix_(kept, kept)], system.fixed, system.short_run)
                gains.append(
                    PartialMoments(upper, len(upper) - p).log_likelihood_gains()[: self.rank, :, 0].sum(axis=0)
                )
            return self.rows * (np.array(gains[1:]) - gains[0]).T

        return self._family("bm", measure)

    def chow(self, regimes: Sequence[Stretch]) -> JointTest:
        """Returns the likelihood ratio of a model of its own for each regime, with their residuals pooled."""
        system = self.system
        stretches = [system.usable(each) for each in regimes]
        if min(each.rows for each in stretches) < system.rows_needed:
            return JointTest(no_verdict=f"Each regime needs at least {system.rows_needed} observations for it.")

        def measure(levels: Array) -> Array:
            columns = system.columns(levels, system.lags)

            def squares(start: int, stop: int) -> Array:
                moments = PartialMoments.of(
                    system, flat_moments(columns[..., start - system.lags : stop - system.lags])
                )
                return (stop - start) * moments.omega(moments.fit(self.rank).pi)

            apart = np.sum([squares(*each) for each in stretches], axis=0)
            return self.rows * (stacks.log_det(squares(system.lags, system.rows)) - stacks.log_det(apart))

        return self._family("chow", measure)

    def fluctuation(self) -> JointTest:
        """Returns the largest weighted distance of Σ ln(λ/(1 − λ)) from its final value, after Hansen and Johansen
        (1999). Every coefficient is estimated again in each growing sample."""
        lengths = self._lengths(_TESTED_SAMPLES)
        if len(lengths) < 2:
            return JointTest(no_verdict="There are too few observations for it.")

        def measure(levels: Array) -> Array:
            values = self._eigenvalues(levels, lengths)
            sums = np.log(values / (1 - values)).sum(axis=0)
            # 4/λ is n times the variance of ln(λ/(1 − λ)) for independent rows. The bootstrap mends the rest.
            error = np.sqrt((4 / values[..., -1:]).sum(axis=0) / self.rows)
            distances = lengths / self.rows * np.abs(sums - sums[:, -1:]) / error
            return np.fmax.reduce(distances, axis=1, keepdims=True)

        return self._family("fluctuation", measure)

    def recursive_eigenvalues(self) -> Eigenvalues:
        lengths = self._lengths(_SHOWN_SAMPLES)
        values = self._eigenvalues(self.system.values[None], lengths)[:, 0].T
        return Eigenvalues((self.system.lags - 1 + lengths).astype(float), values)

    def _lengths(self, most: int) -> NDArray[np.intp]:
        first = min(self.rows, max(self.system.rows_needed, round(_FIRST_SHARE * self.rows)))
        return np.unique(np.linspace(first, self.rows, most).round().astype(np.intp))

    def _eigenvalues(self, levels: Array, lengths: NDArray[np.intp]) -> Array:
        """(r, draws, lengths), from moments that are cumulated once."""
        columns = self.system.columns(levels, self.system.lags)
        blocks = [flat_moments(columns[..., start:stop]) * (stop - start) for start, stop in pairwise([0, *lengths])]
        moments = np.concatenate(blocks, axis=-1).cumsum(axis=-1) / lengths
        return -np.expm1(-PartialMoments.of(self.system, moments).log_likelihood_gains()[: self.rank])

    @cached_property
    def _model(self) -> Recursion:
        system = self.system
        alpha, beta = fit_rows(system, system.lags, None, self.rank)
        return Recursion(
            system.initial(system.lags), (fit_regime(system, system.lags, None, alpha @ beta.T).stabilised(),)
        )

    def _family(self, name: str, measure: Callable[[Array], Array]) -> JointTest:
        system = self.system
        numbers = system.width * (3 * system.rows + 2 * _TESTED_SAMPLES * system.width)
        return joint_bootstrap(name, self._model, system.values[None], measure, self.bootstrap, numbers)
