"""Blocks -> one block: the tables of a file side by side, and several files on the dates that they share."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from engine.data.block import Block, OtherNames, one_of_each_run
from engine.data.calendars import HIGHEST_FIRST, infer_frequency, period_starts
from engine.data.findings import Findings, counted
from engine.data.layout.names import loosely, numbered_apart
from engine.data.limits import check_cells
from engine.data.periods import period_label, period_unit
from engine.data.questions import Question, Unclear
from engine.data.table import Dates, Frequency, Unshared
from engine.support.notices import Remedy
from engine.support.wording import listed

_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}\b")


def stack_continuations(blocks: Sequence[Block]) -> list[Block]:
    """Blocks with the same names and no date in common are one table in parts, such as a sheet for each year."""
    tables: list[list[Block]] = []
    latest: dict[tuple[frozenset[str], Frequency], tuple[list[Block], set[int]]] = {}
    for block in blocks:
        key, periods = (frozenset(_lasting_names(block)), block.frequency), set(block.periods.astype(np.int64).tolist())
        if key not in latest or latest[key][1] & periods or len(key[0]) < len(block.names):
            latest[key] = ([], set())
            tables.append(latest[key][0])
        latest[key][0].append(block)
        latest[key][1].update(periods)
    return [_stacked(parts) if len(parts) > 1 else parts[0] for parts in tables]


def _lasting_names(block: Block) -> list[str]:
    """Without a year that came from a title, as in 'Prices 2019' over one part and 'Prices 2020' over the next."""
    names = [
        name if _YEAR.search(other.former) else _YEAR.sub("", name)
        for name, other in zip(block.names, block.other_names, strict=True)
    ]
    loose = list(map(loosely, names))
    return loose if len(set(loose)) == len(names) else names


def _stacked(parts: list[Block]) -> Block:
    days = np.concatenate([part.days for part in parts])
    wanted = _lasting_names(parts[0])
    values = np.vstack([part.values[:, list(map(_lasting_names(part).index, wanted))] for part in parts])
    order = np.argsort(days)
    return replace(parts[0], days=days[order], values=values[order])


def join_within_file(blocks: Sequence[Block], mixed: str | None, findings: Findings) -> Block:
    """Every dated value is kept, unless the user asks for the lowest frequency."""
    blocks = _on_shared_calendar(blocks)
    frequencies = _frequencies(blocks)
    if len(frequencies) > 1 and mixed in ("average", "last"):
        blocks = _at_lowest_frequency(blocks, mixed, findings)
    elif len(frequencies) > 1:
        findings.guess("mixed", "keep")
        findings.note(
            f"The series differ in frequency ({listed(frequencies)}) and each keeps its own dates. To use them "
            "together, take the average or the last value of each period.",
            options=("mixed",),
        )
    return _union(blocks)


def join_files(
    blocks: Sequence[Block], names: Sequence[str], mixed: str | None, findings: Findings
) -> tuple[Block, Unshared | None]:
    """The dates that all files share, and the rest. `names` are the files'."""
    if len(blocks) == 1:
        return blocks[0], None
    undated = [name for name, block in zip(names, blocks, strict=True) if block.frequency is Frequency.UNDATED]
    if 0 < len(undated) < len(blocks):
        raise Unclear(f"{undated[0]} has no dates, so it cannot be joined to the others. Give it a date column.")
    blocks = _on_shared_calendar(blocks)
    if len(_frequencies(blocks)) > 1:
        if mixed is None:
            raise _mixed_question(blocks, names)
        if mixed == "keep":
            findings.guess("mixed", mixed)
        else:
            blocks = _at_lowest_frequency(blocks, mixed, findings)
    blocks = _matched_weeks(blocks, names, findings)
    union = _union(blocks)
    if mixed == "keep":
        return union, None
    shared = reduce(np.intersect1d, (period_starts(block.days, union.frequency) for block in blocks))
    if not len(shared):
        spans = [f"{name} runs {_span(block)}" for name, block in zip(names, blocks, strict=True)]
        raise Unclear(
            f"The files have no date in common: {'; '.join(spans)}. Choose files that overlap in time. If one lists a "
            "series only when it changes, keep every date and carry it forward.",
            remedy=Remedy.of("Keep every date", mixed="keep"),
        )
    losses = [
        f"{name} lost {len(block.days) - len(shared):,} of its {counted(len(block.days), 'row')}"
        for name, block in zip(names, blocks, strict=True)
    ]
    findings.note(
        f"The files were joined on the {counted(len(shared), 'date')} they share: {'; '.join(losses)}.", kind="join"
    )
    irregular = any(block.frequency is Frequency.IRREGULAR for block in blocks)
    frequency = Frequency.IRREGULAR if irregular else union.frequency
    kept = np.isin(union.periods, shared)
    rest = None if kept.all() else Unshared(union.periods[~kept], union.values[~kept])
    return replace(union, days=shared, values=union.values[kept], frequency=frequency), rest


def _on_shared_calendar(blocks: Sequence[Block]) -> Sequence[Block]:
    """A block that is irregular only for its holes takes the calendar of the others."""
    highest = next(iter(_frequencies(blocks)), None)
    if highest is None or highest is Frequency.DAILY or all(b.frequency is not Frequency.IRREGULAR for b in blocks):
        return blocks
    regular = np.unique(np.concatenate([block.days for block in blocks if block.frequency is highest]))

    def fits(days: Dates) -> bool:
        if highest is Frequency.WEEKLY:
            return bool(np.isin(days.astype(np.int64) % 7, regular.astype(np.int64) % 7).all())
        both = np.union1d(regular, days)
        added = len(np.unique(period_starts(both, highest))) - len(np.unique(period_starts(regular, highest)))
        return added == len(both) - len(regular) and 2 * added <= len(days)

    return [replace(b, frequency=highest) if b.frequency is Frequency.IRREGULAR and fits(b.days) else b for b in blocks]


