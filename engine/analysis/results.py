"""What an analysis returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.data.sample import Sample
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.relation import Relation
from engine.inference.bands import Bands
from engine.inference.bandwidth import CrossValidation
from engine.inference.battery import tests_of
from engine.inference.outcome import Outcome
from engine.inference.paths import Paths
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class Variation:
    """The analysis again, with other bandwidths or another lag order."""

    chosen: Settings
    paths: Paths | None = None
    p_values: tuple[float, ...] = ()  # in the order of the analysis's own tests
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    variations: tuple[Variation, ...]
    cross_validation: CrossValidation


@dataclass(frozen=True, eq=False)
class Results:
    settings: Settings  # as given
    chosen: Settings  # with every automatic choice filled in
    sample: Sample
    baseline: Baseline
    paths: Paths
    version: str  # of the program that computed them
    cross_validation: CrossValidation | None = None
    bands: Bands | None = None
    tests: tuple[Outcome, ...] = ()
    sensitivity: Sensitivity | None = None

    @property
    def relation(self) -> Relation:
        assert self.baseline.relation, "an analysis is refused without one"
        return self.baseline.relation

    @property
    def path_dates(self) -> NDArray[np.datetime64]:
        return self.sample.dates[self.paths.rows.round().astype(int)]

    @property
    def planned_tests(self) -> tuple[Outcome, ...]:
        """The tests, with empty places for those that a run under way has not reached."""
        later = tests_of(self.chosen.method)[len(self.tests) :]
        return (*self.tests, *(Outcome(*key, self.chosen.level) for key in later))

    def test(self, method: str, name: str) -> Outcome | None:
        return next((test for test in self.tests if (test.method, test.name) == (method, name)), None)
