"""The answer in a few words: how much, and did the relation change?"""

from dataclasses import dataclass

from engine.analysis.results import Results
from engine.report.topics.answer.sentences import relation_details, relation_sentence
from engine.report.topics.answer.spread import spread_sentence
from engine.report.topics.effect.sentences import (
    certainty_sentence,
    course_sentence,
    placebo_sentence,
    size_sentence,
    total_sentence,
)
from engine.report.topics.effect.view import EffectView
from engine.thresholds import HEADLINE_WORDS


@dataclass(frozen=True)
class Statement:
    lead: str  # the effect's size
    rest: str = ""  # its course, and the relation

    def __str__(self) -> str:
        return f"{self.lead} {self.rest}".strip()


def statement(results: Results) -> Statement:
    """The fullest form that keeps within the limit of words."""
    if not results.effect:
        return Statement(relation_sentence(results))
    view = EffectView(results)
    for name_length, brief, with_course in ((40, False, True), (40, True, True), (22, True, True), (14, True, False)):
        rest = f"{course_sentence(view) * with_course} {relation_sentence(results, brief)}".strip()
        if len(str(told := Statement(size_sentence(view, name_length), rest)).split()) <= HEADLINE_WORDS:
            return told
    return Statement(told.lead, told.rest.partition(";")[0].rstrip(".") + ".")


def headline(results: Results) -> str:
    return str(statement(results))


def details(results: Results) -> list[str]:
    """The facts that stand below the headline, the plainest first."""
    view = EffectView(results) if results.effect else None
    of_effect = [certainty_sentence(view), placebo_sentence(view)] if view else []
    if view and view.effect.rows > 1 and view.effect.mean.is_clear:
        of_effect.append(total_sentence(view))
    return [*filter(None, [spread_sentence(results), *of_effect, *relation_details(results)])]
