"""How often the bands of the path with held weights hold the truth, in the samples in which a user is shown it.

Run it from the root of the checkout: python tests/benchmarks/held_path.py SAMPLES
"""

import sys
from dataclasses import replace

sys.path.insert(0, "")

import numpy as np

from engine.analysis.run import prepare
from engine.paths.recommended.bands import with_bands
from engine.settings import Settings
from engine.simulation.cell import numbered_table
from engine.simulation.designs import DESIGNS, CoefficientPath, draw_design
from engine.support.errors import InputError
from engine.support.monitor import Monitor

SEED, SLOW = 3, CoefficientPath(0.08)
CASES = {
    **{name: DESIGNS[name] for name in ("none", "none-slow", "none-60", "speed")},
    "slow step": replace(DESIGNS["level-step"], speed=SLOW),
    "slow drift": replace(DESIGNS["level-drift"], speed=SLOW),
    "step and stall": replace(DESIGNS["level-step"], speed=CoefficientPath(0.25, 0.04)),
}


def trial(name, index):
    """At each date: whether adjustment is weak, and whether each band holds the truth. None without a held path."""
    design = CASES[name]
    values, truth = draw_design(design, name, SEED, index)
    try:
        results, specification = prepare(numbered_table(values), Settings(date=str(design.rows[0])), Monitor())
    except InputError:
        return None
    if not (results.recommended and results.recommended.held):
        return None
    path = with_bands(results.recommended, specification.problem, 0.9, index, Monitor()).held
    u, beta = np.maximum(path.paths.points, 1e-9), np.array([1, truth.weights[0]])
    level, alpha = design.level(u) - (values[: design.rows[0]] @ beta).mean(), -design.speed(u) / (beta @ beta)
    found = [path.paths.weak_adjustment]
    for true, part in ((level, "level"), (alpha, "alpha")):
        for bands in (path.pointwise, path.simultaneous):
            low, high = getattr(bands, part).reshape(2, len(u), -1)[..., 0]
            found.append((low <= true) & (true <= high))
    return [each.mean() if at % 2 else each.all() for at, each in enumerate(found) if at], found[0], found[1]


print("design, share shown, level pointwise and simultaneous, α₁ the same, level where weak and elsewhere")
for name in CASES:
    trials = [each for index in range(int(sys.argv[1])) if (each := trial(name, index))]
    shares, weak, covered = (np.array(each) for each in zip(*trials, strict=True))
    figures = len(trials) / int(sys.argv[1]), *shares.mean(axis=0), covered[weak].mean(), covered[~weak].mean()
    print(f"{name:15}", *(f"{each:.2f}" for each in figures))
