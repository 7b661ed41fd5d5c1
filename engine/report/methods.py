"""A methods paragraph written from the actual settings, and the works that it cites."""

from collections.abc import Iterator

import numpy as np

from engine.about import CITATION, NAME
from engine.analysis.results import Results
from engine.data.table import Frequency
from engine.inference.hypotheses.departure import DEPARTURE
from engine.inference.hypotheses.overall import OVERALL
from engine.inference.recommended.bands import PATH_DRAWS
from engine.inference.responses import RESPONSE_DRAWS
from engine.report import classical
from engine.report.dating import changes, words
from engine.report.equations import combination
from engine.report.formats import CASE_TITLES, percent
from engine.report.sample_tables import extras_phrases
from engine.support.wording import listed

_REFERENCES = {
    **classical.REFERENCES,
    **words.REFERENCES,
    "Cavaliere, Rahbek and Taylor (2014)": "Cavaliere, G., Rahbek, A. and Taylor, A. M. R. (2014). Bootstrap "
    "determination of the co-integration rank in heteroskedastic VAR models. Econometric Reviews 33, 606–650.",
    "Doornik (1998)": "Doornik, J. A. (1998). Approximations to the asymptotic distributions of cointegration tests. "
    "Journal of Economic Surveys 12, 573–593.",
    "Hansen (1999)": "Hansen, B. E. (1999). The grid bootstrap and the autoregressive model. Review of Economics and "
    "Statistics 81, 594–607.",
    "Johansen (1988)": "Johansen, S. (1988). Statistical analysis of cointegration vectors. Journal of Economic "
    "Dynamics and Control 12, 231–254.",
    "Liao and Wang (2026)": CITATION,
    "Montiel Olea and Plagborg-Møller (2019)": "Montiel Olea, J. L. and Plagborg-Møller, M. (2019). Simultaneous "
    "confidence bands: theory, implementation, and an application to SVARs. Journal of Applied Econometrics 34, 1–17.",
    "Osterwald-Lenum (1992)": "Osterwald-Lenum, M. (1992). A note with quantiles of the asymptotic distribution of "
    "the maximum likelihood cointegration rank test statistics. Oxford Bulletin of Economics and Statistics 54, "
    "461–472.",
    "Pesaran and Shin, 1998": "Pesaran, M. H. and Shin, Y. (1998). Generalized impulse response analysis in linear "
    "multivariate models. Economics Letters 58, 17–29.",
    "Politis and Romano (1994)": "Politis, D. N. and Romano, J. P. (1994). The stationary bootstrap. Journal of the "
    "American Statistical Association 89, 1303–1313.",
    "Schwarz (1978)": "Schwarz, G. (1978). Estimating the dimension of a model. Annals of Statistics 6, 461–464.",
    "Wahba, 1983": "Wahba, G. (1983). Bayesian “confidence intervals” for the cross-validated smoothing spline. "
    "Journal of the Royal Statistical Society, Series B 45, 133–150.",
}


def methods_paragraph(results: Results) -> str:
    return "\n\n".join(methods_paragraphs(results))


def methods_paragraphs(results: Results) -> list[str]:
    """The data and the model; the answer; the paths and the tests on them; the draws."""
    given, chosen, sample = results.settings, results.chosen, results.sample
    frequency = "" if sample.frequency in (Frequency.UNDATED, Frequency.IRREGULAR) else f"{sample.frequency} "
    case = CASE_TITLES[chosen.deterministic]
    terms = [case if chosen.deterministic == "none" else f"{'an' if case[0] == 'u' else 'a'} {case}"]
    tests = results.baseline.rank_tests
    rank_choice = (
        "imposed"
        if given.rank or given.relation
        else "chosen by the trace test"
        if tests.rank == chosen.rank
        else "assumed"
    )
    if not (given.rank or given.relation) and tests.without_drift:
        rank_choice += ", its last step with the 5% critical value of Osterwald-Lenum (1992) for series without drift"
    sentences = [
        f"We study {listed(sample.labels)} with {len(sample.dates):,} {frequency}observations from "
        f"{sample.span(0, len(sample.dates))}: {sample.split:,} up to the intervention "
        f"({sample.period(sample.split - 1)}) and {sample.post_rows:,} after it.",
        *sample.steps,
        f"The baseline is a vector error-correction model estimated by the method of Johansen (1988), with "
        f"{listed(terms + extras_phrases(sample, chosen))}, and lag order {chosen.lags} in levels"
        f"{'' if given.lags else f', chosen by {given.lag_criterion.upper()}'}.",
        f"Its cointegration rank of {chosen.rank} is {rank_choice}; rank "
        "tests use the p-values of Doornik (1998) and the wild bootstrap of Cavaliere, Rahbek and Taylor (2014).",
    ]
    paths = [*_of_recommended_path(results), *(_of_paths(results) if results.paths else ()), *_of_responses(results)]
    draws = (
        f"Each test uses {chosen.draws:,} draws (seed {chosen.seed}) and the {percent(chosen.level)} level. "
        f"Computations use {NAME} {results.version}."
    )
    dates = changes.dating_methods(sample, results.dating) if results.dating else []
    last = [classical.CLASSICAL_METHODS, draws] if results.classical else [draws]
    return [text for group in (sentences, _of_answer(results), dates, paths, last) if (text := " ".join(group))]


