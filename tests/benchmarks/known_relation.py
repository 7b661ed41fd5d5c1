"""How often a known relation is shown in a short sample: python -m tests.benchmarks.known_relation [SAMPLES]"""

import sys

import numpy as np

from engine import Settings
from engine.analysis.model import choose_model
from engine.answer.cointegration import cointegration_evidence
from engine.data.sample import make_sample
from engine.simulation.cell import numbered_table


def draw(rng, rows, speed, storm=1.0, both_adjust=False):
    """The first series closes that share of the gap in each period. Shocks are `storm` times as large after row 30."""
    values, alpha = np.zeros((rows + 50, 2)), np.array([-0.6, 0.4] if both_adjust else [-1, 0]) * speed
    shocks = rng.standard_normal((rows + 50, 2)) * np.where(np.arange(rows + 50) < 80, 1, storm)[:, None]
    for row in range(1, rows + 50):
        values[row] = values[row - 1] + alpha * (values[row - 1] @ [1, -1]) + shocks[row]
    return values[50:]


def p_value(values):
    settings = Settings(date="30", relation="1,-1")
    model = choose_model(make_sample(numbered_table(values), settings), settings)
    return cointegration_evidence(model.problem, not model.no_later_fit, 0.05).anywhere


if __name__ == "__main__":
    samples, rng = int(sys.argv[1]) if sys.argv[1:] else 1000, np.random.default_rng(1)
    for name, design in {
        "unrelated": {"speed": 0},
        "unrelated, later shocks 3 times as large": {"speed": 0, "storm": 3},
        "one adjusts, by 0.25": {"speed": 0.25},
        "both adjust, by 0.25 in all": {"speed": 0.25, "both_adjust": True},
        "both adjust, by 0.4 in all": {"speed": 0.4, "both_adjust": True},
    }.items():
        shown = np.mean([p_value(draw(rng, 50, **design)) <= 0.05 for _ in range(samples)])
        print(f"{name:45} shown in {shown:.3f}", flush=True)
