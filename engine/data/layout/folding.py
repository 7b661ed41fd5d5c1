"""A calendar table, with a row for each year and a column for each month or quarter, unfolded into one series."""

import numpy as np

from engine.data.block import Block
from engine.data.dates.column import FREQUENCY_OF
from engine.data.dates.labels import NO_YEAR, Kind, parse_label
from engine.data.findings import Findings
from engine.data.table import Frequency
from engine.support.wording import listed


def unfolded(block: Block, findings: Findings) -> Block:
    if block.frequency is not Frequency.ANNUAL or len(block.names) > 30:
        return block
    labels = [parse_label(name) for name in block.names]
    for kind, count in ((Kind.MONTH, 12), (Kind.QUARTER, 4)):
        months = {i: label.month for i, label in enumerate(labels) if label and label[:2] == (kind, NO_YEAR)}
        if len(months) == len(set(months.values())) == count:
            break
    else:
        return block
    columns = sorted(months, key=lambda index: months[index])
    starts = block.periods.astype("datetime64[M]")[:, None] + [months[index] - 1 for index in columns]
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
    days = starts.ravel().astype("datetime64[D]")
    return Block(days[span], (block.title or "Value",), values[span], FREQUENCY_OF[kind], block.title)
