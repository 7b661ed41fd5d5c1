"""The further or estimated dates of an analysis, whose sample is divided at all of them."""

from typing import Any

from engine.data.sample import Sample
from engine.dating.given import DatedChange, Dating
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import in_words, json_date, p_phrase
from engine.report.topics.dating.words import SEARCH_METHOD, what_changed
from engine.support.wording import listed


def dating_sentences(sample: Sample, dating: Dating) -> list[str]:
    """For the details under the headline, which speaks of the first date."""
    sentences = [_later_sentence(sample, *each) for each in zip(sample.breaks[1:], dating.changes[1:], strict=True)]
    if sentences:
        sentences.insert(
            0, f"The headline compares the baseline with the regime up to {in_words(sample, sample.breaks[1] - 1)}."
        )
    if dating.search:
        dates = "dates were" if dating.changes else "date was"
        sentences.append(
            f"The {dates} estimated from these data. The p-value of a change in the relation allows for that; the "
            "intervals and the other tests do not, and overstate the evidence."
        )
    return sentences


def _later_sentence(sample: Sample, first_row: int, dated: DatedChange) -> str:
    date = in_words(sample, first_row - 1)
    if dated.test.no_verdict:
        return f"The change after {date} cannot be tested. {dated.test.no_verdict}"
    if dated.change:
        return f"There was a change after {date} ({p_phrase(dated.test)}): {what_changed(dated.change)}."
    return f"A change in the relation itself after {date} cannot be shown ({p_phrase(dated.test)})."


def changes_table(sample: Sample, dating: Dating) -> ReportTable | None:
    if not dating.changes:
        return None

    def verdict(dated: DatedChange) -> str:
        if dated.change:
            return f"Changed: {what_changed(dated.change)}{', gradually' * (dated.change.pace == 'gradual')}"
        return dated.test.no_verdict or "No change in the relation shown"

    rows: list[list[Value]] = [
        [sample.dates[row - 1], before.rows, after.rows, dated.test.p_value, verdict(dated)]
        for row, before, after, dated in zip(
            sample.breaks, sample.regimes, sample.regimes[1:], dating.changes, strict=False
        )
    ]
    columns = [Column("Date", Kind.DATE), Column("Rows before", Kind.WHOLE), Column("Rows after", Kind.WHOLE)]
    return ReportTable(
        "A test of each change",
        [*columns, Column("p", Kind.P_VALUE), Column("Finding")],
        rows,
        "Each test compares the two regimes beside its date"
        + (", and allows for a search of their rows." if dating.search else ", and stands by itself."),
        sample.frequency,
    )


def dating_json(sample: Sample, dating: Dating) -> dict[str, Any]:
    remedy = dating.better_date.remedy if dating.better_date else None
    return {
        "estimated": dating.search is not None,
        "search_p": dating.search.p_value if dating.search else None,
        "changes": [
            {
                "date": json_date(sample, row - 1),
                "p_value": dated.test.p_value,
                "kind": dated.change.kind if dated.change else None,
                "pace": dated.change.pace if dated.change else None,
            }
            for row, dated in zip(sample.breaks, dating.changes, strict=False)
        ],
        "better_date": json_date(sample, sample.split_at(dict(remedy.changes)["date"]).split - 1) if remedy else None,
    }


def dating_methods(sample: Sample, dating: Dating, version: str) -> list[str]:
    sentences = []
    if dating.changes:
        dates = listed([sample.period(row - 1) for row in sample.breaks[1:]])
        sentences.append(
            f"The period after the intervention is divided further, after {dates}. Each regime has estimates of its "
            "own, and each change is tested on the two regimes beside it."
        )
    if dating.search:
        method = f"It is that of release {version}." if version.startswith("0.2.") else SEARCH_METHOD
        sentences.append(
            f"The date was estimated from these data, so a search takes the place of the overall test. {method}"
        )
    return sentences
