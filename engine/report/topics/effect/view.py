"""An effect with the sample that it belongs to: its names, its scales and its paths."""

from functools import cached_property

import numpy as np

from engine.analysis.first_look import FirstLook
from engine.analysis.results import Results
from engine.answer.interval import Interval
from engine.model.stacks import Array
from engine.report.elements.formats import in_words, percent, shortened
from engine.report.topics.effect.scale import EffectScale
from engine.support.wording import listed
from engine.thresholds import LITTLE_EXPLAINED

_NAME_LENGTH, _MOST_NAMED = 40, 3


class EffectView:
    def __init__(self, results: Results | FirstLook) -> None:
        assert results.effect
        self.results, self.sample, self.effect = results, results.sample, results.effect
        series, units = self.effect.series, results.settings.units
        self.scale = EffectScale.of(self.sample, series, units, [*self.effect.mean, self.effect.peak or 0])
        self.own_scale = EffectScale.in_own_units(self.sample, series, units)
        self.logged, self.coverage = self.sample.logged[series], percent(results.settings.band_coverage)
        self.name, self.others = self.names()

    def names(self, length: int = _NAME_LENGTH) -> tuple[str, str]:
        """Of the affected series, and of the comparison series together."""
        others = shortened(self.sample.names, length)
        name, few = others.pop(self.effect.series), len(others) <= (_MOST_NAMED if length == _NAME_LENGTH else 1)
        return name, listed(others) if few else f"the {len(others)} other series"

    @property
    def little_explained(self) -> bool:
        """Known weights are the user's own word that the others matter."""
        return self.effect.explained < LITTLE_EXPLAINED and not self.results.settings.relation

    @property
    def to_the_end(self) -> bool:
        return self.effect.stop == len(self.sample.dates)

    @property
    def when(self) -> str:
        """The rows that are averaged, to open a sentence."""
        return self._rows + " (a date estimated from these data)" * self.results.settings.date_estimated

    @property
    def _rows(self) -> str:
        first, last = self.sample.split, self.effect.stop - 1
        if first == last:
            return f"{'On' if self.sample.period(first).count('-') == 2 else 'In'} {in_words(self.sample, first)}"
        if self.to_the_end:
            return f"After {in_words(self.sample, first - 1)}"
        return f"From {in_words(self.sample, first)} to {in_words(self.sample, last)}"

    @cached_property
    def without(self) -> Interval:
        """The predicted path of the later rows, in the units analysed."""
        actual, path = self.sample.values[self.sample.split :, self.effect.series], self.effect.path
        return Interval(actual - path.estimate, actual - path.high, actual - path.low)

    def in_own_units(self, values: Array) -> Array:
        return np.exp(np.minimum(values, 300)) if self.logged else values
