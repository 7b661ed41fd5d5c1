"""Keys of a long table that were typed in two ways, and would split one series into two with holes."""

import difflib
import re

import numpy as np

from engine.data.findings import Findings, quoted
from engine.data.grid import Indices
from engine.data.layout.names import loosely
from engine.support.wording import listed

Groups = dict[str, list[int]]  # each key, with the positions of its rows

_MOST_SUSPECTS = 20


def merge_twins(rows: Indices, moments: np.ndarray, groups: Groups, findings: Findings) -> Groups:
    """Keys that differ only in case, spaces or stops, and share no date, go under the commoner spelling."""
    merged = dict(groups)
    usual: dict[str, str] = {}
    mended = []
    for key in sorted(groups, key=lambda key: -len(groups[key])):
        twin = usual.setdefault("/".join(map(loosely, key.split("/"))), key)
        if twin != key and not np.isin(moments[groups[key]], moments[merged[twin]]).any():
            merged[twin] = sorted(merged[twin] + merged.pop(key))
            mended.append(f"{quoted(key)} (row {rows[groups[key][0]] + 1}) as {quoted(twin)}")
    if mended:
        findings.note(f"Names that differ only in case, spaces or stops were read as one: {listed(mended)}.")
    _note_misspellings(rows, moments, merged, findings)
    return dict(sorted(merged.items(), key=lambda item: item[1][0]))


def _note_misspellings(rows: Indices, moments: np.ndarray, groups: Groups, findings: Findings) -> None:
    """A name on one row that fills a hole in a series of nearly that name. Only the user can tell."""
    lone = [key for key, positions in groups.items() if len(positions) == 1]
    if len(lone) > _MOST_SUSPECTS:  # the table is sparse by nature
        return
    longer = [key for key, positions in groups.items() if len(positions) > 2]
    for key in lone:
        moment = moments[groups[key][0]]
        for twin in difflib.get_close_matches(key, longer, cutoff=0.8):
            own = moments[groups[twin]]
            same_figures = re.findall("[0-9]+", key) == re.findall("[0-9]+", twin)
            if abs(len(key) - len(twin)) <= 2 and same_figures and own.min() < moment < own.max() and moment not in own:
                findings.note(
                    f"{quoted(key)} is only in row {rows[groups[key][0]] + 1}, on a date that {quoted(twin)} lacks. "
                    "If it is misspelled, correct it in the file."
                )
                break
