"""Seeded markets with bounds, and a certificate of optimality that needs no solver."""

import numpy as np

import beyond_markowitz as bm

KINDS = "factor", "kaynar", "ties", "symmetric", "equal means"


def moments(rng, kind, count):
    """Means and a covariance of one of the ``KINDS``."""
    if kind == "kaynar":
        root = np.linalg.inv(rng.uniform(-2.5, 5, (count, count)))
        return rng.uniform(0.1, 5, count), root @ root.T
    if kind == "ties":
        root = rng.integers(-1, 2, (count, count))
        return rng.integers(1, 4, count) / 20, (root @ root.T + np.eye(count)) / 100
    if kind == "symmetric":
        return rng.integers(1, 4, count) / 20, 0.01 + 0.02 * np.eye(count)
    loadings = rng.normal(0, 0.08, (count, count))
    loadings[:, 0] += 0.12
    cov = loadings @ loadings.T + np.diag(rng.uniform(0.005, 0.04, count))
    spread = 0.0 if kind == "equal means" else 0.08
    return 0.07 + rng.uniform(-spread, spread, count), cov


def limits(rng, count):
    """Long-only, capped, leveraged, uneven or partly open bounds that can be met."""
    centre = rng.dirichlet(np.ones(count))
    room = rng.uniform(0, 0.4, (2, count)) * (rng.random((2, count)) > 0.2)
    gaps = np.where(rng.random((2, count)) < 0.3, np.inf, room)
    return [
        (0, 1),
        (0, None),
        (0, 1 / rng.integers(1, count + 1)),
        (-0.25, 0.5),
        (centre - room[0], centre + room[1]),
        (centre - gaps[0], centre + gaps[1]),
    ][rng.integers(6)]


def bounded_market(seed, kind):
    """Two to twelve assets with bounds, and in one case of three a risk-free rate."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 13))
    rate = [None, None, 0.05][rng.integers(3)]
    mean, cov = moments(rng, kind, count)
    return bm.Market(mean, cov, risk_free=rate, bounds=limits(rng, count))


class Certificate:
    """The conditions for a minimum of variance/2 - κ mean, from a market's inputs.

    The problem is convex, so weights within the bounds are optimal just when no
    transfer from one asset to another improves them. Cash is one more asset.
    """

    def __init__(self, market):
        self.mean, self.cov = market.mean.to_numpy(), market.cov.to_numpy()
        self.lower, self.upper = (side.to_numpy() for side in market.bounds)
        self.has_cash = market.risk_free is not None
        if self.has_cash:
            self.mean = np.append(self.mean, market.risk_free)
            self.cov = np.pad(self.cov, (0, 1))
            self.lower = np.append(self.lower, 0)
            self.upper = np.append(self.upper, np.inf)

    def check(self, portfolio):
        """Assert that a portfolio is allowed, optimal at its κ, and truly described."""
        w = portfolio.weights.to_numpy()
        w = np.append(w, portfolio.cash) if self.has_cash else w
        size, kappa = np.abs(w).sum(), portfolio.risk_tolerance
        assert ((self.lower <= w) & (w <= self.upper)).all()
        assert abs(w.sum() - 1) <= 1e-11 * size
        assert abs(portfolio.mean - self.mean @ w) <= 1e-11 * size
        terms = np.abs(self.cov) @ np.abs(w)
        assert (
            abs(portfolio.variance - w @ self.cov @ w)
            <= 1e-10 * terms @ np.abs(w) + 1e-30
        )
        if np.isinf(kappa):
            gain, scale = np.sign(kappa) * self.mean, 1e-3
        else:
            gain = kappa * self.mean - self.cov @ w
            scale = terms.max() + abs(kappa) * np.abs(self.mean).max()
        best_buy = gain[w < self.upper - 1e-15].max(initial=-np.inf)
        best_sale = gain[w > self.lower + 1e-15].min(initial=np.inf)
        assert best_buy - best_sale <= 1e-10 * scale
