"""Each sheet's numbers, and its answers from the library or from a search.

The model answers in the templates take another route, and the tests compare the two.
A function's answer is a list of (arguments, result), and a formula's a list of (values
of its symbols, result).
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

import beyond_markowitz as bm
from beyond_markowitz_book.course.dice import Dice, Numbers, market_with, require


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    require(function(low) * function(high) < 0)
    return optimize.brentq(function, low, high, xtol=1e-12)


def _utility(portfolio: bm.Portfolio, aversion: float) -> float:
    return portfolio.mean - aversion * portfolio.variance / 2


def _lists(market: bm.Market) -> tuple[list[float], list[list[float]]]:
    return market.mean.tolist(), market.cov.to_numpy().tolist()


def frontier(dice: Dice) -> Numbers:
    """Chapter 1."""
    market, held, other = dice.market(4), dice.weights(4), dice.frontier()
    fund, gamma = market.portfolio(held), dice.pick(2, 9)
    points = [
        round(float(f(k)), 4) for k in (0.2, 0.9) for f in (other.mean, other.std)
    ]
    gaps = [[1, (m - other.gmv_mean) ** 2] for m in points[::2]]
    variance, inverse = np.linalg.solve(gaps, np.square(points[1::2]))
    target = round(market.frontier.gmv_mean + dice.pick(0.02, 0.04, 0.005), 3)
    wasted = fund.std - bm.target_return(market, fund.mean).std
    rate = _root(
        lambda r: bm.max_sharpe(market.with_risk_free(r)).mean - target,
        0.005,
        market.frontier.gmv_mean - 1e-3,
    )
    require(wasted > 0.001)
    cases = [(dice.market(n), 0.01 * n, gamma + n) for n in (2, 3, 5)]
    return {
        "market": market,
        "held": held,
        "R": other.gmv_mean,
        "points": points,
        "gamma": gamma,
        "target": target,
        "wasted_risk": wasted,
        "V_and_s": [variance, 1 / inverse],
        "best_kappa": [
            ({"s": s, "c": c}, (1 - c / s) / gamma)
            for s, c in ((0.2, 0.03), (0.7, 0.5))
        ],
        "cash_held": [
            ((*_lists(m), r, g), bm.mean_variance(m.with_risk_free(r), g).cash)
            for m, r, g in cases
        ],
        "rate": rate,
    }


def safety(dice: Dice) -> Numbers:
    """Chapters 2 and 3."""
    f, limit, df = dice.frontier(), dice.pick(0.12, 0.2, 0.005), dice.pick(4, 8)
    market, floor, power = market_with(f), -dice.pick(0.05, 0.15, 0.01), dice.pick(1, 6)
    safest, wide = bm.roy(market, floor), round(limit + 0.2, 3)
    distance = (floor - safest.mean) / safest.std
    law = stats.beta(1, power + 1)

    def least_var(market: bm.Market, level: float, family: bm.Family) -> float:
        best = bm.min_value_at_risk(market, confidence=level, family=family)
        return best.value_at_risk(level, family)

    others = [(dice.frontier(), level) for level in (0.8, 0.95)]
    return {
        "frontier": f,
        "limit": limit,
        "floor": floor,
        "df": df,
        "power": power,
        "wide": wide,
        "highest_z": stats.norm.ppf(
            _root(lambda a: least_var(market, a, bm.Normal()) - limit, 0.8, 0.9999)
        ),
        "chances": [bm.Normal().cdf(distance), bm.StudentT(df).cdf(distance)],
        "quantile": [
            ({"alpha": a}, law.ppf(2 * a - 1) / math.sqrt(law.moment(2)))
            for a in (0.7, 0.99)
        ],
        "telser_mean": bm.telser(
            market, wide, confidence=0.99, family=bm.StudentT(df)
        ).mean,
        "sure_limit": [
            (
                (x.gmv_mean, x.gmv_variance, x.slope, a),
                least_var(market_with(x), a, bm.Cantelli()),
            )
            for x, a in others
        ],
    }


def losses(dice: Dice) -> Numbers:
    """Chapters 4, 5 and 11."""
    f, cost, tail = dice.frontier(), dice.pick(0.08, 0.16, 0.01), dice.pick(3, 9)
    mean, std = dice.pick(0.07, 0.1, 0.005), dice.pick(0.12, 0.17, 0.01)
    var = bm.Market([mean], [[std**2]]).portfolio([1]).value_at_risk(0.99)
    desks, kappa = [dice.pick(10, 20), dice.pick(20, 30)], dice.pick(0.15, 0.3, 0.01)
    desks.append(sum(desks) - dice.pick(3, 7))
    stds = np.add(desks[:2], [1, 2]) / bm.Normal().quantile(0.99)

    def excess(rho: float) -> float:
        both = bm.Market([1, 2], np.outer(stds, stds) * [[1, rho], [rho, 1]])
        return 2 * both.portfolio([0.5, 0.5]).value_at_risk(0.99) - desks[2]

    market = market_with(f)

    def overshoot(cost: float) -> float:
        best = bm.max_eva(market, cost, 9, confidence=0.99)
        return (best.risk_tolerance or 0.0) - kappa

    sample = [dice.pick(-0.05, 0.05, 0.01) + 0.001 * n for n in range(12)]
    sample = [round(x, 3) for x in sample]
    return {
        "frontier": f,
        "mean": mean,
        "std": std,
        "cost": cost,
        "desks": desks,
        "tail": tail,
        "kappa": kappa,
        "measures": [var, mean - cost * var, mean / var],
        "correlation": _root(excess, 0.05, 0.99),
        "shortfall": [
            (
                {"alpha": a, "c": c},
                stats.pareto(tail + 0.0, scale=c).ppf(a) * stats.pareto(tail).mean(),
            )
            for a, c in ((0.6, 2), (0.99, 0.7))
        ],
        "sample_shortfall": [
            (
                (sample, a),
                min(
                    t + np.maximum(np.subtract(sample, t), 0).mean() / (1 - a)
                    for t in sample
                ),
            )
            for a in (0.75, 0.8, 0.95)
        ],
        "charge": _root(overshoot, 0.05, 5),
    }


def limits(dice: Dice) -> Numbers:
    """Chapters 6 and 10."""
    market, gamma, width = (
        dice.market(4),
        dice.pick(0.5, 1.2, 0.1),
        dice.pick(0.005, 0.015, 0.001),
    )
    short, stretch = dice.pick(0.1, 0.4, 0.05), dice.pick(10, 60, 5)
    held = [-short, 0.5, 0.3, round(0.2 + short, 2)]
    limit = round(
        market.portfolio(held).value_at_risk() + dice.pick(0.02, 0.05, 0.01), 2
    )

    def box(width: float) -> bm.BoxUncertainty:
        return bm.BoxUncertainty(
            market.mean - width, market.mean + width, market.cov, market.cov
        )

    free, long = (
        bm.mean_variance(m, gamma) for m in (market, market.with_bounds((0, 1)))
    )
    cost = _utility(free, gamma) - _utility(long, gamma)
    require(cost > 0.001 and bm.min_variance(market).weights.min() > 0.005)
    one = [
        (
            {"e": e, "delta": d, "sigma": x},
            bm.Market([e - d], [[x * x * (1 + stretch / 100)]], risk_free=0),
        )
        for e, d, x in ((0.06, 0.01, 0.2), (0.3, 0.2, 0.5))
    ]
    return {
        "market": market,
        "held": held,
        "limit": limit,
        "gamma": gamma,
        "width": width,
        "stretch": stretch,
        "widest": _root(
            lambda x: box(x).worst_case(held).value_at_risk() - limit, 0, 1
        ),
        "robust_weights": bm.robust_mean_variance(box(width), gamma)
        .weights.round(5)
        .tolist(),
        "guarantee": [(at, _utility(bm.mean_variance(m, 2), 2)) for at, m in one],
        "first_corner": market.with_bounds((0, None)).corners()[1].risk_tolerance,
        "cost_of_ban": cost,
    }


def utility(dice: Dice) -> Numbers:
    """Chapters 7 and 8."""
    f, level, gamma = dice.frontier(), dice.pick(0.9, 0.99, 0.01), dice.pick(4, 12)
    market, gain, loss = market_with(f), dice.pick(30, 60, 5), dice.pick(10, 25, 5)
    calm = [dice.pick(0.04, 0.06, 0.005), dice.pick(0.08, 0.12, 0.01)]
    bold = [dice.pick(0.09, 0.12, 0.005), dice.pick(0.2, 0.3, 0.01)]
    pair = [bm.Market([m], [[x * x]]).portfolio([1]) for m, x in (calm, bold)]
    implied = bm.implied_risk_aversion(market, confidence=level)
    chosen = bm.mean_variance(market, gamma)
    outcomes, chances = [-loss / 100, 0.05, gain / 100], dice.weights(3)

    def stake(p: float) -> float:
        up, down = gain / 100, loss / 100
        return _root(
            lambda x: p * up / (1 + x * up) ** 2 - (1 - p) * down / (1 - x * down) ** 2,
            0,
            0.999 / down,
        )

    return {
        "frontier": f,
        "level": level,
        "gamma": gamma,
        "gain": gain,
        "loss": loss,
        "calm": calm,
        "bold": bold,
        "aversion_and_z": [
            implied,
            stats.norm.ppf(bm.implied_confidence(market, gamma)),
        ],
        "regret": _utility(chosen, gamma) - _utility(bm.min_variance(market), gamma),
        "stake": [({"p": p}, stake(p)) for p in (0.55, 0.8)],
        "sure_return": [
            (
                (outcomes, chances, g),
                stats.pmean(np.add(1, outcomes), 1 - g, weights=chances) - 1,
            )
            for g in (0.5, 1, gamma)
        ],
        "indifferent": _root(
            lambda g: (
                bm.certainty_equivalent(pair[0], g)
                - bm.certainty_equivalent(pair[1], g)
            ),
            0.1,
            30,
        ),
    }


def estimation(dice: Dice) -> Numbers:
    """Chapters 9, 12 and 13."""
    N, n, slope = dice.pick(8, 25), dice.pick(60, 120, 12), dice.pick(0.01, 0.03, 0.002)
    share, year = dice.pick(0.7, 0.85, 0.05), dice.pick(1950, 2005)
    law = bm.SamplingLaw(bm.Frontier(0.01, 1, slope), n, assets=N)
    returns = bm.datasets.industries()
    past, later = (
        bm.Market.from_returns(returns.loc[str(y) : str(y + 4)])
        for y in (year, year + 5)
    )
    safest = bm.min_variance(past)
    equal = bm.SamplingLaw(bm.Frontier(0.01, 1, 0), n, assets=N)
    moves = np.array([dice.pick(-0.1, 0.1, 0.01) for _ in range(5)])
    wealth = 80 * np.cumprod([1, *(1 + moves)])
    return {
        "N": N,
        "n": n,
        "slope": slope,
        "share": share,
        "year": year,
        "chance": law.gmv_variance.cdf(share),
        "detected": law.slope.sf(equal.slope.ppf(0.95)),
        "best_factor": [({"S": S}, 1 - 1 / (1 + n * S * S)) for S in (0.1, 0.4)],
        "risks": [safest.std, later.portfolio(safest).std],
        "split_returns": [
            (
                (
                    (wealth / np.where(np.arange(6) >= day, ratio, 1))
                    .round(8)
                    .tolist(),
                    day,
                    ratio,
                ),
                moves.tolist(),
            )
            for day, ratio in ((2, 2), (5, 3))
        ],
    }


def factors(dice: Dice) -> Numbers:
    """Chapters 14 to 16."""
    market, held, gamma = dice.market(4), dice.weights(4), dice.pick(2, 4, 0.5)
    year, views, gain = (
        dice.pick(1950, 2005),
        dice.pick(2, 7),
        dice.pick(0.005, 0.02, 0.0025),
    )
    data = bm.datasets
    decade = data.industries().loc[str(year) : str(year + 9)]
    model = bm.factor_model(decade, data.factors()["Market"], data.risk_free())
    beta, index = model.beta["Market"].mean(), data.factors()["Market"][decade.index]
    bench, q = market.portfolio(held), dice.pick(-0.02, 0.01, 0.005)
    prior = bm.Market(gamma * market.cov @ held, market.cov)
    error = _root(
        lambda x: bm.track_benchmark(market, held, x).mean - bench.mean - gain, 0, 1
    )

    def posterior(mu: float, q: float, v: float, omega: float) -> float:
        one, same = bm.Market([mu], [[v]]), np.ones(views)
        return float(
            bm.black_litterman(
                one, same[:, None], q * same, tau=1, omega=omega * same
            ).mean.iloc[0]
        )

    points = [
        {"mu": 0.05, "q": 0.1, "v": 0.01, "omega": 0.03},
        {"mu": 0.3, "q": -0.2, "v": 0.5, "omega": 0.2},
    ]
    return {
        "market": market,
        "held": held,
        "gamma": gamma,
        "year": year,
        "views": views,
        "q": q,
        "gain": gain,
        "beta_and_risk": [
            beta,
            math.sqrt(
                decade.sub(data.risk_free()[decade.index], axis=0).mean(axis=1).var()
                - beta**2 * index.var()
            ),
        ],
        "grs": model.grs_test().statistic,
        "posterior": [(at, posterior(**at)) for at in points],
        "revised": bm.black_litterman(prior, [0, 0, -1, 1], q).mean.tolist(),
        "error_and_risk": [error, bm.track_benchmark(market, held, error).std],
    }


def budgets(dice: Dice) -> Numbers:
    """Chapters 17 to 19."""
    market, held, share = dice.market(4), dice.weights(4), dice.pick(55, 90, 5)
    gamma, cap, cost = (
        dice.pick(2, 4, 0.5),
        dice.pick(0.2, 0.35, 0.05),
        dice.pick(0.002, 0.01, 0.001),
    )
    premium, std, chance = (
        dice.pick(0.04, 0.07, 0.005),
        dice.pick(0.15, 0.22, 0.01),
        dice.pick(0.05, 0.15, 0.01),
    )
    parts = bm.risk_contributions(market, held, "expected_shortfall")

    def value(cap: float) -> float:
        capped = market.with_constraints(lambda w: [w[2] + w[3] <= cap])
        return _utility(bm.mean_variance(capped, gamma), gamma)

    def stock(mean: float) -> float:
        return (
            1 - bm.mean_variance(bm.Market([mean], [[std**2]], risk_free=0), gamma).cash
        )

    def first(a: float, b: float) -> float:
        pair = bm.Market([0, 0], np.diag([a * a, b * b]))
        return float(bm.risk_parity(pair, [share, 100 - share]).weights.iloc[0])

    price = (value(cap + 0.01) - value(cap - 0.01)) / 0.02
    require(bm.mean_variance(market, gamma).weights.iloc[2:].sum() > cap + 0.05)
    band = [round(stock(premium + side * cost), 2) for side in (-1, 1)]
    lead = premium - std**2 / 2
    return {
        "market": market,
        "held": held,
        "share": share,
        "gamma": gamma,
        "cap": cap,
        "premium": premium,
        "std": std,
        "chance": chance,
        "contributions": parts.tolist(),
        "first_weight": [
            ({"sigma_1": a, "sigma_2": b}, first(a, b))
            for a, b in ((0.1, 0.3), (0.5, 0.2))
        ],
        "shadow_price": price,
        "band": band,
        "aversion_and_cost": np.linalg.solve(
            [[band[0] * std**2, 1], [band[1] * std**2, -1]], [premium, premium]
        ).tolist(),
        "years": _root(
            lambda t: bm.Normal().cdf(-lead * math.sqrt(t) / std) - chance, 1, 200
        ),
    }


def records(dice: Dice) -> Numbers:
    """Chapters 20 and 21."""
    omega, alpha = dice.pick(1e-6, 4e-6, 1e-6), dice.pick(0.06, 0.12, 0.01)
    beta = round(dice.pick(0.96, 0.985, 0.005) - alpha, 3)
    today, shock = dice.pick(0.008, 0.015, 0.001), -dice.pick(0.03, 0.06, 0.005)
    variances = [omega + alpha * shock**2 + beta * today**2]
    while len(variances) < 21:
        variances.append(omega + (alpha + beta) * variances[-1])
    first, second = dice.pick(10, 60), dice.pick(100, 160)
    days = [
        *range(first, first + dice.pick(2, 4)),
        *range(second, second + dice.pick(1, 3)),
    ]
    days += range(200, 200 + 9 * dice.pick(1, 4), 9)
    test = bm.christoffersen_test(np.isin(np.arange(1, 251), days), 0.99)
    errors, trials, months = (
        dice.pick(2, 4),
        dice.pick(20, 200, 10),
        dice.pick(96, 240, 12),
    )
    spread, best = dice.pick(0.06, 0.1, 0.01), dice.pick(0.2, 0.3, 0.01)
    deflated = bm.deflated_sharpe(best, months, trials=trials, trial_variance=spread**2)
    require(0.1 < deflated.probability < 0.9)

    def years(d: float, rho: float) -> float:
        risk = math.sqrt(np.dot([1, -1], np.dot([[1, rho], [rho, 1]], [1, -1])))
        return _root(lambda y: d * math.sqrt(y) / risk - errors, 0.1, 1e5)

    paths = [[-dice.pick(0.1, 0.2, 0.01), -0.05, 0.4, -0.02]]
    paths += [
        [0.3, -dice.pick(0.2, 0.3, 0.01), 0.1, -0.15, 0.6],
        [0.1, -0.3, 0.5, -0.1],
    ]
    return {
        "omega": omega,
        "alpha": alpha,
        "beta": beta,
        "today": today,
        "shock": shock,
        "days": days,
        "errors": errors,
        "trials": trials,
        "months": months,
        "spread": spread,
        "best": best,
        "day_and_month": [math.sqrt(variances[0]), math.sqrt(sum(variances))],
        "statistics": [test.independence, test.coverage],
        "years": [
            ({"d": d, "rho": r}, years(d, r)) for d, r in ((0.2, 0.9), (0.5, 0.3))
        ],
        "worst_drawdown": [
            ((x,), bm.performance(x)["Worst drawdown"].iloc[0]) for x in paths
        ],
        "bar_and_chance": [deflated.threshold, deflated.probability],
    }


SHEETS = (
    frontier,
    safety,
    utility,
    limits,
    losses,
    estimation,
    factors,
    budgets,
    records,
)
