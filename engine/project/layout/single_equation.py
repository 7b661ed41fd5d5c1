"""The single-equation table."""

from engine.project.codec import FLAG, NUMBER, NUMBERS, TEXT, WHOLE, list_of, optional, record
from engine.project.layout.dating import JOINT_TEST
from engine.single_equation.findings import Asymmetry, Equations, Estimates, RegimeColumn, SingleEquation

_ESTIMATES = record(Estimates, values=NUMBERS, errors=NUMBERS)
_EQUATIONS = record(
    Equations,
    lags=WHOLE,
    bandwidth=WHOLE,
    long_run=list_of(_ESTIMATES),
    impact=_ESTIMATES,
    speed=_ESTIMATES,
    no_relation=JOINT_TEST,
    weak_exogeneity=list_of(JOINT_TEST),
    causes_affected=list_of(JOINT_TEST),
    caused_by_affected=list_of(JOINT_TEST),
    asymmetry=record(Asymmetry, threshold=NUMBER, above=NUMBER, below=NUMBER, test=JOINT_TEST),
)
_REGIME = record(
    RegimeColumn, equations=optional(_EQUATIONS), same_as_before=optional(JOINT_TEST), refusal=TEXT, too_short=FLAG
)
SINGLE_EQUATION = record(SingleEquation, affected=WHOLE, regimes=list_of(_REGIME))
