"""Brute force: the frontiers of whole simulated samples, by the textbook's formulas."""

import numpy as np


def estimated_frontiers(market, observations, samples, seed):
    """The estimated R, V and s of each of many samples of normal returns."""
    rng = np.random.default_rng(seed)
    root = np.linalg.cholesky(market.cov.to_numpy())
    returns = rng.standard_normal((samples, observations, len(root))) @ root.T
    returns += market.mean.to_numpy()
    mean = returns.mean(axis=1)
    returns -= mean[:, None]
    inverse = np.linalg.inv(returns.mT @ returns / (observations - 1))
    a = np.einsum("si,sij,sj->s", mean, inverse, mean)
    b = np.einsum("si,sij->s", mean, inverse)
    c = inverse.sum(axis=(1, 2))
    return b / c, 1 / c, a - b * b / c
