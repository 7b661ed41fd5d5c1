"""Every choice that defines an analysis. None means: choose it from the data."""

import datetime
import difflib
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import wraps
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from engine.support.errors import InputError
from engine.support.notices import Remedy

KERNELS = ("gaussian", "epanechnikov", "biweight", "triangular")
DETERMINISTIC_CASES = ("none", "restricted-constant", "constant", "restricted-trend", "trend")
METHODS = ("published", "calibrated", "both")
BLOCK_SCHEMES = ("moving", "stationary")
FREQUENCIES = ("weekly", "monthly", "quarterly", "annual")
AGGREGATES = ("average", "last", "sum")
LAG_CRITERIA = ("aic", "bic", "hq")

MAX_SERIES = 10
MAX_EXOGENOUS = 20
MAX_ROWS = 50_000
MAX_LAGS = 24
MAX_LAGGED_COLUMNS = 130  # series × lags
MIN_DRAWS, MAX_DRAWS = 19, 100_000
MIN_GRID, MAX_GRID = 10, 500
MAX_BANDWIDTH = 10.0
MAX_SEED = 2**63 - 1

T = TypeVar("T")


def _with_checked_keywords(settings_class: type[T]) -> type[T]:
    """A mistake in the call is refused like any other, and `log_series` is taken as on the command line."""
    initialise = settings_class.__init__
    known = {field.name for field in fields(settings_class)} | {"log_series"}  # type: ignore[arg-type]

    @wraps(initialise)
    def checked(self: T, *unnamed: object, **given: Any) -> None:
        if unknown := sorted(set(given) - known):
            near = difflib.get_close_matches(unknown[0], known, n=1)
            advice = f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(sorted(known))}."
            raise InputError(f"'{unknown[0]}' is not a setting. {advice}", kind="type")
        if unnamed or "date" not in given:
            raise InputError('Name each setting, and give at least the date: Settings(date="2022-02-24").', kind="type")
        if "log_series" in given:
            if _logs(given.get("log", False)):
                raise InputError("Both log and log_series are given. Give only one of them.", kind="type")
            given["log"] = _each("log_series", given.pop("log_series"), _name)
        initialise(self, **given)

    settings_class.__init__ = checked  # type: ignore[assignment,method-assign]
    return settings_class


@_with_checked_keywords
@dataclass(frozen=True, kw_only=True)
class Settings:
    """Periods are text as users write them (2022-02-24, 2010-12, 2008 Q3), or dates of Python, NumPy or pandas.
    Bandwidths are shares of the period after the intervention."""

    date: str  # rows on or before it are the baseline
    later_dates: tuple[str, ...] = ()  # each ends a further regime
    date_estimated: bool = False  # the dates were found by a scan of these data, which the p-value must allow for
    series: tuple[str, ...] = ()  # empty: every series that is not exogenous
    log: bool | tuple[str, ...] = False  # all the series, none, or those named
    start: str | None = None
    end: str | None = None

    carry_forward: tuple[str, ...] = ()  # series that are listed only when they change
    exclude: tuple[str, ...] = ()  # periods or spans, written as for the dummies
    frequency: str | None = None  # a lower one than the table's
    aggregate: str = "average"
    derive: tuple[str, ...] = ()  # each defines a series, such as "real=nominal/prices"

    affected: str | None = None  # the series on which the effect is measured; None: the first
    until: str | None = None  # the last period of the event
    units: str = ""  # of the affected series, as a sentence should name them

    lags: int | None = None  # k, the order of the VAR in levels
    lag_criterion: str = "aic"
    rank: int | None = None
    deterministic: str = "constant"
    seasonal: bool = False
    exogenous: tuple[str, ...] = ()  # columns of the table that enter every equation, unlagged
    dummies: tuple[str, ...] = ()  # each is 1 in a period, "2020-04", or a span, "2020-03..2020-06" or "2020-03.."
    normalise_on: tuple[str, ...] = ()  # empty: the first r series
    relation: tuple[tuple[float, ...], ...] = ()  # known relations, each one weight a series; also "1,-1" or (1, -1)

    bandwidth: float | None = None  # h
    kernel: str = "gaussian"
    grid: int | None = None  # M
    smooth_bandwidth: float | None = None  # h_smo of the published smoothness test
    smooth_kernel: str = "epanechnikov"
    break_bandwidth: float | None = None  # H of the calibrated smoothness test

    method: str = "both"
    block_length: int | None = None
    block_scheme: str = "moving"
    draws: int = 999
    seed: int = 1
    level: float = 0.05
    classical: bool = False  # also run the tests that referees ask for
    single_equation: bool = False  # also make the table of ARDL, DOLS and FMOLS
    bands: bool = True
    band_coverage: float = 0.90

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _plain(field.name, getattr(self, field.name)))
        if self.frequency is not None:
            _check_choice("frequency", self.frequency, FREQUENCIES)
        _check_choice("way to aggregate", self.aggregate, AGGREGATES)
        _check_choice("lag criterion", self.lag_criterion, LAG_CRITERIA)
        _check_choice("deterministic case", self.deterministic, DETERMINISTIC_CASES)
        _check_choice("kernel", self.kernel, KERNELS)
        _check_choice("second-stage kernel", self.smooth_kernel, KERNELS)
        _check_choice("method", self.method, METHODS)
        _check_choice("block scheme", self.block_scheme, BLOCK_SCHEMES)
        _check_whole("lag order", self.lags, 1, MAX_LAGS)
        _check_whole("rank", self.rank, 0, MAX_SERIES)  # 0 and p are refused later, with what they mean
        _check_whole("number of grid points", self.grid, MIN_GRID, MAX_GRID)
        _check_whole("block length", self.block_length, 1, MAX_ROWS)
        _check_whole("number of draws", self.draws, MIN_DRAWS, MAX_DRAWS)
        _check_whole("seed", self.seed, 0, MAX_SEED)
        _check_number("bandwidth", self.bandwidth, 0.001, MAX_BANDWIDTH)
        _check_number("smoothness bandwidth", self.smooth_bandwidth, 0.001, MAX_BANDWIDTH)
        _check_number("break bandwidth", self.break_bandwidth, 0.02, 1)
        _check_number("significance level", self.level, 0.001, 0.5)
        _check_number("coverage of the bands", self.band_coverage, 0.5, 0.99)
        if (self.draws + 1) * self.level < 1 - 1e-9:
            raise InputError(
                f"With {self.draws} draws no p-value can be as small as the level {self.level:g}. "
                f"Use at least {math.ceil(1 / self.level) - 1} draws."
            )

    def remedied(self, remedy: Remedy) -> "Settings":
        """The settings with the remedy's changes, in which None restores a default."""
        return replace(
            self, **{name: getattr(Settings, name) if value is None else value for name, value in remedy.changes}
        )


