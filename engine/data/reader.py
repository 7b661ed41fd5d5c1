"""Files or pasted text -> a dated table."""

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from engine.data.options import ImportChoices, ImportOptions
from engine.data.questions import Question, Unclear
from engine.data.table import Frequency, Table
from engine.errors import InputError

__all__ = ["Question", "Unclear", "load", "load_pasted", "read"]

FilePath = str | os.PathLike[str]


def read(*paths: FilePath, **overrides: Any) -> Table:
    """The series of one or more files, joined on their dates."""
    return load(paths)[0]


def load(paths: Sequence[FilePath], choices: ImportChoices | None = None) -> tuple[Table, ImportChoices]:
    """The table, with the record of how it was made."""
    import pandas as pd

    frames = []
    for path in map(Path, paths):
        try:
            if path.suffix == ".xlsx":
                frames.append(pd.read_excel(path, index_col=0, engine="calamine"))
            else:
                frames.append(pd.read_csv(path, index_col=0, na_values=["."], float_precision="round_trip"))
        except (OSError, ValueError) as error:
            raise InputError(f"{path.name} could not be read: {error}") from error
    names = tuple(Path(path).name for path in paths)
    return _table(pd.concat(frames, axis=1, join="inner")), ImportChoices(names, (ImportOptions(),) * len(names))


def load_pasted(text: str, choices: ImportChoices | None = None) -> tuple[Table, ImportChoices]:
    """The same for a block copied from a spreadsheet."""
    import pandas as pd

    frame = pd.read_csv(io.StringIO(text), index_col=0, sep="\t")
    return _table(frame), ImportChoices(("Pasted data",), (ImportOptions(),))


def _table(frame: Any) -> Table:
    try:
        dates, values = np.array(frame.index, dtype="datetime64[D]"), frame.to_numpy(dtype=float)
    except ValueError as error:
        raise InputError(f"The data could not be read: {error}") from error
    step = np.median(np.diff(dates).astype(int))
    steps = {5: Frequency.DAILY, 8: Frequency.WEEKLY, 32: Frequency.MONTHLY, 93: Frequency.QUARTERLY}
    frequency = next((name for days, name in steps.items() if step < days), Frequency.ANNUAL)
    return Table(dates, tuple(map(str, frame.columns)), values, frequency)
