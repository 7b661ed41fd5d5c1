"""Step 3: the model before the intervention, with a recommendation for each choice."""

from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.report.elements.equations import equations, known_relation_notice, spread_equations
from engine.report.elements.formats import CASE_TITLES
from engine.report.topics.baseline.figures import recursive_figure
from engine.report.topics.baseline.tables import BaselineTables, lag_sentence, rank_sentence
from engine.report.topics.baseline.warnings import baseline_warnings
from engine.settings import LAG_CRITERIA, MAX_LAGS, MAX_SERIES, Settings
from engine.support.notices import gravest_first
from gui.charts.card import FigureCard
from gui.pages.page import Page, Workspace
from gui.pages.preparation import periods_typed
from gui.widgets.basics import Card, Column, Fold, caption, heading, label
from gui.widgets.notices import NoticeBanner, Warnings
from gui.widgets.options import Number, Options
from gui.widgets.pivot_choice import PivotChoice
from gui.widgets.series_list import SeriesList
from gui.widgets.tables import TableStack

Examined = tuple[Sample, Settings, Baseline]


class BaselinePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options, self.advanced = Options(self.document), Options(self.document)
        self._lag_advice, self._rank_advice = caption(), caption()
        self._add_options()
        self.problem, self.working = NoticeBanner("refusal", self.document.apply), caption()
        self.offer = NoticeBanner("note", self.document.apply)
        self.equation = label(size=1.1)
        self._summary_title = heading()
        self.summary = Card(self._summary_title, self.equation)
        self.cautions = Warnings(self.document.apply)
        self.main, self.checks, self.conventions = TableStack(), TableStack(), TableStack()
        self.recursive = FigureCard(workspace.files.choose_target, panel_height=160)
        self.lay_out(
            "Baseline",
            [Card(self.options), Card(Fold("Advanced", self.advanced)), self.working],
            [self.problem],
            {
                "Model": Column(self.summary, self.offer, self.cautions, self.main),
                "Checks": Column(self.checks, self.recursive),
                "Sample and other programs": Column(self.conventions),
            },
        )

    def _add_options(self) -> None:
        options, advanced = self.options, self.advanced
        tip = "How many past periods the model uses, counted in levels as in gretl and Stata. EViews counts one fewer."
        options.number("lags", "Lag order", tip, Number(1, MAX_LAGS), automatic=True)
        options.body.addWidget(self._lag_advice)
        tip = "The number of long-run relations among the series: at least 1, and fewer than there are series."
        options.number("rank", "Rank (number of relations)", tip, Number(0, MAX_SERIES), automatic=True)
        options.body.addWidget(self._rank_advice)
        tip = (
            "If theory gives the weights, type one for each series, in their order: 1, -1 for a spread, a peg or a "
            "ratio "
            "of logs. It is imposed on the answer, and tested. Put a semicolon between several relations."
        )
        options.text("relation", "Known relation", tip, "estimated; or such as 1, -1", show=_weights)

        tip = "AIC tends to choose more lags, which protects the tests. BIC and HQ choose fewer."
        advanced.choice("lag_criterion", "Choose the lag order by", tip, {name: name.upper() for name in LAG_CRITERIA})
        cases = {
            case: f"{title.capitalize()} ({'paper' if case == 'constant' else 'extension'})"
            for case, title in CASE_TITLES.items()
        }
        tip = "A restricted term appears only inside the relation. An unrestricted constant also lets the series drift."
        advanced.choice("deterministic", "Constant and trend", tip, cases)
        tip = "For data that are not seasonally adjusted: quarters, months or days of the week, from the calendar."
        advanced.check("seasonal", "Centred seasonal dummies", tip)
        tip = (
            "Each is 1 in a period (2020-04), over a span (2020-03..2020-06) or from a period on (2020-03..). "
            "Separate them with commas."
        )
        advanced.text("dummies", "Dummies for dates", tip, "such as 2008-10, 2020-03..2020-06", periods_typed)
        self.exogenous = SeriesList(self.document, "exogenous")
        tip = "Columns of your file, such as your own dummies, that enter every equation. They should be stationary."
        advanced.add("exogenous", "", tip, self.exogenous, lambda *_: None)
        self.pivots = PivotChoice(self.document)
        tip = "The series whose weight in β is set to 1. It changes how the relation is written, and no test."
        advanced.add("normalise_on", "Normalise β on", tip, self.pivots, lambda *_: None)

    def refresh(self) -> None:
        computations = self.computations
        computations.examine()
        examined = computations.examined
        chosen = {"lags": examined[2].lags, "rank": len(examined[2].relation.pivots)} if examined else {}
        for options in (self.options, self.advanced):
            options.show_settings(chosen)
        self.exogenous.refresh()
        self.pivots.offer(examined[0].names if examined else (), self.document.settings.rank or chosen.get("rank") or 1)
        self.problem.show_notice(computations.sample_problem or computations.baseline_problem)
        self.working.setText("Checking the baseline…" if computations.examining else "")
        self.draw(self._draw_advice, examined)
        self.draw((self._draw_model, self._draw_checks, self._draw_conventions)[self.tabs.currentIndex()], examined)

    def _draw_advice(self, examined: Examined | None) -> None:
        self._lag_advice.setText(lag_sentence(*examined[1:]) if examined else "")
        self._rank_advice.setText(rank_sentence(*examined[1:]) if examined else "")

    def _draw_model(self, examined: Examined | None) -> None:
        self.summary.setVisible(examined is not None)
        if examined:
            sample, settings, baseline = examined
            self.equation.setText(
                "\n".join([*equations(sample, settings, baseline.relation), *spread_equations(sample, baseline)])
            )
            assumed = baseline.rank_tests.rank != len(baseline.relation.pivots)
            self._summary_title.setText("The relation in the baseline" + ", if one is assumed" * assumed)
        self.offer.show_notice(known_relation_notice(*examined) if examined else None)
        self.cautions.show_notices(gravest_first(baseline_warnings(*examined)) if examined else ())
        self.main.show_tables(BaselineTables(*examined).main() if examined else [])

    def _draw_checks(self, examined: Examined | None) -> None:
        self.checks.show_tables(BaselineTables(*examined).checks() if examined else [])
        self.recursive.show_figure(recursive_figure(*examined) if examined else None)

    def _draw_conventions(self, examined: Examined | None) -> None:
        self.conventions.show_tables(BaselineTables(*examined).conventions() if examined else [])


def _weights(relations: tuple[tuple[float, ...], ...]) -> str:
    return "; ".join(", ".join(f"{weight:.15g}" for weight in weights) for weights in relations)
