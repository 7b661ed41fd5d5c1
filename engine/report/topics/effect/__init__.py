"""How far the affected series ended up from the path that its earlier link with the others predicts."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from engine.analysis.results import Results
from engine.report.elements.formats import json_date
from engine.report.elements.sections import Parts, Section, Topic
from engine.report.topics.effect.figures import running_total_figure
from engine.report.topics.effect.methods import EFFECT_REFERENCES, effect_methods
from engine.report.topics.effect.tables import effect_path_table, effect_table, placebo_table
from engine.report.topics.effect.view import EffectView
from engine.report.topics.effect.warnings import effect_warnings

_Item = TypeVar("_Item")


def _numbers(results: Results) -> dict[str, Any]:
    view = EffectView(results)
    effect, sample, without = view.effect, view.sample, view.without

    def date(row: int | None) -> str | None:
        return None if row is None else json_date(sample, row)

    return {
        "series": sample.names[effect.series],
        "mean": effect.mean._asdict(),
        "p_value": effect.p_value,
        "total": effect.total._asdict(),
        "course": effect.timeline.course,
        "last_date": date(effect.stop - 1),
        "peak_date": date(effect.timeline.peak_row),
        "closed_date": date(effect.timeline.closed_row),
        "path": {
            "date": [date(row) for row in range(sample.split, len(sample.dates))],
            "actual": sample.values[sample.split :, effect.series],
            "without": without.estimate,
            "low": without.low,
            "high": without.high,
        },
        "placebos": [{"date": date(each.row), **each.mean._asdict()} for each in effect.placebos],
    }


def _tables(results: Results) -> Parts:
    return [effect_table(results), placebo_table(results)]


def _if_any(describe: Callable[[Results], Iterable[_Item]]) -> Callable[[Results], Iterable[_Item]]:
    """Results that an earlier release computed have no effect."""
    return lambda results: describe(results) if results.effect else ()


EFFECT_TOPIC = Topic(
    sections=(
        Section(_if_any(_tables), "The effect", "Effect"),
        Section(_if_any(lambda results: [running_total_figure(results)]), sheet="Effect"),
        Section(_if_any(lambda results: [effect_path_table(results)]), sheet="Effect path", listing=True),
    ),
    json=lambda results: {"effect": _numbers(results) if results.effect else None},
    warnings=_if_any(effect_warnings),
    methods=_if_any(effect_methods),
    references=EFFECT_REFERENCES,
)
