"""The paths in a methods paragraph."""

from collections.abc import Iterator

from engine.about import CITATION
from engine.analysis.results import Results
from engine.paths.recommended.bands import HELD_PATH_DRAWS, PATH_DRAWS
from engine.report.elements.formats import percent
from engine.report.elements.sections import PARAGRAPH
from engine.report.topics.paths.view import PathView
from engine.support.wording import listed

PATH_REFERENCES = {
    "Liao and Wang (2026)": CITATION,
    "Montiel Olea and Plagborg-Møller (2019)": "Montiel Olea, J. L. and Plagborg-Møller, M. (2019). Simultaneous "
    "confidence bands: theory, implementation, and an application to SVARs. Journal of Applied Econometrics 34, 1–17.",
    "Wahba, 1983": "Wahba, G. (1983). Bayesian “confidence intervals” for the cross-validated smoothing spline. "
    "Journal of the Royal Statistical Society, Series B 45, 133–150.",
}


def path_methods(results: Results) -> list[str]:
    return [*_of_recommended_path(results), PARAGRAPH, *(_of_local_fits(results) if results.paths else ())]


def _of_local_fits(results: Results) -> list[str]:
    given, chosen = results.settings, results.chosen
    sentences = [
        "Following Liao and Wang (2026), the adjustment and cointegrating vectors after the intervention are "
        f"{'also ' if results.recommended else ''}estimated "
        f"by kernel-weighted reduced-rank regression at {chosen.grid} points, with the {chosen.kernel.capitalize()} "
        f"kernel and a bandwidth of {chosen.bandwidth:g} of that period"
        f"{'' if given.bandwidth else ', chosen by leave-block-out cross-validation'}.",
    ]
    if chosen.bands:
        sentences.append(
            f"Bands of that estimator are pointwise, at {percent(chosen.band_coverage)}, from a fixed-design wild "
            "bootstrap; they span the intervals of the local fit and of a fit with a local quadratic trend."
        )
    return sentences


def _of_recommended_path(results: Results) -> Iterator[str]:
    if not results.recommended:
        return
    chosen, view = results.chosen, PathView(results)
    moving = [
        *(["the cointegrating vectors"] if view.traces_beta else []),
        *([] if chosen.deterministic == "none" else ["the level of the equilibrium"]),
        "the adjustment vectors",
    ]
    yield (
        f"In the paths that we report, {listed(moving)} are penalised smooth functions of time after the intervention "
        "(Wahba, 1983), with one jump in the relation as an alternative. They are "
        "estimated with rows weighted by their volatility and averaged over penalties by their marginal "
        "likelihood, with even prior odds on constancy."
    )
    if not view.traces_beta:
        yield f"The cointegrating vectors are held at {view.weights_name}."
    if results.recommended.pointwise:
        draws = HELD_PATH_DRAWS if view.held else PATH_DRAWS
        yield (
            f"The paths' {percent(chosen.band_coverage)} bands come from {draws} posterior draws in which the "
            "coefficients may move; simultaneous bands follow Montiel Olea and Plagborg-Møller (2019)."
        )
