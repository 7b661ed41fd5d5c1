"""The results, and the project that holds them."""

from engine.analysis.results import Results, Sensitivity, Variation
from engine.inference.bands import Bands
from engine.inference.bandwidth import CrossValidation
from engine.inference.paths import Paths
from engine.project.codec import FLAGS, NUMBER, NUMBERS, TEXT, WHOLE, added, list_of, optional, record
from engine.project.layout.answer import ANSWER
from engine.project.layout.baseline import BASELINE
from engine.project.layout.inputs import CHOICES, NOTICE, SAMPLE, SETTINGS, TABLE
from engine.project.layout.outcomes import OUTCOMES, P_VALUES
from engine.project.project import Project

_PATHS = record(
    Paths,
    points=NUMBERS,
    rows=NUMBERS,
    alpha=NUMBERS,
    beta=NUMBERS,
    orthonormal_beta=NUMBERS,
    half_life=NUMBERS,
    edge=FLAGS,
    weak_pivot=FLAGS,
    strongest_pivots=list_of(WHOLE),
)
_BAND_ENDS = {"alpha": NUMBERS, "beta": NUMBERS, "pi": NUMBERS}
_BANDS = record(Bands, **_BAND_ENDS, inner=optional(record(Bands, **_BAND_ENDS)))
_CURVE = optional(record(CrossValidation, bandwidths=NUMBERS, losses=NUMBERS, best=NUMBER))
_VARIATION = record(Variation, chosen=SETTINGS, p_values=P_VALUES, paths=optional(_PATHS), refusal=TEXT)
_RESULTS = record(
    Results,
    settings=SETTINGS,
    chosen=SETTINGS,
    sample=SAMPLE,
    baseline=BASELINE,
    version=TEXT,
    tests=OUTCOMES,
    answer=added(optional(ANSWER)),
    paths=optional(_PATHS),
    no_paths=added(optional(NOTICE)),
    cross_validation=_CURVE,
    bands=optional(_BANDS),
    sensitivity=optional(record(Sensitivity, variations=list_of(_VARIATION), cross_validation=_CURVE)),
    earlier_verdict=TEXT,
)
PROJECT = record(Project, table=TABLE, settings=SETTINGS, choices=CHOICES, results=optional(_RESULTS), description=TEXT)
