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
    """Each name without the keys that the others make needless: the markets alone, if all are prices of one good."""
    whole, keys = {name: name for name in names}, keys_of(names)
    if len(keys) < max(2, len(whole)):
        return whole
    varying = [at for at, values in enumerate(zip(*keys.values(), strict=True)) if len(set(values)) > 1]
    return {name: "/".join(own[at] for at in varying) for name, own in keys.items()}


def shared_keys(names: Sequence[str]) -> list[str]:
    """What `telling_names` leaves out."""
    keys = keys_of(names)
    if len(keys) < max(2, len(set(names))):
        return []
    return [values[0] for values in zip(*keys.values(), strict=True) if len(set(values)) == 1]
