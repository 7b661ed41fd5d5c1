"""A scan in words, as a table of its breaks, and as evidence over time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.about import NAME
from engine.analysis.scanning import Scan
from engine.data.sample import Sample
from engine.dating.breaks import Break
from engine.dating.search_window import MOST_BREAKS
from engine.report.elements.blocks import Column, Figure, Kind, Line, Panel, ReportTable, Ribbon, Role, Value, days
from engine.report.elements.formats import in_words, p_phrase, percent, plain_p, rounded
from engine.report.elements.lines import flat_line, intervention_markers, row_days
from engine.report.elements.sections import Opening, Paragraph, Report, Section, Style
from engine.report.topics.dating.candidates import (
    DATE_COLUMNS,
    by_chance_table,
    is_striking,
    open_ends,
    what_broke,
    what_happened,
)
from engine.report.topics.dating.words import SEARCH_METHOD, SEARCH_REFERENCES, what_changed
from engine.report.topics.sample.figures import series_figure
from engine.settings import Settings
from engine.support.wording import listed

_COUNTS = ("", "once", "twice", "three times", "four times", "five times")
_DATING_METHOD = (
    "Further breaks are sought within each regime and dated again between their neighbours, as in Bai (1997). "
    "Intervals for the dates invert the likelihood ratio, with the critical value of Hansen (2000)."
)
_METHOD = (
    f"{SEARCH_METHOD} {_DATING_METHOD} They span those of all shapes of change that fit nearly as well, and that value "
    "is doubled for new weights. Further candidates are dates at which the equilibrium error left its earlier range, "
    "or the size of its moves changed; they are not tested."
)
_OUTDATED_METHOD = (
    "The search sets a model without change against steps, a drift and a lasting jump of the equilibrium error. The "
    f"p-value is that of the largest standardised statistic in a recursive wild bootstrap. {_DATING_METHOD}"
)


def scan_headline(scan: Scan) -> str:
    sample, p = scan.sample, f"{p_phrase(scan.test)}, allowing for the search"
    if not scan.breaks:
        best = scan.candidates[0]
        opening = f"The search finds no date at which the long-run relation clearly changed ({p})."
        if is_striking(best):
            return f"{opening} But one stands out: after {in_words(sample, best.row)}, {what_happened(scan, best)}."
        return f"{opening} The best candidate, {in_words(sample, best.row)}, is within what chance gives."
    first = scan.breaks[0]
    if len(scan.breaks) > 1:
        when = listed([f"{'from' if _drifts(each) else 'after'} {in_words(sample, each.row)}" for each in scan.breaks])
        return f"The long-run relation changed {_COUNTS[len(scan.breaks)]} ({p}): {when}."
    if _drifts(first):
        return (
            f"The long-run relation changed ({p}), but a drift fits better than any one date: "
            f"{what_changed(first.change)}, gradually, from about {in_words(sample, first.row)}."
        )
    return f"The long-run relation changed after {in_words(sample, first.row)} ({p}): {what_broke(sample, first)}."


def scan_details(scan: Scan) -> list[str]:
    return list(_details(scan))


def _details(scan: Scan) -> Iterator[str]:
    sample, several = scan.sample, len(scan.breaks) > 1
    for each in scan.breaks:
        if each.jump:
            when = in_words(sample, each.row + 1)
            yield f"The gap jumped by {rounded(each.jump, 2)} times its usual move ({when}), and stayed away."
        if not several and each.earliest < each.latest:
            yield _interval_sentence(scan, each)
        if several and _drifts(each):
            yield f"From {in_words(sample, each.row)}, a drift fits better than any one date."
    if not scan.breaks:
        if is_striking(scan.candidates[0]):
            yield "That change of the gap has no test: a stormy or a calm spell can cause it while the relation holds."
        yield "A test at a date that you know beforehand can find a smaller change."
    if scan.outdated:
        yield "An earlier version made this search, and looked for less. Search again for more candidates."
    if len(scan.breaks) == MOST_BREAKS:
        yield "The search stops at five breaks, so there may be more."
    if scan.test.borderline:
        yield "The p-value is within Monte Carlo error of the level: use more draws to settle it."
    if scan.relation_p > scan.settings.level:
        yield f"The search assumes a long-run relation; the trace test does not show one ({plain_p(scan.relation_p)})."


def _interval_sentence(scan: Scan, found: Break) -> str:
    """An end that the data do not bound is left out."""
    sample, what = scan.sample, "start" if _drifts(found) else "date"
    earliest, latest = (in_words(sample, row) for row in (found.earliest, found.latest))
    place = {
        (False, False): f"lies between {earliest} and {latest}",
        (True, False): f"is {latest} at the latest, and may be much earlier",
        (False, True): f"is {earliest} at the earliest, and may be much later",
        (True, True): "may lie anywhere in the sample",
    }[open_ends(sample, found)]
    return f"With {percent(scan.settings.band_coverage)} confidence the {what} {place}."


def _drifts(found: Break) -> bool:
    return found.change.pace == "gradual"


def breaks_table(scan: Scan) -> ReportTable | None:
    if not scan.breaks:
        return None
    dates = scan.sample.dates
    rows: list[list[Value]] = [
        [
            *dates[[each.row, each.earliest, each.latest]],
            each.p_value,
            each.change.kind,
            each.change.pace,
            what_broke(scan.sample, each),
        ]
        for each in scan.breaks
    ]
    return ReportTable(
        "Breaks found",
        [*DATE_COLUMNS, Column("p", Kind.P_VALUE), Column("Kind"), Column("Pace"), Column("What happened")],
        rows,
        f"Each date is the last of the old regime, with its {percent(scan.settings.band_coverage)} interval. For a "
        "gradual change it is where the drift starts. Each p-value allows for the search that found the break.",
        scan.sample.frequency,
    )


def evidence_table(scan: Scan) -> ReportTable:
    evidence = scan.evidence
    dates = scan.sample.dates[evidence.rows.astype(int)]
    return ReportTable(
        "Evidence of a change",
        [Column("Date", Kind.DATE), Column("A step", Kind.FIXED), Column("A drift", Kind.FIXED)],
        [list(row) for row in zip(dates, evidence.step.tolist(), evidence.drift.tolist(), strict=True)],
        f"Standardised statistics. The threshold is {scan.test.critical_value:.3f}.",
        scan.sample.frequency,
    )


def scan_figure(scan: Scan, marked: Sample | None = None) -> Figure:
    """The series with the evidence under them. `marked` is the same sample with other dates to mark."""
    series = series_figure(marked or scan.sample)
    panel = replace(_evidence_panel(scan), markers=intervention_markers(marked or scan.sample))
    panels = [*series.panels, panel]
    if not marked:
        panels = [replace(each, markers=[replace(at, label="Break") for at in each.markers]) for each in panels]
    caption = "Where the evidence passes the threshold, chance would rarely give as much at any date."
    return replace(series, title="Series, and the evidence of a change", panels=panels, caption=caption)


def _evidence_panel(scan: Scan) -> Panel:
    """A drift or several steps are drawn only where they are what the test found, so the usual picture is plain."""
    sample, evidence, threshold = scan.sample, scan.evidence, scan.test.critical_value
    x, every_day = row_days(sample, evidence.rows), days(sample.dates)
    title, to_beat = "Evidence of a change after each date", max(evidence.step.max(), threshold)
    lines = [
        Line(title, x, evidence.step),
        flat_line(f"{percent(scan.test.significance)} threshold", every_day, threshold),
    ]
    if evidence.drift.max() > to_beat or any(map(_drifts, scan.breaks)):
        lines.append(Line("A drift from that date", x, evidence.drift, Role.OTHER))
    if len(evidence.several_rows) and evidence.several > to_beat:
        rows = np.array([each.row for each in scan.breaks]) if len(scan.breaks) > 1 else evidence.several_rows
        lines.append(Line("Several steps together", row_days(sample, rows), rows * 0 + evidence.several, Role.POINTS))
    shown = np.concatenate([line.y for line in lines])
    low, high = np.full(2, np.nanmin(shown)), np.full(2, np.nanmax(shown))
    label = f"{percent(scan.settings.band_coverage)} interval for the date"
    ribbons = [Ribbon(label, every_day[[each.earliest, each.latest]], low, high) for each in scan.breaks]
    return Panel(title, lines, ribbons)


def scan_methods(scan: Scan) -> str:
    settings, sample = scan.settings, scan.sample
    rank = "imposed" if settings.rank or settings.relation else "the nearest to the trace test's that leaves a relation"
    return (
        f"We search {listed(sample.labels)}, {len(sample.dates):,} observations from "
        f"{sample.span(0, len(sample.dates))}, for changes in a vector error-correction model with lag order "
        f"{scan.lags} in levels{'' if settings.lags else f', chosen by {settings.lag_criterion.upper()},'} and rank "
        f"{scan.rank}, {rank}. {_OUTDATED_METHOD if scan.outdated else _METHOD} "
        f"Each test uses {settings.draws:,} draws (seed {settings.seed}) and the "
        f"{percent(settings.level)} level. Computations use {NAME} {scan.version}."
    )


def scan_report(scan: Scan) -> Report:
    sample, figure = scan.sample, scan_figure(scan)
    opening = Opening(
        "When did the long-run relation change?",
        f"{listed(sample.labels)}, {sample.span(0, len(sample.dates))}.",
        [Paragraph(scan_headline(scan), Style.FINDING)],
        _evidence_alone(figure),
        breaks_table(scan) or by_chance_table(scan),
        [Paragraph(" ".join(scan_details(scan)))],
    )
    series = replace(figure, title="Series", panels=figure.panels[:-1], caption="")
    others = by_chance_table(scan) if scan.breaks else None
    sections = (
        *([Section(lambda _: [others], "Other candidates", "Other candidates")] if others else []),
        Section(lambda _: [series], "The series", "Series"),
        Section(lambda _: [Paragraph("Methods", Style.HEADING), *_methods(scan)], "Methods", "Scan"),
        Section(lambda _: [evidence_table(scan)], sheet="Evidence", listing=True),
    )
    return Report(scan, opening, sections, scan.version, first_sheet="Scan")


def with_search(report: Report, scan: Scan | None, settings: Settings) -> Report:
    """Returns an analysis's report with the search as an appendix, if that was of the same sample and model."""
    if not (scan and scan.is_for(settings)):
        return report
    parts = [
        Paragraph(scan_headline(scan), Style.STRONG),
        Paragraph(" ".join(scan_details(scan))),
        breaks_table(scan),
        by_chance_table(scan),
        _evidence_alone(scan_figure(scan)),
        *_methods(scan),
    ]
    appendix = Section(lambda _: parts, "Appendix: the search for a date", "Search")
    return replace(report, sections=[*report.sections, appendix])


def _evidence_alone(figure: Figure) -> Figure:
    return replace(figure, title="The evidence", panels=figure.panels[-1:], columns=1)


def _methods(scan: Scan) -> list[Paragraph]:
    text = scan_methods(scan)
    cited = (reference for citation, reference in SEARCH_REFERENCES.items() if citation in text)
    return [Paragraph(text), *(Paragraph(each, Style.REFERENCE) for each in cited)]
