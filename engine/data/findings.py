"""What reading guessed and noticed, gathered along the way for the notes and the preview."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from engine.data.grid import Cell, cell_text
from engine.support.notices import Notice, Remedy

_QUOTED_LENGTH = 40


@dataclass
class Findings:
    check: Callable[[], None] = field(default=lambda: None)  # long steps call it, and it raises to cancel
    notes: list[Notice] = field(default_factory=list)
    guesses: dict[str, str] = field(default_factory=dict)  # by the name of the option that overrides each
    heading_lines: set[int] = field(default_factory=set)  # rows, or columns where periods run across
    date_lines: set[int] = field(default_factory=set)  # columns, or rows where periods run across
    unpacked_bytes: int = 0  # of all archives and workbooks in the file, one inside another
    former_encoding: str | None = None  # what the first release took the text for, if that differs

    def note(
        self,
        sentence: str,
        remedy: Remedy | None = None,
        options: tuple[str, ...] = (),
        series: Iterable[str] = (),
        kind: str = "reading",
    ) -> None:
        notice = Notice(sentence, kind, remedy=remedy, options=options, series=tuple(series))
        if notice not in self.notes:
            self.notes.append(notice)

    def guess(self, option: str, value: object) -> None:
        self.guesses.setdefault(option, str(value))


def quoted(cell: Cell) -> str:
    text = cell_text(cell)
    return f"'{text}'" if len(text) <= _QUOTED_LENGTH else f"'{text[:_QUOTED_LENGTH]}…'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
