"""Format 1 to format 2, on the JSON.

Format 1 kept the draws but not what followed from them. The rules by which release 0.1.0 got its p-values, rank,
half-lives and verdict are therefore kept here, apart from today's, and must never change.
"""

import math
import re
from typing import Any

import numpy as np

from engine.data.periods import period_label
from engine.data.table import Frequency
from engine.project.codec import NUMBER, Arrays
from engine.support.wording import listed

Json = dict[str, Any]
_FLAGS = re.compile(r" \((--[a-z-]+(?:,? [a-z-]+)*)\)")


def migrate(project: Json, arrays: Arrays) -> None:
    table, results = project["table"], project["results"]
    table["notes"] = [_notice(note, table["names"]) for note in table["notes"]]
    if results is None:
        return
    sample, baseline = results["sample"], results["baseline"]
    sample["notes"], sample["breaks"] = [_notice(note, table["names"]) for note in sample["notes"]], [sample["split"]]
    for test in (*results["tests"], *(baseline["stability"]["placebo"] if baseline["stability"] else ())):
        _decide(test, arrays)
    for tests in filter(None, (baseline["rank_tests"], baseline["rank_tests_after"])):
        _decide_rank(tests, results["settings"], arrays)
    relation = baseline["relation"]
    relation["half_life"] = arrays.put(np.full(len(relation["pivots"]), _half_life(relation, arrays)))
    variations = results["sensitivity"]["variations"] if results["sensitivity"] else []
    for paths in filter(None, (results["paths"], *(each["paths"] for each in variations))):
        paths["half_life"] = arrays.put(_half_life(paths, arrays))
    for each in variations:
        each["p_values"] = {test["key"]: p for test, p in zip(results["tests"], each["p_values"], strict=False)}
    results["earlier_verdict"] = _verdict(results, arrays)


def _notice(note: str, names: list[str]) -> Json:
    flags = re.findall(r"--([a-z-]+)", " ".join(_FLAGS.findall(note)))
    names_all = not re.search(r"and [\d,]+ more", note)
    return {
        "text": _FLAGS.sub("", note),
        "kind": "reading",
        "severity": "note",
        "options": [flag.replace("-", "_") for flag in flags],
        "series": [name for name in names if names_all and f"'{name}'" in note],
    }


def _decide(test: Json, arrays: Arrays) -> None:
    draws, own, reason = arrays.get(test["draws"]), int(test["method"] == "calibrated"), test["obstacle"]
    valid, p_value, critical = np.sort(draws[np.isfinite(draws)])[::-1], math.nan, math.nan
    if not reason and len(draws) - len(valid) > 0.05 * len(draws):
        reason = (
            f"{len(draws) - len(valid):,} of its {len(draws):,} draws could not be fitted, which is more than 5%. Try "
            "a wider bandwidth, fewer lags or fewer series."
        )
    if not reason and len(valid):
        p_value = (int((valid >= float(test["statistic"])).sum()) + own) / (len(valid) + own)
        allowed = math.floor(test["level"] * (len(valid) + own) + 1e-9) - own
        critical = valid[allowed] if 0 <= allowed < len(valid) else math.nan
    test.update(
        key=f"{test['method']} {test['name']}",
        significance=test["level"],
        p_value=NUMBER.write(p_value, arrays),
        critical_value=NUMBER.write(critical, arrays),
        no_verdict=reason,
    )


def _decide_rank(tests: Json, settings: Json, arrays: Arrays) -> None:
    trace = arrays.get(tests["trace"])
    rank = int(np.argmin(np.append(arrays.get(tests["trace_p"]) <= settings["level"], False)))
    without_drift = bool(rank == len(trace) and settings["deterministic"] == "constant" and trace[-1] < 8.18)
    tests.update(rank=rank - without_drift, without_drift=without_drift)


def _half_life(estimates: Json, arrays: Arrays) -> np.ndarray:
    """From the largest root of I + β′α."""
    alpha, beta = arrays.get(estimates["alpha"]), arrays.get(estimates["beta"])
    root = np.abs(1 + np.linalg.eigvals(beta[..., : alpha.shape[-2], :].swapaxes(-1, -2) @ alpha)).max(axis=-1)
    with np.errstate(divide="ignore"):
        return np.where(root < 1, np.log(0.5) / np.log(root), np.inf)


def _verdict(results: Json, arrays: Arrays) -> str:
    sample = results["sample"]

    def period(row: float) -> str:
        return period_label(arrays.get(sample["dates"], "<M8[D]")[round(row)], Frequency(sample["frequency"]))

    tests = {test["name"]: test for test in reversed(results["tests"])}  # the calibrated one, where both were run
    date, constancy, smoothness = period(sample["split"] - 1), tests.get("constancy"), tests.get("smoothness")
    if not constancy or constancy["no_verdict"]:
        return f"The test of whether the long-run relation changed after {date} gives no verdict."
    significance = constancy["level"]
    findings = {"level": "a shift in the level of the equilibrium", "equilibrium": "a change in the equilibrium (β)"}
    if smoothness and not smoothness["no_verdict"]:
        peak = arrays.get(smoothness["score_rows"])[np.nanargmax(arrays.get(smoothness["scores"]))]
        findings["smoothness"] = f"an abrupt change around {period(peak)}"
    found = {name: p for name in findings if name in tests and (p := float(tests[name]["p_value"])) <= significance}
    if constancy["p_value"] <= significance:
        start = f"There is evidence that the long-run relation changed after {date}"
        if "smoothness" in found:
            return f"{start}, with {findings['smoothness']}."
        return f"{start}. No later jump or kink was found." if "smoothness" in findings else f"{start}."
    if not found:
        return (
            f"At the {100 * significance:g}% level there is no evidence that the long-run relation changed after "
            f"{date}."
        )
    what = listed([findings[name] for name in found])
    if min(found.values()) > significance / len(tests):
        return (
            f"The main test finds no change after {date}. There is weak evidence of {what}, which could be chance "
            f"among {len(tests)} tests."
        )
    return f"After {date} there is evidence of {what}, but not of an overall change in α and β."
