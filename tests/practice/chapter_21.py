import numpy as np

import beyond_markowitz as bm
from practice import solves


@solves("pr-21-sortino")
def _(*returns):
    return bm.performance(returns)["Sortino ratio"].iloc[0]


@solves("pr-21-alpha")
def _(rate, market, fund, beta):
    swings = np.array([-0.2, 0, 0.2])
    model = bm.factor_model(
        (fund + beta * swings)[:, None], market - rate + swings, rate
    )
    return model.alpha.iloc[0]


@solves("pr-21-lead")
def _(years, first, second, rho):
    pair = bm.Market([0, 0], np.array([[1, rho], [rho, 1]]) / years, risk_free=0)
    is_clear = first - second > 2 * pair.portfolio([1, -1]).std
    return "Yes, it is." if is_clear else "No, it is not."


@solves("pr-21-deflated")
def _(trials, best, years, largest):
    threshold = bm.deflated_sharpe(
        0, 12, trials=trials, trial_variance=1 / years
    ).threshold
    assert abs(threshold * np.sqrt(years) - largest) < 5e-4
    return (best - threshold) * np.sqrt(years)
