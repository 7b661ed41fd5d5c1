"""The picture and the table that open a report, kept to what one screen and one page can hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from engine.analysis.results import Results
from engine.answer.facts import relations_by_movement
from engine.answer.finding import Answer
from engine.data.periods import period_unit
from engine.report.elements.blocks import Figure, Kind, ReportTable, Value
from engine.report.elements.formats import in_words, percent, plain_p, shortened
from engine.report.elements.sections import Opening, Paragraph, Style
from engine.report.headline import details, statement
from engine.report.topics.answer.figures import gap_figure
from engine.report.topics.answer.spread import spread_figure, spread_row
from engine.report.topics.answer.tables import (
    estimates_table,
    half_life_cells,
    regime_columns,
    relation_row,
)
from engine.report.topics.effect.figures import effect_figure, running_total_figure
from engine.report.topics.effect.view import EffectView
from engine.report.topics.sample.tables import sides_sentence
from engine.report.topics.tests.tables import tests_table
from engine.report.topics.tests.verdicts import sensitivity_sentence
from engine.support.notices import DOUBTS_IN_VIEW, Notice, with_advice
from engine.support.wording import listed

_MOST_RELATIONS = 4


def question(results: Results) -> str:
    dates = listed([in_words(results.sample, row - 1) for row in results.sample.breaks], "or")
    return f"What changed after {dates}?" if results.effect else f"Did the long-run relation change after {dates}?"


def about_the_data(results: Results) -> str:
    sample = results.sample
    return f"{listed(sample.labels)}, {sample.span(0, len(sample.dates))}. {sides_sentence(sample)}"


def opening_figure(results: Results) -> Figure:
    return effect_figure(results) if results.effect else _main_gaps_figure(results)


def opening_figures(results: Results) -> dict[str, Figure]:
    """The opening's, and those that a window keeps a click away, by their short titles."""
    figures = {
        "Effect": effect_figure(results) if results.effect else None,
        "Total": running_total_figure(results) if results.effect else None,
        "Ratio" if results.sample.logged[0] else "Spread": spread_figure(results) if results.effect else None,
        "Gap": _main_gaps_figure(results) if not results.effect or (results.answer and not results.unrelated) else None,
    }
    return {title: figure for title, figure in figures.items() if figure}


def _main_gaps_figure(results: Results) -> Figure:
    figure, shown = gap_figure(results), _relations_shown(results)
    if len(shown) < len(figure.panels):
        caption = f"{figure.caption} These are the {len(shown)} of {len(figure.panels)} gaps that moved most."
        figure = replace(figure, panels=[figure.panels[j] for j in shown], caption=caption)
    return figure


def opening_table(results: Results) -> ReportTable:
    """The effect, the plain spread and the relation's estimates; in a project from before all three, the tests."""
    if results.earlier_verdict:
        return _decisions(results)
    sample, answer, regimes = results.sample, results.answer, len(results.sample.regimes)
    rows = [*_effect_rows(results), *filter(None, [spread_row(results)])]
    note = f"Low and high are {percent(results.chosen.band_coverage)} intervals."
    if answer and (estimates := estimates_table(results, brief=True)):
        if len(results.relation.pivots) == 1:
            rows, note = [*rows, *map(list, estimates.rows)], estimates.note
        else:
            rows += _half_lives(results, answer)
            note += " Each half-life is of one series' gap from the others. The full table has the coefficients."
    elif answer:
        found = answer.cointegration.before, answer.cointegration.after
        cells = [cell for each in found for cell in (plain_p(each) if np.isfinite(each) else None, None, None)]
        rows.append(["Evidence of a relation", *cells, *[None] * 3 * (regimes - 2)])
    table = ReportTable("Before and after", regime_columns(sample), rows, note)
    if regimes == 2:
        return table
    return _only(table, [not column.minor for column in table.columns], "The full tables have the intervals.")


def _effect_rows(results: Results) -> Iterator[list[Value]]:
    if not results.effect:
        return
    view, beyond = EffectView(results), [None] * 3 * (len(results.sample.regimes) - 2)
    until = "" if view.effect.stop == view.sample.regimes[1].stop else f" to {view.sample.period(view.effect.stop - 1)}"
    mean = view.scale.shown(np.array(view.effect.mean)).tolist()
    yield [f"Mean effect{until} ({view.scale.title})", None, None, None, *mean, *beyond]


def _relations_shown(results: Results) -> list[int]:
    if not results.answer:
        return list(range(len(results.relation.pivots)))
    return sorted(relations_by_movement(results.answer, results.sample.split)[:_MOST_RELATIONS])


def _half_lives(results: Results, answer: Answer) -> Iterator[list[Value]]:
    names, pivots = shortened(results.sample.names, 30), results.relation.pivots
    for relation in _relations_shown(results):
        title = f"Half-life ({period_unit(results.sample.frequency)}s): {names[pivots[relation]]}"
        yield relation_row(results, title, partial(half_life_cells, relation), missing=True)


def _decisions(results: Results) -> ReportTable:
    table = tests_table(results, brief=True)
    ends = table.columns[0], table.columns[-1]
    return _only(table, [column in ends or column.kind is Kind.P_VALUE for column in table.columns])


def _only(table: ReportTable, kept: list[bool], note: str = "") -> ReportTable:
    rows = [list(compress(row, kept)) for row in table.rows]
    return ReportTable(table.title, list(compress(table.columns, kept)), rows, note)


def opening_of(results: Results, doubts: Sequence[Notice]) -> Opening:
    told = statement(results)
    said = [Paragraph(told.lead, Style.FINDING), Paragraph(told.rest, Style.LEAD)]
    said += [Paragraph(with_advice(notice), Style.BULLET) for notice in doubts[:DOUBTS_IN_VIEW]]
    more = [Paragraph(" ".join([*details(results), sensitivity_sentence(results)]).strip())]
    return Opening(
        question(results), about_the_data(results), said, opening_figure(results), opening_table(results), more
    )
