"""The model before the intervention, and its checks."""

from typing import Any

from engine.analysis.results import Results
from engine.report.elements.formats import CASE_TITLES
from engine.report.elements.sections import Parts, Section, Topic
from engine.report.topics.baseline.figures import recursive_figure
from engine.report.topics.baseline.tables import BaselineTables
from engine.report.topics.baseline.warnings import baseline_warnings
from engine.report.topics.sample.tables import extras_phrases
from engine.support.wording import listed

_REFERENCES = {
    "Cavaliere, Rahbek and Taylor (2014)": "Cavaliere, G., Rahbek, A. and Taylor, A. M. R. (2014). Bootstrap "
    "determination of the co-integration rank in heteroskedastic VAR models. Econometric Reviews 33, 606–650.",
    "Doornik (1998)": "Doornik, J. A. (1998). Approximations to the asymptotic distributions of cointegration tests. "
    "Journal of Economic Surveys 12, 573–593.",
    "Johansen (1988)": "Johansen, S. (1988). Statistical analysis of cointegration vectors. Journal of Economic "
    "Dynamics and Control 12, 231–254.",
    "Osterwald-Lenum (1992)": "Osterwald-Lenum, M. (1992). A note with quantiles of the asymptotic distribution of "
    "the maximum likelihood cointegration rank test statistics. Oxford Bulletin of Economics and Statistics 54, "
    "461–472.",
}


def _numbers(results: Results) -> dict[str, Any]:
    relation, ranks, p = results.relation, results.baseline.rank_tests, len(results.sample.names)
    estimates = {
        "alpha": relation.alpha,
        "beta": relation.beta[:p],
        "alpha_se": relation.alpha_errors,
        "beta_se": relation.beta_errors[:p],
        "half_life": relation.half_life,
        **({"beta_deterministic": relation.beta[p]} if len(relation.beta) > p else {}),
    }
    unrelated = results.unrelated and not ranks.rank
    return {
        **(dict.fromkeys(estimates) if unrelated else estimates),
        "trace": ranks.trace,
        "trace_p": ranks.trace_p,
        "trace_bootstrap_p": results.baseline.bootstrap_trace_p,
        "max_eigenvalue": ranks.max_eigenvalue,
        "max_eigenvalue_p": ranks.max_eigenvalue_p,
    }


def _methods(results: Results) -> list[str]:
    given, chosen, tests = results.settings, results.chosen, results.baseline.rank_tests
    case, imposed = CASE_TITLES[chosen.deterministic], given.rank or given.relation
    terms = [case if chosen.deterministic == "none" else f"{'an' if case[0] == 'u' else 'a'} {case}"]
    rank_choice = "imposed" if imposed else "chosen by the trace test" if tests.rank == chosen.rank else "assumed"
    if not imposed and tests.without_drift:
        rank_choice += ", its last step with the 5% critical value of Osterwald-Lenum (1992) for series without drift"
    return [
        f"The baseline is a vector error-correction model estimated by the method of Johansen (1988), with "
        f"{listed(terms + extras_phrases(results.sample, chosen))}, and lag order {chosen.lags} in levels"
        f"{'' if given.lags else f', chosen by {given.lag_criterion.upper()}'}.",
        f"Its cointegration rank of {chosen.rank} is {rank_choice}; rank "
        "tests use the p-values of Doornik (1998) and the wild bootstrap of Cavaliere, Rahbek and Taylor (2014).",
    ]


def _tables(results: Results) -> BaselineTables:
    return BaselineTables(results.sample, results.settings, results.baseline)


def _essentials(results: Results) -> Parts:
    tables = _tables(results)
    return [tables.unit_roots(), tables.lag_order(), tables.rank(), tables.relation(), tables.residuals()]


BASELINE_TOPIC = Topic(
    sections=(
        Section(_essentials, sheet="Baseline"),
        Section(
            lambda results: [_tables(results).rank_grid(), *_tables(results).conventions()],
            sheet="Baseline",
            extra=True,
        ),
        Section(lambda results: _tables(results).checks(), sheet="Baseline checks", extra=True),
        Section(
            lambda each: [recursive_figure(each.sample, each.chosen, each.baseline)], sheet="Test charts", extra=True
        ),
    ),
    json=lambda results: {"baseline": _numbers(results)},
    warnings=lambda each: baseline_warnings(each.sample, each.settings, each.baseline, each.answer is not None),
    methods=_methods,
    references=_REFERENCES,
)
