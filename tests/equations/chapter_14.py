"""Worlds for chapter 14."""

import numpy as np
from scipy import stats
from scipy.optimize import minimize

from equations.algebra import draws
from equations.worlds import at, best, holding, holds, markets, over, root, slope

RATE = 0.02


def with_betas(world):
    """A beta is the share by which a little more of an asset raises the risk."""

    def risk(extra):
        return np.log(holding(world, world["w"] + extra)["sigma"])

    steps = np.eye(world["N"])
    betas = [slope(lambda x, step=step: risk(x * step), 0) for step in steps]
    return world | {"beta": np.array(betas), "r_f": RATE}


@holds("eq-14-beta", "eq-14-alpha")
def a_portfolio_off_the_frontier():
    for market in markets():
        world = with_betas(holding(market, np.array([0.5, 0.2, -0.1, 0.4])))
        # Eight equally likely outcomes with exactly the market's moments.
        spread = 2 * np.linalg.cholesky(world["Sigma"]).T
        excess = world["mu"] - RATE + np.vstack([spread, -spread])
        yield world | {"alpha": np.polyfit(excess @ world["w"], excess, 1)[1]}


@holds("eq-14-capm")
def the_tangency():
    for market in markets():
        yield with_betas(best(market, lambda x: (x["m"] - RATE) / x["sigma"]))


@holds("eq-14-zero-beta", "thm-14-zero-beta", "sheet: Zero-beta mean")
def the_uncorrelated_partner():
    for market in markets():
        world = with_betas(at(market, 0.7))
        partner = root(lambda k, x=world: at(x, k)["w"] @ x["beta"], -100, 0)
        yield world | {"kappa_0": partner, "m_0": at(market, partner)["m"]}


def regression(count):
    """Twenty equally likely outcomes of three assets and some factors."""
    rng = np.random.default_rng(count)
    factors = rng.normal(0.05, 0.2, (20, count))
    excess = factors @ rng.normal(size=(count, 3)) + rng.normal(0.04, 0.1, (20, 3))
    design = np.column_stack([np.ones(20), factors])
    fit = np.linalg.lstsq(design, excess)[0]
    residuals = excess - design @ fit
    world = {
        "alpha": fit[0],
        "B": fit[1:].T,
        "X": excess[0] + RATE,
        "f": factors[0],
        r"\varepsilon": residuals[0],
        "r_f": RATE,
        r"\mathbf 1": np.ones(3),
        "mu_f": factors.mean(axis=0),
        "Sigma": np.cov(excess.T, ddof=0),
        "Sigma_f": np.cov(factors.T, ddof=0),
        r"Sigma_\varepsilon": np.cov(residuals.T, ddof=0),
    }
    return world, excess, factors


def optimum(outcomes):
    """The weights for a risk tolerance of 0.7, by a search, and their Sharpe ratio."""
    found = minimize(
        lambda w: (outcomes @ w).var() / 2 - 0.7 * (outcomes @ w).mean(),
        np.zeros(outcomes.shape[1]),
        jac="3-point",
        tol=1e-12,
    ).x
    return found, (outcomes @ found).mean() / (outcomes @ found).std()


@holds("eq-14-model", "eq-14-covariance", "eq-14-gain", "thm-14-gain")
@holds("sheet: Slope with alphas")
def assets_and_factors():
    for count in (1, 2):
        world, excess, factors = regression(count)
        weights, ratio = optimum(np.hstack([excess, factors]))
        yield world | {
            "S": ratio,
            "S_f": optimum(factors)[1],
            "w": weights[:3],
            "kappa": 0.7,
        }


def sample_slopes(samples):
    """Ones regressed on returns, with no constant, leave a share 1/(1 + S²)."""
    basis = np.linalg.qr(samples)[0]
    explained = (basis.sum(axis=1) ** 2).sum(axis=1) / samples.shape[1]
    return explained / (1 - explained)


