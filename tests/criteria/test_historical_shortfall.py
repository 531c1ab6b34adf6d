import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import beyond_markowitz as bm

RETURNS = bm.datasets.industries()


@pytest.mark.parametrize("confidence", [0.8, 0.975])
@pytest.mark.parametrize(
    "bounds", [None, (0, 1), (-0.1, 0.2), (None, 0.3), (0.05, None)]
)
def test_it_solves_the_programme_as_it_is_stated(confidence, bounds):
    w, c, r = cp.Variable(12), cp.Variable(), RETURNS.to_numpy()
    low, high = bounds or (None, None)
    limits = [cp.sum(w) == 1, w >= (-99 if low is None else low), w <= (high or 99)]
    shortfall = c + cp.sum(cp.pos(-r @ w - c)) / (len(r) * (1 - confidence))
    least = cp.Problem(cp.Minimize(shortfall), limits).solve(cp.CLARABEL)
    found = bm.min_historical_shortfall(RETURNS, confidence, bounds)
    assert_allclose(found.weights, w.value, atol=1e-3)
    assert found.weights.sum() == pytest.approx(1)
    assert found.std == pytest.approx((RETURNS @ found.weights).std())
    assert f"shortfall: {least:.3%}" in repr(found)


def test_it_does_not_depend_on_the_units():
    plain = bm.min_historical_shortfall(RETURNS).weights
    assert_allclose(
        bm.min_historical_shortfall(1e-4 * RETURNS).weights, plain, atol=1e-7
    )


def test_a_constant_asset_takes_all():
    found = bm.min_historical_shortfall(RETURNS.assign(Cash=0.001), bounds=(0, 1))
    assert found.weights["Cash"] == pytest.approx(1)


def test_each_refusal_names_its_cause():
    with pytest.raises(bm.InputError, match="Give 40 or more"):
        bm.min_historical_shortfall(RETURNS[:39])
    with pytest.raises(bm.InfeasibleError, match="bounds"):
        bm.min_historical_shortfall(RETURNS, bounds=(0, 0.05))
    with pytest.raises(bm.UnboundedError, match="long-short"):
        bm.min_historical_shortfall(RETURNS.assign(Better=RETURNS["Energy"] + 0.01))
    with pytest.raises(bm.UnboundedError):
        bm.min_historical_shortfall(np.asarray(RETURNS[:10]), 0.9)
