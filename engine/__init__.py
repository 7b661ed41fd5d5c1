"""CointShift's engine. The names in `__all__` are its public face; every module below is internal.

table = read("prices.xlsx")
results = analyse(table, Settings(date="2022-02-24", log=True))
write_report(results, "report.xlsx")
"""

import os
from pathlib import Path as _Path
from typing import Any as _Any

from engine.analysis.results import Results as _Results
from engine.analysis.run import analyse as _analyse
from engine.data.reader import read
from engine.data.table import Table as _Table
from engine.report.contents import as_dict as _as_dict
from engine.report.contents import report_of as _report_of
from engine.report.render.writers import writer_for as _writer_for
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor as _Monitor

__all__ = ["InputError", "Settings", "analyse", "read", "write_report"]


class _PublicResults(_Results):
    def as_dict(self) -> dict[str, _Any]:
        """What --json writes, as dictionaries, lists, numbers and text."""
        return _as_dict(self)


def analyse(table: _Any, settings: Settings) -> _PublicResults:
    """The answer, the paths with their bands, the tests, and the baseline's checks. Raises InputError for bad input.

    `table` is what `read` returns, or anything that it takes.
    """
    _expect(settings, Settings, "The second argument of analyse", 'Settings, such as Settings(date="2022-02-24")')
    return _PublicResults(**vars(_analyse(table if isinstance(table, _Table) else read(table), settings)))


def write_report(results: _Results, path: str | os.PathLike[str], *, full: bool = False) -> None:
    """Writes the report as the kind of file that the suffix names: the short one, unless `full` is set.

    An earlier report is replaced only once the new one is complete, and another program's document never.
    """
    _expect(results, _Results, "The first argument of write_report", "what analyse returned")
    _expect(path, (str, bytes, os.PathLike), "The second argument of write_report", 'a name, such as "report.xlsx"')
    target = _Path(os.fsdecode(path))
    _writer_for(target)(_report_of(results, full), target, _Monitor())


def _expect(value: object, kind: type | tuple[type, ...], place: str, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{place} is of type {type(value).__name__}. Give {wanted}.", kind="type")
