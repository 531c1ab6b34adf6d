import numpy as np

import beyond_markowitz as bm
from practice import solves


@solves("pr-06-error")
def _(one, other, gamma, error):
    before, after = (
        bm.mean_variance(bm.Market([0.05, second], np.diag([one, other])), gamma)
        for second in (0.1, 0.1 + error)
    )
    return (after.weights - before.weights).iloc[1]


@solves("pr-06-position")
def _(rate, low, high):
    cov = np.diag([0.04, 0])
    box = bm.BoxUncertainty([low, rate], [high, rate], cov, cov)
    weight = bm.robust_mean_variance(box, 2).weights.iloc[0]
    if abs(weight) < 1e-4:
        return "She holds only cash."
    return "She buys the stock." if weight > 0 else "She sells the stock short."


@solves("pr-06-mean")
def _(low, high, other_low, other_high, *weights):
    box = bm.BoxUncertainty([low, other_low], [high, other_high], np.eye(2), np.eye(2))
    return box.worst_case(weights).mean


@solves("pr-06-risk")
def _(one, other, low, high, *weights):
    covs = ([[one, x], [x, other]] for x in (low, high))
    return bm.BoxUncertainty([0, 0], [0, 0], *covs).worst_case(weights).std
