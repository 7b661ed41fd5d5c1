"""One estimator's path, with the band that goes with it and the baseline's intervals to hold it against."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from engine.analysis.results import Results
from engine.answer.autoregression import margins_of_means
from engine.model.stacks import Array
from engine.paths.local import Paths
from engine.paths.recommended.path import RecommendedPath
from engine.report.elements.formats import percent

PAPERS_NAME = "Liao and Wang (2026)"
_FAR_APART = 0.25  # radians between the two paths' β on standardised series: (1, −1) against (1, −1.7)


@dataclass(frozen=True, eq=False)
class PathView:
    """The recommended path, unless the paper's is asked for or is the only one. Where that is doubtful, the path with
    held weights takes its place, unless `free` is set."""

    results: Results
    paper: bool = False
    simultaneous: bool = False  # only the recommended path has such a band
    free: bool = False

    @property
    def recommended(self) -> RecommendedPath | None:
        path = None if self.paper else self.results.recommended
        return path.held if path and path.held and not self.free else path

    @property
    def held(self) -> bool:
        return self.recommended is not None and self.recommended is not self.results.recommended

    @property
    def traces_beta(self) -> bool:
        return not (self.held or (self.recommended and self.results.chosen.relation))

    @property
    def weights_name(self) -> str:
        return "the known weights" if self.results.chosen.relation else "the baseline's weights"

    @property
    def paths(self) -> Paths:
        paths = self.recommended.paths if self.recommended else self.results.paths
        assert paths
        return paths

    @property
    def band_name(self) -> str:
        kind = "simultaneous" if self.simultaneous and self.recommended else "pointwise"
        return f"{percent(self.results.chosen.band_coverage)} {kind} band"

    def estimate(self, part: str) -> Array:
        """(M, ·, ·) of alpha, beta, pi or level, which has one row."""
        return self.recommended.level[:, None] if part == "level" and self.recommended else getattr(self.paths, part)

    def as_coefficients(self, beta: Array) -> Array:
        """β (..., ·, r) with the sign that the table of estimates has: the pivots left of the equals sign."""
        signs = np.where(np.isin(np.arange(beta.shape[-2]), self.results.relation.pivots), 1.0, -1.0)
        return beta * signs[:, None] + 0.0  # which leaves no −0

    def shown(self, part: str) -> tuple[Array, Array | None, Array, Array | None]:
        """The estimate and its band, and the baseline and its interval, as charts and tables give them."""
        estimate, baseline, band = self.estimate(part), self.baseline(part), self.band(part)
        interval = None if band is None else self.baseline_interval(part)
        if part != "beta":
            return estimate, band, baseline, interval
        band, interval = (None if ends is None else self.as_coefficients(ends)[::-1] for ends in (band, interval))
        return self.as_coefficients(estimate), band, self.as_coefficients(baseline), interval

    def band(self, part: str) -> Array | None:
        """(low and high, M, ·, ·). That of β has the series' rows only."""
        own = self.recommended
        bands = self.results.bands if not own else own.simultaneous if self.simultaneous else own.pointwise
        if not bands:
            return None
        return getattr(bands, part)[:, :, None] if part == "level" else getattr(bands, part)

    def baseline(self, part: str) -> Array:
        relation = self.results.relation
        return np.zeros((1, len(relation.pivots))) if part == "level" else getattr(relation, part)

    def baseline_interval(self, part: str) -> Array | None:
        """(low and high, ·, ·): the answer's, or the asymptotic one where the answer has none for this model."""
        results, coverage = self.results, self.results.chosen.band_coverage
        answer, split = results.answer, results.sample.split
        if part == "pi" or (part == "level" and not answer):
            return None
        if part == "level" and answer:
            return np.multiply.outer([-1, 1], [margins_of_means(answer.gaps[:split], results.baseline.lags, coverage)])
        estimates = answer.regimes[0].relation if answer and answer.regimes else None
        if estimates and results.chosen.deterministic != "trend":
            return np.array([getattr(estimates, part).low, getattr(estimates, part).high])
        margin = NormalDist().inv_cdf((1 + coverage) / 2) * np.nan_to_num(getattr(results.relation, f"{part}_errors"))
        return (self.baseline(part) + np.multiply.outer([-1, 1], margin))[:, : len(results.sample.names)]

    @cached_property
    def strays(self) -> NDArray[np.bool_]:
        """Where the paper's β is far from the recommended one."""
        other, values = self.results.recommended, self.results.sample.values
        if self.recommended or not other:
            return np.zeros(len(self.paths.points), dtype=bool)
        scale = np.diff(values, axis=0).std(axis=0)[:, None]
        own, others = (np.linalg.qr(each.beta[:, : len(scale)] * scale)[0] for each in (self.paths, other.paths))
        cosines = np.linalg.svd(np.nan_to_num(own.swapaxes(1, 2) @ others), compute_uv=False)
        return cosines[:, -1] < np.cos(_FAR_APART)

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        """With held weights nothing is: the bands cover as often where adjustment is weak as elsewhere."""
        return (self.paths.doubtful | self.strays) & (not self.held)

    @property
    def weak(self) -> NDArray[np.bool_]:
        return np.zeros_like(self.paths.edge) if self.paths.weak_adjustment is None else self.paths.weak_adjustment

    def spans(self, flags: NDArray[np.bool_]) -> list[str]:
        """The dates of each run of flagged grid points."""
        sample, rows = self.results.sample, self.paths.rows
        return [sample.span(round(rows[start]), round(rows[stop - 1]) + 1) for start, stop in runs(flags)]


def runs(flags: NDArray[np.bool_]) -> list[list[int]]:
    """The start and stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()
