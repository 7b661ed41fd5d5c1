"""CointShift. With no arguments, or with files, the window opens; a command goes to the command line."""

import gc
import multiprocessing
import os
import sys
from pathlib import Path

_COMMANDS = ("read", "run", "scan", "compare", "simulate")


def main() -> int:
    multiprocessing.freeze_support()  # in a frozen build, worker processes start here too
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a windowed Windows build has neither
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115 (open until exit)
    arguments = [word for word in sys.argv[1:] if not word.startswith("-psn_")]  # macOS's Finder may add that one
    if arguments == ["--self-test"]:
        from gui.selftest.walk import self_test

        return self_test()
    if arguments and (arguments[0] in _COMMANDS or not all(map(_names_a_file, arguments))):
        from engine import cli

        status = cli.main(arguments)
        gc.freeze()  # or Python would spend some tenths of a second tidying the libraries on its way out
        return status
    from gui.shell.application import run_window

    return run_window([Path(word) for word in arguments])


def _names_a_file(word: str) -> bool:
    return not word.startswith("-") and (bool(Path(word).suffix) or Path(word).is_file())


if __name__ == "__main__":
    sys.exit(main())
