"""The sample and the settings, as tables and sentences."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.about import CITATION, NAME
from engine.analysis.results import Results
from engine.data.dummies import SEASON_WORDS
from engine.data.periods import parse_period, period_unit
from engine.data.sample import Sample
from engine.data.table import Table
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import case_title, numbered, percent, regime_titles
from engine.settings import Settings
from engine.support.wording import listed

_MOST_COLUMNS = 300
_WEEKDAYS = ("Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday")  # from 1 January 1970


def intervention_sentence(sample: Sample, date: str) -> str:
    """Which observation the typed date maps to, when that is not plain."""
    last = sample.period(sample.split - 1)
    if date.strip() == last:
        return ""
    first_day, last_day = parse_period(date, sample.frequency)
    if first_day == last_day and period_unit(sample.frequency) == "day" and last_day != sample.dates[sample.split - 1]:
        weekday = _WEEKDAYS[last_day.astype(int) % 7]
        return f"{last_day} is a {weekday} with no observation, so the baseline ends on {last}."
    return f"The baseline ends with {last}."


def boundary_sentence(sample: Sample) -> str:
    """Users often give the first new period as the date."""
    first = sample.period(sample.split) if sample.post_rows else "none"
    return f"Last before: {sample.period(sample.split - 1)}. First after: {first}."


def sides_sentence(sample: Sample) -> str:
    return f"{sample.split:,} observations up to {sample.period(sample.split - 1)}, and {sample.post_rows:,} after it."


def bandwidth_sentence(sample: Sample, bandwidth: float) -> str:
    rows = bandwidth * sample.post_rows
    return f"{rows:,.0f} observations; {rows / len(sample.dates):.3f} on the paper's t/T scale"


def sample_table(sample: Sample, lags: int) -> ReportTable:
    sides: list[list[Value]] = [
        [title, *sample.dates[[start, max(start, lags), stop - 1]], stop - start, stop - max(start, lags)]
        for title, (start, stop) in zip(regime_titles(sample), sample.regimes, strict=True)
    ]
    return ReportTable(
        "Sample",
        [
            Column("Period"),
            *(Column(title, Kind.DATE) for title in ("First date", "First usable date", "Last date")),
            *(Column(title, Kind.WHOLE) for title in ("Observations", "Used in the fit")),
        ],
        sides,
        f"The first {lags} observation{'s serve' if lags > 1 else ' serves'} only as lags. A later period takes its "
        "first lags from the one before.",
        sample.frequency,
    )


class _LazyRows(Sequence[Sequence[Value]]):
    """A table's rows, made as they are asked for: it may have millions of cells."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __len__(self) -> int:
        return len(self._table.dates)

    def __getitem__(self, row: Any) -> Any:
        return [self._table.dates[row], *self._table.values[row, :_MOST_COLUMNS].tolist()]


def table_as_read(table: Table) -> ReportTable:
    columns = [Column("Date", Kind.DATE), *(Column(name, Kind.EXACT) for name in table.names[:_MOST_COLUMNS])]
    note = f"The first {_MOST_COLUMNS} of {len(table.names):,} series." if len(table.names) > _MOST_COLUMNS else ""
    return ReportTable("The table as read", columns, _LazyRows(table), note, table.frequency)


def data_table(results: Results) -> ReportTable:
    sample = results.sample
    errors = equilibrium_errors(results)
    titles = (*sample.labels, *sample.exogenous_names, *numbered("Equilibrium error", errors.shape[1]))
    numbers = np.hstack([sample.values, sample.exogenous, errors]).tolist()
    periods = np.repeat(regime_titles(sample), [stretch.rows for stretch in sample.regimes]).tolist()
    return ReportTable(
        "Data as analysed",
        [Column("Date", Kind.DATE), Column("Period"), *(Column(title, Kind.NUMBER) for title in titles)],
        [[date, periods[t], *numbers[t]] for t, date in enumerate(sample.dates)],
        frequency=sample.frequency,
    )


def equilibrium_errors(results: Results) -> np.ndarray:
    """β̂₀′X_t over the whole sample, with any restricted constant or trend."""
    values, beta = results.sample.values, results.relation.beta
    term = np.arange(1, len(values) + 1) if results.chosen.deterministic == "restricted-trend" else np.ones(len(values))
    return np.column_stack([values, term])[:, : len(beta)] @ beta


def dropped_table(sample: Sample) -> ReportTable:
    names = np.array((*sample.names, *sample.exogenous_names), dtype=object)
    return ReportTable(
        "Dropped rows",
        [Column("Date", Kind.DATE), Column("No value for")],
        [
            [date, ", ".join(names[gaps])]
            for date, gaps in zip(sample.dropped_dates, sample.dropped_missing, strict=True)
        ],
        "A row is dropped when any chosen series has no value. The rows on either side then count as neighbours.",
        sample.frequency,
    )


