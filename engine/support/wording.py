"""Phrases shared by messages, notes and reports."""

from collections.abc import Sequence


def listed(items: Sequence[str], last_word: str = "and", most: int = 10, total: int | None = None) -> str:
    """'a, b and c', or the first few and a count of the rest. `total` is their number, if only the first are passed."""
    shown = items[:most]
    if rest := (len(items) if total is None else total) - len(shown):
        return f"{', '.join(shown)} {last_word} {rest:,} more"
    return f"{', '.join(items[:-1])} {last_word} {items[-1]}" if len(items) > 1 else "".join(items)
