"""What a moving relation is made of: X_{t−1} and any restricted term, the level's shapes, and X_{t−1} times β's."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.model.stacks import Array
from engine.model.system import System
from engine.paths.recommended.jump import Jump, likeliest_jump
from engine.paths.recommended.ridge import shapes
from engine.paths.recommended.rows import LaterRows, RowNumbers

_ROWS_A_SHAPE = 8
_MOST_LEVEL_SHAPES, _MOST_SHAPES = 16, 8


@dataclass(frozen=True, eq=False)
class Terms:
    """The shapes of the level, and of β, are a step and then smooth ones. What is held fixed has none."""

    system: System
    known_weights: Array | None
    jump: Jump

    @classmethod
    def of(cls, rows: LaterRows, known_weights: Array | None, rank: int) -> "Terms":
        """Returns the terms with their step at its likeliest date."""
        terms, values = cls(rows.system, known_weights, Jump(0.5, 0.0)), rows.system.values
        if not (terms.level_shapes or terms.weight_shapes):
            return terms

        def constant(at: RowNumbers) -> Array:
            return np.hstack([(values[at - 1] - terms.centre) @ terms.basis, rows.system.restricted[at]])

        def jumping(at: RowNumbers) -> Array:
            parts = (np.ones((len(at), 1)), terms.level_shapes), (values[at - 1] - terms.centre, terms.weight_shapes)
            return np.hstack([columns for columns, count in parts if count])

        return replace(terms, jump=likeliest_jump(rows, constant, jumping, rank))

    @cached_property
    def basis(self) -> Array:
        """Orthonormal columns that span the β that are allowed."""
        known = self.known_weights
        return np.eye(self.system.series_count) if known is None else np.linalg.qr(known)[0]

    @cached_property
    def centre(self) -> Array:
        """Measured from their own mean, the series' origin does not matter. Without any constant it must."""
        return self.system.values[self.system.split - 1 : -1].mean(axis=0) * (self.system.deterministic != "none")

    def smooth_shapes(self, most: int = _MOST_SHAPES) -> int:
        """Returns how many smooth functions of time a path is built from."""
        return min(most, max(2, self.system.post_rows // _ROWS_A_SHAPE))

    @property
    def level_shapes(self) -> int:
        return 0 if self.system.deterministic == "none" else 1 + self.smooth_shapes(_MOST_LEVEL_SHAPES)

    @property
    def weight_shapes(self) -> int:
        return 1 + self.smooth_shapes() if self.known_weights is None else 0

    def times(self, rows: RowNumbers) -> Array:
        """Returns u at those rows."""
        return (rows + 1 - self.system.split) / self.system.post_rows

    def at(self, u: Array, levels: Array, restricted: Array) -> Array:
        """Returns the terms (n, q) at times u, for standardised levels (n, p)."""
        centred = levels - self.centre
        curves = np.hstack([self.jump.shape(u), shapes(u, self.smooth_shapes(_MOST_LEVEL_SHAPES))])
        moving = (curves[:, : self.weight_shapes, None] * centred[:, None]).reshape(len(u), -1)
        return np.hstack([centred @ self.basis, restricted, curves[:, : self.level_shapes], moving])

    def observed(self, rows: RowNumbers) -> Array:
        """Returns the terms at those rows of the sample."""
        return self.at(self.times(rows), self.system.values[rows - 1], self.system.restricted[rows])

    def beta_map(self, u: Array) -> Array:
        """Returns (n, p₁, q), which turns the terms' coefficients into β. A restricted constant takes in the level."""
        p, p1 = self.system.series_count, self.system.long_run
        units = np.vstack([np.eye(p1), np.zeros(p1)])
        *at_units, at_zero = (self.at(u, *np.hsplit(np.tile(unit, (len(u), 1)), [p])) for unit in units)
        rows = np.stack(at_units, axis=1) - at_zero[:, None]
        if self.system.deterministic == "restricted-constant":
            rows[:, p] += at_zero
        return rows
