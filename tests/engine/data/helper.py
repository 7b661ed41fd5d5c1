"""Small files written on the spot, and a short way to say what a table should hold."""

import math

import numpy as np

from engine.data.options import ImportChoices, ImportOptions
from engine.data.periods import period_label
from engine.data.reader import load_pasted
from engine.support.flags import with_flags


def read_text(text, mixed=None, **overrides):
    return load_pasted(text, ImportChoices(options=(ImportOptions(**overrides),), mixed=mixed))[0]


def labels(table):
    return [period_label(date, table.frequency) for date in table.dates]


def series(table):
    """{name: {period: value}}, without the missing values."""
    return {
        name: {label: value for label, value in zip(labels(table), column, strict=True) if not math.isnan(value)}
        for name, column in zip(table.names, np.transpose(table.values).tolist(), strict=True)
    }


def noted(table, *parts):
    return any(all(part in with_flags(note) for part in parts) for note in table.notes)


def write_workbook(path, sheets, hidden=()):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def notes(table):
    return tuple(note.text for note in table.notes)
