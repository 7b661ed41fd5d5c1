"""The data as they were analysed."""

from dataclasses import asdict
from typing import Any

from engine.about import NAME
from engine.analysis.results import Results
from engine.data.table import Frequency
from engine.report.elements.formats import json_date
from engine.report.elements.sections import Parts, Section, Topic
from engine.report.topics.sample.figures import overlaid_figure, series_figure
from engine.report.topics.sample.tables import data_table, dropped_table
from engine.support.wording import listed


def _json(results: Results) -> dict[str, Any]:
    sample = results.sample
    rows = {
        "baseline_rows": sample.split,
        "post_rows": sample.post_rows,
        "last_baseline_date": json_date(sample, sample.split - 1),
        "dropped_rows": len(sample.dropped_dates),
    }
    return {"version": results.version, "settings": asdict(results.chosen), "sample": rows}


def _methods(results: Results) -> list[str]:
    sample = results.sample
    frequency = "" if sample.frequency in (Frequency.UNDATED, Frequency.IRREGULAR) else f"{sample.frequency} "
    return [
        f"We study {listed(sample.labels)} with {len(sample.dates):,} {frequency}observations from "
        f"{sample.span(0, len(sample.dates))}: {sample.split:,} up to the intervention "
        f"({sample.period(sample.split - 1)}) and {sample.post_rows:,} after it.",
        *sample.steps,
        f"Computations use {NAME} {results.version}.",
    ]


def _dropped(results: Results) -> Parts:
    return [dropped_table(results.sample)] if len(results.sample.dropped_dates) else []


SAMPLE_TOPIC = Topic(
    sections=(
        Section(lambda results: [overlaid_figure(results.sample)], "The series"),
        Section(lambda results: [series_figure(results.sample)], sheet="Charts", extra=True),
        Section(lambda results: [data_table(results)], sheet="Data", listing=True),
        Section(_dropped, sheet="Dropped rows", listing=True),
    ),
    json=_json,
    methods=_methods,
)
