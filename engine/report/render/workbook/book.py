"""A report as a workbook: its opening on a sheet that can be read alone, then everything behind it."""

import math
from collections.abc import Sequence
from itertools import zip_longest

from engine.report.elements.blocks import ReportTable
from engine.report.elements.sections import Paragraph, Part, Report
from engine.report.render.workbook.charts import COLUMN_WIDTHS, ChartWriter
from engine.report.render.workbook.sheets import Sheet, column_widths, new_workbook, save
from engine.report.render.workbook.summary import write_parts, write_summary
from engine.support.monitor import Monitor, Progress
from engine.support.saving import FilePath

_NARROWEST, _LEAST_WIDTH, _PORTRAIT_WIDTH = 10.0, 90, 150  # in digits
_MUCH_PROSE, _PROSE_WIDTH = 4000, 130  # so many characters print largest in lines of this width


def write_workbook(report: Report, path: FilePath, monitor: Monitor) -> None:
    book, sheets = new_workbook(), report.sheets
    charts, steps = ChartWriter(book), len(sheets) + 3
    write_summary(
        book, report, [part for each in sheets.pop(report.first_sheet, ()) for part in report.parts(each)], charts
    )
    for done, (title, sections) in enumerate(sheets.items(), 1):
        monitor.report(Progress("Writing the workbook", done / steps))
        parts = [part for section in sections for part in report.parts(section)]
        if parts and sections[0].listing and isinstance(parts[0], ReportTable):
            Sheet.of_table(book, title, parts[0])
        elif parts:
            widths = _widths(parts)
            sheet = Sheet(book, title, widths, landscape=sum(widths) > _PORTRAIT_WIDTH)
            write_parts(sheet, parts, charts)
            sheet.paginate()
    book.move_sheet(charts.data, len(book.sheetnames) - 1)
    charts.data.sheet_state = "hidden"  # the only way to keep a sheet from printing
    monitor.report(Progress("Saving the workbook", (steps - 3) / steps))
    save(book, path)


def _widths(parts: list[Part]) -> Sequence[float]:
    """Each column is as wide as any of the tables needs. Narrow ones get more columns, for notes and charts."""
    if not (tables := [part for part in parts if isinstance(part, ReportTable)]):
        return COLUMN_WIDTHS
    widths = [max(_NARROWEST, *each) for each in zip_longest(*map(column_widths, tables), fillvalue=0.0)]
    prose = sum(len(part.text) for part in parts if isinstance(part, Paragraph))
    least = _PROSE_WIDTH if prose > _MUCH_PROSE else _LEAST_WIDTH
    return widths + [13.0] * math.ceil((least - sum(widths)) / 13)
