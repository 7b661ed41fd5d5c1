"""An effect as users speak of it: in percent for a logged series, and otherwise in its own units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.answer.interval import Estimate
from engine.data.sample import Sample
from engine.model.stacks import Array
from engine.report.elements.formats import large_unit

_LARGEST_FOR_PERCENT = 3.0  # in logs; beyond it percentages stop meaning anything
_IN_WORDS = {"m": "million", "bn": "billion", "tn": "trillion"}  # before a unit, "m" could be taken for one
_MOST_UNIT_WORDS = 6
_LARGEST_RATE = 50.0  # series that stay within this may be rates, whose differences are points


@dataclass(frozen=True)
class EffectScale:
    in_percent: bool = False
    unit: str = ""  # what follows a number that is no percentage

    @classmethod
    def of(cls, sample: Sample, series: int, units: str, sizes: Sequence[float]) -> "EffectScale":
        """`sizes` are those that will be quoted."""
        if not sample.logged[series]:
            return cls.in_own_units(sample, series, units)
        return cls(True) if max(map(abs, sizes)) < _LARGEST_FOR_PERCENT else cls(unit="log units")

    @classmethod
    def in_own_units(cls, sample: Sample, series: int, units: str) -> "EffectScale":
        may_be_a_rate = not sample.logged[series] and np.abs(sample.values[:, series]).max() <= _LARGEST_RATE
        unit = " ".join(units.split()[:_MOST_UNIT_WORDS]) or ("points" if may_be_a_rate else "units")
        return cls(unit="percentage points" if unit == "%" else unit)

    @property
    def title(self) -> str:
        return "%" if self.in_percent else self.unit

    def shown(self, effects: Array | float) -> Array:
        return 100 * np.expm1(np.minimum(effects, 50)) if self.in_percent else np.asarray(effects)

    def amount(self, effect: float) -> str:
        """'6.5 points', without its sign."""
        return self._with_unit(self._numbers([effect])[0].lstrip("+−"))

    def size(self, effect: Estimate) -> str:
        """'6.5 points (3.9 to 8.6) above', of an effect that is clear of 0."""
        estimate, near, far = (each.lstrip("+−") for each in self._numbers([effect[0], *sorted(effect[1:], key=abs)]))
        return f"{self._with_unit(estimate)} ({near} to {far}) {direction(effect.estimate)}"

    def signed(self, effect: Estimate) -> str:
        """'+0.3 points (−0.9 to +1.5)'."""
        estimate, low, high = self._numbers(effect)
        return f"{self._with_unit(estimate)} ({low} to {high})"

    def _with_unit(self, number: str) -> str:
        return number if self.in_percent else f"{number} {self.unit}"

    def _numbers(self, effects: Sequence[float]) -> list[str]:
        """An estimate and any ends, to one precision: two digits, or three where the interval is narrow."""
        estimate, *ends = values = self.shown(np.array(effects)).tolist()
        width, largest = max(values) - min(values), max(map(abs, values))
        last_digit = _power(max(abs(estimate), width / 2)) - 1
        if ends and width < 2 * 10.0**last_digit:
            last_digit -= 1
            step = 10.0**last_digit
            ends = [step * (math.ceil if end > estimate else math.floor)(end / step) for end in ends]
        return [_written(value, last_digit, largest) + "%" * self.in_percent for value in (estimate, *ends)]


def direction(effect: float) -> str:
    return "above" if effect >= 0 else "below"


def _power(size: float) -> int:
    return math.floor(math.log10(size)) if size else 0


def _written(value: float, last_digit: int, largest: float) -> str:
    """A value that would round to 0 keeps one digit, so that an interval shows on which side of 0 it ends."""
    if not round(value, -last_digit) and value:
        last_digit = max(_power(abs(value)), last_digit - 2)
    if largest >= 1e15 or 0 < largest < 1e-12:
        return f"{value:+.1e}".replace("-", "−", value < 0)
    unit, word = large_unit(largest)
    value = round(value, -min(last_digit, 0) if largest < 1000 else -last_digit)
    text = f"{abs(value) / unit:,.{max(0, _power(unit) - last_digit)}f} {_IN_WORDS.get(word, '')}".strip()
    return ("−" if value < 0 else "+" if value else "") + text