def _of_answer(results: Results) -> Iterator[str]:
    answer, chosen = results.answer, results.chosen
    if not answer:
        return
    if chosen.relation:
        written = [combination(results.sample.labels, np.array(weights)) for weights in chosen.relation]
        yield f"The cointegrating weights are imposed on both sides: {listed(written)}."
    yield "The existence of a relation is tested on each side and on both together, by a wild bootstrap."
    if (overall := results.test(*OVERALL.key)) and not overall.no_verdict:
        yield (
            "A change in its level, weights or speed is tested by the largest of several standardised likelihood "
            "ratios, with rows weighted by their volatility and a recursive wild bootstrap in which growth, short-run "
            "dynamics and variance may differ between the sides."
        )
    if results.test(*DEPARTURE.key):
        yield (
            "A departure of the equilibrium error from its baseline range is tested by a block bootstrap of the "
            "baseline."
        )
    if answer.change:
        yield "The kind of change is chosen by the criterion of Schwarz (1978)."
    if answer.regimes:
        yield (
            f"Intervals are at {percent(chosen.band_coverage)}. Half-lives come from the generalised response of the "
            "equilibrium error in the whole model (Pesaran and Shin, 1998), with the grid bootstrap of Hansen (1999)."
        )


def _of_paths(results: Results) -> list[str]:
    given, chosen = results.settings, results.chosen
    sentences = [
        "Following Liao and Wang (2026), the adjustment and cointegrating vectors after the intervention are "
        f"{'also ' if results.recommended else ''}estimated "
        f"by kernel-weighted reduced-rank regression at {chosen.grid} points, with the {chosen.kernel.capitalize()} "
        f"kernel and a bandwidth of {chosen.bandwidth:g} of that period"
        f"{'' if given.bandwidth else ', chosen by leave-block-out cross-validation'}.",
    ]
    if chosen.method != "published":
        sentences.append(
            "Constancy of both vectors, constancy of the cointegrating vectors alone, smoothness (with a half-width of "
            f"{chosen.break_bandwidth:.3g}) and a shift in level or growth are tested by likelihood ratios, with "
            "p-values from a "
            "recursive wild bootstrap whose speed of adjustment is corrected for bias."
        )
    if chosen.method != "calibrated":
        blocks = (
            f"moving blocks of length {chosen.block_length}"
            if chosen.block_scheme == "moving"
            else f"the stationary blocks of Politis and Romano (1994), of mean length {chosen.block_length}"
        )
        sentences.append(
            f"The two tests of Liao and Wang (2026) are computed as published, with {blocks}, and the "
            f"{chosen.smooth_kernel.capitalize()} kernel with bandwidth {chosen.smooth_bandwidth:.3g} in the second "
            "stage."
        )
    if chosen.bands:
        sentences.append(
            f"Bands of that estimator are pointwise, at {percent(chosen.band_coverage)}, from a fixed-design wild "
            "bootstrap; they span the intervals of the local fit and of a fit with a local quadratic trend."
        )
    return sentences


def _of_recommended_path(results: Results) -> Iterator[str]:
    if not results.recommended:
        return
    chosen = results.chosen
    moving = [
        *([] if chosen.relation else ["the cointegrating vectors"]),
        *([] if chosen.deterministic == "none" else ["the level of the equilibrium"]),
        "the adjustment vectors",
    ]
    yield (
        f"In the paths that we report, {listed(moving)} are penalised smooth functions of time after the intervention "
        "(Wahba, 1983), with one jump in the relation as an alternative. They are "
        "estimated with rows weighted by their volatility and averaged over penalties by their marginal "
        "likelihood, with even prior odds on constancy."
    )
    if results.recommended.pointwise:
        yield (
            f"Their {percent(chosen.band_coverage)} bands come from {PATH_DRAWS} posterior draws in which the "
            "coefficients may move; simultaneous bands follow Montiel Olea and Plagborg-Møller (2019)."
        )


def _of_responses(results: Results) -> Iterator[str]:
    if responses := results.responses:
        bands = f", with percentile bands from {RESPONSE_DRAWS} block-bootstrap draws that allow for bias in the speed"
        yield (
            "Responses to shocks are generalised (Pesaran and Shin, 1998), from a constant model of each side"
            f"{'' if responses.before.bands is None else bands}."
        )


def references(results: Results) -> list[str]:
    paragraph = methods_paragraph(results)
    return [reference for citation, reference in sorted(_REFERENCES.items()) if citation in paragraph]
