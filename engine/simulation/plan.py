"""What a study is to measure."""

from dataclasses import dataclass
from itertools import product

from engine.inference.resampling import default_block_length
from engine.inference.smoothing import Smoothing, complete_smoothing
from engine.settings import Settings
from engine.simulation.cell import MAX_SAMPLES, Cell
from engine.simulation.scenarios import SCENARIOS
from engine.simulation.suites import SUITE_OF
from engine.support.errors import InputError

TUNINGS = ("automatic", "paper")
MIN_SIZE, MAX_SIZE = 50, 25_000

# From the paper's table, by N: its mean h and h_smo, and its rejection rates by (scenario, test).
PAPER_BANDWIDTHS = {200: (0.4, 0.6), 500: (0.16, 0.24), 1000: (0.08, 0.12), 5000: (0.044, 0.065), 10000: (0.043, 0.065)}
PAPER_RATES = {
    key: dict(zip(PAPER_BANDWIDTHS, rates, strict=True))
    for key, rates in {
        ("1", "constancy"): (0.101, 0.046, 0.032, 0.038, 0.039),
        ("2", "constancy"): (0.252, 0.524, 0.817, 0.952, 0.981),
        ("2", "smoothness"): (0.084, 0.075, 0.073, 0.078, 0.062),
        ("3", "smoothness"): (0.127, 0.536, 0.802, 0.883, 0.923),
    }.items()
}
_PAPER_BLOCK_LENGTH = 50


def paper_smoothing(size: int) -> Smoothing:
    bandwidth, smooth_bandwidth = PAPER_BANDWIDTHS[size]
    block_length = max(_PAPER_BLOCK_LENGTH, default_block_length(size))
    return complete_smoothing(size, bandwidth, smooth_bandwidth=smooth_bandwidth, block_length=block_length)


@dataclass(frozen=True, kw_only=True)
class Plan:
    scenarios: tuple[str, ...] = tuple(SCENARIOS)
    designs: tuple[str, ...] = ()  # of the suites
    sizes: tuple[int, ...] = (200, 500, 1000)
    tunings: tuple[str, ...] = ("automatic",)
    samples: int = 1000
    draws: int = 99
    level: float = 0.05
    seed: int = 1

    def __post_init__(self) -> None:
        Settings(date="1", draws=self.draws, level=self.level, seed=self.seed)  # the same limits as an analysis
        choices = (
            ("scenario", self.scenarios, SCENARIOS),
            ("design", self.designs, SUITE_OF),
            ("tuning", self.tunings, TUNINGS),
        )
        for what, chosen, known in choices:
            if not (self.tunings if what == "tuning" else self.scenarios or self.designs) or not set(chosen) <= set(
                known
            ):
                raise InputError(f"Choose at least one {what}, and only from: {', '.join(known)}.")
        if not self.sizes or not all(MIN_SIZE <= size <= MAX_SIZE for size in self.sizes):
            raise InputError(f"Choose at least one sample size, each from {MIN_SIZE} to {MAX_SIZE:,}.")
        if "paper" in self.tunings and not set(self.sizes) <= set(PAPER_BANDWIDTHS):
            raise InputError(
                f"The paper gives bandwidths only for N = {', '.join(map(str, PAPER_BANDWIDTHS))}. "
                "Choose among those sizes, or use automatic bandwidths."
            )
        if not 1 <= self.samples <= MAX_SAMPLES:
            raise InputError(f"The number of samples is {self.samples}. Give one from 1 to {MAX_SAMPLES:,}.")

    @property
    def cells(self) -> list[Cell]:
        combinations = dict.fromkeys(product(self.tunings, self.scenarios, self.sizes))
        return [
            *(Cell(scenario, size, tuning, self.draws, self.seed) for tuning, scenario, size in combinations),
            *(
                Cell(design, 0, "automatic", self.draws, self.seed, self.level)
                for design in dict.fromkeys(self.designs)
            ),
        ]


PAPER_PLAN = Plan(scenarios=("1", "2", "3"), sizes=tuple(PAPER_BANDWIDTHS), tunings=("paper",), draws=2000)
