"""Which pairs are compared, and the settings of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from engine.analysis.spread import ONE_FOR_ONE
from engine.data.names import column_numbers
from engine.data.periods import parse_period
from engine.data.preparing import Preparation, prepared
from engine.data.table import Table
from engine.inference.smoothing import SMOOTHING_SETTINGS
from engine.settings import Settings
from engine.support.errors import InputError

MAX_PAIRS = 2000
_OF_ONE_STUDY = (
    *("series", "affected", "normalise_on", "rank"),
    *("method", "block_scheme", "bands", "classical", "single_equation", *SMOOTHING_SETTINGS),
)


@dataclass(frozen=True)
class Pairing:
    series: tuple[str, ...] = ()  # the benchmark may be among them
    against: str | None = None  # the benchmark; None for all pairs
    own_dates: tuple[tuple[str, str], ...] = ()  # (series, date), in place of the common date
    one_for_one: bool = False  # in every pair, whatever the settings say of the project's one study

    @property
    def count(self) -> int:
        others = len(set(self.series) - {self.against})
        return others if self.against is not None else others * (others - 1) // 2


@dataclass(frozen=True)
class Pair:
    series: str  # the effect is measured on this one
    against: str
    date: str


def common_settings(settings: Settings, pairing: Pairing | None = None) -> Settings:
    """Those that hold for every pair. What belongs to one study's series, or bears on no row, is at its default."""
    defaults: dict[str, Any] = {name: getattr(Settings, name) for name in _OF_ONE_STUDY}
    of_two = len(settings.relation) == 1 and len(settings.relation[0]) == 2
    relation = ONE_FOR_ONE if pairing and pairing.one_for_one else settings.relation if of_two else ()
    return replace(settings, **defaults, relation=relation)


def pair_settings(settings: Settings, pair: Pair) -> Settings:
    """Of the pair's own analysis."""
    names = pair.series, pair.against
    logs = settings.log if isinstance(settings.log, bool) else tuple(each for each in names if each in settings.log)
    return replace(common_settings(settings), series=names, date=pair.date, log=logs or False)


def with_present_names(table: Table, settings: Settings, pairing: Pairing) -> tuple[Settings, Pairing]:
    """Every series under the name that the table gives it. One that it lacks is refused."""
    table = prepared(table, Preparation.of(settings))
    known = set(table.names)

    def present(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(
            name if name in known else table.names[column_numbers(table.names, [name], aliases=table.aliases)[0]]
            for name in names
        )

    logs = settings.log if isinstance(settings.log, bool) else present(settings.log)
    settings = replace(settings, log=logs, exogenous=present(settings.exogenous))
    dated = present([name for name, _ in pairing.own_dates])
    return settings, Pairing(
        tuple(name for name in dict.fromkeys(present(pairing.series)) if name not in settings.exogenous),
        None if pairing.against is None else present([pairing.against])[0],
        tuple(zip(dated, (date for _, date in pairing.own_dates), strict=True)),
        pairing.one_for_one,
    )


def check_count(pairing: Pairing) -> None:
    if not pairing.count:
        wanted = "two series" if pairing.against is None else f"one series besides {pairing.against}"
        raise InputError(f"There is no pair to compare. Choose at least {wanted}.", kind="pairs", options=("series",))
    if pairing.count > MAX_PAIRS:
        raise InputError(
            f"That makes {pairing.count:,} pairs, and at most {MAX_PAIRS:,} can be compared. Choose fewer series"
            f"{', or compare each with one benchmark' * (pairing.against is None)}.",
            kind="pairs",
            options=("series",),
        )


def pairs_of(table: Table, settings: Settings, pairing: Pairing) -> list[Pair]:
    """What is wrong for all pairs alike is refused here. The table is prepared, and the names are its own."""
    check_count(pairing)
    for text in filter(None, (settings.date, settings.start, settings.end, settings.until)):
        parse_period(text, table.frequency)
    own = dict(pairing.own_dates)
    dates = {name: own.get(name, settings.date) for name in pairing.series}
    for name, date in dates.items():
        if not date and name != pairing.against:
            whose = f"{name} has no date of its own, and there is no common one" if own else "There is no date yet"
            raise InputError(f"{whose}. Give the intervention date.", kind="date", options=("date",))
        if name in own:
            try:
                parse_period(date, table.frequency)
            except InputError as error:
                raise InputError(f"The date of {name}: {error}", kind="own dates") from error
    if pairing.against is not None:
        return [Pair(name, pairing.against, date) for name, date in dates.items() if name != pairing.against]
    ends = {date: parse_period(date, table.frequency)[1] for date in set(dates.values())}
    # A baseline must end before either series is hit.
    return [
        Pair(one, other, min(dates[one], dates[other], key=lambda date: ends[date]))
        for one, other in combinations(dates, 2)
    ]
