"""Factor models against scikit-learn, SciPy and a simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.linear_model import LinearRegression

import beyond_markowitz as bm

RETURNS = bm.datasets.industries().iloc[300:420]
FACTORS, RATES = bm.datasets.factors(), bm.datasets.risk_free()
EXCESS = RETURNS.sub(RATES[RETURNS.index], axis=0)
SAME = FACTORS.loc[RETURNS.index]


def test_the_regressions_are_those_of_other_libraries():
    ours = bm.factor_model(RETURNS, FACTORS[::-1], RATES)
    theirs = LinearRegression().fit(SAME, EXCESS)
    assert_allclose(ours.beta, theirs.coef_)
    assert_allclose(ours.alpha, theirs.intercept_)
    line = stats.linregress(SAME["Market"], EXCESS["Energy"])
    one = bm.factor_model(EXCESS.to_numpy(), SAME["Market"].to_numpy())
    place = RETURNS.columns.get_loc("Energy")
    assert one.alpha_error.iloc[place] == pytest.approx(line.intercept_stderr)


def test_numbered_rows_stay_together_when_one_table_is_sorted():
    returns, factors = (x.reset_index(drop=True) for x in (EXCESS, SAME))
    model = bm.factor_model(returns, factors.sort_values("Market"))
    assert_allclose(model.beta, bm.factor_model(EXCESS, SAME).beta)


def test_the_market_keeps_the_means_and_the_common_covariance():
    model = bm.factor_model(RETURNS, FACTORS, RATES)
    market, beta = model.market(), model.beta
    assert_allclose(market.mean, RETURNS.mean())
    assert_allclose(
        market.cov - beta @ SAME.cov() @ beta.T,
        np.diag(model.residual_std**2),
        atol=1e-15,
    )
    priced = model.market(keep_alpha=0)
    assert_allclose(priced.mean - priced.risk_free, beta @ SAME.mean())


def test_the_p_value_is_uniform_when_every_alpha_is_zero():
    rng, found = np.random.default_rng(0), []
    for _ in range(600):
        factors = rng.normal(0.03, 0.04, (14, 2))
        returns = factors @ np.ones((2, 4)) + rng.normal(0, 0.03, (14, 4))
        found.append(bm.factor_model(returns / 2, factors).grs_test().p_value)
    assert stats.kstest(found, "uniform").pvalue > 0.05


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: bm.factor_model(RETURNS, FACTORS[:350]),
            "factors is nan .* 1978-03-31",
        ),
        (lambda: bm.factor_model(RETURNS, FACTORS.to_numpy()), "819 rows"),
        (
            lambda: bm.factor_model(RETURNS, FACTORS.assign(Twin=FACTORS["Size"])),
            "told apart",
        ),
        (lambda: bm.factor_model(RETURNS[:5], FACTORS), "at least 6"),
        (lambda: bm.factor_model(RETURNS[:16], FACTORS).grs_test(), "more than 16"),
        (lambda: bm.factor_model(RETURNS, FACTORS).market(keep_alpha=2), "from 0 to 1"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(bm.InputError, match=message):
        call()


@pytest.mark.parametrize("precision", [float, np.float32])
@pytest.mark.parametrize("mix", [[1, 0, 0, 0], [0.5, -0.3, 0.2, 0], [0, 0, 0, 0]])
def test_an_asset_that_is_a_mix_of_the_factors_is_no_evidence(mix, precision):
    index = (SAME @ mix + RATES[SAME.index]).astype(precision)
    model = bm.factor_model(RETURNS.assign(Index=index), FACTORS, RATES)
    assert model.alpha["Index"] == model.alpha_error["Index"] == 0
    with pytest.raises(bm.InputError, match="explain 'Index' exactly"):
        model.grs_test()


def test_a_factor_that_is_a_mix_of_the_assets_is_no_evidence():
    model = bm.factor_model(EXCESS, EXCESS[["Energy", "Finance"]].mean(axis=1))
    with pytest.raises(bm.InputError, match="explain 'Energy', 'Finance' exactly"):
        model.grs_test()


@pytest.mark.parametrize(
    "rate", [RATES, RATES / 12, (1.01 * RATES).round(4), RATES + FACTORS["Market"]]
)
def test_the_rate_is_no_factor(rate):
    with pytest.raises(bm.InputError, match="risk-free rate, in .*'Bills'"):
        bm.factor_model(RETURNS, FACTORS.assign(Bills=rate), RATES)


def test_a_factor_like_a_rate_is_doubted_when_no_rate_is_given():
    with pytest.warns(bm.InputWarning, match="'RF' is calm"):
        bm.factor_model(EXCESS, FACTORS.assign(RF=RATES))
