"""The `read` command, and the import flags that it shares with `run`."""

import argparse
import csv
import io
import re
import sys
from dataclasses import fields, replace
from typing import Any

from engine.data.options import ALLOWED, ImportChoices, ImportOptions
from engine.data.preparing import Preparation, prepared
from engine.data.questions import Unclear
from engine.data.table import Frequency, Table
from engine.settings import AGGREGATES, FREQUENCIES, Settings
from engine.support.direction import isolated
from engine.support.errors import InputError
from engine.support.flags import flag, with_flags

_GUESS = "auto"
_FLAGS = {
    "sheet": ("NAME", "read only this sheet (its name, or its number from 1)"),
    "layout": (None, "series in columns, series in rows, or long form (key, date, value)"),
    "header_row": ("N", "the row of the headings, from 1; 0 if there is none"),
    "date_column": ("COLUMN", "a heading, letter or number; A+B for year and period; none to number the rows"),
    "date_order": (None, "the order of day, month and year"),
    "decimal": (None, "the decimal mark"),
    "encoding": ("NAME", "the encoding of a text file, such as utf-8 or cp1252"),
    "separator": (None, "what stands between the fields of a text file"),
    "stacked": (None, "which frequency to take where several share a column (default: the highest)"),
    "duplicates": (None, "which value to keep where a date occurs more than once, as with times of day"),
    "date_numbers": (None, "which program's count of days, seconds or months the dates are; none to number the rows"),
}


class _Mixed(argparse.Action):
    """Whoever asks for last values across files means them for --frequency too, unless --aggregate says otherwise."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        args.mixed = value
        if value == "last" and not hasattr(args, "aggregate"):
            args.aggregate = value


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the files",
        f"Each is guessed if left out. Give it once for all files, or once for each in order ('{_GUESS}' guesses).",
    )
    for option, (metavar, text) in _FLAGS.items():
        group.add_argument(flag(option), action="append", metavar=metavar or "|".join(ALLOWED[option]), help=text)
    group.add_argument(
        "--mixed",
        action=_Mixed,
        metavar="|".join(ALLOWED["mixed"]),
        help="where frequencies differ, take the average or last value at the lowest, or keep every date",
    )
    group.add_argument("--rename", action="append", metavar="OLD=NEW", help="rename a series; may be repeated")
    # Each of these is named after a field of Settings, and is absent unless given, so that a project keeps its own.
    add = parser.add_argument_group("making the series, in this order", argument_default=argparse.SUPPRESS).add_argument
    add("--carry-forward", action="append", metavar="NAME", help="fill a series with its latest value; may be repeated")
    add(
        "--exclude", action="extend", nargs="+", metavar="PERIOD", help="leave out periods, or spans (2020-03..2020-06)"
    )
    add("--frequency", choices=FREQUENCIES, help="lower the frequency")
    add("--aggregate", choices=AGGREGATES, help="what stands for a period then; default: average")
    add(
        "--derive",
        action="append",
        metavar="NAME=A/B",
        help="also with * - +, growth(A,12) or index(A,2015); may be repeated",
    )


def table_from_arguments(args: argparse.Namespace) -> tuple[Table, ImportChoices]:
    from engine.data.reader import load

    count = len(args.files)
    values = {
        field.name: _for_each_file(field.name, getattr(args, field.name), count) for field in fields(ImportOptions)
    }
    options = tuple(ImportOptions(**{option: each[index] for option, each in values.items()}) for index in range(count))
    choices = ImportChoices(options=options, mixed=args.mixed, renames=_renames(args.rename or []))
    try:
        return load(args.files, choices)
    except Unclear:
        if args.mixed or not hasattr(args, "carry_forward"):
            raise
    return load(args.files, replace(choices, mixed="keep"))  # its dates need not be any other file's


def add_read_command(subparsers: Any) -> None:
    summary = "print the table as read, as CSV"
    parser = subparsers.add_parser("read", help=summary, description=f"P{summary[1:]}. Notes go to standard error.")
    parser.add_argument("files", nargs="+", metavar="FILE", help="several files are joined on their dates")
    add_import_arguments(parser)
    parser.set_defaults(handler=_print_table)


def _for_each_file(option: str, given: list[str] | None, count: int) -> list[Any]:
    texts = given or [_GUESS]
    if len(texts) not in (1, count):
        raise InputError(f"{flag(option)} is given {len(texts)} times. Give it once, or once for each file ({count}).")
    numeric = option == "header_row"
    values = [None if text == _GUESS else int(text) if numeric and text.isdecimal() else text for text in texts]
    return values * (count // len(values))


def _renames(texts: list[str]) -> tuple[tuple[str, str], ...]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"'{text}' gives no new name. Write --rename OLD=NEW.")
    return tuple(text.rpartition("=")[::2] for text in texts)


def _inert(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula, also after a semicolon where those divide cells."""
    return re.sub(r"(?:^|(?<=;))(?=[ \"]*[-=+@＝＋－＠])", "'", name)


def _print_table(args: argparse.Namespace) -> int:
    given = {field.name: getattr(args, field.name) for field in fields(Preparation) if hasattr(args, field.name)}
    table = prepared(table_from_arguments(args)[0], Preparation.of(Settings(date="", **given)))
    for note in table.notes:
        print(isolated(f"Note: {with_flags(note)}"), file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):  # the output is a data file, the same in every locale
        sys.stdout.reconfigure(encoding="utf-8")
    dates = table.dates.astype(int if table.frequency is Frequency.UNDATED else str).tolist()
    csv.writer(sys.stdout, lineterminator="\n").writerow(["date", *map(_inert, table.names)])
    for date, row in zip(dates, table.values, strict=True):
        sys.stdout.write(f"{date},{','.join(map(repr, row.tolist())).replace('nan', '')}\n")
    return 0
