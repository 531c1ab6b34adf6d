"""Each frontier criterion as its original problem, for a general solver."""

import math

from markets import random_market
from scipy import optimize, stats

import beyond_markowitz as bm

CONFIDENCE = 0.975
Z = stats.norm.ppf(CONFIDENCE)
TAIL_MEAN = stats.norm.pdf(Z) / (1 - CONFIDENCE)
ALLOWED = [0.2, 0.2, 0.1, 0.25, 0.25]


def var(m, sd):
    return Z * sd - m


def laplace_utility(m, sd, aversion):
    """-log E exp(-γ return), continued downwards where it is -∞."""
    return aversion * m + math.log(max(1 - (aversion * sd) ** 2 / 2, 1e-9))


def power(m, sd, aversion):
    """The log of the certainty equivalent of log-normal wealth."""
    return math.log1p(m) - aversion / 2 * math.log1p((sd / (1 + m)) ** 2)


def tail_pain(m, sd, aversion):
    """The log of E[exp(γ loss); loss above its VaR] for a normal loss."""
    t = aversion * sd
    return t * t / 2 - aversion * m + stats.norm.logsf(Z - t)


def cases(market):
    """For each criterion: its arguments, its objective, and a side condition if any.

    Objectives and conditions are functions of the mean and the standard deviation. The
    targets are those of a portfolio within the bounds, so they can be met.
    """
    held = market.portfolio(ALLOWED)
    limit, rate = var(held.mean, held.std), market.risk_free or 0

    def within_limit(m, sd):
        return limit - var(m, sd)

    return {
        bm.min_variance: ((), lambda m, sd: -(sd**2)),
        bm.target_return: (
            (held.mean,),
            lambda m, sd: -(sd**2),
            ("eq", lambda m, sd: m - held.mean),
        ),
        bm.target_risk: (
            (held.std,),
            lambda m, sd: m,
            ("ineq", lambda m, sd: held.std - sd),
        ),
        bm.max_sharpe: ((), lambda m, sd: (m - rate) / sd),
        bm.mean_variance: ((3,), lambda m, sd: m - 1.5 * sd**2),
        bm.roy: ((0.05,), lambda m, sd: (m - 0.05) / sd),
        bm.kataoka: ((), lambda m, sd: m - Z * sd),
        bm.telser: ((limit,), lambda m, sd: m, ("ineq", within_limit)),
        bm.min_value_at_risk: ((), lambda m, sd: -var(m, sd)),
        bm.max_eva: (
            (0.15, limit),
            lambda m, sd: m - 0.15 * var(m, sd),
            ("ineq", within_limit),
        ),
        bm.max_raroc: ((limit,), lambda m, sd: m / var(m, sd), ("ineq", within_limit)),
        bm.exponential_utility: ((2,), lambda m, sd: laplace_utility(m, sd, 2)),
        bm.quadratic_utility: (
            (0.7,),
            lambda m, sd: 1 + m - 0.35 * ((1 + m) ** 2 + sd**2),
        ),
        bm.var_utility: ((0.5,), lambda m, sd: m - 0.25 * var(m, sd)),
        bm.power_utility: ((3,), lambda m, sd: power(m, sd, 3)),
        bm.min_expected_shortfall: ((), lambda m, sd: m - TAIL_MEAN * sd),
        bm.min_tail_disutility: (
            (bm.ExponentialDisutility(2),),
            lambda m, sd: -tail_pain(m, sd, 2),
        ),
    }


CRITERIA = list(cases(random_market(0, 5)))


def terms_for(criterion, rate):
    """The rate to try a criterion at, its keywords, and whether it holds no cash."""
    if criterion is bm.max_raroc and rate:
        rate = -0.005  # Cash at a positive rate has a negative VaR, and no RAROC.
    options = {"family": bm.Laplace()} if criterion is bm.exponential_utility else {}
    return rate, options, rate is None or criterion is bm.max_sharpe


def general_solver(market, objective, *conditions, invested, room=None):
    """The best weights that SciPy's SLSQP finds, from the same start every time."""
    rate = market.risk_free or 0
    excess, cov = market.mean.to_numpy() - rate, market.cov.to_numpy()

    def of_weights(function):
        return lambda w: function(rate + excess @ w, math.sqrt(w @ cov @ w + 1e-20))

    budget = {"type": "eq" if invested else "ineq", "fun": lambda w: 1 - w.sum()}
    limits = [budget] if invested or market.bounds else []
    limits += [{"type": "ineq", "fun": room}] if room else []
    return optimize.minimize(
        of_weights(lambda m, sd: -10 * objective(m, sd)),
        ALLOWED,
        method="SLSQP",
        bounds=market.bounds and optimize.Bounds(*market.bounds),
        constraints=[
            *limits,
            *({"type": t, "fun": of_weights(f)} for t, f in conditions),
        ],
        options={"ftol": 1e-12, "maxiter": 200},
    ).x
