"""The likeliest date for one jump in the relation, which smooth shapes would spread over a long stretch."""

from dataclasses import dataclass

import numpy as np

from engine.model.stacks import Array
from engine.paths.recommended.rows import LaterRows, Regressors

_MOST_DATES = 1000
_TRIMMED = 0.05  # of the rows at each end


@dataclass(frozen=True)
class Jump:
    time: float  # u, between two rows
    log_share: float  # the mean likelihood over all dates against that at this one: the price of having searched

    def shape(self, u: Array) -> Array:
        """Returns the step (n, 1), of mean 0 and variance 1."""
        return ((u[:, None] > self.time) - (1 - self.time)) / np.sqrt(self.time * (1 - self.time))


def likeliest_jump(rows: LaterRows, constant: Regressors, jumping: Regressors, rank: int) -> Jump:
    """Returns the date that maximises the reduced-rank likelihood when the `jumping` terms get a step beside the
    `constant` ones (Hansen, 2003). All dates come from one pass of cumulated moments."""
    system, first_row = rows.system, np.array([rows.system.split])
    n, p, count = system.post_rows, system.series_count, jumping(first_row).shape[1]
    margin = min(n // 2, max(count + 2, round(_TRIMMED * n)))
    lengths = np.unique(np.linspace(margin, n - margin, _MOST_DATES).round().astype(int))  # of the earlier part
    base = system.short_run + constant(first_row).shape[1]
    own, width = slice(base, -p), base + count + p
    total, parts, done = np.zeros((width, width)), [], 0
    for block in rows.blocks(lambda at: np.hstack([constant(at), jumping(at)])):
        products = block[:, own, None] * block[:, None]
        np.cumsum(products, axis=0, out=products)
        parts.append(total[own] + products[lengths[(lengths > done) & (lengths <= done + len(block))] - done - 1])
        total, done = total + block.T @ block, done + len(block)
    early, sums = np.concatenate(parts), rows.sums(constant)

    on_base = early[..., :base] @ np.linalg.pinv(total[:base, :base], rcond=1e-12, hermitian=True)
    square = early[..., own] - on_base @ early[..., :base].swapaxes(1, 2) + 1e-8 * np.diag(np.diag(total[own, own]))
    cross = (early[..., -p:] - on_base @ total[:base, -p:]) @ np.linalg.inv(sums.root).T
    without = sums.cross.T @ np.linalg.solve(sums.square, sums.cross)
    shares = np.linalg.eigvalsh(without + cross.swapaxes(1, 2) @ np.linalg.solve(square, cross))[:, -rank:] / n
    likelihoods = -n / 2 * np.log(np.maximum(1 - shares, 1e-12)).sum(axis=1)
    best = int(likelihoods.argmax())
    return Jump((lengths[best] + 0.5) / n, float(np.log(np.exp(likelihoods - likelihoods[best]).mean())))