def wilks(excess, factors):
    """The F statistic for dropping the constant, from the residuals' determinants."""

    def volume(design):
        left = excess - design @ (np.linalg.pinv(design) @ excess)
        return np.linalg.det(left.mT @ left)

    design = np.concatenate([np.ones_like(factors[..., :1]), factors], axis=-1)
    (_, n, fitted), assets = design.shape, excess.shape[-1]
    return (volume(factors) / volume(design) - 1) * (n - fitted - assets + 1) / assets


def samples_with_no_alpha(count):
    """Nine periods of three assets and two factors, which are not normal."""
    rng = np.random.default_rng(0)
    factors = rng.exponential(0.1, (count, 9, 2)) - 0.03
    residuals = rng.normal(0, 0.1, (count, 9, 3)) @ rng.normal(size=(3, 3))
    return factors @ rng.normal(size=(2, 3)) + residuals, factors


@holds("eq-14-grs[0]", "sheet: GRS statistic")
def the_statistic():
    excess, factors = samples_with_no_alpha(3)
    together = sample_slopes(np.concatenate([excess, factors], axis=-1))
    found = zip(wilks(excess, factors), together, sample_slopes(factors), strict=True)
    for statistic, high, low in found:
        ratios = {r"\hat S": high**0.5, r"\hat S_f": low**0.5}
        yield {"n": 9, "N": 3, "K": 2, "J": statistic} | ratios


@holds("eq-14-grs[1]")
def its_distribution():
    yield {
        "n": 9,
        "N": 3,
        "K": 2,
        "J": draws(wilks(*samples_with_no_alpha(20_000))),
        r"\mathrm F": lambda *freedom: stats.f(*freedom),
    }


@holds("eq-14-split")
def uncorrelated_residuals():
    rng = np.random.default_rng(0)
    shocks = rng.normal(size=(12, 4))
    shocks = np.linalg.qr(shocks - shocks.mean(axis=0))[0] * [0.5, 0.3, 0.6, 0.9]
    factor, residuals = shocks[:, 0], shocks[:, 1:]
    betas, weights = np.array([0.6, 1.1, 1.5]), np.array([0.7, 0.5, -0.2])
    assets = zip(weights, residuals.std(axis=0), strict=True)
    yield {
        "w": weights,
        "beta": betas,
        "sigma": ((np.outer(factor, betas) + residuals) @ weights).std(),
        "sigma_f": factor.std(),
        r"\sum_i": over(np.sum, [{"w_i": w, "u_i": u} for w, u in assets]),
        "w_i": 0,
        "u_i": 0,
    }


@holds("eq-14-apt-bound")
def alphas_with_uncorrelated_residuals():
    shocks = np.random.default_rng(1).normal(size=(12, 4))
    shocks = np.linalg.qr(shocks - shocks.mean(axis=0))[0] * [0.5, 0.3, 0.6, 0.9]
    factor, alphas = shocks[:, :1] + 0.05, np.array([0.02, -0.03, 0.01])
    excess = alphas + factor * [0.6, 1.1, 1.5] + shocks[:, 1:]
    assets = zip(alphas, shocks[:, 1:].std(axis=0), strict=True)
    terms = [{"alpha_i": alpha, "u_i": u} for alpha, u in assets]
    yield terms[0] | {
        "S": optimum(np.hstack([excess, factor]))[1],
        "S_f": optimum(factor)[1],
        r"\sum_i": over(np.sum, terms),
    }


@holds("eq-14-apt")
def means_at_which_the_assets_add_nothing():
    """Such means are proportional to the covariances with the factors' best mix."""
    world, excess, factors = regression(2)
    held = factors @ optimum(factors)[0]
    yield world | {"mu": RATE + np.cov(excess.T, held, ddof=0)[-1, :-1] / 0.7}


@holds("eq-14-components")
def the_singular_values_of_a_sample():
    sample = regression(2)[1]
    _, sizes, directions = np.linalg.svd(sample - sample.mean(axis=0))
    pairs = zip(sizes**2 / len(sample), directions, strict=True)
    terms = [{"lambda_k": variance, "v_k": v} for variance, v in pairs]
    yield terms[0] | {"Sigma": np.cov(sample.T, ddof=0), r"\sum_k": over(np.sum, terms)}
