"""An analysis as plain text, for the terminal."""

import textwrap

from engine.analysis.results import Results
from engine.answer.finding import Finding
from engine.data.periods import period_label
from engine.report.contents import doubts, further_warnings, weights_offer
from engine.report.elements.blocks import Kind, ReportTable
from engine.report.elements.equations import equations, spread_equations
from engine.report.elements.formats import shown_rows
from engine.report.headline import details, headline
from engine.report.opening import opening_table
from engine.report.topics.classical import classical_lines
from engine.report.topics.sample.tables import intervention_sentence, sides_sentence
from engine.report.topics.single_equation.sentences import single_equation_lines
from engine.report.topics.single_equation.table import single_equation_table
from engine.report.topics.tests.verdicts import detail_verdicts, paper_verdicts, sensitivity_sentence
from engine.support.flags import with_flags
from engine.support.notices import DOUBTS_IN_VIEW, SHOWN_AT_FIRST
from engine.support.wording import listed


def summary(results: Results) -> str:
    table = opening_table(results) if results.answer else None
    tests = [f"{each.title}: {each.answer}." for each in (*paper_verdicts(results), *detail_verdicts(results))]
    paragraphs = [
        [headline(results), *(_indented(with_flags(each), "- ") for each in doubts(results)[:DOUBTS_IN_VIEW])],
        [*details(results), sensitivity_sentence(results)],
        ["These results are from an earlier version. --recompute adds the answer and its size."]
        * bool(results.earlier_verdict),
        [table_as_text(table)] if table else [],
        tests
        if results.paths or not results.no_paths
        else [f"No paths, and no tests on them. {with_flags(results.no_paths)}"],
        classical_lines(results, results.classical) if results.classical else [],
        _single_equation(results),
        [*_specification(results), with_flags(offer) if (offer := weights_offer(results)) else ""],
        _warnings(results),
    ]
    return "\n\n".join(text for lines in paragraphs if (text := "\n".join(filter(None, lines))))


def table_as_text(table: ReportTable) -> str:
    rows = [[column.title for column in table.columns], *shown_rows(table)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    sides = ["<" if column.kind is Kind.TEXT else ">" for column in table.columns]
    lines = (
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)) for row in rows
    )
    return "\n".join([table.title, *(line.rstrip() for line in lines), table.note])


def _single_equation(results: Results) -> list[str]:
    if not (found := results.single_equation):
        return []
    table = single_equation_table(results, found)
    return [*single_equation_lines(results, found), f"\n{table_as_text(table)}" if table else ""]


def _specification(results: Results) -> list[str]:
    sample, chosen = results.sample, results.chosen
    lines = [f"{listed(sample.labels)}: {sides_sentence(sample)}", intervention_sentence(sample, chosen.date)]
    if len(sample.dropped_dates):
        dates = [period_label(date, sample.frequency) for date in sample.dropped_dates]
        lines.append(f"Rows dropped for missing values: {listed(dates, most=5)}.")
    if results.answer and results.answer.finding is Finding.NO_RELATION:
        return [*lines, f"Lag order {chosen.lags}."]
    bandwidth = f", bandwidth {chosen.bandwidth:g}" if results.paths else ""
    lines.append(f"Lag order {chosen.lags}, rank {chosen.rank}{bandwidth}. In the baseline:")
    lines += map(_indented, [*equations(sample, chosen, results.relation), *spread_equations(sample, results.baseline)])
    return lines


def _warnings(results: Results) -> list[str]:
    warnings = further_warnings(results)
    lines = [_indented(with_flags(warning), "- ") for warning in warnings[:SHOWN_AT_FIRST]]
    if (rest := len(warnings) - SHOWN_AT_FIRST) > 0:
        lines.append(f"--report and --json list {rest} more, of less weight.")
    return ["Further warnings", *lines] if lines else []


def _indented(text: str, first: str = "  ") -> str:
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent="  ", break_on_hyphens=False)
