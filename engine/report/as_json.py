"""Results as JSON, for replication packages. What is not a finite number is null."""

import json
import math
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.data.table import Frequency
from engine.inference.outcome import Outcome
from engine.report.cautions import cautions
from engine.report.verdicts import headline
from engine.support.saving import atomic_write


def write_json(results: Results, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        stream.write(json.dumps(_plain(_document(results)), indent=1, allow_nan=False).encode("ascii"))


def _document(results: Results) -> dict[str, Any]:
    sample, relation, paths, ranks = results.sample, results.relation, results.paths, results.baseline.rank_tests
    p = len(sample.names)
    path = {
        "date": [_date(results, round(row)) for row in paths.rows],
        "pi": paths.pi,
        "alpha": paths.alpha,
        "beta": paths.beta[:, :p],
        "half_life": paths.half_life,
    }
    baseline = {
        "alpha": relation.alpha,
        "beta": relation.beta[:p],
        "alpha_se": relation.alpha_errors,
        "beta_se": relation.beta_errors[:p],
        "trace": ranks.trace,
        "trace_p": ranks.trace_p,
        "trace_bootstrap_p": results.baseline.bootstrap_trace_p,
        "max_eigenvalue": ranks.max_eigenvalue,
        "max_eigenvalue_p": ranks.max_eigenvalue_p,
    }
    if len(relation.beta) > p:
        baseline["beta_deterministic"], path["beta_deterministic"] = relation.beta[p], paths.beta[:, p]
    for name in ("alpha", "beta", "pi") if results.bands else ():
        path[f"{name}_low"], path[f"{name}_high"] = getattr(results.bands, name)
    tests: dict[str, dict[str, Any]] = {}
    for test in results.tests:
        tests.setdefault(test.method, {})[test.name] = _test(results, test)
    document: dict[str, Any] = {
        "version": results.version,
        "verdict": headline(results),
        "settings": asdict(results.chosen),
        "sample": {
            "baseline_rows": sample.split,
            "post_rows": sample.post_rows,
            "last_baseline_date": _date(results, sample.split - 1),
            "dropped_rows": len(sample.dropped_dates),
        },
        "baseline": baseline,
        "path": path,
        "tests": tests,
        "warnings": cautions(results),
    }
    if results.sensitivity:
        keys = [f"{test.method} {test.name}" for test in results.tests]
        document["sensitivity"] = [
            {"settings": asdict(each.chosen), "p_values": dict(zip(keys, each.p_values, strict=False))}
            for each in results.sensitivity.variations
        ]
    return document


def _test(results: Results, test: Outcome) -> dict[str, Any]:
    names = ("statistic", "critical_value", "p_value", "monte_carlo_error", "failed_draws")
    entry = {name: getattr(test, name) for name in names}
    if test.name == "smoothness":
        entry["break_date"] = None if test.peak_row is None else _date(results, test.peak_row)
    return entry


def _date(results: Results, row: int) -> str:
    sample = results.sample
    return sample.period(row) if sample.frequency is Frequency.UNDATED else str(sample.dates[row])


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
