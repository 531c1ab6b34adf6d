"""Worlds for chapter 15."""

import numpy as np
from scipy import stats

from equations.worlds import holding, holds, markets, slope

AVERSION, TAU = 2.5, 0.2
HELD = np.array([0.4, 0.3, 0.2, 0.1])
RELATIVE = np.array([[1, -0.3, -0.7, 0], [0, 1, -1, 0]])
MIXED = np.array([[1, -0.3, -0.7, 0], [0, 1, 0, 0]])
LEADS, NOISE = np.array([0.05, -0.02]), np.array([[0.004, 0.001], [0.001, 0.009]])


def gradient(function, point):
    """Steps as long as these are exact for a quadratic."""
    steps = np.eye(len(point))
    return np.array(
        [slope(lambda x, e=e: function(point + x * e), 0, 0.1) for e in steps]
    )


def summit(function, size=4):
    """Where a concave quadratic peaks, and the inverse of its curvature."""
    origin = np.zeros(size)
    spread = np.linalg.inv(-gradient(lambda x: gradient(function, x), origin))
    return spread @ gradient(function, origin), spread


def chosen(mean, cov):
    return summit(lambda w: mean @ w - AVERSION * w @ cov @ w / 2)[0]


def equilibrium(market):
    """The implied means pay for the risk that each asset adds to the market."""
    cov = market["Sigma"]
    implied = gradient(lambda w: AVERSION * w @ cov @ w / 2, HELD)
    whole = holding(market | {"mu": implied}, HELD)
    return market | {
        "pi": implied,
        "w_M": HELD,
        "m_M": whole["m"],
        "sigma_M": whole["sigma"],
        "gamma": AVERSION,
        "tau": TAU,
    }


def after_views(market, picks=MIXED, leads=LEADS, noise=NOISE):
    """Bayes's rule on SciPy's densities, and then the investor's best weights."""
    world, cov = equilibrium(market), market["Sigma"]
    prior = stats.multivariate_normal(world["pi"], TAU * cov)
    error = stats.multivariate_normal(cov=noise)

    def log_density(mean):
        return prior.logpdf(mean) + error.logpdf(leads - picks @ mean)

    mean, doubt = summit(log_density)
    weights = chosen(mean, cov + doubt)
    # The news is made of independent standard normal shocks, each with its loading.
    loads = np.hstack(
        [picks @ np.linalg.cholesky(prior.cov), np.linalg.cholesky(noise)]
    )
    peaks = prior.logpdf(prior.mean) + error.logpdf(error.mean)
    return world | {
        "P": picks,
        "q": leads,
        "Omega": noise,
        r"\bar\mu": mean,
        "M": doubt,
        "C": loads @ loads.T,
        "d": 2 * (peaks - log_density(world["mu"])),
        "y": -gradient(error.logpdf, leads - picks @ mean),
        "w": weights,
        "x": np.linalg.lstsq(picks.T, weights - chosen(prior.mean, cov + prior.cov))[0],
    }


@holds("eq-15-implied", "eq-15-aversion", "eq-15-distance", "eq-15-posterior")
@holds("eq-15-condition", "eq-15-weights", "eq-15-step", "eq-15-precision")
@holds("sheet: Implied means", "sheet: Means after views")
def two_views():
    yield from map(after_views, markets())


@holds("eq-15-simple")
def ignoring_the_doubt():
    for world in map(after_views, markets()):
        yield world | {"w": chosen(world[r"\bar\mu"], world["Sigma"])}


@holds("eq-15-bet")
def relative_views_and_no_cash():
    swaps = np.vstack([np.eye(3), -np.ones(3)])
    for market in markets():
        world = after_views(market, RELATIVE)

        def utility(amounts, x=world):
            weights = HELD + swaps @ amounts
            return x[r"\bar\mu"] @ weights - weights @ x["Sigma"] @ weights / 2

        bold = HELD + swaps @ summit(utility, 3)[0]
        yield world | {"h": bold - world[r"w_{\mathrm{GMV}}"]}


@holds("eq-15-shrinkage", "thm-15-shrinkage")
def a_view_for_each_observation():
    for market in markets():
        sample = np.random.default_rng(0).normal(0.1, 0.2, (3, 4))
        picks, noise = np.tile(np.eye(4), (3, 1)), np.kron(np.eye(3), market["Sigma"])
        world, mean = after_views(market, picks, sample.ravel(), noise), sample.mean(0)
        pull = (world[r"\bar\mu"] - mean)[0] / (world["pi"] - mean)[0]
        yield world | {r"\hat\mu": mean, "omega": pull, "n": 3, "n_0": 5}


@holds("eq-15-one-asset")
def two_normal_densities():
    prior, error = stats.norm(0.06, np.sqrt(TAU * 0.04)), stats.norm(0, 0.05)
    height = prior.pdf(0.11) * error.pdf(0.09 - 0.11) / prior.pdf(0.06) / error.pdf(0)
    world = {"mu": 0.11, "pi": 0.06, "tau": TAU, "v": 0.04, "q": 0.09}
    yield world | {"Omega": error.var(), "d": -2 * np.log(height)}