def extras_phrases(sample: Sample, settings: Settings) -> list[str]:
    return [
        *([f"centred seasonal dummies for the {SEASON_WORDS[sample.frequency]}"] if settings.seasonal else []),
        *([f"dummies for {listed(settings.dummies, most=20)}"] if settings.dummies else []),
        *([f"{listed(settings.exogenous, most=20)} as exogenous"] if settings.exogenous else []),
    ]


def settings_table(results: Results) -> ReportTable:
    given, chosen, sample = results.settings, results.chosen, results.sample

    def row(title: str, name: str, rule: str = "", remark: str = "") -> list[Value]:
        automatic = f"automatic: {rule}" if getattr(given, name) is None else ""
        return [title, getattr(chosen, name), "; ".join(filter(None, [automatic, remark]))]

    lags, bandwidth = results.baseline.lags, chosen.bandwidth or 0.0
    rows: list[list[Value]] = [
        ["Series", ", ".join(sample.labels), f"{sample.frequency} data"],
        ["Sample", sample.span(0, len(sample.dates)), f"{len(sample.dropped_dates):,} rows dropped for missing values"],
        ["Intervention date", given.date, sides_sentence(sample)],
        row("Lag order k (in levels)", "lags", given.lag_criterion.upper(), f"{lags - 1} in differences"),
        row("Cointegration rank r", "rank", _rank_rule(results)),
        ["Deterministic terms", case_title(chosen.deterministic), listed(extras_phrases(sample, chosen))],
        ["β normalised on", ", ".join(chosen.normalise_on), ""],
    ]
    rows.extend(["Known relation", ", ".join(f"{weight:g}" for weight in each), ""] for each in chosen.relation)
    if results.paths:
        rows += [
            row("Bandwidth h", "bandwidth", "cross-validation", bandwidth_sentence(sample, bandwidth)),
            ["Kernel", chosen.kernel.capitalize(), ""],
            row("Grid points M", "grid", "5/h, from 50 to 200"),
        ]
    if results.paths and chosen.method != "published":
        rows.append(row("Break bandwidth H", "break_bandwidth", "from the sample size", "calibrated smoothness test"))
    if results.paths and chosen.method != "calibrated":
        rows += [
            row("Smoothness bandwidth h_smo", "smooth_bandwidth", "1.5 h, at most 0.6", "paper's Test 2"),
            ["Second-stage kernel", chosen.smooth_kernel.capitalize(), "paper's Test 2"],
            row("Block length", "block_length", "2.5 × cube root of N", f"{chosen.block_scheme} blocks, paper's tests"),
        ]
    rows += [
        ["Bootstrap draws", chosen.draws, ""],
        ["Seed", chosen.seed if chosen.seed < 10**11 else str(chosen.seed), "the same seed gives the same numbers"],
        ["Significance level", percent(chosen.level), ""],
        ["Intervals and bands", percent(chosen.band_coverage), "" if results.bands else "no bands on the paths"],
        ["Program", f"{NAME} {results.version}", ""],
        ["Method", "Liao and Wang (2026)", CITATION],
    ]
    return ReportTable("Settings", [Column("Setting"), Column("Value"), Column("Remark")], rows)


def _rank_rule(results: Results) -> str:
    if results.chosen.relation:
        return "the known relations"
    return "trace test" if results.baseline.rank_tests.rank == results.chosen.rank else "assumed"


def other_programs_table(sample: Sample, settings: Settings, lags: int, rank: int) -> ReportTable:
    """The same baseline in the conventions of four other programs."""
    case = settings.deterministic
    gretl, stata, eviews, urca = {
        "none": (" --nc", "none", "1 (no intercept or trend)", None),
        "restricted-constant": (" --rc", "rconstant", "2 (intercept in the CE only)", "const"),
        "constant": ("", "constant", "3 (intercept in the CE and the VAR)", "none"),
        "restricted-trend": (" --crt", "rtrend", "4 (intercept and trend in the CE, no trend in the VAR)", "trend"),
        "trend": (" --ct", "trend", "5 (intercept and trend in the CE, linear trend in the VAR)", None),
    }[case]
    in_r = f'ca.jo(X, type = "trace", ecdet = "{urca}", K = {lags}, spec = "longrun")'
    extras = extras_phrases(sample, settings)
    return ReportTable(
        "The same baseline in other programs",
        [Column("Program"), Column("Setting")],
        [
            ["gretl", f"vecm {lags} {rank} X{gretl}"],
            ["Stata", f"vec X, lags({lags}) rank({rank}) trend({stata})"],
            ["EViews", f"VEC with lag intervals {f'1 {lags - 1}' if lags > 1 else '0 0'}, rank {rank}, case {eviews}"],
            [
                "R (urca)",
                in_r if urca and lags > 1 else "ca.jo has no such case" if lags > 1 else "ca.jo needs K of 2 or more",
            ],
        ],
        f"X stands for {listed(sample.labels)}, from {sample.span(0, sample.split)}, with incomplete rows removed. "
        + (f"Also add {listed(extras)}. " if extras else "")
        + "The level enters at lag k here, so short-run coefficients differ from those of the lag-1 form; "
        "α, β and the rank tests are the same.",
    )
