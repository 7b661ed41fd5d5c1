"""The picture and the table that open a report, kept to what one screen and one page can hold."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from engine.analysis.results import Results
from engine.answer.facts import relations_by_movement
from engine.answer.finding import Answer
from engine.data.periods import period_unit
from engine.report.elements.blocks import Figure, Kind, ReportTable, Value
from engine.report.elements.formats import in_words, percent, shortened
from engine.report.elements.sections import Opening, Paragraph, Style
from engine.report.topics.answer.figures import gap_figure
from engine.report.topics.answer.gap_scale import gap_scales
from engine.report.topics.answer.sentences import statement
from engine.report.topics.answer.tables import cointegration_table, estimates_table
from engine.report.topics.paths.sentences import path_summary
from engine.report.topics.sample.tables import sides_sentence
from engine.report.topics.tests.tables import tests_table
from engine.report.topics.tests.verdicts import sensitivity_sentence
from engine.support.wording import listed

_MOST_RELATIONS = 4


def question(results: Results) -> str:
    sample = results.sample
    return (
        f"Did the long-run relation change after {listed([in_words(sample, row - 1) for row in sample.breaks], 'or')}?"
    )


def about_the_data(results: Results) -> str:
    sample = results.sample
    return f"{listed(sample.labels)}, {sample.span(0, len(sample.dates))}. {sides_sentence(sample)}"


def opening_figure(results: Results) -> Figure:
    figure, shown = gap_figure(results), _relations_shown(results)
    if len(shown) < len(figure.panels):
        caption = f"{figure.caption} These are the {len(shown)} of {len(figure.panels)} gaps that moved most."
        figure = replace(figure, panels=[figure.panels[j] for j in shown], caption=caption)
    return figure


def opening_table(results: Results) -> ReportTable:
    """The estimates; without a relation, the evidence on that; in a project from before either, the tests."""
    answer, table = results.answer, estimates_table(results, brief=True)
    if not (answer and table):
        return cointegration_table(results) or _decisions(results)
    if len(answer.regimes) > 2 and len(results.relation.pivots) == 1:
        return _only(
            table, [not column.minor for column in table.columns], "The full table of estimates has the intervals."
        )
    if len(results.relation.pivots) == 1 or (answer.change and answer.change.kind == "onset"):
        return table
    note = (
        f"Low and high are {percent(results.chosen.band_coverage)} intervals. Each gap is one series' distance from "
        "its baseline relation with the others. The coefficients are in the full table of estimates."
    )
    return replace(table, rows=list(_gaps_and_half_lives(results, answer)), note=note)


def _relations_shown(results: Results) -> list[int]:
    if not results.answer:
        return list(range(len(results.relation.pivots)))
    return sorted(relations_by_movement(results.answer, results.sample.split)[:_MOST_RELATIONS])


def _gaps_and_half_lives(results: Results, answer: Answer) -> Iterator[list[Value]]:
    names, pivots = shortened(results.sample.names, 30), results.relation.pivots
    shown = [gap_scales(results)[j] for j in _relations_shown(results)]
    for scale in shown:
        later = (scale.shown(np.array(regime.gap.at(scale.relation))).tolist() for regime in answer.regimes[1:])
        title = f"Mean gap{' (%)' * scale.in_percent}: {names[pivots[scale.relation]]}"
        yield [title, 0.0, None, None, *(value for each in later for value in each)]
    ended = answer.regimes[1] if answer.change and answer.change.kind == "breakdown" else None
    for scale in shown:
        row: list[Value] = [f"Half-life ({period_unit(results.sample.frequency)}s): {names[pivots[scale.relation]]}"]
        for regime in answer.regimes:
            if regime.relation and regime is not ended:
                row += regime.relation.half_life.at(scale.relation)
            else:
                row += ["no relation" if regime.relation else "not estimated", None, None]
        yield row


def _decisions(results: Results) -> ReportTable:
    table = tests_table(results, brief=True)
    ends = table.columns[0], table.columns[-1]
    return _only(table, [column in ends or column.kind is Kind.P_VALUE for column in table.columns])


def _only(table: ReportTable, kept: list[bool], note: str = "") -> ReportTable:
    rows = [list(compress(row, kept)) for row in table.rows]
    return ReportTable(table.title, list(compress(table.columns, kept)), rows, note)


def opening_of(results: Results) -> Opening:
    told = statement(results)
    said = [
        Paragraph(told.finding, Style.FINDING),
        Paragraph(told.size, Style.LEAD),
        Paragraph(told.doubt, Style.STRONG),
    ]
    details = [
        Paragraph(" ".join([*told.details, path_summary(results), sensitivity_sentence(results)]).strip()),
        Paragraph("A change after a date need not be caused by the event on it.", Style.NOTE),
    ]
    return Opening(
        question(results), about_the_data(results), said, opening_figure(results), opening_table(results), details
    )
