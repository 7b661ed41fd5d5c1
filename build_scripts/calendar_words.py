"""Writes engine/data/dates/cldr.py from Babel's copy of the Unicode CLDR: `python -m build_scripts.calendar_words`.

The program carries only this extract. Babel's own data take 30 MB, are pickled, and are slow to load.
"""

import re
from collections.abc import Iterable
from pathlib import Path

from babel import Locale
from babel.units import format_unit

TARGET = Path(__file__).parents[1] / "engine" / "data" / "dates" / "cldr.py"

# Where a column's words fit several languages equally, the earlier one wins.
_NAMES = (
    "en de fr es it pt nl sv da nb pl cs ro hu fi tr ru el de_AT es_PE id ms uk bg sk sl hr bs sr sr_Latn mk be lt lv "
    "et is ca gl eu sq mt af sw fil az kk ky uz uz_Cyrl hy ka he ar ar_MA ar_DZ ur hi bn ta th vi zh zh_Hant ja ko"
)
LANGUAGES = _NAMES.split()
_UNITS = ("year", "quarter", "month", "week", "day")
_PARTICLE = re.compile(r"^(?:de |d’)")  # Catalan's "de gener"


def module_text() -> str:
    locales = {name: Locale.parse(name) for name in LANGUAGES}
    months = "".join(f'    "{name}": "{line}",\n' for name, locale in locales.items() if (line := _months(locale)))
    units = "".join(f'    "{unit}": "{_joined(_unit(unit, each) for each in locales.values())}",\n' for unit in _UNITS)
    weekdays = _joined(day for locale in locales.values() for day in locale.days["format"]["wide"].values())
    return (
        '"""Calendar words of the Unicode CLDR. Written by build_scripts/calendar_words.py: do not edit."""\n\n'
        "# ruff: noqa: E501\n\n"
        "# Twelve months, apart by spaces, each with its spellings apart by slashes.\n"
        f"MONTH_NAMES = {{\n{months}}}\n"
        f"UNIT_NAMES = {{\n{units}}}\n"
        f'WEEKDAY_NAMES = "{weekdays}"\n'
    )


def _months(locale: Locale) -> str:
    """Empty for a language that numbers its months."""
    tables = [locale.months[use][width] for width in ("wide", "abbreviated") for use in ("stand-alone", "format")]
    months = [_joined((_PARTICLE.sub("", table[month]) for table in tables), "/") for month in range(1, 13)]
    return " ".join(months) if all(months) and not locale.language.startswith("zh") else ""


def _unit(unit: str, locale: Locale) -> str:
    return re.sub(r"\d", "", format_unit(1, f"duration-{unit}", "long", locale=locale)).strip()


def _joined(names: Iterable[str], separator: str = " ") -> str:
    """Single words only, each once."""
    words = (re.sub(r"[.׳॰]", "", name).lower() for name in names)
    return separator.join(dict.fromkeys(word for word in words if word and not re.search(r"[\d\s/'\"-]", word)))


if __name__ == "__main__":
    TARGET.write_text(module_text(), encoding="utf-8", newline="\n")
