"""Every test, in the order in which they are run and shown."""

from engine.inference.hypotheses.constancy import CONSTANCY, EQUILIBRIUM
from engine.inference.hypotheses.departure import DEPARTURE
from engine.inference.hypotheses.level_shift import LEVEL_SHIFT
from engine.inference.hypotheses.overall import OVERALL
from engine.inference.hypotheses.published import PAPER_CONSTANCY, PAPER_SMOOTHNESS
from engine.inference.hypotheses.smoothness import SMOOTHNESS
from engine.inference.hypothesis import Hypothesis
from engine.inference.outcome import TestKey

_ALL = (
    OVERALL,
    DEPARTURE,
    CONSTANCY,
    EQUILIBRIUM,
    SMOOTHNESS,
    LEVEL_SHIFT,
    PAPER_CONSTANCY,
    PAPER_SMOOTHNESS,
)
TESTS: dict[TestKey, Hypothesis] = {each.key: each for each in _ALL}


def hypotheses_of(method: str) -> tuple[Hypothesis, ...]:
    """Returns the tests of "calibrated", "published" or "both"."""
    return tuple(each for key, each in TESTS.items() if method in ("both", key.method))
