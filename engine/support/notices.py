"""What the program tells the user about a problem. Programs go by its kind, severity and remedy, never by its words."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any


class Severity(IntEnum):
    NOTE = 1  # worth knowing
    CAUTION = 2  # the answer may depend on it
    GRAVE = 3  # the answer should not be quoted before this is looked into
    REFUSAL = 4


@dataclass(frozen=True)
class Remedy:
    """A change of options that mends a problem: a button in the window, and flags on the command line."""

    label: str
    changes: tuple[tuple[str, Any], ...]  # the name of a setting or import option, and its new value

    @classmethod
    def of(cls, label: str, **changes: Any) -> "Remedy":
        return cls(label, tuple(changes.items()))


@dataclass(frozen=True)
class Notice:
    """A refusal, a warning, or a note from reading a file."""

    text: str  # the cause, the place and what to do; it names no flag
    kind: str = "input"
    severity: Severity = Severity.NOTE
    remedy: Remedy | None = None
    options: tuple[str, ...] = ()  # those that bear on it, where no one value is sure to mend it
    series: tuple[str, ...] = ()  # the only series that it concerns; empty if it may concern any

    def after(self, start: str) -> "Notice":
        return replace(self, text=start + self.text)


SHOWN_AT_FIRST = 3  # of a list of warnings
DOUBTS_IN_VIEW, MOST_DOUBTS = 2, 4  # below a headline; in its list


def with_advice(notice: Notice) -> str:
    """For paper, where a remedy cannot be a button."""
    return f"{notice.text} Remedy: {notice.remedy.label}." if notice.remedy else notice.text


def gravest_first(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: -notice.severity)
