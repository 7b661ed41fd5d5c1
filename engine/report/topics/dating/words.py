"""Words that a scan and an analysis with several dates share."""

from engine.answer.kinds import Change

_WHAT = {
    "level": "the level shifted",
    "weights": "the weights changed",
    "speed": "the speed of adjustment changed",
    "breakdown": "the relation broke down",
    "onset": "a relation began",
}
SEARCH_METHOD = (
    "The search sets a model without change against a step in the level of the relation, a step in all its "
    "coefficients, up to five steps and a drift, at dates in the middle 80% of the sample, by likelihood ratios with "
    "rows weighted by their volatility. A lasting jump of the equilibrium error is set against the tail of its other "
    "moves, by the estimator of Hill (1975). The p-value is that of the largest standardised statistic in a recursive "
    "wild bootstrap, so it allows for the search."
)
SEARCH_REFERENCES = {
    "Bai (1997)": "Bai, J. (1997). Estimating multiple breaks one at a time. Econometric Theory 13, 315–352.",
    "Hansen (2000)": "Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575–603.",
    "Hill (1975)": "Hill, B. M. (1975). A simple general approach to inference about the tail of a distribution. "
    "Annals of Statistics 3, 1163–1174.",
}


def what_changed(change: Change) -> str:
    return _WHAT.get(change.kind, "the data cannot tell in what")
