"""Worlds for chapter 9: samples so short that each degree of freedom shows."""

from functools import cache
from types import SimpleNamespace

import numpy as np
from scipy import optimize, stats

from equations.algebra import Operator, draws
from equations.worlds import at, best, holds, market, over, root, slope

STILL_TRUE = {
    "eq-09-estimates": "Deviations sum to zero, so one factor may add the mean instead."
}

TRUTH = market(2)
N = TRUTH["N"]
BETS = np.column_stack([np.eye(N - 1), -np.ones(N - 1)])
GMV = r"w_{\mathrm{GMV}}"
Z, ADJUSTED = 2.5, 1.6


def returns(shape):
    rng = np.random.default_rng(9)
    return rng.multivariate_normal(TRUTH["mu"], TRUTH["Sigma"], shape)


def estimated(samples):
    """Each sample's frontier, from the Lagrange conditions as one linear system."""
    count, n, _ = samples.shape
    mean = samples.mean(axis=1)
    errors = samples - mean[:, None]
    cov = errors.mT @ errors / (n - 1)
    system, sides = np.ones((count, N + 1, N + 1)), np.zeros((count, N + 1, 2))
    system[:, :N, :N], system[:, N, N] = cov, 0
    sides[:, N, 0], sides[:, :N, 1] = 1, mean
    gmv, bet = np.linalg.solve(system, sides)[:, :N].transpose(2, 0, 1)
    return SimpleNamespace(
        mean=mean,
        cov=cov,
        gmv=gmv,
        h=bet,
        R=np.vecdot(gmv, mean),
        V=np.einsum("ki,kij,kj->k", gmv, cov, gmv),
        s=np.vecdot(bet, mean),
    )


@cache
def many(n):
    return estimated(returns((60_000, n)))


@cache
def one_sample(n=8):
    """One sample: as a market, and as a regression of y on the bets."""
    sample = returns(n)
    found = estimated(sample[None])
    bets = sample @ BETS.T
    design = np.column_stack([np.ones(n), bets])
    influence = np.linalg.pinv(design)[0]
    (squares,) = np.linalg.lstsq(design, sample @ TRUTH[GMV])[1]
    # Hotelling's F is that of a regression of a constant on the bets.
    (left,) = np.linalg.lstsq(bets, np.ones(n))[1]
    ratio = ((n - left) / (N - 1)) / (left / (n - N + 1))
    tau = np.sqrt(TRUTH["V"]) * np.linalg.norm(influence)
    world = TRUTH | {
        "n": n,
        r"\hat mu": found.mean[0],
        r"\hat Sigma": found.cov[0],
        r"\hat R": found.R[0],
        r"\hat V": found.V[0],
        r"\hat s": found.s[0],
        "delta": BETS @ TRUTH["mu"],
        "Omega": BETS @ TRUTH["Sigma"] @ BETS.T,
        r"\hat delta": bets.mean(axis=0),
        r"\hat Omega": np.cov(bets.T),
        "c": found.s[0] / ratio,
        "tau": tau,
        "Z": (found.R[0] - TRUTH["R"]) / tau,
        "Y": squares / TRUTH["V"],
    }
    return SimpleNamespace(
        world=world,
        returns=sample,
        design=design,
        market={"mu": found.mean[0], "Sigma": found.cov[0]}
        | {GMV: found.gmv[0], "h": found.h[0]},
        standard_error=np.sqrt(squares / (n - N)) * np.linalg.norm(influence),
    )


@holds("eq-09-estimates", "eq-09-bets", "eq-09-intercept", "eq-09-mean-law")
@holds("eq-09-slope-law[1]", "sheet: Distribution of hat R, given hat s")
def a_sample_as_a_regression():
    one = one_sample()
    total = over(np.sum, [{"X_t": row} for row in one.returns])
    yield one.world | {r"\sum_{t=1}^n": total, "X_t": 0, "value": one.world["tau"] ** 2}


