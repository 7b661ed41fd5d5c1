"""Finding series among many. Those of a long file are named by their keys, as in Mombasa/Maize (white)/Retail."""

import re
from collections import Counter
from collections.abc import Sequence

_SLASH_OUTSIDE_BRACKETS = re.compile(r"/(?![^()]*\))")


def keys_of(names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """The keys of each name that has the usual number of them. Empty unless most names have several."""
    parts = {name: tuple(_SLASH_OUTSIDE_BRACKETS.split(name)) for name in names}
    usual, count = next(iter(Counter(map(len, parts.values())).most_common(1)), (0, 0))
    return {name: keys for name, keys in parts.items() if len(keys) == usual and usual > 1 and 2 * count > len(parts)}


def matching(names: Sequence[str], search: str) -> list[str]:
    """Those in which each word of the search begins a word, in any order: 'price' does not find 'usdprice'."""
    patterns = [
        re.compile(("(?<![a-z])" if word[0].isascii() and word[0].isalpha() else "") + re.escape(word))
        for word in search.casefold().split()
    ]
    return [name for name in names if all(pattern.search(name.casefold()) for pattern in patterns)]


def with_key(names: Sequence[str], key: str) -> list[str]:
    return [name for name, keys in keys_of(names).items() if key in keys]


def telling_names(names: Sequence[str]) -> dict[str, str]:
    """Each name with only the keys that it takes to tell them apart: for prices of one good, the markets alone."""
    keys, needed = _needed_keys(names)
    return {name: "/".join(keys[name][at] for at in needed) if keys else name for name in names}


def needless_keys(names: Sequence[str]) -> list[list[str]]:
    """The values of each key that `telling_names` leaves out."""
    keys, needed = _needed_keys(names)
    return [sorted(set(values)) for at, values in enumerate(zip(*keys.values(), strict=True)) if at not in needed]


def _needed_keys(names: Sequence[str]) -> tuple[dict[str, tuple[str, ...]], list[int]]:
    keys = keys_of(names)
    if len(keys) < max(2, len(set(names))):
        return {}, []
    variety = [len(set(values)) for values in zip(*keys.values(), strict=True)]
    needed = list(range(len(variety)))
    for spare in sorted(needed, key=variety.__getitem__):
        rest = [at for at in needed if at != spare]
        # With as many values as a key that stays, it may be what the user is comparing.
        minor = variety[spare] < max((variety[at] for at in rest), default=0)
        if minor and len({tuple(own[at] for at in rest) for own in keys.values()}) == len(keys):
            needed = rest
    return keys, needed
