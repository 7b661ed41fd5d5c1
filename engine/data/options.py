"""What the user may say about a file in place of a guess, and the record of how a table was made."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImportOptions:
    """Overrides for one file. None means "guess". Rows count from 1; a column is a letter, a heading or a number."""

    sheet: str | None = None
    layout: str | None = None  # "columns", "rows" or "long"
    header_row: int | None = None  # 0: there is none
    date_column: str | None = None  # "A+B" for a date split over columns, "none" for observation numbers
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    separator: str | None = None  # "comma", "semicolon", "tab", "pipe" or "space"
    frequency: str | None = None  # which one to take where several are stacked
    duplicates: str | None = None  # "first" or "last" of the rows that share a date


@dataclass(frozen=True)
class ImportChoices:
    """How a table was made. `sources` are file names without folders; `options` has one entry for each."""

    sources: tuple[str, ...] = ()
    options: tuple[ImportOptions, ...] = ()
    mixed: str | None = None  # "average", "last" or "keep", where frequencies differ
    renames: tuple[tuple[str, str], ...] = ()  # (name as read, new name)
