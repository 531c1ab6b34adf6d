"""Black-Litterman against the regression that it is, and its ways of naming views."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import beyond_markowitz as bm

MARKET = bm.Market(
    {"A": 0.04, "B": 0.06, "C": 0.09}, 0.01 + np.diag([0.01, 0.03, 0.05])
)
P, Q = np.array([[1, -1, 0], [0, 0, 1.0]]), np.array([0.01, 0.05])


@pytest.mark.parametrize("omega", [None, [1e-3, 4e-3], [[1e-3, 5e-4], [5e-4, 4e-3]]])
def test_the_posterior_is_generalised_least_squares_on_prior_and_views(omega):
    doubt = 0.1 * MARKET.cov.to_numpy()
    noise = np.diag(P @ doubt @ P.T) if omega is None else np.array(omega)
    noise = np.diag(noise) if noise.ndim == 1 else noise
    errors = np.block([[doubt, np.zeros((3, 2))], [np.zeros((2, 3)), noise]])
    white = np.linalg.inv(np.linalg.cholesky(errors))
    design = white @ np.vstack([np.eye(3), P])
    after = bm.black_litterman(MARKET, P, Q, tau=0.1, omega=omega)
    assert_allclose(
        after.mean, np.linalg.lstsq(design, white @ np.r_[MARKET.mean, Q])[0]
    )
    assert_allclose(after.cov, MARKET.cov + np.linalg.inv(design.T @ design))


@pytest.mark.parametrize(
    ("picks", "q"),
    [
        ([{"B": -1, "A": 1}, {"C": 1}], list(Q)),
        (
            pd.DataFrame([{"C": 1}, {"B": -1, "A": 1}], ["y", "x"]),
            {"x": 0.01, "y": 0.05},
        ),
        ({"x": {"A": 1, "B": -1}, "y": {"C": 1}}, pd.Series({"y": 0.05, "x": 0.01})),
        (P.tolist(), Q[:, None]),
    ],
)
def test_views_are_aligned_by_name(picks, q):
    expected = bm.black_litterman(MARKET, P, Q).mean
    assert_allclose(bm.black_litterman(MARKET, picks, q).mean, expected)


def test_views_without_names_are_taken_in_order():
    omega = pd.DataFrame(np.diag([1e-3, 4e-3]), ["y", "x"], ["y", "x"])
    named = bm.black_litterman(MARKET, P, pd.Series(Q, omega.index), omega=omega)
    assert_allclose(
        named.mean, bm.black_litterman(MARKET, P, Q, omega=[1e-3, 4e-3]).mean
    )


@pytest.mark.parametrize("views", [["x", "y"], [0, 1]])
@pytest.mark.parametrize(
    "shaped", [lambda x: x, pd.Series.to_frame, lambda x: x.to_frame().T]
)
def test_q_and_omega_keep_their_views_when_they_are_sorted(views, shaped):
    picks, q = pd.DataFrame(P, views, MARKET.assets), pd.Series(Q, views)
    omega = pd.DataFrame(np.diag([1e-3, 4e-3]), views, views)
    after = bm.black_litterman(
        MARKET, picks, shaped(q.iloc[::-1]), omega=omega.iloc[::-1, ::-1]
    )
    expected = bm.black_litterman(MARKET, P, Q, omega=[1e-3, 4e-3])
    assert_allclose(after.mean, expected.mean)


def test_certain_views_come_true_and_the_terms_are_kept():
    market = MARKET.with_risk_free(0.01).with_bounds((0, 1))
    after = bm.black_litterman(market, P, Q, omega=[0, 0])
    assert_allclose(P @ after.mean, Q)
    assert (after.risk_free, after.bounds[0].tolist()) == (0.01, [0, 0, 0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"picks": {"D": 1}, "q": 0}, "unknown 'D'"),
        ({"picks": [0, 0, 0], "q": 0}, "empty view"),
        ({"picks": [], "q": []}, "no view"),
        ({"q": 0.1}, "1 numbers, but picks has 2"),
        ({"picks": P[0], "q": pd.DataFrame([Q])}, "2 numbers, but picks has 1"),
        ({"omega": [1, -1]}, "negative variance"),
        ({"picks": [P[0], P[0]], "omega": [0, 0]}, "contradict"),
        ({"picks": {"A": 1}, "q": {"B": 0.02}}, "which of its rows are 'B'"),
        ({"tau": 0}, "must be positive"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(bm.InputError, match=message):
        bm.black_litterman(MARKET, **{"picks": P, "q": Q} | change)


def test_a_view_in_percent_is_doubted():
    with pytest.warns(bm.InputWarning, match="as a decimal"):
        bm.black_litterman(MARKET, P, 100 * Q)


FOUR = bm.Market(
    pd.Series([0.05, 0.07, 0.09, 0.11], list("ABCD")), np.diag([0.01, 0.02, 0.03, 0.04])
)
PAIRS = pd.DataFrame([[1, -1, 0, 0], [0, 0, 1, -1]], ["v1", "v2"], list("ABCD"))
LEADS, DOUBTS = pd.Series({"v1": 0.02, "v2": -0.04}), pd.Series({"v1": 1e-6, "v2": 0.1})


def test_rows_that_are_named_series_name_their_views():
    after = bm.black_litterman(FOUR, [PAIRS.loc["v1"], PAIRS.loc["v2"]], LEADS[::-1])
    assert after.mean["A"] == pytest.approx(0.05 + 0.04 / 6)


@pytest.mark.parametrize(
    "picks", [[{"A": 1}, {"D": True}], np.eye(4, dtype=bool)[[0, 3]]]
)
def test_views_go_by_the_asset_that_each_buys(picks):
    after = bm.black_litterman(FOUR, picks, {"D": 0.15, "A": 0.02})
    assert_allclose(after.mean, [0.035, 0.07, 0.09, 0.13])


@pytest.mark.parametrize("axis", ["index", "columns"])
def test_omega_may_have_names_on_one_side(axis):
    omega = pd.DataFrame(np.diag(DOUBTS[::-1]), **{axis: ["v2", "v1"]})
    after = bm.black_litterman(FOUR, PAIRS, LEADS, omega=omega)
    assert after.mean["A"] == pytest.approx(0.05 + 0.04 * 0.0005 / 0.001501)


@pytest.mark.parametrize(
    ("q", "omega"), [(LEADS, DOUBTS[::-1]), ({"D": 0.02, "A": -0.04}, None)]
)
def test_names_that_picks_cannot_match_are_refused(q, omega):
    with pytest.raises(bm.InputError, match="which of its rows"):
        bm.black_litterman(FOUR, PAIRS.to_numpy(), q, omega=omega)


def test_a_table_of_sectors_serves_as_picks():
    sectors = pd.get_dummies(pd.Series({"D": "x", "C": "x", "B": "y", "A": "y"})).T
    after = bm.black_litterman(FOUR, sectors, {"y": 0.1, "x": 0.22})
    assert_allclose(sectors[FOUR.assets].astype(float) @ after.mean, [0.21, 0.11])


def test_a_confidence_given_as_omega_is_doubted():
    with pytest.warns(bm.InputWarning, match="90 times"):
        bm.black_litterman(FOUR, {"A": 1}, 0.02, omega=0.9)
