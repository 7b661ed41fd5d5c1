"""Results as JSON, for replication packages. What is not a finite number is null."""

import json
import math
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.answer.estimates import RegimeEstimates
from engine.answer.finding import Answer, Finding
from engine.data.table import Frequency
from engine.inference.bands import Bands
from engine.inference.catalogue import TESTS
from engine.inference.outcome import Outcome
from engine.inference.paths import Paths
from engine.inference.recommended.path import PathBands
from engine.report.answer.sentences import headline
from engine.report.cautions import cautions
from engine.report.classical import classical_json
from engine.report.dating.changes import dating_json
from engine.report.path_sentences import departures
from engine.support.flags import with_flags
from engine.support.saving import atomic_write


def write_json(results: Results, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        stream.write(json.dumps(_plain(_document(results)), indent=1, allow_nan=False).encode("ascii"))


def _document(results: Results) -> dict[str, Any]:
    sample, tests = results.sample, dict[str, dict[str, Any]]()
    for test in results.tests:
        tests.setdefault(test.key.method, {})[test.key.name] = _test(results, test)
    document: dict[str, Any] = {
        "version": results.version,
        "verdict": headline(results),
        "answer": _answer(results, results.answer) if results.answer else None,
        "settings": asdict(results.chosen),
        "sample": {
            "baseline_rows": sample.split,
            "post_rows": sample.post_rows,
            "last_baseline_date": _date(results, sample.split - 1),
            "dropped_rows": len(sample.dropped_dates),
        },
        "baseline": _baseline(results),
        "path": _path(results, results.paths, results.bands),
        "recommended_path": _recommended_path(results),
        "responses": _responses(results),
        "tests": tests,
        "warnings": [with_flags(notice) for notice in cautions(results)],
    }
    if results.dating:
        regimes = [_regime(each) for each in (results.answer.regimes if results.answer else ())]
        document["dates"] = dating_json(sample, results.dating) | {"regimes": regimes}
    if results.classical:
        document["classical"] = classical_json(results, results.classical)
    if results.sensitivity:
        document["sensitivity"] = [
            {"settings": asdict(each.chosen), "p_values": {str(key): p for key, p in each.p_values.items()}}
            for each in results.sensitivity.variations
        ]
    return document


def _answer(results: Results, answer: Answer) -> dict[str, Any]:
    test = results.test(*answer.deciding) if answer.deciding else None
    before, after = answer.regimes[:2] or (None, None)
    return {
        "finding": answer.finding,
        "p_value": test.p_value if test else None,
        "kind": answer.change.kind if answer.change else None,
        "pace": answer.change.pace if answer.change else None,
        "relation_p": answer.existence.anywhere,
        "gap": {end: getattr(after.gap, end) if after else None for end in ("estimate", "low", "high")},
        "before": _regime(before),
        "after": _regime(after),
    }


def _regime(regime: RegimeEstimates | None) -> dict[str, Any]:
    relation = regime.relation if regime else None
    intervals = {name: getattr(relation, name, None) for name in ("beta", "constant", "alpha", "half_life")}
    intervals |= {name: getattr(regime, name, None) for name in ("gap_shocks", "shocks")}
    ends = {"": "estimate", "_low": "low", "_high": "high"}
    return {name + suffix: getattr(each, end, None) for name, each in intervals.items() for suffix, end in ends.items()}


def _baseline(results: Results) -> dict[str, Any]:
    relation, ranks, p = results.relation, results.baseline.rank_tests, len(results.sample.names)
    estimates = {
        "alpha": relation.alpha,
        "beta": relation.beta[:p],
        "alpha_se": relation.alpha_errors,
        "beta_se": relation.beta_errors[:p],
        "half_life": relation.half_life,
        **({"beta_deterministic": relation.beta[p]} if len(relation.beta) > p else {}),
    }
    unrelated = results.answer and results.answer.finding is Finding.NO_RELATION and not ranks.rank
    return {
        **(dict.fromkeys(estimates) if unrelated else estimates),
        "trace": ranks.trace,
        "trace_p": ranks.trace_p,
        "trace_bootstrap_p": results.baseline.bootstrap_trace_p,
        "max_eigenvalue": ranks.max_eigenvalue,
        "max_eigenvalue_p": ranks.max_eigenvalue_p,
    }


def _path(results: Results, paths: Paths | None, bands: Bands | PathBands | None) -> dict[str, Any]:
    p = len(results.sample.names)
    path: dict[str, Any] = dict.fromkeys(("date", "pi", "alpha", "beta", "half_life"))
    if paths:
        dates = [_date(results, round(row)) for row in paths.rows]
        path.update(date=dates, pi=paths.pi, alpha=paths.alpha, beta=paths.beta[:, :p], half_life=paths.half_life)
    if len(results.relation.beta) > p:
        path["beta_deterministic"] = paths.beta[:, p] if paths else None
    for name in ("alpha", "beta", "pi") if results.chosen.bands else ():
        path[f"{name}_low"], path[f"{name}_high"] = getattr(bands, name, (None, None))
    return path


def _recommended_path(results: Results) -> dict[str, Any]:
    own = results.recommended
    paths, pointwise, simultaneous = (own.paths, own.pointwise, own.simultaneous) if own else (None, None, None)
    path = _path(results, paths, pointwise)
    path.update(level=own.level if own else None, weak=paths.doubtful if paths else None)
    if results.chosen.bands:
        path["level_low"], path["level_high"] = getattr(pointwise, "level", (None, None))
        path["simultaneous"] = {
            f"{name}_{end}": values
            for name in ("alpha", "beta", "pi", "level")
            for end, values in zip(("low", "high"), getattr(simultaneous, name, (None, None)), strict=True)
        }
        path["leaves_baseline"] = {part: flags.any() for part, flags in departures(results).items()} or None
    path["jump_date"] = _date(results, own.jump_row) if own and own.jump_row else None
    path["moves"] = dict(zip(("beta", "level", "alpha"), map(asdict, own.movements), strict=True)) if own else None
    return path


def _responses(results: Results) -> dict[str, Any]:
    responses = results.responses
    if not responses:
        return {"before": None, "after": None}
    horizons, sides = np.arange(responses.horizon + 1.0), {"before": responses.before, "after": responses.after}
    return {side: regime.model.moving_average(horizons) if regime else None for side, regime in sides.items()}


def _test(results: Results, test: Outcome) -> dict[str, Any]:
    names = ("statistic", "critical_value", "p_value", "monte_carlo_error", "failed_draws")
    entry = {name: getattr(test, name) for name in names}
    if TESTS[test.key].dates_a_break:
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
