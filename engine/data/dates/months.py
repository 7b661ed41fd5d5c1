"""Month names and their abbreviations, in lower case and without accents."""

import re
import unicodedata
from collections.abc import Iterable

from engine.data.dates.cldr import MONTH_NAMES

LETTER = r"(?:[^\W\d_]|[\u0900-\u0e4e])"  # the vowel signs of India and Thailand are no letters to `re`
WORD = re.compile(LETTER + "+")

# In use, but not in the CLDR.
_CUSTOMARY = {
    "de": {"mrz": 3, "maerz": 3},
    "es": {"setiembre": 9},
    "id": {"pebruari": 2, "agt": 8, "ags": 8, "nop": 11, "nopember": 11},
}
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
_ABBREVIATION_MARKS = re.compile(r"[׳॰]|(?<=[\u0e01-\u0e4e])\.(?=[\u0e01-\u0e4e])")  # Hebrew, Hindi and Thai


def plain(text: str) -> str:
    """Lower case, without accents, with full-width forms and the digits of other scripts made ordinary."""
    if text.isascii():
        return text.lower()
    text = _ABBREVIATION_MARKS.sub("", unicodedata.normalize("NFKD", text).lower().replace("ı", "i"))
    return "".join(str(unicodedata.decimal(char, char)) for char in text if not unicodedata.combining(char))


def _spellings(names: str) -> dict[str, int]:
    """Each name, and each beginning of three letters or more that fits only one month."""
    whole = {name: number for number, month in enumerate(plain(names).split(), start=1) for name in month.split("/")}
    starts: dict[str, set[int]] = {}
    for name, number in whole.items():
        for length in range(3, len(name)):
            starts.setdefault(name[:length], set()).add(number)
    return {start: min(numbers) for start, numbers in starts.items() if len(numbers) == 1} | whole


_LANGUAGES = [_spellings(names) | _CUSTOMARY.get(language, {}) for language, names in MONTH_NAMES.items()]
# Where languages differ over a word, the earlier one wins, unless `local_months` knows better.
MONTHS = {name: number for language in reversed(_LANGUAGES) for name, number in language.items()}
_NUMERALS = {numeral: number for number, numeral in enumerate(_ROMAN.split(), start=1)}


def local_months(words: Iterable[str]) -> dict[str, int]:
    """Words that mean another month in the language of all `words`: listopad is October in Croatian alone."""
    found = {word for word in words if word in MONTHS or word in _NUMERALS}
    if len(found & _NUMERALS.keys()) > 6:  # more than quarters need
        return _NUMERALS
    language = max(_LANGUAGES, key=lambda names: len(found & names.keys())) if found else {}
    return {word: language[word] for word in found & language.keys() if language[word] != MONTHS[word]}
