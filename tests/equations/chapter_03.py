"""Worlds for chapter 3."""

import numpy as np
from scipy import integrate, linalg, stats

from equations.worlds import holding, holds, integral, markets, over

WEIGHTS = np.array([0.5, 0.2, -0.1, 0.4])
RETURNS = np.array([0.3, -0.2, 0.1, 0.05])


def shocks_behind(market, xi=1):
    """The uncorrelated shocks of variance 1 that would have given these returns."""
    return np.linalg.solve(
        np.linalg.cholesky(xi * market["Sigma"]), RETURNS - market["mu"]
    )


def weighted(outcomes, chances):
    def average(values, axis):
        return np.average(values, axis, chances)

    return over(average, outcomes, bracketed=True)


def tails(textbook, *shape):
    """A SciPy distribution, scaled to variance 1, with its tail mean by quadrature."""
    scaled = textbook(*shape, scale=1 / textbook(*shape).std())
    for alpha in 0.9, 0.99:
        z = scaled.ppf(alpha)
        area = integrate.quad(lambda x: x * scaled.pdf(x), z, np.inf)[0]
        yield {"alpha": alpha, "z": z, r"\bar z": area / scaled.sf(z), "f": scaled.pdf}


@holds("eq-03-elliptical", "eq-03-reflection")
def one_outcome_and_its_shocks():
    for market in markets():
        factor, shocks = np.linalg.cholesky(market["Sigma"]), shocks_behind(market)
        turn, image = linalg.qr((factor.T @ WEIGHTS)[:, None])
        mirror = np.sign(image[0, 0]) * turn.T
        yield holding(market, WEIGHTS) | {
            "X": RETURNS,
            "A": factor,
            "Y": shocks,
            "O": mirror,
            "(OY)_1": (mirror @ shocks)[0],
        }


@holds("eq-03-generator")
def a_student_density_with_five_degrees_of_freedom():
    for market in markets():
        centre, dispersion = market["mu"], market["Sigma"]
        normal = stats.multivariate_normal(centre, dispersion)
        student = stats.multivariate_t(centre, dispersion, df=5)
        yield market | {
            "x": RETURNS,
            "Omega": dispersion,
            "u": normal.logpdf(centre) - normal.logpdf(RETURNS),
            "g": lambda u: (1 + 2 * u / 5) ** -4.5,
            "value": student.pdf(RETURNS) / student.pdf(centre),
        }


@holds("eq-03-mixture", "eq-03-one-asset")
def a_volatile_period():
    for market in markets():
        shocks, first = shocks_behind(market, 2.5), holding(market, np.eye(4)[0])
        yield market | {
            "X": RETURNS,
            "A": np.linalg.cholesky(market["Sigma"]),
            "xi": 2.5,
            "G": shocks,
            "G_1": shocks[0],
            "Z": (RETURNS[0] - first["m"]) / first["sigma"],
        }


@holds("eq-03-mgf")
def a_laplace_return_and_an_exponential_mixing_variable():
    """Each side has one random number, so one exponential quadrature serves both."""
    nodes, chances = np.polynomial.laguerre.laggauss(40)
    outcomes = [{"xi": x, "Z": sign * x / 2**0.5} for sign in (1, -1) for x in nodes]
    for t in 0.3, 0.9:
        mean = weighted(outcomes, np.tile(chances, 2))
        yield outcomes[0] | {"t": t, r"\mathrm E": mean}


@holds("eq-03-normal")
def the_normal_tail():
    for world in tails(stats.norm):
        beyond = integral(lambda x: {"x": x}, world["z"], 12)
        yield world | {r"\int_z^\infty": beyond, "x": np.nan, "dx": 1}


@holds("eq-03-student", "eq-03-scaled")
def the_student_tail():
    for nu in 3.5, 7:
        for world in tails(stats.t, nu):
            yield world | {"nu": nu, "x": 0.8, "k": stats.t.ppf(world["alpha"], nu)}


@holds("eq-03-laplace")
def the_laplace_tail():
    yield from tails(stats.laplace)


@holds("eq-03-logistic", "eq-03-logistic-tail")
def the_logistic_tail():
    yield from tails(stats.logistic)


@holds("eq-03-cantelli", "thm-03-cantelli", "sheet: Bound on z and bar z")
def a_standardised_coin_attains_the_bound():
    for alpha in 0.9, 0.99:
        coin = stats.bernoulli(alpha)
        low, high = (np.array([0, 1]) - coin.mean()) / coin.std()
        outcome = weighted([{"Z": low}, {"Z": high}], coin.pmf([0, 1]))
        yield {
            "alpha": alpha,
            "z": -low,
            "value": -low,
            "Z": low,
            r"\mathrm P": outcome,
        }


@holds("eq-03-cantelli")
def skewed_samples_stay_within_it():
    sample = stats.zscore(np.random.default_rng(0).lognormal(size=100))
    for sign in 1, -1:
        outcome = over(np.mean, [{"Z": sign * x} for x in sample], bracketed=True)
        yield {"z": 1.2, "Z": np.nan, r"\mathrm P": outcome}
