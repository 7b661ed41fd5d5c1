"""The single-equation table as JSON. The arrays and NaNs in it are for the JSON writer to convert."""

from itertools import zip_longest
from typing import Any

import numpy as np

from engine.analysis.results import Results
from engine.classical.joint_test import JointTest
from engine.model.system import Stretch
from engine.report.elements.formats import json_date
from engine.report.topics.single_equation.sentences import agreement
from engine.single_equation.findings import ESTIMATORS, Equations, Estimates, RegimeColumn, SingleEquation

_OF_A_FIT = ("lags", *ESTIMATORS, "engle_granger", "relation_p", "weak_exogeneity", "granger", "asymmetry")


def single_equation_json(results: Results, found: SingleEquation) -> dict[str, Any]:
    sample, names = results.sample, found.in_order(results.sample.names)

    def column(stretch: Stretch, regime: RegimeColumn) -> dict[str, Any]:
        return {
            "first_date": json_date(sample, stretch.start),
            "last_date": json_date(sample, stretch.stop - 1),
            "rows": stretch.rows,
            "refusal": regime.refusal or None,
            **dict.fromkeys(_OF_A_FIT),
            **(_equations(regime.equations, names) if regime.equations else {}),
            "same_as_before": _sameness(regime.same_as_before) if regime.same_as_before else None,
        }

    before, after, *later = map(column, sample.regimes, found.regimes)
    agrees, sentence = agreement(results, found)
    regimes = {"before": before, "after": after, "later": later}
    return {"series": names[0], "others": names[1:], **regimes, "agrees": agrees, "agreement": sentence}


def _equations(each: Equations, names: list[str]) -> dict[str, Any]:
    entries: dict[str, Any] = {
        name: _with_errors("long_run", estimates) for name, estimates in zip(ESTIMATORS, each.long_run, strict=False)
    }
    bounds_f, bounds_t, engle_granger = zip_longest(each.relation_statistics, each.no_relation.p_values)
    entries["ardl"] |= {
        **_with_errors("impact", each.impact),
        **dict(zip(("speed", "speed_se"), np.append(each.speed.values, each.speed.errors), strict=True)),
        **_with_p("bounds_f", *bounds_f),
        **_with_p("bounds_t", *bounds_t),
    }
    entries["dols"] |= {"leads_and_lags": each.lags, "bandwidth": each.bandwidth}
    entries["fmols"]["bandwidth"] = each.bandwidth
    affected, asymmetry = names[0], each.asymmetry
    return entries | {
        "lags": each.lags,
        "engle_granger": _with_p("statistic", *engle_granger),
        "relation_p": each.no_relation.p_value,
        "weak_exogeneity": [
            {"series": name, **_test(test)} for name, test in zip(names, each.weak_exogeneity, strict=True)
        ],
        "granger": [
            {"cause": cause, "effect": effect, **_test(test)}
            for name, causes, caused in zip(names[1:], each.causes_affected, each.caused_by_affected, strict=True)
            for cause, effect, test in ((name, affected, causes), (affected, name, caused))
        ],
        "asymmetry": {
            "threshold": asymmetry.threshold,
            "speed_above": asymmetry.above,
            "speed_below": asymmetry.below,
            **_test(asymmetry.test),
        },
    }


def _sameness(test: JointTest) -> dict[str, Any]:
    each = zip_longest(ESTIMATORS, test.statistics, test.p_values)
    return {**{name: _with_p("statistic", value, p) for name, value, p in each}, "p_value": test.p_value}


def _with_errors(key: str, estimates: Estimates) -> dict[str, Any]:
    return {key: estimates.values, f"{key}_se": estimates.errors}


def _with_p(key: str, statistic: float | None, p_value: float | None) -> dict[str, float | None]:
    return {key: statistic, f"{key}_p": p_value}


def _test(test: JointTest) -> dict[str, float | None]:
    return _with_p("statistic", next(iter(test.statistics), None), test.p_value)
