"""Both paths with their bands, and the responses."""

from engine.model.responses import Dynamics
from engine.paths.bands import Bands
from engine.paths.local import Paths
from engine.paths.recommended.path import Movement, PathBands, RecommendedPath
from engine.paths.responses import RegimeResponses, Responses
from engine.project.codec import FLAGS, NUMBER, NUMBERS, WHOLE, added, list_of, optional, record

PATHS = record(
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
    weak_adjustment=added(optional(FLAGS)),
)
_BAND_ENDS = {"alpha": NUMBERS, "beta": NUMBERS, "pi": NUMBERS}
BANDS = record(Bands, **_BAND_ENDS, inner=optional(record(Bands, **_BAND_ENDS)))
_PATH_BANDS = optional(record(PathBands, **_BAND_ENDS, level=NUMBERS))
_MOVEMENT = record(Movement, probability=NUMBER, parameters=NUMBER)
_SMOOTH_PATH = {
    "paths": PATHS,
    "level": NUMBERS,
    "gammas": NUMBERS,
    "omega": NUMBERS,
    "movements": list_of(_MOVEMENT),
    "jump_row": optional(WHOLE),
    "pointwise": _PATH_BANDS,
    "simultaneous": _PATH_BANDS,
}
RECOMMENDED = record(RecommendedPath, **_SMOOTH_PATH, held=added(optional(record(RecommendedPath, **_SMOOTH_PATH))))
_REGIME = record(
    RegimeResponses,
    model=record(Dynamics, alpha=NUMBERS, beta=NUMBERS, gammas=NUMBERS, omega=NUMBERS),
    bands=optional(NUMBERS),
)
RESPONSES = record(Responses, horizon=WHOLE, band_horizons=NUMBERS, before=_REGIME, after=optional(_REGIME))
