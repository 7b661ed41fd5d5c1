"""How long an analysis will take, from the table and the settings alone: nothing is fitted."""

from dataclasses import dataclass

from engine.analysis.classical import classical_seconds
from engine.analysis.dates import dates_seconds
from engine.analysis.workload import cost_of
from engine.data.sample import make_sample
from engine.data.table import Table
from engine.diagnostics.baseline import CHECK_DRAWS
from engine.inference.catalogue import hypotheses_of
from engine.inference.runner import thread_count
from engine.model.kernels import default_grid, kernel_spread
from engine.settings import Settings

_USUAL_LAGS, _USUAL_BANDWIDTH = 3, 0.2  # stand in for automatic choices, which are not known yet
_AUXILIARY_DRAWS = 2200  # the pilots, and those behind the finding, counted as whole samples
_VARIATIONS = 6  # that a sensitivity check adds
_VALIDATION_WINDOWS = 650  # over the whole ladder of bandwidths, counted as windows that span all the rows
_PRODUCT_SECONDS, _SUM_SECONDS = 1e-9, 8e-11  # for one product of two columns in one row; to add it to one window


@dataclass(frozen=True)
class Forecast:
    """Rough seconds."""

    paths: float  # the automatic choices and the paths, which a preview shows
    tests: float
    estimates: float  # with their intervals and bands, and any further dates and classical tests
    baseline: float  # its checks

    @property
    def run(self) -> float:
        return self.paths + self.tests + self.estimates + self.baseline

    @property
    def sensitivity(self) -> float:
        """After a run."""
        return _VARIATIONS * (self.paths + self.tests)


def forecast(table: Table, settings: Settings) -> Forecast:
    """Raises InputError if the settings select no sample."""
    sample = make_sample(table, settings)
    rows, post, lags = len(sample.dates), max(sample.post_rows, 1), settings.lags or _USUAL_LAGS
    bandwidth = settings.bandwidth or _USUAL_BANDWIDTH / kernel_spread(settings.kernel)
    grid, gaussian = settings.grid or default_grid(bandwidth), settings.kernel == "gaussian"
    cost = cost_of(sample, settings, lags, grid, bandwidth)
    width = cost.width
    cores = min(thread_count(width * (rows + width * grid)), 4) ** 0.8

    def window_sums(length: float, passes: int, windows: float) -> float:
        return length * width**2 / 2 * (passes * _PRODUCT_SECONDS + windows * _SUM_SECONDS)

    paths = 12 * cost.whole_sample + window_sums(post, 1, grid * min(1, (12 if gaussian else 2) * bandwidth))
    if settings.bandwidth is None:
        paths += window_sums(post, 10, _VALIDATION_WINDOWS)
    draw = sum(hypothesis.seconds_per_draw(cost) for hypothesis in hypotheses_of(settings.method))
    bands = cost.bands + 2 * window_sums(post, 1, grid) if settings.bands else 0
    return Forecast(
        paths=paths,
        tests=settings.draws * draw / cores,
        estimates=_AUXILIARY_DRAWS * cost.whole_sample
        + bands
        + dates_seconds(sample, settings, lags)
        + classical_seconds(sample, settings, lags),
        baseline=0.5
        + min(settings.draws, CHECK_DRAWS) * cost.baseline_check / cores
        + window_sums(sample.split / 2, 10, _VALIDATION_WINDOWS),
    )
