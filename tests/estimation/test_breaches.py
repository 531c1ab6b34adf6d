"""Kupiec's test against SciPy's G-test, its limits and a simulation."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beyond_markowitz as bm


@pytest.mark.parametrize("confidence", [0.9, 0.975, 0.999])
@pytest.mark.parametrize("breaches", [0, 1, 7, 25, 60, 1000])
def test_it_is_the_g_test_of_two_counts(breaches, confidence):
    expected = [1000 * (1 - confidence), 1000 * confidence]
    reference = stats.power_divergence([breaches, 1000 - breaches], expected, lambda_=0)
    result = bm.kupiec_test(breaches, 1000, confidence=confidence)
    assert result.statistic == pytest.approx(reference.statistic, abs=1e-9)
    p_value = stats.chi2(1).sf(reference.statistic)
    assert result.p_value == pytest.approx(p_value, abs=1e-6)
    assert result.expected == pytest.approx(expected[0])
    assert result.rate == breaches / 1000


def test_no_breaches_at_all_is_evidence_too():
    result = bm.kupiec_test(0, 250)
    assert result.statistic == pytest.approx(-500 * math.log(0.975))
    assert result.p_value < 0.001


def test_a_correct_var_is_rejected_about_one_time_in_twenty():
    counts = np.random.default_rng(0).binomial(5000, 0.025, 4000)
    rejected = [bm.kupiec_test(count, 5000).p_value < 0.05 for count in counts]
    assert np.mean(rejected) == pytest.approx(0.05, abs=0.012)


def test_it_takes_a_pandas_count_and_shows_as_a_table():
    losses = pd.Series([0.01, 0.04, -0.02, 0.05])
    result = bm.kupiec_test((losses > 0.03).sum(), len(losses))
    assert "50.00%" in repr(result)
    assert "<td>50.00%</td>" in result._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "confidence", "message"),
    [
        ((250, 6), 0.975, "more than the 6 observations"),
        ((-1, 250), 0.975, "breaches is -1"),
        ((0.025, 250), 0.975, "whole number"),
        ((0, 0), 0.975, "observations is 0"),
        (([True, False], 2), 0.975, "must be one number"),
        ((6, 250), 0.05, "did you mean 0.95"),
    ],
)
def test_bad_input_is_named(arguments, confidence, message):
    with pytest.raises(bm.InputError, match=message):
        bm.kupiec_test(*arguments, confidence=confidence)


def test_christoffersen_gives_jorions_figures():
    # 25.837 is printed, which takes 252 pairs: one period more than the 252.
    breaches = [False] * 100 + [True] * 3 + [False] * 50 + [True] * 3 + [False] * 96
    test = bm.christoffersen_test(breaches, 0.99)
    assert test.independence == pytest.approx(25.805, abs=5e-4)
    assert test.coverage - test.independence == pytest.approx(3.4988, abs=5e-5)
    assert test.coverage_p_value == pytest.approx(stats.chi2.sf(test.coverage, 2))
    longer = bm.christoffersen_test([*breaches, False], 0.99)
    assert longer.independence == pytest.approx(25.837, abs=5e-4)


def test_independence_is_the_g_test_of_the_pairs():
    breaches = np.random.default_rng(0).random(500) < 0.2
    pairs = pd.crosstab(breaches[:-1], breaches[1:])
    g = stats.chi2_contingency(pairs, correction=False, lambda_="log-likelihood")
    test = bm.christoffersen_test(pd.Series(breaches), 0.8)
    assert (test.independence, test.independence_p_value) == pytest.approx(g[:2])


@pytest.mark.parametrize("breaches", [[False] * 250, [True] * 9, [0] * 99 + [1]])
def test_with_no_pair_to_compare_only_the_count_matters(breaches):
    test = bm.christoffersen_test(breaches)
    assert (test.independence, test.independence_p_value) == (0, 1)
    assert test.coverage == bm.kupiec_test(sum(breaches), len(breaches)).statistic


@pytest.mark.parametrize(
    "breaches", [6, [], [True], [0.01, -0.02], [True, None], np.ones((5, 2), bool)]
)
def test_what_is_no_series_of_breaches_is_refused(breaches):
    with pytest.raises(bm.InputError, match="breaches"):
        bm.christoffersen_test(breaches)


def test_the_traffic_light_gives_the_committees_table():
    printed = [
        8.11,
        28.58,
        54.32,
        75.81,
        89.22,
        95.88,
        98.63,
        99.60,
        99.89,
        99.97,
        99.99,
    ]
    lights = [bm.traffic_light(count) for count in range(11)]
    assert [round(100 * x.probability, 2) for x in lights] == printed
    assert [x.zone for x in lights] == 5 * ["green"] + 5 * ["yellow"] + ["red"]
    assert bm.traffic_light(0, 3).zone == "green"
