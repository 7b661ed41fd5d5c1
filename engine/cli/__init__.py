"""The command line. A refusal is one message on standard error, with exit status 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from engine.about import NAME, VERSION
from engine.cli.reading import add_read_command
from engine.cli.running import add_run_command
from engine.cli.simulating import add_simulate_command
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
        return int(args.handler(args))
    except SystemExit as finished:  # --help and --version
        return int(finished.code or 0)
    except InputError as refusal:
        print(with_flags(refusal.notice), file=sys.stderr)
        return 2
    except MemoryError:
        print(OUT_OF_MEMORY, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        log = log_unexpected(error)
        details = f"Please send us the log, {log}." if log else f"It was: {error!r}."
        print(f"{NAME} met an error that it did not expect. {details}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=NAME.lower(),
        description="Did the long-run relation between your series change after an event?",
        epilog="With no command, or with only a data or project file, the window opens. "
        "--self-test takes an example through the window and exits.",
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for add_command in (add_read_command, add_run_command, add_simulate_command):
        add_command(commands)
    return parser
