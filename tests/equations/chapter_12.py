"""Worlds for chapter 12."""

import numpy as np
from scipy import integrate, stats
from sklearn.covariance import ledoit_wolf_shrinkage

import beyond_markowitz as bm
from equations.worlds import holds, market, over, peak, root, slope


@holds("eq-12-drift", "eq-12-cost")
def a_ledger_in_euros():
    weights, wanted = np.array([0.7, 0.5, -0.2]), np.array([0.2, 0.3, 0.5])
    prices = np.array([[10, 20, 50], [12, 17, 55], [13, 19, 51]])
    first, second = np.diff(prices, axis=0) / prices[:-1]
    held = 100 * weights / prices[0] * prices[1]
    traded = np.abs(held.sum() * wanted - held).sum()
    shares = (held.sum() - 0.01 * traded) * wanted / prices[1]
    assets = [
        {"w_i": old, "X_i": earned, "w_i^+": euros / held.sum(), "w'_i": new}
        for old, earned, euros, new in zip(weights, first, held, wanted, strict=True)
    ]
    for asset in assets:
        yield asset | {
            "w": weights,
            "X": first,
            "w'": wanted,
            "X'": second,
            "c": 0.01,
            "tau": traded / held.sum(),
            r"\sum_i": over(np.sum, assets),
            "value": shares @ prices[2] / held.sum(),
        }


@holds("eq-12-shrunk")
def a_compromise_by_weighted_least_squares():
    def misfit(x):
        return 0.7 * (x - 0.12) ** 2 + 0.3 * (x - 0.05) ** 2

    compromise = peak(lambda x: -misfit(x), 0, 1)
    yield {r"\hat Y": 0.12, "B": 0.05, "omega": 0.3, "value": compromise}


@holds("eq-12-intensity", "sheet: Best shrinkage intensity")
def the_least_squared_error():
    truth, target = np.array([1.0, 2.0, 0.5]), np.full(3, 1.3)
    slips = np.random.default_rng(0).normal(size=(20, 3))
    estimates = truth + slips - slips.mean(axis=0)

    def error(intensity):
        shrunk = estimates + intensity * (target - estimates)
        return np.mean(np.sum((shrunk - truth) ** 2, axis=1))

    yield {
        "Y": truth,
        "B": target,
        r"\hat Y": estimates[0],
        r"\mathrm E": over(np.mean, [{r"\hat Y": each} for each in estimates]),
        "e": error(0),
        "b": error(1),
        "omega^*": peak(lambda intensity: -error(intensity), 0, 1),
    }


def sample(count):
    world, rng = market(1), np.random.default_rng(0)
    return rng.multivariate_normal(world["mu"], world["Sigma"], count)


@holds("eq-12-ledoit-wolf")
def as_scikit_learn_has_it():
    returns = sample(60)
    centred, cov = returns - returns.mean(axis=0), np.cov(returns.T, ddof=0)
    yield {
        "omega": ledoit_wolf_shrinkage(returns),
        "n": 60,
        "x_t": centred[0],
        r"\sum_t": over(np.sum, [{"x_t": row} for row in centred]),
        r"\hat\Sigma": cov,
        "v": np.linalg.eigvalsh(cov).mean(),
        "I": np.eye(4),
    }


@holds("eq-12-posterior")
def a_likelihood_times_a_prior():
    world, seen = market(1), sample(10).mean(axis=0)
    densities = [
        stats.multivariate_normal(seen, world["Sigma"] / 10),
        stats.multivariate_normal(np.full(4, 0.08), world["Sigma"] / 6),
    ]
    yield world | {
        r"\hat\mu": seen,
        "n": 10,
        "n_0": 6,
        "mu_0": 0.08,
        "d": lambda gap: gap @ np.linalg.solve(world["Sigma"], gap),
        "value": np.prod([x.pdf(world["mu"]) / x.pdf(x.mean) for x in densities]),
    }


@holds("eq-12-bayes-stein")
def the_distance_whose_mean_strength_gives_the_intensity():
    def strength(distance):
        def weight(n0):
            return stats.norm.pdf(distance**0.5 / 2, scale=n0**-0.5) ** 4

        mass = integrate.quad(weight, 0, 2000)[0]
        return integrate.quad(lambda n0: n0 * weight(n0), 0, 2000)[0] / mass

    returns = sample(30)
    intensity = bm.bayes_stein(returns).intensity
    yield {
        "N": 4,
        "n": 30,
        "omega": intensity,
        "q": root(lambda q: 1 / (1 + 30 / strength(q)) - intensity, 0.03, 2),
        r"\hat s": bm.Market.from_returns(returns).frontier.slope,
    }


def sharpe(excess, weights=None):
    mean = np.average(excess, axis=-1, weights=weights)
    return mean / np.sqrt(np.average(excess**2, axis=-1, weights=weights) - mean**2)


@holds("eq-12-influence")
def more_weight_on_one_period():
    excess = np.random.default_rng(0).gamma(2, size=20) - 1
    toward = np.eye(20)[3] - 1 / 20
    yield {
        "psi_t": slope(lambda x: sharpe(excess, 1 / 20 + x * toward), 0),
        "Z_t": stats.zscore(excess)[3],
        "theta": sharpe(excess),
    }


@holds("eq-12-sharpe-variance")
def many_skewed_histories():
    skewed = stats.gamma(4, loc=-2)
    mean, variance, skew, excess_kurtosis = skewed.stats("mvsk")
    yield {
        r"\operatorname{Var}\hat\theta": sharpe(skewed.rvs((10_000, 400), 0)).var(),
        "theta": mean / np.sqrt(variance),
        r"\mathrm EZ^3": skew,
        r"\mathrm EZ^4": excess_kurtosis + 3,
        "T": 400,
        "approx": 0.05,
    }


@holds("eq-12-first-order")
def a_sample_near_the_truth():
    scores = 0.03 + 1.03 * stats.zscore(np.random.default_rng(0).normal(size=20))
    yield {
        r"\hat\theta": sharpe(0.8 + scores),
        "theta": 0.8,
        "epsilon_1": scores.mean(),
        "epsilon_2": np.mean(scores**2 - 1),
        "approx": 0.005,
    }


@holds("sheet: Error of a yearly Sharpe ratio")
def many_histories_of_25_years():
    months = np.random.default_rng(0).normal(0.005, 0.04, (10_000, 300))
    error = np.sqrt(12) * sharpe(months).std()
    yield {"y": 25, "value": error, "rtol": 0.03}


@holds("eq-12-difference", "sheet: Error of a difference")
def many_pairs_of_histories():
    cov = 0.04**2 * np.array([[1, 0.8], [0.8, 1]])
    rng = np.random.default_rng(0)
    first, second = rng.multivariate_normal([0.005, 0.004], cov, (300, 5000)).T
    error = np.sqrt(12) * (sharpe(first) - sharpe(second)).std()
    yield {"y": 25, "rho": 0.8, "value": error, "rtol": 0.03}
