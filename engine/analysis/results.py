"""What an analysis returns. Any part after the baseline may be absent: not yet computed, or not possible."""

from dataclasses import dataclass, replace

from engine.answer.finding import Answer, Finding
from engine.classical.battery import Classical
from engine.data.sample import Sample
from engine.dating.given import Dating
from engine.diagnostics.baseline import Baseline
from engine.diagnostics.relation import Relation
from engine.effect.estimate import Effect
from engine.inference.outcome import Outcome, TestKey
from engine.paths.bands import Bands
from engine.paths.bandwidth import CrossValidation
from engine.paths.local import Paths
from engine.paths.recommended.path import RecommendedPath
from engine.paths.responses import Responses
from engine.settings import Settings
from engine.single_equation.findings import SingleEquation
from engine.support.notices import Notice


@dataclass(frozen=True, eq=False)
class Variation:
    """The analysis again, with other bandwidths or another lag order."""

    chosen: Settings
    p_values: dict[TestKey, float]
    paths: Paths | None = None
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    variations: tuple[Variation, ...]
    cross_validation: CrossValidation | None


@dataclass(frozen=True, eq=False)
class Results:
    settings: Settings  # as given
    chosen: Settings  # with every automatic choice filled in
    sample: Sample
    baseline: Baseline
    version: str  # of the program that computed them
    tests: tuple[Outcome, ...] = ()  # during a run, those still to come have no draws
    answer: Answer | None = None
    paths: Paths | None = None  # by the paper's estimator
    recommended: RecommendedPath | None = None
    responses: Responses | None = None
    no_paths: Notice | None = None  # why there are none
    cross_validation: CrossValidation | None = None
    bands: Bands | None = None
    sensitivity: Sensitivity | None = None
    earlier_verdict: str = ""  # set if they come from a format-1 project: no answer, and half-lives without Γ
    dating: Dating | None = None
    classical: Classical | None = None
    single_equation: SingleEquation | None = None
    fragility: tuple[Notice, ...] = ()  # nearby choices that would give another finding
    effect: Effect | None = None  # absent only from what an earlier release computed

    @property
    def relation(self) -> Relation:
        return self.baseline.relation

    @property
    def unrelated(self) -> bool:
        return self.answer is not None and self.answer.finding is Finding.NO_RELATION

    def test(self, method: str, name: str) -> Outcome | None:
        return next((test for test in self.tests if test.key == (method, name)), None)

    def with_test(self, outcome: Outcome) -> "Results":
        if not self.test(*outcome.key):
            return replace(self, tests=(outcome, *self.tests))
        return replace(self, tests=tuple(outcome if test.key == outcome.key else test for test in self.tests))
