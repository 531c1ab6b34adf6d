import numpy as np

import beyond_markowitz as bm
from practice import solves


def two_assets(first, second, rho, means=(0, 0)):
    cov = np.array([[1, rho], [rho, 1]]) * np.outer([first, second], [first, second])
    return bm.Market(list(means), cov)


@solves("pr-17-share")
def _(weight, first, second, rho):
    parts = bm.risk_contributions(two_assets(first, second, rho), [weight, 1 - weight])
    return parts.iloc[0] / parts.sum()


@solves("pr-17-component")
def _(amount, mean, risk, rho, level, z):
    assert abs(bm.Normal().quantile(level) - z) < 5e-4
    # An equal, uncorrelated position with this risk gives her that correlation.
    market = two_assets(risk, risk * np.sqrt(1 / rho**2 - 1), 0, [mean, 0.05])
    parts = bm.risk_contributions(
        market, [0.5, 0.5], "value_at_risk", confidence=bm.Normal().cdf(z)
    )
    return 2 * amount * parts.iloc[0]


@solves("pr-17-grow")
def _(whole, var, profit, alone, component):
    """Build her position and the rest of the desk, and enlarge hers a little."""
    z = 3
    total, own = (var + whole) / z, (alone + profit) / z
    shared = (component + profit) / z * total - own**2
    cov = np.array([[own**2, shared], [shared, total**2 - own**2 - 2 * shared]])
    assert np.linalg.det(cov) > 0

    def raroc(size):
        amounts = np.array([size, 1])
        mean = amounts @ [profit, whole - profit]
        return mean / (z * np.sqrt(amounts @ cov @ amounts) - mean)

    return f"It should {'grow' if raroc(1.001) > raroc(1) else 'shrink'} a little."


@solves("pr-17-budgets")
def _(first, second, budget):
    held = bm.risk_parity(two_assets(first, second, 0), [budget, 1 - budget])
    return held.weights.iloc[0]
