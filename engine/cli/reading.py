"""The `read` command, and the import flags that it shares with `run`."""

import argparse
import csv
import sys
from typing import Any

from engine.data.options import ImportChoices
from engine.data.reader import load
from engine.data.table import Table


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument_group("reading the files")


def table_from_arguments(args: argparse.Namespace) -> tuple[Table, ImportChoices]:
    return load(args.files)


def add_read_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("read", help="print the table as read, as CSV")
    parser.add_argument("files", nargs="+", metavar="FILE")
    add_import_arguments(parser)
    parser.set_defaults(handler=_print_table)


def _print_table(args: argparse.Namespace) -> int:
    table, _ = table_from_arguments(args)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["date", *table.names])
    for date, row in zip(table.dates, table.values.tolist(), strict=True):
        writer.writerow([date, *("" if value != value else repr(value) for value in row)])
    return 0
