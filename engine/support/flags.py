"""Options and remedies as they are spelt on the command line."""

import re
from typing import Any

from engine.support.notices import Notice


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def with_flags(notice: Notice) -> str:
    """The notice's text, and then the flags that mend it or bear on it."""
    if remedy := notice.remedy:
        given = [_spelt(option, value) for option, value in remedy.changes if value]
        dropped = [flag(option) for option, value in remedy.changes if value is None]
        ways = [" ".join(given), f"leave out {' and '.join(dropped)}" if dropped else ""]
        return f"{notice.text} [{remedy.label}: {', and '.join(filter(None, ways))}]"
    return f"{notice.text} [{', '.join(map(flag, notice.options))}]" if notice.options else notice.text


def _spelt(option: str, value: Any) -> str:
    if value is True:
        return flag(option)
    if option == "relation":
        return " ".join(f"--relation={','.join(f'{weight:g}' for weight in weights)}" for weights in value)
    words = map(str, value if isinstance(value, tuple) else (value,))
    quoted = (word if re.fullmatch(r"[\w.:/+-]+", word) else f'"{word}"' for word in words)
    return " ".join([flag("log_series" if option == "log" else option), *quoted])