@holds("eq-09-variance-law", "eq-09-slope-law[0]")
@holds("sheet: Distribution of hat V", "sheet: Distribution of hat s")
def the_distributions():
    yield one_sample().world | {
        r"\hat V": draws(many(8).V[:10_000]),
        r"\hat s": draws(many(8).s[:10_000]),
        "chi^2": lambda freedom: stats.chi2(freedom),
        r"\mathrm F": lambda *shape: stats.ncf(*shape),
    }


@holds("eq-09-one-bet")
def two_assets_whose_variance_is_known():
    pair, bet = market(2, count=2), np.array([1, -1])
    mean, variance = bet @ pair["mu"], bet @ pair["Sigma"] @ bet
    estimate = stats.norm(mean, np.sqrt(variance / 8))
    yield pair | {
        "n": 8,
        "delta": mean,
        "Omega": variance,
        r"\mathrm E[\hat delta^2]": estimate.expect(np.square),
    }


@holds("eq-09-bias", "eq-09-gap", "eq-09-delivered", "eq-09-inverse-moments")
@holds("sheet: Mean of hat s")
def averages_over_samples():
    found, cov = many(20), TRUTH["Sigma"]
    weights = found.gmv + 0.7 * found.h

    def variance(w):
        return np.vecdot(w @ cov, w).mean()

    bets = BETS @ cov @ BETS.T
    inverses = np.linalg.inv(BETS @ found.cov @ BETS.T)
    yield TRUTH | {
        "n": 20,
        "kappa": 0.7,
        "Omega": bets,
        "B": TRUTH["V"] * variance(found.h) / variance(found.gmv),
        r"\mathrm E[\hat V]": found.V.mean(),
        r"\mathrm E[\hat s]": found.s.mean(),
        r"\mathrm E[\hat mu^\top\hat w]": np.vecdot(weights, found.mean).mean(),
        r"\mathrm E[mu^\top\hat w]": (weights @ TRUTH["mu"]).mean(),
        r"\mathrm E[\hat w^\top Sigma\hat w]": variance(weights),
        r"\mathrm E[\hat Omega^{-1}]": inverses.mean(axis=0),
        r"\mathrm E[\hat Omega^{-1}Omega\hat Omega^{-1}]": (
            inverses @ bets @ inverses
        ).mean(axis=0),
        "rtol": 0.02,
    }


@holds("eq-09-variance-interval")
def the_truths_that_put_the_estimate_at_each_edge():
    world = one_sample().world
    low, high = world[r"\hat V"] / np.quantile(many(8).V / TRUTH["V"], [0.975, 0.025])
    yield world | {
        r"V_{\mathrm{low}}": low,
        r"V_{\mathrm{high}}": high,
        "chi^2": stats.chi2(8 - N).ppf,
        "rtol": 0.04,
    }


@holds("eq-09-mean-interval")
def the_interval_of_an_intercept():
    one, law = one_sample(), stats.t(8 - N)
    ends = stats.t.interval(0.95, 8 - N, one.world[r"\hat R"], one.standard_error)
    for sign, end in zip((-1, 1), ends, strict=True):
        yield one.world | {"R": end, r"\pm": sign, "t": law.ppf}


@holds("eq-09-exists")
def the_chance_of_a_portfolio():
    slopes = np.sort(many(8).s)

    def chance(event):
        """Both events hold for the low quantiles, and for no others."""

        def side(level):
            quantiles = {
                r"\hat s": slopes[int(level * len(slopes))],
                r"\mathrm F": lambda *shape: stats.ncf.ppf(level, *shape),
            }
            return event(quantiles) - 0.5

        return optimize.bisect(side, 0.001, 0.999, xtol=1e-4)

    yield one_sample().world | {
        r"\tilde z": 1.2,
        r"\mathrm P": Operator(chance, bracketed=True),
        r"\mathrm F": lambda *shape: stats.ncf(*shape),
        "rtol": 0.01,
    }


