"""A calendar table, with a row for each year and a column for each month or quarter, unfolded into one series."""

from dataclasses import replace

import numpy as np

from engine.data.block import Block, OtherNames
from engine.data.dates.column import FREQUENCY_OF
from engine.data.dates.context import spelled_out
from engine.data.dates.labels import NO_YEAR, Kind, parse_label
from engine.data.findings import Findings, quoted
from engine.data.table import Frequency
from engine.support.wording import listed


def unfolded(block: Block, findings: Findings) -> Block:
    if block.frequency is not Frequency.ANNUAL or len(block.names) > 30:
        return block
    labels = [parse_label(name) for name in spelled_out(block.names)]
    for kind, count in ((Kind.MONTH, 12), (Kind.QUARTER, 4)):
        months = {i: label.month for i, label in enumerate(labels) if label and label[:2] == (kind, NO_YEAR)}
        if len(months) == len(set(months.values())) == count:
            break
    else:
        return block
    columns = sorted(months, key=lambda index: months[index])
    offsets = [months[index] - 1 for index in columns]
    first = months[min(months)] - 1
    fiscal = first > 0 and list(months.values()) == [(first + offset) % 12 + 1 for offset in offsets]
    if fiscal:  # April to March: January follows December
        columns, offsets = list(months), [first + offset for offset in offsets]
    starts = block.periods.astype("datetime64[M]")[:, None] + offsets
    values = block.values[:, columns].reshape(-1, 1)
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return block
    span = slice(known[0], known[-1] + 1)
    others = [name for index, name in enumerate(block.names) if index not in months]
    findings.note(
        f"The table of years by {kind.name.lower()}s was read as one series."
        + (f" Left out: {listed(others)}." if others else "")
    )
    if fiscal:
        findings.note(
            f"Each row starts with {quoted(block.names[columns[0]])} and was taken to run on into the next year. "
            "If the rows are named after the year in which they end, lower those years by one."
        )
    days = starts.ravel().astype("datetime64[D]")
    former = OtherNames(block.former_title or "Value")
    names, frequency = (block.title or "Value",), FREQUENCY_OF[kind]
    return replace(block, days=days[span], names=names, values=values[span], frequency=frequency, others=(former,))
