"""CointShift's engine. The names in `__all__` are its public face; every module below is internal.

table = read("prices.xlsx")
results = analyse(table, Settings(date="2022-02-24", log=True))
write_report(results, "report.xlsx")
"""

import os

from engine.analysis.results import Results as _Results
from engine.analysis.run import analyse
from engine.data.reader import read
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor as _Monitor

__all__ = ["InputError", "Settings", "analyse", "read", "write_report"]


def write_report(results: _Results, path: str | os.PathLike[str]) -> None:
    """Writes the report workbook (.xlsx). An earlier file is replaced only once the new one is complete."""
    from engine.report.workbook.analysis import write_workbook

    write_workbook(results, path, _Monitor())
