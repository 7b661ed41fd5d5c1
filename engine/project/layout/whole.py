"""The results, and the project that holds them."""

from engine.analysis.results import Results, Sensitivity, Variation
from engine.paths.bandwidth import CrossValidation
from engine.project.codec import NUMBER, NUMBERS, TEXT, added, list_of, optional, record
from engine.project.layout.answer import ANSWER
from engine.project.layout.baseline import BASELINE
from engine.project.layout.comparison import COMPARISON, PAIRING
from engine.project.layout.dating import CLASSICAL, DATING, SCAN
from engine.project.layout.effect import EFFECT
from engine.project.layout.inputs import CHOICES, NOTICE, SAMPLE, SETTINGS, TABLE
from engine.project.layout.outcomes import OUTCOMES, P_VALUES
from engine.project.layout.paths import BANDS, PATHS, RECOMMENDED, RESPONSES
from engine.project.layout.single_equation import SINGLE_EQUATION
from engine.project.project import Project, SetAside

_CURVE = optional(record(CrossValidation, bandwidths=NUMBERS, losses=NUMBERS, best=NUMBER))
_VARIATION = record(Variation, chosen=SETTINGS, p_values=P_VALUES, paths=optional(PATHS), refusal=TEXT)
_RESULTS = record(
    Results,
    settings=SETTINGS,
    chosen=SETTINGS,
    sample=SAMPLE,
    baseline=BASELINE,
    version=TEXT,
    tests=OUTCOMES,
    answer=added(optional(ANSWER)),
    paths=optional(PATHS),
    recommended=added(optional(RECOMMENDED)),
    responses=added(optional(RESPONSES)),
    no_paths=added(optional(NOTICE)),
    cross_validation=_CURVE,
    bands=optional(BANDS),
    sensitivity=optional(record(Sensitivity, variations=list_of(_VARIATION), cross_validation=_CURVE)),
    earlier_verdict=TEXT,
    dating=added(optional(DATING)),
    classical=added(optional(CLASSICAL)),
    single_equation=added(optional(SINGLE_EQUATION)),
    fragility=added(list_of(NOTICE)),
    effect=added(optional(EFFECT)),
)
PROJECT = record(
    Project,
    table=TABLE,
    settings=SETTINGS,
    choices=CHOICES,
    results=optional(_RESULTS),
    description=TEXT,
    scan=added(optional(SCAN)),
    pairing=added(optional(PAIRING)),
    comparison=added(optional(COMPARISON)),
    set_aside=added(optional(record(SetAside, settings=SETTINGS, results=optional(_RESULTS), scan=optional(SCAN)))),
)
