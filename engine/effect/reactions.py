"""Whether the comparison series move in answer to the gap or to the event, which biases the effect."""

import numpy as np

from engine.effect.posterior import Posterior
from engine.effect.regression import Regression
from engine.thresholds import REACTION_SHARE, REACTION_T


def closing_gaps(regression: Regression, baseline: int, posterior: Posterior) -> list[int]:
    """Returns the comparison series that did most of the adjusting in the baseline, by regressions of each change on
    the gap before it and on the earlier changes."""
    weights = posterior.probabilities @ posterior.coefficients[:, regression.short_run : -1]
    parts = np.column_stack([regression.affected, -weights * regression.others])[:baseline]
    changes = np.diff(parts, axis=0)
    columns = np.column_stack([parts.sum(axis=1)[1:-1], changes[:-1], np.ones(baseline - 2)])
    sizes = np.linalg.norm(columns, axis=0)
    solver = np.linalg.pinv(columns / np.where(sizes > 0, sizes, 1), rcond=1e-9)
    residuals = changes[1:] - columns / np.where(sizes > 0, sizes, 1) @ (solver @ changes[1:])
    closing, errors = -solver[0] @ changes[1:], np.sqrt(np.square(solver[0]) @ np.square(residuals))  # White's (1980)
    reacts = (closing > REACTION_T * errors) & (closing > REACTION_SHARE * closing.clip(0).sum())
    return np.flatnonzero(reacts[1:]).tolist()


def jumping_at_the_date(regression: Regression, baseline: int) -> list[int]:
    """Returns the comparison series whose first later move is an outlier, and larger than any before."""
    changes = np.abs(np.diff(regression.others[: baseline + 1], axis=0))
    earlier = changes[:-1]
    return np.flatnonzero(
        changes[-1] > np.maximum(earlier.max(axis=0), 4 * np.sqrt(np.mean(earlier**2, axis=0)))
    ).tolist()
