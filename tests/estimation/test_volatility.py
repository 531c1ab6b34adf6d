import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.data import sp500
from numpy.testing import assert_allclose

import beyond_markowitz as bm

STOCKS = bm.datasets.stocks()
INDEX = sp500.load()["Adj Close"].pct_change().dropna()


def test_ewma_is_the_recursion_and_keeps_the_names():
    returns, cov = STOCKS.iloc[:900, :3], np.zeros((3, 3))
    for r in returns.to_numpy():
        cov = 0.94 * cov + 0.06 * np.outer(r, r)
    found = bm.ewma_covariance(returns)
    assert_allclose(found, cov, rtol=1e-12)
    assert list(found.index) == list(found.columns) == list(returns.columns)


def test_ewma_gives_hulls_figure():
    history = [0.013, -0.013] * 300 + [298 / 300 - 1]
    assert np.sqrt(bm.ewma_covariance(history).iloc[0, 0]) == pytest.approx(
        0.01271, abs=5e-6
    )


def test_ewma_of_a_short_or_constant_series_is_its_square():
    for count in 1, 5:
        assert bm.ewma_covariance([0.01] * count).iloc[0, 0] == pytest.approx(1e-4)


@pytest.mark.parametrize("decay", [0, 1, 94, -0.5, np.nan, "0.94"])
def test_a_wrong_decay_is_refused(decay):
    with pytest.raises(bm.InputError, match="decay"):
        bm.ewma_covariance(STOCKS, decay)


@pytest.mark.parametrize("function", [bm.ewma_covariance, bm.fit_garch, bm.performance])
def test_rows_out_of_order_are_refused(function):
    for returns in INDEX[::-1], INDEX.sample(frac=1, random_state=0):
        with pytest.raises(bm.InputError, match="not in time order"):
            function(returns)


def test_garch_agrees_with_arch_in_the_returns_own_units():
    ours, theirs = bm.fit_garch(INDEX), arch_model(100 * INDEX).fit(disp="off")
    found = [100 * ours.mean, 1e4 * ours.omega, ours.alpha, ours.beta]
    assert_allclose(found, theirs.params, rtol=2e-4)
    assert_allclose(100 * ours.volatility, theirs.conditional_volatility, rtol=1e-4)
    ahead = theirs.forecast(horizon=30).variance.iloc[-1]
    assert_allclose(1e4 * ours.forecast(30) ** 2, ahead, rtol=2e-4)
    assert ours.volatility.index.equals(INDEX.index)
    assert ours.forecast(5000).iloc[-1] == pytest.approx(ours.long_run_volatility)


@pytest.mark.parametrize("name", STOCKS.columns)
def test_no_fit_of_arch_is_likelier(name):
    for returns in STOCKS[name][-2000:], STOCKS[name][-300:]:
        theirs = arch_model(100 * returns, rescale=False).fit(disp="off")
        ours = bm.fit_garch(returns).log_likelihood - len(returns) * np.log(100)
        assert ours > theirs.loglikelihood - 1e-3


def test_garch_scales_with_the_returns():
    plain, small = bm.fit_garch(INDEX), bm.fit_garch(1e-4 * INDEX)
    assert small.alpha == pytest.approx(plain.alpha, rel=1e-5)
    assert small.omega == pytest.approx(1e-8 * plain.omega, rel=1e-4)


@pytest.mark.parametrize(
    ("returns", "cause"),
    [
        ([0.001] * 500, "constant"),
        (INDEX[:99], "99 observations"),
        (STOCKS, "20 columns"),
        (INDEX.mask(INDEX > 0.1), "nothing is filled in"),
    ],
)
def test_garch_names_what_it_cannot_fit(returns, cause):
    with pytest.raises(bm.InputError, match=cause):
        bm.fit_garch(returns)


def test_a_likelihood_without_a_peak_is_no_fit():
    stale = pd.Series([*INDEX[:100], *[0.0] * 400])
    with pytest.raises(bm.NoSolutionError, match="did not converge"):
        bm.fit_garch(stale)
