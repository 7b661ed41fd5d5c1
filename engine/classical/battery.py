"""All the classical tests of one analysis."""

from dataclasses import dataclass

from engine.classical.constancy import Eigenvalues
from engine.classical.joint_test import JointTest


@dataclass(frozen=True, eq=False)
class Classical:
    gregory_hansen: JointTest
    zivot_andrews: JointTest
    rank_with_break: JointTest
    bierens_martins: JointTest
    chow: JointTest
    fluctuation: JointTest
    eigenvalues: Eigenvalues
