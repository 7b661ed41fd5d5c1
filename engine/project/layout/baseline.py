"""The baseline's fit and its checks."""

from engine.diagnostics.baseline import Baseline
from engine.diagnostics.lag_order import LagOrder
from engine.diagnostics.rank import RankTests
from engine.diagnostics.relation import Relation
from engine.diagnostics.residuals import ResidualChecks
from engine.diagnostics.restrictions import Restrictions
from engine.diagnostics.stability import Stability
from engine.diagnostics.unit_roots import UnitRoots
from engine.project.codec import FLAG, NUMBER, NUMBERS, WHOLE, added, held_in, list_of, optional, record
from engine.project.layout.inputs import NOTICE
from engine.project.layout.outcomes import OUTCOMES

_RANK_TESTS = record(
    RankTests,
    eigenvalues=NUMBERS,
    trace=NUMBERS,
    trace_p=NUMBERS,
    trace_critical=NUMBERS,
    max_eigenvalue=NUMBERS,
    max_eigenvalue_p=NUMBERS,
    rank=WHOLE,
    without_drift=FLAG,
)
_RELATION = record(
    Relation,
    pivots=list_of(WHOLE),
    alpha=NUMBERS,
    beta=NUMBERS,
    alpha_errors=NUMBERS,
    beta_errors=NUMBERS,
    weak_exogeneity=NUMBERS,
    exclusion=NUMBERS,
    half_life=NUMBERS,
    known_ratio=added(NUMBER),
)
_RESTRICTIONS = record(
    Restrictions,
    round_weights=optional(NUMBERS),
    round_p=NUMBER,
    spread_weights=optional(NUMBERS),
    spread_p=NUMBER,
    pair_p=optional(NUMBERS),
    one_for_one_p=added(NUMBER),
)
_RESIDUALS = record(
    ResidualChecks,
    system_autocorrelation=NUMBERS,
    autocorrelation=NUMBERS,
    arch=NUMBERS,
    normality=NUMBERS,
    roots=NUMBERS,
)
_STABILITY = record(
    Stability,
    placebo_split=WHOLE,
    placebo=OUTCOMES,
    recursive_rows=NUMBERS,
    recursive_alpha=NUMBERS,
    recursive_beta=NUMBERS,
)
BASELINE = record(
    Baseline,
    lag_order=record(LagOrder, criteria=NUMBERS, rows=WHOLE),
    lags=WHOLE,
    rank_tests=_RANK_TESTS,
    relation=_RELATION,
    simpler=held_in("restrictions", added(optional(_RESTRICTIONS))),
    advice=added(list_of(NOTICE)),
    rank_grid=added(optional(NUMBERS)),
    residuals=optional(_RESIDUALS),
    rank_tests_after=optional(_RANK_TESTS),
    unit_roots=optional(record(UnitRoots, statistics=NUMBERS, p_values=NUMBERS, lags=WHOLE, trend=FLAG)),
    bootstrap_trace_p=optional(NUMBERS),
    stability=optional(_STABILITY),
)
