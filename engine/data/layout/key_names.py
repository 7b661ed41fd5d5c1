"""Better names for the series of a long table than the columns that tell them apart may give."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice

from engine.data.grid import Grid, Indices
from engine.data.layout import words
from engine.data.layout.long_form import key_texts
from engine.data.layout.titles import is_code
from engine.data.numbers.cells import is_number, is_word


def key_titles(grid: Grid, rows: Indices, key: int, candidates: Sequence[int]) -> dict[str, str]:
    """In long form, the title of each code in the column `key`, if the next column spells them out."""
    codes = key_texts(grid, rows, key)
    if all(map(is_code, set(codes))):
        for column in (column for column in (key + 1, key - 1) if column in candidates):
            pairs = set(zip(codes, key_texts(grid, rows, column), strict=True))
            titles = {title for _, title in pairs}
            if len(pairs) == len(set(codes)) == len(titles) and all(is_word(t) and not is_code(t) for t in titles):
                return dict(pairs)
    return {}


def telling_keys(grid: Grid, rows: Indices, keys: list[int], texts: list[int], names: dict[int, str]) -> list[int]:
    """The columns that name the same series best. `texts` are the other columns of text."""
    entries = cache(partial(key_texts, grid, rows))

    def count(*columns: int) -> int:
        return len(set(zip(*map(entries, columns), strict=True)))

    def coded(column: int) -> bool:
        return all(is_code(text) or is_number(text) or not any(map(str.isalpha, text)) for text in set(entries(column)))

    def free(near: int) -> Iterator[int]:
        for column in sorted(texts, key=lambda column: (abs(column - near), -column)):
            remark = words.SOURCE.occurs_in(names[column]) or words.FLAG.occurs_in(names[column])
            if column not in chosen and not remark and all(entries(column)):
                yield column

    chosen = list(keys)
    for place, key in enumerate(keys):
        rest = [column for column in chosen if column != key]
        if words.SOURCE.occurs_in(names[key]):  # anything says more than the name of a bulletin
            alike = (c for c in free(key) if count(*rest, c) == count(*chosen, c) == count(*chosen))
            chosen[place] = next(alike, key)
        elif words.UNIT.matches(names[key]):  # it may tell series apart without saying what they measure
            implied = (c for c in free(key) if rest and not coded(c) and count(*chosen, c) == count(*chosen))
            chosen += islice((c for c in implied if count(*rest, c) > count(*rest)), 1)
        elif coded(key):
            titles = (c for c in free(key) if abs(c - key) == 1 and not coded(c))
            chosen[place] = next((c for c in titles if count(c) == count(key, c) == count(key)), key)
    for key in [key for key in chosen if coded(key) and any(re.search("[0-9]", text) for text in set(entries(key)))]:
        # One code may stand for several columns of words: a market, a product and a kind of price.
        spelled, wanted = [column for column in chosen if column != key], count(*chosen)
        implied_by_it = [c for c in free(key) if not coded(c) and count(*chosen, c) == wanted]
        while implied_by_it and count(*spelled) < wanted:
            spelled.append(max(implied_by_it, key=lambda column: count(*spelled, column)))
            implied_by_it.remove(spelled[-1])
        if len(spelled) > len(chosen) and count(*spelled) == wanted:
            chosen = spelled
    return sorted(chosen)
