import numpy as np
from scipy import integrate, optimize, stats

import beyond_markowitz as bm
from practice import solves


def fund(m, sigma):
    return bm.Market([m], [[sigma**2]]).portfolio([1])


@solves("pr-03-mixture")
def _(share, calm, volatile, loss, *table):
    assert np.allclose(stats.norm.cdf(table[::2]), table[1::2], atol=5e-5, rtol=0)

    def density(x):
        return stats.norm.pdf(x, 0, [calm, volatile]) @ [1 - share, share]

    x = np.linspace(-12 * volatile, -loss, 2001)
    return integrate.simpson(density(x[:, None]), x=x)


@solves("pr-03-student")
def _(nu, m, sigma, level, k):
    assert abs(stats.t.ppf(level, nu) - k) < 5e-4
    return fund(m, sigma).value_at_risk(stats.t.cdf(k, nu), bm.StudentT(nu))


@solves("pr-03-larger")
def _(sigma, level, z, k, nu):
    assert np.allclose(stats.t.ppf(level, [np.inf, nu]), [z, k], atol=5e-4, rtol=0)
    held = fund(0, sigma)
    fatter = held.value_at_risk(level, bm.StudentT(nu)) > held.value_at_risk(level)
    return "The Student-t family." if fatter else "The normal family."


@solves("pr-03-cantelli")
def _(m, sigma, loss):
    def excess(chance):
        return fund(m, sigma).value_at_risk(1 - chance, bm.Cantelli()) - loss

    return optimize.brentq(excess, 1e-4, 0.499)
