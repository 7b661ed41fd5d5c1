"""Every test, in the order in which they are run and shown."""

from engine.hypotheses.constancy import CONSTANCY, EQUILIBRIUM
from engine.hypotheses.departure import DEPARTURE
from engine.hypotheses.level_shift import LEVEL_SHIFT
from engine.hypotheses.overall import OVERALL
from engine.hypotheses.published import PAPER_CONSTANCY, PAPER_SMOOTHNESS
from engine.hypotheses.smoothness import SMOOTHNESS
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
