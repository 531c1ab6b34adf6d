import beyond_markowitz as bm
from practice import market_with, solves

NORMAL = bm.Normal()


def confidence_of(level, z):
    assert abs(NORMAL.quantile(level) - z) < 5e-4
    return NORMAL.cdf(z)


@solves("pr-02-var")
def _(m, variance, level, z):
    fund = bm.Market([m], [[variance]]).portfolio([1])
    return fund.value_at_risk(confidence_of(level, z))


@solves("pr-02-floor")
def _(R, V, s, level, z):
    confidence = confidence_of(level, z)
    best = bm.kataoka(market_with(R, V, s), confidence=confidence)
    return -best.value_at_risk(confidence)


@solves("pr-02-exists")
def _(R, V, s, limit, z):
    try:
        bm.telser(market_with(R, V, s), limit, confidence=NORMAL.cdf(z))
    except bm.InfeasibleError:
        return "The problem is infeasible."
    except bm.UnboundedError:
        return "The problem is unbounded."
    return "There is a best portfolio."


@solves("pr-02-telser")
def _(R, V, s, z, limit):
    return bm.telser(market_with(R, V, s), limit, confidence=NORMAL.cdf(z)).mean


@solves("pr-02-cash")
def _(rate, sharpe, limit, level, z):
    market = bm.Market([rate + 0.2 * sharpe], [[0.04]], risk_free=rate)
    return bm.telser(market, limit, confidence=confidence_of(level, z)).mean
