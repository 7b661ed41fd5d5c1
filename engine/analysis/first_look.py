"""The effect alone, without its placebos: quick enough to follow a date as it is dragged."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.checks import check_baseline_rows, system_of
from engine.analysis.dates import divided_at_every_date
from engine.analysis.effect import effect_of
from engine.analysis.model import known_weights
from engine.analysis.specification import check_any_later_row
from engine.data.sample import Sample, make_sample
from engine.data.table import Table
from engine.effect.estimate import Effect
from engine.inference.runner import serial_blas
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class FirstLook:
    sample: Sample
    settings: Settings
    effect: Effect


@serial_blas
def first_look(table: Table, settings: Settings) -> FirstLook:
    """It refuses only what the effect itself cannot take."""
    sample = make_sample(table, settings)
    with np.errstate(all="ignore"):
        check_baseline_rows(sample, system_of(sample, settings, 1))
        check_any_later_row(sample)
        known_weights(sample, settings)
        sample = divided_at_every_date(sample, settings)
        return FirstLook(sample, settings, effect_of(sample, settings, checks=False))
