"""A comparison with the names and the scale in which it is shown."""

from functools import cached_property, lru_cache

from engine.comparison.keys import needless_keys, telling_names
from engine.comparison.results import Comparison, Measured, Row
from engine.report.elements.formats import percent, shortened
from engine.report.topics.effect.scale import EffectScale
from engine.support.wording import listed

_NAME_LENGTH = 44
_LARGEST_FOR_PERCENT = 3.0  # in logs, as for one pair


@lru_cache(maxsize=2)  # the window asks again whenever a row comes in
def _naming(series: tuple[str, ...]) -> tuple[dict[str, str], str]:
    """Each series' short name, and what those leave out."""
    telling = telling_names(series)
    names = dict(zip(telling, shortened(list(telling.values()), _NAME_LENGTH), strict=True))
    return names, "; ".join(listed(values, "or", most=3) for values in needless_keys(series))


class ComparisonView:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, pairing = comparison, comparison.pairing
        self.all_pairs = pairing.against is None
        self.series = list(dict.fromkeys([*pairing.series, *filter(None, [pairing.against])]))
        self.names, self.subject = _naming(tuple(self.series))
        self.benchmark = "" if pairing.against is None else self.names[pairing.against]
        self.coverage, self.level = percent(comparison.settings.band_coverage), percent(comparison.settings.level)
        self.rows = comparison.by_effect
        self.analysed = [(row, row.measured) for row in self.rows if row.measured]
        self.moved = [(row, found) for row, found in self.analysed if comparison.moved(row)]
        self.dates = {row.pair.date for row in self.rows}

    def label(self, row: Row) -> str:
        name = self.names[row.pair.series]
        return f"{name} against {self.names[row.pair.against]}" if self.all_pairs else name

    def scale_of(self, found: Measured) -> EffectScale:
        return self._log_scale if found.logged else self._own_scale

    @cached_property
    def mixed(self) -> bool:
        """Whether some effects are in logs and some are not."""
        return len({found.logged for _, found in self.analysed}) > 1

    @cached_property
    def unit(self) -> str:
        return " or ".join(sorted({self.scale_of(found).title for _, found in self.analysed})) or "units"

    @cached_property
    def _log_scale(self) -> EffectScale:
        largest = max((abs(found.effect.estimate) for _, found in self.analysed if found.logged), default=0)
        return EffectScale(True) if largest < _LARGEST_FOR_PERCENT else EffectScale(unit="log units")

    @cached_property
    def _own_scale(self) -> EffectScale:
        units = {found.unit for _, found in self.analysed if not found.logged}
        return EffectScale(unit=units.pop() if len(units) == 1 else "units")
