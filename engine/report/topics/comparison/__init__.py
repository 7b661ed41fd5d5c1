"""The report of many pairs: one sentence, one picture and one table, and then every number."""

from engine.comparison.results import Comparison
from engine.report.elements.blocks import Column, ReportTable
from engine.report.elements.formats import CASE_TITLES
from engine.report.elements.sections import Opening, Paragraph, Parts, Report, Section, Style
from engine.report.topics.comparison import sentences
from engine.report.topics.comparison.figures import MOST_IN_A_FOREST, forest_figure, largest, paths_figure
from engine.report.topics.comparison.tables import effects_table, full_table, heat_map, relations_table
from engine.report.topics.comparison.view import ComparisonView
from engine.settings import Settings

_PATHS_ON_PAPER, _PATHS_IN_A_WORKBOOK, _WIDEST_ON_PAPER = 6, 24, 12
_REFERENCE = (
    "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and powerful approach to "
    "multiple testing. Journal of the Royal Statistical Society B 57, 289–300."
)


def comparison_report(comparison: Comparison) -> Report:
    view = ComparisonView(comparison)
    statement = [
        Paragraph(sentences.headline(view), Style.FINDING),
        Paragraph(sentences.further_counts(view)),
        *(Paragraph(notice.text, Style.BULLET) for notice in sentences.comparison_doubts(view)),
    ]
    some = [row for row, _ in largest(view, MOST_IN_A_FOREST)] if _is_long(view) else None
    opening = Opening(
        sentences.question(view),
        sentences.about_the_data(view),
        statement,
        forest_figure(view),
        effects_table(view, some),
        [Paragraph(sentences.condition_sentence(view), Style.NOTE)],
    )
    return Report(view, opening, _SECTIONS, comparison.version)


def _is_long(view: ComparisonView) -> bool:
    return len(view.rows) > MOST_IN_A_FOREST


def _remarks(view: ComparisonView) -> Parts:
    rows = (row for row in view.rows if sentences.remark(row))
    return [Paragraph(f"{view.label(row)}: {sentences.remark(row)}", Style.BULLET) for row in rows]


def _heat_map_on_paper(view: ComparisonView) -> Parts:
    table = heat_map(view)
    too_wide = table and len(view.series) > _WIDEST_ON_PAPER
    return [Paragraph("The heat map is too wide for a page. The workbook has it.") if too_wide else table]


def _methods(view: ComparisonView) -> Parts:
    comparison, settings = view.comparison, view.comparison.settings
    most = max((found.change_draws for _, found in view.analysed), default=settings.draws)
    more = f" Where no draw reached the statistic and the pair did not yet count, up to {most:,} were made."
    yield Paragraph("Methods", Style.HEADING)
    yield Paragraph(
        f"{' '.join(comparison.steps)} Each pair is analysed by itself, on the dates that both of its series have. "
        f"{sentences.condition_sentence(view)} The report of any one pair gives the estimator and the tests in full. "
        "A row's doubt leaves out those that come from the checks of the baseline, the paths and other choices.".strip()
    )
    yield Paragraph(
        f"The two-sided p-values of the {len(view.analysed):,} mean effects are adjusted by the method of Benjamini "
        f"and Hochberg (1995), at a false discovery rate of {view.level}. Those of the overall test of a change in the "
        "relation are adjusted separately, with a pair that shows no relation counted as p = 1. That test is a wild "
        f"bootstrap with {settings.draws:,} draws.{more * (most > settings.draws)}"
    )
    yield _settings_table(view)
    yield Paragraph("References", Style.HEADING)
    yield Paragraph(_REFERENCE, Style.REFERENCE)


def _settings_table(view: ComparisonView) -> ReportTable:
    """Those that always matter, and any other that was changed."""
    settings = view.comparison.settings
    rows = {
        "Benchmark": view.comparison.pairing.against or "none: all pairs",
        "Date": settings.date or "each series' own",
        "Lags": settings.lags or f"by {settings.lag_criterion.upper()}, for each pair",
        "Deterministic": CASE_TITLES[settings.deterministic],
        "Seed": settings.seed,
    }
    for name, value in vars(settings).items():
        if value != getattr(Settings, name, None):
            rows.setdefault(name.replace("_", " ").capitalize(), value)
    body = [[name, _written(value)] for name, value in rows.items()]
    return ReportTable("Settings", [Column("Setting"), Column("Value")], body)


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_written, value))
    return "yes" if value is True else f"{value:g}" if isinstance(value, float) else str(value)


_SECTIONS = (
    Section(lambda view: [heat_map(view)], sheet="Heat map"),
    Section(_heat_map_on_paper, "All pairs"),
    Section(lambda view: [effects_table(view)] * _is_long(view), "Every effect"),
    Section(lambda view: [relations_table(view)] * bool(view.analysed), "The relations", "Relations"),
    Section(lambda view: [paths_figure(view, _PATHS_ON_PAPER, columns=2)], "Over time"),
    Section(lambda view: [paths_figure(view, _PATHS_IN_A_WORKBOOK)], sheet="Paths"),
    Section(_remarks, "Doubts and refusals"),
    Section(_methods, "Methods", "Settings"),
    Section(lambda view: [full_table(view)], sheet="Pairs", listing=True),
)
