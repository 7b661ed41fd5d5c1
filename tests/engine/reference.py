"""The method written out plainly and slowly, in the user's units: one regression a window, one step a date."""

import numpy as np
from scipy.linalg import eigh

KERNELS = {
    "gaussian": lambda x: np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi),
    "epanechnikov": lambda x: 0.75 * (1 - x**2) * (abs(x) < 1),
    "biweight": lambda x: 15 / 16 * (1 - x**2) ** 2 * (abs(x) < 1),
    "triangular": lambda x: (1 - abs(x)) * (abs(x) < 1),
}


def regressors(x, rows, k, case="constant", extras=None):
    """ΔX_t, the long-run regressors and Z_t."""
    t = np.array(rows)
    one, trend, none = np.ones((len(t), 1)), t[:, None] + 1.0, np.empty((len(t), 0))
    inside = {"restricted-constant": one, "restricted-trend": trend}.get(case, none)
    outside = {"constant": [one], "restricted-trend": [one], "trend": [one, trend]}.get(case, [])
    lagged = [x[t - i] - x[t - i - 1] for i in range(1, k)]
    z = np.hstack([none, *lagged, *outside, none if extras is None else extras[t]])
    return x[t] - x[t - 1], np.hstack([x[t - k], inside]), z


def weighted_residuals(y, z, w):
    root = np.sqrt(w)[:, None]
    return y - z @ np.linalg.lstsq(z * root, y * root, rcond=1e-7)[0]


def moments(y, x1, z, w=None):
    w = np.ones(len(y)) if w is None else w
    r0, r1 = np.hsplit(weighted_residuals(np.hstack([y, x1]), z, w), [y.shape[1]])
    return [(a.T * w) @ b / w.sum() for a, b in ((r0, r0), (r0, r1), (r1, r1))]


def johansen(s, rank):
    """α, β and the eigenvalues, largest first."""
    s00, s01, s11 = s
    values, vectors = eigh(s01.T @ np.linalg.solve(s00, s01), s11)
    beta = vectors[:, ::-1][:, :rank]
    return s01 @ beta, beta, values[::-1]


def best_pi(s, rank):
    alpha, beta, _ = johansen(s, rank)
    return alpha @ beta.T


def pi_given(s, beta):
    return s[1] @ beta @ np.linalg.inv(beta.T @ s[2] @ beta) @ beta.T


def omega(s, pi):
    return s[0] - pi @ s[1].T - s[1] @ pi.T + pi @ s[2] @ pi.T


def log_det(matrix):
    return np.linalg.slogdet(matrix)[1]


class Reference:
    def __init__(self, x, split, k, rank, h, grid, kernel="gaussian", case="constant", extras=None):
        self.x, self.split, self.k, self.rank, self.case, self.extras = x, split, k, rank, case, extras
        self.n, self.n0, self.p = len(x) - split, split - k, x.shape[1]
        self.points = (np.arange(grid) + 0.5) / grid
        self.u = np.arange(1, self.n + 1) / self.n
        self.post = regressors(x, range(split, len(x)), k, case, extras)
        self.weights = [KERNELS[kernel]((self.u - point) / h) for point in self.points]
        self.pre = moments(*regressors(x, range(k, split), k, case, extras))
        self.local = [moments(*self.post, w) for w in self.weights]
        self.pi0 = best_pi(self.pre, rank)
        self.path = np.array([best_pi(s, rank) for s in self.local])

    def published_constancy(self):
        losses = [np.trace(omega(s, self.pi0) - omega(s, pi)) for s, pi in zip(self.local, self.path, strict=True)]
        return np.mean([w.sum() * abs(loss) for w, loss in zip(self.weights, losses, strict=True)])

    def published_smoothness(self, h_smo, kernel="epanechnikov"):
        zeta, scores = self.path[:, :, : self.p].reshape(len(self.points), -1), []
        for point in self.points:
            distance = self.points - point
            w = KERNELS[kernel](distance / h_smo)
            sides = w * (distance < 0), w * (distance >= 0)
            if all((side > 1e-12).sum() >= 3 and side.sum() >= 0.2 * w.sum() for side in sides):
                line = np.column_stack([np.ones_like(distance), distance])
                pooled, left, right = (v @ (weighted_residuals(zeta, line, v) ** 2).sum(axis=1) for v in (w, *sides))
                scores.append(w.sum() * abs(pooled - left - right))
        return max(scores)

    def pooled(self):
        sides = zip(self.pre, moments(*self.post), strict=True)
        return johansen([(self.n0 * a + self.n * b) / (self.n0 + self.n) for a, b in sides], self.rank)

    def calibrated_constancy(self, free_alpha=False):
        alpha, beta, _ = self.pooled()

        def loss(s):
            null = pi_given(s, beta) if free_alpha else alpha @ beta.T
            return log_det(omega(s, null)) - log_det(omega(s, best_pi(s, self.rank)))

        return self.n0 * loss(self.pre) + self.n * np.mean([loss(s) for s in self.local])

    def calibrated_smoothness(self, half_width):
        """The statistic and its τ."""
        y, level, z = regressors(self.x, range(self.split, len(self.x)), self.k, "none", self.extras)
        level = np.column_stack([np.ones(self.n), level - level.mean(axis=0)])
        count, scores = max(33, int(np.ceil(6.4 / half_width)) + 1), {}
        for tau in (self.n * (count - 1 + 8 * j) // (10 * (count - 1)) for j in range(count)):
            if min(tau, self.n - tau) >= 3 * (self.p + 1):
                x = (np.arange(1, self.n + 1) - tau - 0.5) / (half_width * self.n)
                w, line = KERNELS["epanechnikov"](x), np.hstack([level, level * x[:, None]])
                fits = [np.hstack([z, line]), np.hstack([z, line, line * (x > 0)[:, None]])]
                pooled, split = (log_det((e.T * w) @ e) for e in (weighted_residuals(y, fit, w) for fit in fits))
                scores[tau] = w.sum() * (pooled - split)
        return max(scores.values()), max(scores, key=scores.get)

    def level(self):
        y, x1, z = regressors(self.x, range(self.k, len(self.x)), self.k, self.case, self.extras)
        shifts = np.vstack([np.zeros((self.n0, 3)), np.vander(self.u, 3)])
        without, shifted = moments(y, x1, z), moments(y, x1, np.hstack([z, shifts]))
        fall = log_det(omega(without, best_pi(without, self.rank))) - log_det(
            omega(shifted, best_pi(shifted, self.rank))
        )
        return len(y) * fall

    def quadratic_path(self):
        fits = np.polyfit(self.points, self.path.reshape(len(self.points), -1), 2)
        return (np.vander(self.u, 3) @ fits).reshape(self.n, *self.pi0.shape)

    def draw(self, pi, residual_rows):
        """A sample by the paper's algorithms: Γ and μ given Π, then the chosen residuals through the recursion."""
        y, x1, z = self.post
        pi = np.broadcast_to(pi, (self.n, *self.pi0.shape))
        target = y - np.einsum("tij,tj->ti", pi, x1)
        coefficients = np.linalg.lstsq(z, target, rcond=None)[0]
        residuals = target - z @ coefficients
        shocks, x = (residuals - residuals.mean(axis=0))[residual_rows], self.x.copy()
        for i, t in enumerate(range(self.split, len(x))):
            _, level, short_run = regressors(x, [t], self.k, self.case, self.extras)
            x[t] = x[t - 1] + pi[i] @ level[0] + short_run[0] @ coefficients + shocks[i]
        return x
