"""How often a known relation is shown with 30 + 20 rows: python -m tests.benchmarks.known_relation [SAMPLES]"""

import sys
from dataclasses import replace

import numpy as np

from engine import Settings
from engine.analysis.model import choose_model
from engine.answer.cointegration import cointegration_evidence
from engine.data.sample import make_sample
from engine.simulation.cell import numbered_table
from engine.simulation.designs import DESIGNS, draw_design


def evidence(name, index):
    values, truth = draw_design(replace(DESIGNS[name], rows=(30, 20)), name, 1, index)
    weight = truth.weights[0] if np.isfinite(truth.weights[0]) else -1
    settings = Settings(date="30", relation=(1, weight))
    model = choose_model(make_sample(numbered_table(values), settings), settings)
    found = cointegration_evidence(model.problem, not model.no_later_fit, 0.05)
    return found.anywhere, found.known_spread, found.together


if __name__ == "__main__":
    for name in ("none-30", "unrelated"):
        p_values = np.array([evidence(name, index) for index in range(int(sys.argv[1]) if sys.argv[1:] else 1000)])
        print(f"{name:10} shown, by DF-GLS alone, by Johansen alone:", (p_values <= 0.05).mean(axis=0), flush=True)
