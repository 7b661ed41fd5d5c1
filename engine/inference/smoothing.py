"""The windows and blocks of the paths and of the tests that rest on them, and the rules for those left open."""

from dataclasses import dataclass, fields

from engine.inference.resampling import default_block_length
from engine.model.kernels import default_grid

MIN_POINTS_A_SIDE = 3  # of a candidate in the paper's Test 2


@dataclass(frozen=True, kw_only=True)
class Smoothing:
    """Each field is the setting of the same name."""

    kernel: str
    bandwidth: float
    grid: int
    smooth_kernel: str
    smooth_bandwidth: float
    break_bandwidth: float
    block_length: int
    block_scheme: str


SMOOTHING_SETTINGS = tuple(field.name for field in fields(Smoothing))


def complete_smoothing(
    later_rows: int,
    bandwidth: float,
    *,
    kernel: str = "gaussian",
    grid: int | None = None,
    smooth_kernel: str = "epanechnikov",
    smooth_bandwidth: float | None = None,
    break_bandwidth: float | None = None,
    block_length: int | None = None,
    block_scheme: str = "moving",
) -> Smoothing:
    """Returns the choices, with each None filled in by its rule in docs/method.md."""
    grid = grid or default_grid(bandwidth)
    return Smoothing(
        kernel=kernel,
        bandwidth=bandwidth,
        grid=grid,
        smooth_kernel=smooth_kernel,
        smooth_bandwidth=smooth_bandwidth or max(min(1.5 * bandwidth, 0.6), narrowest_smooth_bandwidth(grid)),
        break_bandwidth=break_bandwidth or min(0.6, 0.3 * (1000 / later_rows) ** 0.4),
        block_length=block_length or default_block_length(later_rows),
        block_scheme=block_scheme,
    )


def narrowest_smooth_bandwidth(grid: int) -> float:
    """Returns the least h_smo with which a compact kernel reaches enough grid points on each side."""
    return (MIN_POINTS_A_SIDE + 0.5) / grid
