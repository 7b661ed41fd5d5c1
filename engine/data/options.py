"""What the user may say about a file in place of a guess, and the record of how a table was made."""

from dataclasses import dataclass

from engine.support.errors import InputError

# The options that take one of a few values, each with its meaning in words.
ALLOWED = {
    "layout": {"columns": "Series in columns", "rows": "Series in rows", "long": "Key, date, value"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"},
    "separator": {"comma": "Comma", "semicolon": "Semicolon", "tab": "Tab", "pipe": "Pipe", "space": "Spaces"},
    "stacked": {"daily": "Daily", "monthly": "Monthly", "quarterly": "Quarterly", "annual": "Annual"},
    "duplicates": {"first": "Keep the first", "last": "Keep the last", "average": "Take the average"},
    "date_numbers": {
        "excel": "Days since 1900 (Excel)",
        "stata": "Days since 1960 (Stata, SAS)",
        "r": "Days since 1970 (R)",
        "unix": "Seconds since 1970 (Unix)",
        "sas": "Seconds since 1960 (SAS, Stata)",
        "spss": "Seconds since 1582 (SPSS)",
        "months": "Months since 1960 (Stata)",
        "quarters": "Quarters since 1960 (Stata)",
        "none": "Observation numbers",
    },
    "mixed": {"average": "Average of each period", "last": "Last value of each period", "keep": "Keep every date"},
}


@dataclass(frozen=True)
class ImportOptions:
    """Overrides for one file. None means "guess". Rows count from 1; a column is a heading, a letter or a number."""

    sheet: str | None = None  # its name, or its number from 1
    layout: str | None = None
    header_row: int | None = None  # 0: there is none
    date_column: str | None = None  # "A+B" for a date split over columns, "none" for observation numbers
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    stacked: str | None = None  # which frequency to take where several share a column
    duplicates: str | None = None  # which of the rows that share a date, or their average
    date_numbers: str | None = None  # what the numbers in the date column count

    def __post_init__(self) -> None:
        _check_allowed(self)
        for option in ("date_column", "encoding"):
            if not isinstance(value := getattr(self, option), str | None):
                raise InputError(f"{option} must be text, and {value!r} is not.", options=(option,))
        if self.header_row is not None and (not isinstance(self.header_row, int) or self.header_row < 0):
            raise InputError(
                f"'{self.header_row}' is no row. Give a number from 1, or 0 for no header.", options=("header_row",)
            )


@dataclass(frozen=True)
class ImportChoices:
    """How a table was made. `sources` are file names without folders; `options` has one entry for each."""

    sources: tuple[str, ...] = ()
    options: tuple[ImportOptions, ...] = ()
    mixed: str | None = None  # how series of different frequencies are brought together
    renames: tuple[tuple[str, str], ...] = ()  # (name as read, new name)

    def __post_init__(self) -> None:
        _check_allowed(self)

    def options_for(self, index: int) -> ImportOptions:
        return self.options[index] if index < len(self.options) else ImportOptions()


def _check_allowed(settings: ImportOptions | ImportChoices) -> None:
    for option, allowed in ALLOWED.items():
        value = getattr(settings, option, None)
        if value is not None and not (isinstance(value, str) and value in allowed):
            raise InputError(f"'{value}' is not a choice. Choose from {', '.join(allowed)}.", options=(option,))
