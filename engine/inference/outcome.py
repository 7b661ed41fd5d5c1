"""The result of one bootstrap test."""

import math
from dataclasses import dataclass, field

import numpy as np

from engine.model.stacks import Array

MAX_FAILED_SHARE = 0.05


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Outcome:
    method: str  # "calibrated" or "published"
    name: str  # "constancy", "equilibrium", "smoothness" or "level"
    level: float
    statistic: float = math.nan
    draws: Array = field(default_factory=_nothing)  # the statistic in each draw, NaN where it failed
    scores: Array = field(default_factory=_nothing)
    score_rows: Array = field(default_factory=_nothing)
    largest_root: float = math.nan  # of the model that the draws come from
    log_growth: float = 0.0  # how far that model's explosive roots, if any, magnify a shock over the sample
    obstacle: str = ""  # why the test could not be drawn at all

    @property
    def valid_draws(self) -> Array:
        return self.draws[np.isfinite(self.draws)]

    @property
    def failed_draws(self) -> int:
        return len(self.draws) - len(self.valid_draws)

    @property
    def no_verdict(self) -> str:
        """Why there is no p-value; empty when there is one."""
        if self.obstacle or self.failed_draws <= MAX_FAILED_SHARE * len(self.draws):
            return self.obstacle
        return (
            f"{self.failed_draws:,} of its {len(self.draws):,} draws could not be fitted, which is more than "
            f"{MAX_FAILED_SHARE:.0%}. Try a wider bandwidth, fewer lags or fewer series."
        )

    @property
    def p_value(self) -> float:
        """NaN without a verdict. The calibrated tests count the sample among the draws; the published ones do not."""
        valid = self.valid_draws
        if self.no_verdict or not len(valid):
            return math.nan
        return (int((valid >= self.statistic).sum()) + self._own) / (len(valid) + self._own)

    @property
    def critical_value(self) -> float:
        """The draw that the statistic must exceed for the p-value to be at most the level."""
        valid = np.sort(self.valid_draws)[::-1]
        allowed = math.floor(self.level * (len(valid) + self._own) + 1e-9) - self._own
        return math.nan if self.no_verdict or not 0 <= allowed < len(valid) else float(valid[allowed])

    @property
    def rejects(self) -> bool:
        return self.p_value <= self.level

    @property
    def monte_carlo_error(self) -> float:
        return math.sqrt(self.p_value * (1 - self.p_value) / max(1, len(self.valid_draws)))

    @property
    def borderline(self) -> bool:
        """Whether other draws could well put the p-value on the other side of the level."""
        return abs(self.p_value - self.level) < 1.96 * self.monte_carlo_error

    @property
    def peak_row(self) -> int | None:
        """The row of the largest local score. For calibrated smoothness it is the last row before the break."""
        return round(self.score_rows[np.nanargmax(self.scores)]) if np.isfinite(self.scores).any() else None

    @property
    def _own(self) -> int:
        return int(self.method == "calibrated")
