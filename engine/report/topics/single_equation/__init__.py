"""The single-equation table, the lines that read it, and its JSON."""

from engine.analysis.results import Results
from engine.report.elements.sections import Paragraph, Parts, Section, Topic
from engine.report.topics.single_equation.numbers import single_equation_json
from engine.report.topics.single_equation.sentences import single_equation_lines
from engine.report.topics.single_equation.table import single_equation_table

_METHODS = (
    "In each regime by itself we also estimate the long-run coefficients by ARDL, by dynamic OLS after Stock and "
    "Watson (1993), and by fully modified OLS after Phillips and Hansen (1990), and compare them across regimes by "
    "Wald tests. We report the bounds tests of Pesaran, Shin and Smith (2001), the test of Engle and Granger (1987), "
    "likelihood-ratio tests of weak exogeneity, Granger causality as in Toda and Yamamoto (1995), and the threshold "
    "adjustment of Enders and Siklos (2001). All their p-values come from wild bootstraps, the last with the search "
    "for the threshold repeated in each draw."
)
_REFERENCES = {
    "Enders and Siklos (2001)": "Enders, W. and Siklos, P. L. (2001). Cointegration and threshold adjustment. Journal "
    "of Business and Economic Statistics 19, 166–176.",
    "Engle and Granger (1987)": "Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction: "
    "representation, estimation, and testing. Econometrica 55, 251–276.",
    "Pesaran, Shin and Smith (2001)": "Pesaran, M. H., Shin, Y. and Smith, R. J. (2001). Bounds testing approaches to "
    "the analysis of level relationships. Journal of Applied Econometrics 16, 289–326.",
    "Phillips and Hansen (1990)": "Phillips, P. C. B. and Hansen, B. E. (1990). Statistical inference in instrumental "
    "variables regression with I(1) processes. Review of Economic Studies 57, 99–125.",
    "Stock and Watson (1993)": "Stock, J. H. and Watson, M. W. (1993). A simple estimator of cointegrating vectors in "
    "higher order integrated systems. Econometrica 61, 783–820.",
    "Toda and Yamamoto (1995)": "Toda, H. Y. and Yamamoto, T. (1995). Statistical inference in vector autoregressions "
    "with possibly integrated processes. Journal of Econometrics 66, 225–250.",
}


def _parts(results: Results) -> Parts:
    if found := results.single_equation:
        yield from map(Paragraph, single_equation_lines(results, found))
        yield single_equation_table(results, found)


SINGLE_EQUATION_TOPIC = Topic(
    sections=(Section(_parts, "Single equations", "Single equations"),),
    json=lambda results: (
        {"single_equation": single_equation_json(results, results.single_equation)} if results.single_equation else {}
    ),
    methods=lambda results: [_METHODS] if results.single_equation else [],
    references=_REFERENCES,
)
