"""All the classical tests of one analysis."""

from dataclasses import dataclass

from engine.classical.constancy import Eigenvalues
from engine.classical.family import Family


@dataclass(frozen=True, eq=False)
class Classical:
    gregory_hansen: Family
    zivot_andrews: Family
    rank_with_break: Family
    bierens_martins: Family
    chow: Family
    fluctuation: Family
    eigenvalues: Eigenvalues