def chosen(quantile):
    return best(one_sample().market, lambda x: x["m"] - quantile * x["sigma"])


@holds("eq-09-promises", "eq-09-representation")
def what_the_sample_promises():
    world, found = one_sample().world, chosen(ADJUSTED)
    yield world | {
        "z": Z,
        r"\tilde z": ADJUSTED,
        "a": found["kappa"] / np.sqrt(world["Y"]),
        r"\hat kappa": found["kappa"],
        r"\hat m": found["m"],
        r"\hat sigma": found["sigma"],
        r"\widehat{\mathrm{VaR}}": Z * found["sigma"] - found["m"],
    }


@holds("eq-09-aversions")
def the_investors_who_hold_the_least_var():
    world, found = one_sample().world, chosen(Z)

    def aversion(score):
        def tilt(gamma):
            return slope(lambda k: score(gamma, at(found, k)), found["kappa"])

        return root(tilt, 0, 1000)

    yield world | {
        "z": Z,
        "a": found["kappa"] / np.sqrt(world["Y"]),
        r"\hat gamma_{\exp}": aversion(lambda g, x: x["m"] - g * x["sigma"] ** 2 / 2),
        r"\hat gamma_{\mathrm{quad}}": aversion(
            lambda g, x: x["m"] - g * ((1 + x["m"]) ** 2 + x["sigma"] ** 2) / 2
        ),
    }


def promised_means(found):
    exists = found.s < ADJUSTED**2
    mean, variance, q = found.R[exists], found.V[exists], found.s[exists]
    return mean + q * np.sqrt(variance / (ADJUSTED**2 - q))


def density(values, x, width=0.015):
    return np.mean(abs(values - x) < width) / (2 * width)


def rule(high, count=60):
    """Gauss's points and weights between zero and ``high``."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return zip(high * (points + 1) / 2, high * weights / 2, strict=True)


@holds("eq-09-convolution")
def samples_that_share_their_bets():
    (world,), one = what_the_sample_promises(), one_sample()
    noise = np.random.default_rng(1).normal(TRUTH["R"], TRUTH["V"] ** 0.5, (60_000, 8))
    bets_alone = one.returns - (one.returns @ TRUTH[GMV])[:, None]
    means = promised_means(estimated(bets_alone + noise[:, :, None]))
    yield world | {
        "x": means.mean(),
        r"p(x \mid \hat s)": density(means, means.mean()),
        r"\int_0^\infty": over(np.sum, [{"y": y, "dy": dy} for y, dy in rule(50)]),
        "p_Y": stats.chi2(8 - N).pdf,
        "y": 0,
        "dy": 0,
        "rtol": 0.04,
    }


@holds("eq-09-mixture")
def all_the_samples_that_have_a_portfolio():
    found, x = many(8), 0.15
    roots, weights = np.transpose(list(rule(8, 400)))
    weights *= stats.chi.pdf(roots, 8 - N)

    def given(q):
        kappa = roots * np.sqrt(TRUTH["V"] / 7 / (ADJUSTED**2 - q))
        spread = np.sqrt(TRUTH["V"] * (1 / 8 + q / 7))
        return weights @ stats.norm.pdf(x, TRUTH["R"] + q * kappa, spread)

    slopes = stats.ncf(N - 1, 9 - N, 8 * TRUTH["s"], scale=one_sample().world["c"])
    steps = [
        {r"\hat s": q, r"d\hat s": dq, r"p(x \mid \hat s)": given(q)}
        for q, dq in rule(ADJUSTED**2)
    ]
    yield steps[0] | {
        "p(x)": density(promised_means(found), x),
        r"\mathrm P(\hat s < \tilde z^2)": np.mean(found.s < ADJUSTED**2),
        r"\int_0^{\tilde z^2}": over(np.sum, steps),
        r"p_{\mathrm{slope}}": slopes.pdf,
        "rtol": 0.04,
    }
