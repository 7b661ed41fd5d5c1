"""A scan, and the further or estimated dates of an analysis, in words, tables and figures."""

from typing import Any

from engine.analysis.results import Results
from engine.report.elements.sections import Section, Topic
from engine.report.topics.answer.tables import regime_json
from engine.report.topics.dating.changes import changes_table, dating_json, dating_methods
from engine.report.topics.dating.words import SEARCH_REFERENCES


def _json(results: Results) -> dict[str, Any]:
    regimes = [regime_json(each) for each in (results.answer.regimes if results.answer else ())]
    return {"dates": dating_json(results.sample, results.dating) | {"regimes": regimes}} if results.dating else {}


DATING_TOPIC = Topic(
    sections=(Section(lambda each: [each.dating and changes_table(each.sample, each.dating)], "Each date", "Tests"),),
    json=_json,
    warnings=lambda results: filter(None, [results.dating.better_date if results.dating else None]),
    methods=lambda results: dating_methods(results.sample, results.dating, results.version) if results.dating else (),
    references=SEARCH_REFERENCES,
)
