"""A scan as JSON, for replication packages."""

import json
import math
import os
from dataclasses import asdict, replace
from typing import Any

from engine.analysis.scanning import Scan
from engine.report.dating.scan import scan_details, scan_headline
from engine.report.dating.words import json_date
from engine.support.saving import atomic_write


def write_scan_json(scan: Scan, path: str | os.PathLike[str]) -> None:
    sample = scan.sample
    document = {
        "version": scan.version,
        "verdict": scan_headline(scan),
        "notes": scan_details(scan),
        "settings": asdict(replace(scan.settings, series=sample.names, lags=scan.lags, rank=scan.rank)),
        "sample": {"rows": len(sample.dates), "dropped_rows": len(sample.dropped_dates)},
        "scan": _entry(scan),
    }
    with atomic_write(path) as stream:
        stream.write(json.dumps(document, indent=1, allow_nan=False).encode("ascii"))


def _entry(scan: Scan) -> dict[str, Any]:
    sample, test, evidence = scan.sample, scan.test, scan.evidence
    numbers = {name: getattr(test, name) for name in ("p_value", "statistic", "critical_value", "monte_carlo_error")}
    return {
        **{name: value if math.isfinite(value) else None for name, value in numbers.items()},
        "breaks": [
            {
                "date": json_date(sample, each.row),
                "earliest": json_date(sample, each.earliest),
                "latest": json_date(sample, each.latest),
                "kind": each.change.kind,
                "pace": each.change.pace,
                "p_value": each.p_value,
            }
            for each in scan.breaks
        ],
        "best_date": json_date(sample, scan.best_row),
        "relation_p": scan.relation_p,
        "evidence": {
            "date": [json_date(sample, row) for row in evidence.rows],
            "step": evidence.step.tolist(),
            "drift": evidence.drift.tolist(),
        },
    }