def _plain(name: str, value: Any) -> Any:
    """The setting's value in its own type, whichever kindred type it came in."""
    default = getattr(Settings, name, "")
    if value is None and default is None:
        return None
    if name in ("date", "start", "end", "until"):
        return _period(name, value)
    if name in ("affected", "units"):
        return _name(name, value)
    if name in ("later_dates", "dummies", "exclude"):
        return _each(name, value, _period)
    if name in ("series", "exogenous", "normalise_on", "carry_forward", "derive"):
        return _each(name, value, _name)
    if name == "log":
        return _logs(value)
    if name == "relation":
        return _relations(value)
    if isinstance(default, bool):
        if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
            raise _wrong_type(name, value, "True or False")
        return bool(value)
    if isinstance(default, str) or name == "frequency":
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _wrong_type(name, value, "a number" + (", or None to have it chosen" if default is None else ""))
    return int(value) if isinstance(value, Integral) else float(value)


def _period(name: str, value: Any) -> str:
    if isinstance(value, datetime.date | np.datetime64) and str(value) != "NaT":
        if isinstance(value, datetime.date):  # the day on its own clock, whatever its time zone
            return datetime.date(value.year, value.month, value.day).isoformat()
        return str(value).partition("T")[0]
    if _is_text_or_whole(value) or hasattr(value, "ordinal"):  # a period of pandas
        return str(value)
    raise _wrong_type(name, value, 'a date, such as "2022-02-24", "2010-12" or a datetime')


def _name(name: str, value: Any) -> str:
    if not _is_text_or_whole(value):
        raise _wrong_type(name, value, "the names of series")
    return str(value)


def _is_text_or_whole(value: Any) -> bool:
    return isinstance(value, str | Integral) and not isinstance(value, bool)


def _logs(value: Any) -> bool | tuple[str, ...]:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if not isinstance(value, Iterable):
        raise _wrong_type("log", value, "True, False or the names of series")
    return _each("log", value, _name)


def _each(name: str, value: Any, convert: Callable[[str, Any], str]) -> tuple[str, ...]:
    """Of one value or several."""
    several = np.iterable(value) and not isinstance(value, str | bytes)
    return tuple(convert(name, each) for each in (value if several else (value,)))


def _wrong_type(name: str, value: object, wanted: str) -> InputError:
    return InputError(f"The setting {name} cannot take {value!r:.60}. Give {wanted}.", kind="type")


def _relations(given: Any) -> tuple[tuple[float, ...], ...]:
    """From text, with commas between weights and semicolons between relations, or from numbers."""
    try:
        parts = list(filter(str.strip, given.split(";")) if isinstance(given, str) else () if given is None else given)
        if parts and isinstance(parts[0], Real):
            parts = [parts]
        words = [each.replace("−", "-").strip("() ").split(",") if isinstance(each, str) else each for each in parts]
        relations = tuple(tuple(map(float, weights)) for weights in words)
    except (TypeError, ValueError, OverflowError):
        relations = ((),)
    if not all(any(weights) and all(map(math.isfinite, weights)) for weights in relations):
        raise InputError(
            f"{given!r} is not understood as a relation. Give one weight for each series, not all 0, with commas "
            "between "
            "them and a point for decimals, such as 1,-1 or 1,-0.5,-0.5.",
            kind="relation",
        )
    return relations


def _check_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"'{value}' is not a known {what}. Choose one of: {', '.join(choices)}.")


def _check_whole(what: str, value: float | None, low: int, high: int) -> None:
    if value is not None and not (isinstance(value, int) and low <= value <= high):
        raise InputError(f"The {what} is {value}. Give a whole number from {low:,} to {high:,}.")


def _check_number(what: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"The {what} is {value}. Give a number from {low:g} to {high:g}.")
