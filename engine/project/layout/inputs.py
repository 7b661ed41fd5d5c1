"""The data, how they were read, and the settings."""

from typing import Any

from engine.data.options import ImportChoices, ImportOptions
from engine.data.sample import Sample
from engine.data.table import Frequency, Table, Unshared
from engine.project.codec import (
    DATES,
    FLAG,
    FLAGS,
    NUMBER,
    NUMBERS,
    TEXT,
    WHOLE,
    Codec,
    added,
    converted,
    expect,
    list_of,
    optional,
    record,
)
from engine.settings import Settings
from engine.support.notices import Notice, Remedy, Severity


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


TEXTS = list_of(TEXT)
_CHANGES = Codec(
    lambda changes, _: dict(changes),
    lambda changes, _: tuple((name, _frozen(value)) for name, value in expect(dict, changes).items()),
)
NOTICE = record(
    Notice,
    text=TEXT,
    kind=TEXT,
    severity=converted(TEXT, lambda severity: severity.name.lower(), lambda name: Severity[name.upper()]),
    remedy=added(optional(record(Remedy, label=TEXT, changes=_CHANGES))),
    options=TEXTS,
    series=TEXTS,
)
_FREQUENCY = converted(TEXT, str, Frequency)
TABLE = record(
    Table,
    dates=DATES,
    names=TEXTS,
    values=NUMBERS,
    frequency=_FREQUENCY,
    notes=list_of(NOTICE),
    aliases=added(list_of(TEXTS)),
    unshared=added(optional(record(Unshared, dates=DATES, values=NUMBERS))),
)
CHOICES = record(
    ImportChoices,
    sources=TEXTS,
    options=list_of(
        record(
            ImportOptions,
            sheet=optional(TEXT),
            layout=optional(TEXT),
            header_row=optional(WHOLE),
            date_column=optional(TEXT),
            date_order=optional(TEXT),
            decimal=optional(TEXT),
            encoding=optional(TEXT),
            separator=optional(TEXT),
            stacked=optional(TEXT),
            duplicates=optional(TEXT),
            date_numbers=added(optional(TEXT)),
        )
    ),
    mixed=optional(TEXT),
    renames=list_of(TEXTS),
)
_ALL_NONE_OR_NAMED = Codec(
    lambda value, arrays: value if isinstance(value, bool) else TEXTS.write(value, arrays),
    lambda value, arrays: value if isinstance(value, bool) else TEXTS.read(value, arrays),
)
SETTINGS = record(
    Settings,
    date=TEXT,
    later_dates=added(TEXTS),
    date_estimated=added(FLAG),
    series=TEXTS,
    log=_ALL_NONE_OR_NAMED,
    start=optional(TEXT),
    end=optional(TEXT),
    carry_forward=added(TEXTS),
    exclude=added(TEXTS),
    frequency=added(optional(TEXT)),
    aggregate=added(TEXT),
    derive=added(TEXTS),
    affected=added(optional(TEXT)),
    until=added(optional(TEXT)),
    units=added(TEXT),
    lags=optional(WHOLE),
    lag_criterion=TEXT,
    rank=optional(WHOLE),
    deterministic=TEXT,
    seasonal=FLAG,
    exogenous=TEXTS,
    dummies=TEXTS,
    normalise_on=TEXTS,
    relation=added(list_of(list_of(NUMBER))),
    bandwidth=optional(NUMBER),
    kernel=TEXT,
    grid=optional(WHOLE),
    smooth_bandwidth=optional(NUMBER),
    smooth_kernel=TEXT,
    break_bandwidth=optional(NUMBER),
    method=TEXT,
    block_length=optional(WHOLE),
    block_scheme=TEXT,
    draws=WHOLE,
    seed=WHOLE,
    level=NUMBER,
    classical=added(FLAG),
    single_equation=added(FLAG),
    bands=FLAG,
    band_coverage=NUMBER,
)
SAMPLE = record(
    Sample,
    dates=DATES,
    frequency=_FREQUENCY,
    names=TEXTS,
    logged=list_of(FLAG),
    values=NUMBERS,
    exogenous_names=TEXTS,
    exogenous=NUMBERS,
    dropped_dates=DATES,
    dropped_missing=FLAGS,
    notes=list_of(NOTICE),
    aliases=added(list_of(TEXTS)),
    steps=added(TEXTS),
    breaks=list_of(WHOLE),
)
