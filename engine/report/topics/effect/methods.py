"""The effect's method, in enough detail to redo it. Every constant is the engine's own."""

from collections.abc import Iterable, Iterator

from engine.analysis.results import Results
from engine.effect import posterior, regression
from engine.report.elements.sections import PARAGRAPH
from engine.report.topics.effect.sentences import condition_sentence
from engine.report.topics.effect.view import EffectView
from engine.report.topics.sample.tables import extras_phrases
from engine.support.wording import listed

EFFECT_REFERENCES = {
    "Ansley, 1979": "Ansley, C. F. (1979). An algorithm for the exact likelihood of a mixed autoregressive-moving "
    "average process. Biometrika 66, 59–65.",
    "Montiel Olea and Plagborg-Møller (2019)": "Montiel Olea, J. L. and Plagborg-Møller, M. (2019). Simultaneous "
    "confidence bands: theory, implementation, and an application to SVARs. Journal of Applied Econometrics 34, 1–17.",
}


def effect_methods(results: Results) -> Iterator[str]:
    view, settings = EffectView(results), results.settings
    sample, label = view.sample, view.sample.labels[view.effect.series]
    terms = [
        "a constant",
        f"the level and the last two changes of {view.others}",
        *extras_phrases(sample, results.chosen),
    ]
    yield (
        f"The effect is {label} less its path predicted from the baseline, given the actual later values of "
        f"{view.others}, averaged over {sample.span(sample.split, view.effect.stop)}."
    )
    yield condition_sentence(view)
    yield (
        f"The prediction comes from a regression on {listed(terms)}, with errors that are an ARMA(1, 1) plus a random "
        "walk, fitted to the baseline by exact generalised least squares (Ansley, 1979)."
    )
    yield PARAGRAPH
    yield (
        f"We average over models, each weighted by its prior and by its marginal likelihood to the power "
        f"{posterior.LIKELIHOOD_POWER}. They have equal priors on AR coefficients of "
        f"{_each(posterior.PERSISTENCES)}; "
        f"MA coefficients of {_each(posterior.MOVING_AVERAGES)}; and random-walk variances of "
        f"{_each(posterior.WANDERS)} times the ARMA's; and on pure ARIMA(0, 1, 1) errors with those MA coefficients."
    )
    if settings.relation:
        yield "The long-run weights are imposed."
    else:
        yield (
            "A long-run weight has a normal prior, centred on the ratio of the two series' standard deviations with "
            f"the sign of their covariance, and with a standard deviation of {_each(regression.WEIGHT_SPREADS, 'or')} "
            "times that."
        )
        if len(sample.names) > 2:
            yield "The tie is, with equal priors, to each series alone, to their average, or to any mix of them."
        yield f"With prior probability {posterior.UNRELATED_CHANCE} the weights are 0 and the errors ARIMA(0, 1, 1)."
    chances = regression.DRIFT_CHANCES
    drift = "is always present" if "trend" in settings.deterministic else f"has prior probability {chances[True]}"
    drift += "" if settings.relation or "trend" in settings.deterministic else f" ({chances[False]} without a tie)"
    yield (
        f"A drift {drift}. With the changes standardised, its prior standard deviation is {regression.DRIFT_SPREAD}, "
        f"and that of a short-run coefficient {regression.SHORT_RUN_SPREAD}/√m for m comparison series."
    )
    yield PARAGRAPH
    yield (
        f"The later variance is the baseline's, with weights that rise e^{posterior.RECENCY:g}-fold over it, times the "
        f"comparison series' later variance ratio to the power {posterior.STORM_POWER}. Its error has "
        f"1/(1/{posterior.TAIL_FREEDOM:g} + 1/n) "
        f"degrees of freedom, where n are the baseline's. "
        f"The {view.coverage} interval and the p-value come from the "
        "resulting mixture of t distributions. The course is judged by a band that holds for the whole path, after "
        "Montiel Olea and Plagborg-Møller (2019)."
    )


def _each(values: Iterable[float], last_word: str = "and") -> str:
    return listed([f"{value:g}".replace("-", "−") for value in values], last_word)
