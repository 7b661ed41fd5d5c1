"""The plain spread of two series: the first less the second, which in logs is their ratio."""

import numpy as np

from engine.data.sample import Sample
from engine.model.stacks import Array
from engine.settings import Settings
from engine.support.notices import Remedy
from engine.thresholds import LIKE_UNITS

ONE_FOR_ONE = ((1.0, -1.0),)
_ROWS_FOR_A_SIZE = 12


def plain_spread(sample: Sample) -> Array | None:
    """None unless there are two series, and both or neither are logged."""
    if len(sample.names) != 2 or len(set(sample.logged)) != 1:
        return None
    return sample.values[:, 0] - sample.values[:, 1]


def spread_means(sample: Sample) -> list[float] | None:
    """In each regime."""
    spread = plain_spread(sample)
    return None if spread is None else [float(spread[slice(*each)].mean()) for each in sample.regimes]


def spread_move_ratio(sample: Sample) -> float | None:
    """The mean size of its changes after the date, over that before; the change at the date itself is in neither."""
    spread = plain_spread(sample)
    if spread is None or min(each.rows for each in sample.regimes[:2]) < _ROWS_FOR_A_SIZE:
        return None
    before, after = (np.abs(np.diff(spread[slice(*each)])).mean() for each in sample.regimes[:2])
    return float(after / before) if before and after else None


def in_like_units(sample: Sample, settings: Settings) -> bool:
    """Whether the spread means something. Units are not known, so without logs the sizes of the series must tell."""
    if plain_spread(sample) is None:
        return False
    if sample.logged[0] or is_one_for_one(settings):
        return True
    sizes = np.array([sample.values.std(axis=0), np.diff(sample.values, axis=0).std(axis=0)])
    return bool((sizes.max(axis=1) < LIKE_UNITS * sizes.min(axis=1)).any())


def is_one_for_one(settings: Settings) -> bool:
    return len(settings.relation) == 1 and len(settings.relation[0]) == 2 and sum(settings.relation[0]) == 0


def imposing(label: str, relation: tuple[tuple[float, ...], ...], settings: Settings) -> Remedy:
    released = {option: None for option in ("rank", "normalise_on") if getattr(settings, option)}
    return Remedy.of(label, relation=relation, **released)