def _frequencies(blocks: Sequence[Block]) -> list[Frequency]:
    present = {block.frequency for block in blocks}
    return [frequency for frequency in HIGHEST_FIRST if frequency in present]


def _span(block: Block) -> str:
    return f"from {period_label(block.days[0], block.frequency)} to {period_label(block.days[-1], block.frequency)}"


def _mixed_question(blocks: Sequence[Block], names: Sequence[str]) -> Question:
    unit = period_unit(_frequencies(blocks)[-1])
    kinds = "; ".join(f"{name} is {block.frequency}" for name, block in zip(names, blocks, strict=True))
    answers = (("average", f"the average of each {unit}"), ("last", f"the last value of each {unit}"))
    return Question(f"The files differ in frequency: {kinds}. Which value should stand for a {unit}?", "mixed", answers)


def _union(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return replace(blocks[0], names=_distinct_names(blocks), others=_distinct_others(blocks))
    frequency = _common_frequency(blocks)
    periods = [period_starts(block.days, frequency) for block in blocks]
    days, names = np.unique(np.concatenate(periods)), _distinct_names(blocks)
    check_cells(len(days) * len(names))
    values = np.full((len(days), len(names)), np.nan)
    start = 0
    for block, own in zip(blocks, periods, strict=True):
        values[np.searchsorted(days, own), start : start + len(block.names)] = block.values
        start += len(block.names)
    return Block(days, names, values, frequency, others=_distinct_others(blocks))


def _common_frequency(blocks: Sequence[Block]) -> Frequency:
    """The highest, if the other blocks fit into its calendar."""
    present = {block.frequency for block in blocks}
    highest = next(iter(_frequencies(blocks)), blocks[0].frequency)
    if highest is Frequency.WEEKLY:
        return infer_frequency(np.concatenate([b.days for b in blocks])) if len(present) == 1 else Frequency.IRREGULAR
    return highest if highest is Frequency.DAILY or Frequency.IRREGULAR not in present else Frequency.IRREGULAR


def _distinct_names(blocks: Sequence[Block]) -> tuple[str, ...]:
    titles: dict[str, set[str]] = {}
    for block in blocks:
        for name in block.names:
            titles.setdefault(name, set()).add(block.title)
    names = [
        f"{name} ({block.title})" if block.title and len(titles[name]) > 1 else name
        for block in blocks
        for name in block.names
    ]
    return tuple(numbered_apart(names))


def _distinct_others(blocks: Sequence[Block]) -> tuple[OtherNames, ...]:
    """Former names are told apart as they used to be."""
    former = [
        replace(
            block,
            names=tuple(other.former for other in block.other_names),
            title=block.former_title,
        )
        for block in blocks
    ]
    others = (other for block in blocks for other in block.other_names)
    return tuple(replace(other, former=name) for other, name in zip(others, _distinct_names(former), strict=True))


def _at_lowest_frequency(blocks: Sequence[Block], how: str, findings: Findings) -> list[Block]:
    lowest = _frequencies(blocks)[-1]
    model = next(block for block in blocks if block.frequency is lowest)
    unit = period_unit(lowest)
    ending = f" (the seven days to each {_weekday(model.days):%A})" if lowest is Frequency.WEEKLY else ""
    taken = "average" if how == "average" else "last value"
    findings.note(f"Series of a higher frequency were made {lowest} by the {taken} of each {unit}{ending}.")
    return [block if block.frequency is lowest else _aggregated(block, model, how, findings) for block in blocks]


def _aggregated(block: Block, model: Block, how: str, findings: Findings) -> Block:
    if model.frequency is Frequency.WEEKLY:
        periods = block.days + (np.datetime64(_weekday(model.days)) - block.days).astype(np.int64) % 7
    else:
        periods = period_starts(block.days, model.frequency)
    days, starts, sizes = np.unique(periods, return_index=True, return_counts=True)
    values = one_of_each_run(block.values, starts, how)
    ends = sorted({0, len(days) - 1})
    if partial := [period_label(days[end], model.frequency) for end in ends if sizes[end] < 0.78 * np.median(sizes)]:
        findings.note(f"'{block.names[0]}' covers only part of {' and '.join(partial)}.", series=block.names)
    return replace(block, days=days, values=values, frequency=model.frequency)


def _weekday(days: Dates) -> datetime.date:
    """A date on the weekday that is commonest among these."""
    return datetime.date(1970, 1, 1) + datetime.timedelta(
        Counter((days.astype(np.int64) % 7).tolist()).most_common(1)[0][0]
    )


def _matched_weeks(blocks: Sequence[Block], names: Sequence[str], findings: Findings) -> Sequence[Block]:
    """Weekly files dated on different weekdays meet in the calendar week, under the first file's weekday."""
    if any(block.frequency is not Frequency.WEEKLY for block in blocks):
        return blocks
    weekdays = [_weekday(block.days) for block in blocks]
    shifts = [weekdays[0].weekday() - weekday.weekday() for weekday in weekdays]
    for name, weekday, shift in zip(names, weekdays, shifts, strict=True):
        if shift:
            findings.note(f"Each {weekday:%A} of {name} was matched to the {weekdays[0]:%A} of the same week.")
    return [replace(block, days=block.days + shift) for block, shift in zip(blocks, shifts, strict=True)]
