"""The result of one bootstrap test. Its verdict is worked out once, from the draws, and from then on only kept."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.model.stacks import Array

MAX_FAILED_SHARE = 0.05


class TestKey(NamedTuple):
    method: str  # "calibrated" or "published"
    name: str

    def __str__(self) -> str:
        return f"{self.method} {self.name}"


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Outcome:
    key: TestKey
    significance: float
    statistic: float = math.nan
    draws: Array = field(default_factory=_nothing)  # the statistic in each draw, NaN where it failed
    p_value: float = math.nan  # NaN without a verdict, and before the first draw
    critical_value: float = math.nan  # the draw that the statistic must exceed for the test to reject
    no_verdict: str = ""  # why there is no p-value
    scores: Array = field(default_factory=_nothing)
    score_rows: Array = field(default_factory=_nothing)
    largest_root: float = math.nan  # of the model that the draws come from
    log_growth: float = 0.0  # how far that model's explosive roots, if any, magnify a shock over the sample

    def decided_by(self, draws: Array) -> "Outcome":
        """Returns the outcome with these draws and their verdict.

        The calibrated tests count the sample among the draws; Liao and Wang's (2026) Algorithms 1 and 2 do not.
        """
        valid, own = np.sort(draws[np.isfinite(draws)])[::-1], int(self.key.method == "calibrated")
        if (failed := len(draws) - len(valid)) > MAX_FAILED_SHARE * len(draws):
            reason = (
                f"{failed:,} of its {len(draws):,} draws could not be fitted, which is more than "
                f"{MAX_FAILED_SHARE:.0%}. Try a wider bandwidth, fewer lags or fewer series."
            )
            return replace(self, draws=draws, p_value=math.nan, critical_value=math.nan, no_verdict=reason)
        allowed = math.floor(self.significance * (len(valid) + own) + 1e-9) - own
        return replace(
            self,
            draws=draws,
            p_value=(int((valid >= self.statistic).sum()) + own) / (len(valid) + own),
            critical_value=float(valid[allowed]) if 0 <= allowed < len(valid) else math.nan,
            no_verdict="",
        )

    @property
    def valid_draws(self) -> Array:
        return self.draws[np.isfinite(self.draws)]

    @property
    def failed_draws(self) -> int:
        return len(self.draws) - len(self.valid_draws)

    @property
    def rejects(self) -> bool:
        return self.p_value <= self.significance

    @property
    def monte_carlo_error(self) -> float:
        return math.sqrt(self.p_value * (1 - self.p_value) / max(1, len(self.valid_draws)))

    @property
    def borderline(self) -> bool:
        """Whether other draws could well put the p-value on the other side of the significance level."""
        return abs(self.p_value - self.significance) < 1.96 * self.monte_carlo_error

    @property
    def peak_row(self) -> int | None:
        """The row of the largest local score. For calibrated smoothness it is the last row before the break."""
        return round(self.score_rows[np.nanargmax(self.scores)]) if np.isfinite(self.scores).any() else None
