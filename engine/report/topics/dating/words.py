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
    "rows weighted by their volatility. It also seeks a lasting additive shift in each series, as in Saikkonen and "
    "Lütkepohl (2000), by a likelihood ratio with Student's t errors and a Bonferroni bound. The p-value is that of "
    "the largest standardised statistic in a recursive wild bootstrap, so it allows for the search."
)
SEARCH_REFERENCES = {
    "Bai (1997)": "Bai, J. (1997). Estimating multiple breaks one at a time. Econometric Theory 13, 315–352.",
    "Hansen (2000)": "Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575–603.",
    "Saikkonen and Lütkepohl (2000)": "Saikkonen, P. and Lütkepohl, H. (2000). Testing for the cointegrating rank of a "
    "VAR process with structural shifts. Journal of Business & Economic Statistics 18, 451–464.",
}


def what_changed(change: Change) -> str:
    return _WHAT.get(change.kind, "the data cannot tell in what")
