"""Every suite of designs, by the name that `simulate --designs` takes for all of it."""

from engine.simulation.answer_suite import ANSWER_SUITE
from engine.simulation.path_suite import PATH_SUITE
from engine.simulation.scan_suite import SCAN_SUITE

SUITES = {
    "answer": ANSWER_SUITE,
    "paths": PATH_SUITE,
    "scan": SCAN_SUITE,
}
SUITE_OF = {design: suite for suite in SUITES.values() for design in suite.titles}
