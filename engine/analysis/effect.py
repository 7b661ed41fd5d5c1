"""The effect of an analysis: its series and its rows, from the settings."""

from engine.data.names import column_numbers
from engine.data.sample import Sample
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Remedy


def affected_series(sample: Sample, settings: Settings) -> int:
    if settings.affected is None:
        return 0
    try:
        return column_numbers(sample.names, [settings.affected], among="the chosen series", aliases=sample.aliases)[0]
    except InputError as error:
        raise InputError(
            str(error), kind="affected", remedy=Remedy.of("Use the first series", affected=None)
        ) from error
