"""A comparison as JSON."""

from typing import Any

from engine.answer.interval import Estimate
from engine.comparison.results import Comparison, Row, Side
from engine.report.topics.comparison.sentences import comparison_doubts, further_counts, headline
from engine.report.topics.comparison.view import ComparisonView
from engine.support.flags import with_flags


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    view = ComparisonView(comparison)
    return {
        "verdict": f"{headline(view)} {further_counts(view)}",
        "doubts": [notice.text for notice in comparison_doubts(view)],
        "counts": {
            "pairs": len(view.rows),
            "analysed": len(view.analysed),
            "moved": len(view.moved),
            "changed": sum(map(comparison.changed, view.rows)),
        },
        "pairs": [_row(row) for row in comparison.rows],
        "settings": vars(comparison.settings) | {"series": comparison.pairing.series},
        "version": comparison.version,
    }


def _row(row: Row) -> dict[str, Any]:
    found = row.measured
    return {
        **vars(row.pair),
        "effect": found and _ends(found.effect),
        "p_value": found and found.p_value,
        "q_value": row.q_value,
        "course": found and found.course,
        "finding": found and found.finding,
        "change_p_value": found and found.change_p,
        "change_q_value": row.change_q,
        "change_draws": found and found.change_draws,
        "before": found and _side(found.before),
        "after": found and _side(found.after),
        "doubt": found and found.doubt and with_flags(found.doubt),
        "refusal": row.refusal and with_flags(row.refusal),
    }


def _side(side: Side) -> dict[str, Any]:
    return {"rows": side.rows, "pass_through": _ends(side.pass_through), "half_life": _ends(side.half_life)}


def _ends(estimate: Estimate | None) -> dict[str, float] | None:
    return estimate._asdict() if estimate else None
