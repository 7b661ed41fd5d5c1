"""The command line. A refusal is one message on standard error, with exit status 2."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from engine.about import NAME, VERSION
from engine.cli.comparing import add_compare_command
from engine.cli.reading import add_read_command
from engine.cli.running import add_run_command
from engine.cli.scanning import add_scan_command
from engine.cli.simulating import add_simulate_command
from engine.support.direction import isolated
from engine.support.errors import OUT_OF_MEMORY, InputError
from engine.support.flags import with_flags
from engine.support.user_folder import log_unexpected


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: object) -> None:
        # No abbreviations: a later flag could make one ambiguous, and break a script that used it.
        super().__init__(allow_abbrev=False, **options)  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # a Windows code page has no α or β
    try:
        args = _parser().parse_args(None if argv is None else [str(word) for word in argv])
        status = int(args.handler(args))
        sys.stdout.flush()  # here, where a failure can still be explained
        return status
    except SystemExit as finished:  # --help and --version
        return int(finished.code or 0)
    except InputError as refusal:
        print(isolated(with_flags(refusal.notice)), file=sys.stderr)
        return 2
    except MemoryError:
        print(OUT_OF_MEMORY, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except Exception as error:
        if _is_a_closed_pipe(error):  # the reader, such as `head`, has seen enough
            _drop_output()
            return 0
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            _drop_output()
            print("The output could not be written: the disk is full. Free some disk space.", file=sys.stderr)
            return 2
        log = log_unexpected(error)
        details = f"The details are in {log}." if log else f"It was: {error!r}."
        print(f"{NAME} met an error that it did not expect. {details}", file=sys.stderr)
        return 1


def _is_a_closed_pipe(error: Exception) -> bool:
    """Windows reports one as an invalid argument, which then names no file."""
    on_windows = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (on_windows and not sys.stdout.isatty())


def _drop_output() -> None:
    """Or Python would try what is left of it again on exit, and complain."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=NAME.lower(),
        description="Did the long-run relation between your series change after an event?",
        epilog="With no command, or with only a data or project file, the window opens. "
        "--self-test takes an example through the window and exits.",
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for add_command in (add_read_command, add_run_command, add_scan_command, add_compare_command, add_simulate_command):
        add_command(commands)
    return parser
