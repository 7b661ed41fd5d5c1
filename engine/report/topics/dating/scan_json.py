"""A scan as JSON, for replication packages."""

from dataclasses import asdict, replace
from typing import Any

from engine.analysis.scanning import Scan
from engine.data.sample import Sample
from engine.dating.breaks import Break
from engine.dating.candidates import Candidate
from engine.report.elements.formats import json_date
from engine.report.topics.dating.candidates import strength, what_happened
from engine.report.topics.dating.scan import scan_details, scan_headline


def scan_json(scan: Scan) -> dict[str, Any]:
    sample = scan.sample
    return {
        "version": scan.version,
        "verdict": scan_headline(scan),
        "notes": scan_details(scan),
        "settings": asdict(replace(scan.settings, series=sample.names, lags=scan.lags, rank=scan.rank)),
        "sample": {"rows": len(sample.dates), "dropped_rows": len(sample.dropped_dates)},
        "scan": _entry(scan),
    }


def _dates(sample: Sample, found: Break | Candidate) -> dict[str, str]:
    rows = {"date": found.row, "earliest": found.earliest, "latest": found.latest}
    return {name: json_date(sample, row) for name, row in rows.items()}


def _entry(scan: Scan) -> dict[str, Any]:
    sample, test, evidence = scan.sample, scan.test, scan.evidence
    return {
        **{name: getattr(test, name) for name in ("p_value", "statistic", "critical_value", "monte_carlo_error")},
        "breaks": [
            {
                **_dates(sample, each),
                "kind": each.change.kind,
                "pace": each.change.pace,
                "p_value": each.p_value,
            }
            for each in scan.breaks
        ],
        "candidates": [
            {
                **_dates(sample, each),
                "what": what_happened(scan, each),
                "significant": each.significant,
                "p_value": each.p_value,
                "strength": strength(each),
            }
            for each in scan.candidates
        ],
        "best_date": json_date(sample, scan.best_row),
        "relation_p": scan.relation_p,
        "evidence": {
            "date": [json_date(sample, row) for row in evidence.rows],
            "step": evidence.step,
            "drift": evidence.drift,
        },
    }
