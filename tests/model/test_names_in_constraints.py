"""A table in a constraint goes by its names, wherever it meets the weights."""

from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import beyond_markowitz as bm

MARKET = bm.datasets.engels("year")
NAMES = list(MARKET.assets)
CAPS = pd.Series(np.linspace(0.1, 0.4, 7), NAMES)
HELD = pd.Series(np.arange(1, 8) / 28, NAMES)
BETAS = pd.DataFrame({"size": CAPS, "value": 20 * HELD**2})
LIMITS = pd.Series({"size": 0.25, "value": 0.4})

# Each takes the weights, and a function through which it passes every table.
FORMS = {
    "cap": lambda w, t: w <= t(CAPS),
    "cap on the left": lambda w, t: t(CAPS) >= w,
    "turnover": lambda w, t: cp.norm1(t(HELD) - w) <= 0.2,
    "size": lambda w, t: cp.abs(w) <= t(CAPS),
    "trades": lambda w, t: cp.abs(w - t(HELD)) <= t(CAPS) / 4,
    "active score": lambda w, t: (w - t(HELD)) @ t(CAPS) <= -0.1,
    "multiple": lambda w, t: -2 * w >= -t(CAPS) * 2,
    "quotient": lambda w, t: w / t(CAPS) <= 1,
    "costs": lambda w, t: cp.sum(cp.multiply(t(CAPS), cp.abs(w))) <= 0.3,
    "maximum": lambda w, t: cp.sum(cp.maximum(w, t(CAPS))) <= 1.8,
    "constant": lambda w, t: cp.Constant(t(CAPS)) >= w,
    "picked": lambda w, t: w[NAMES[3:0:-1]] <= t(CAPS[NAMES[3:0:-1]]) / 2,
    "sliced": lambda w, t: cp.abs(w[:4]) <= t(CAPS[:4]),
    "tracking": lambda w, t: cp.quad_form(w - t(HELD), t(MARKET.cov)) <= 0.002,
    "exposures": lambda w, t: w @ t(BETAS) <= t(LIMITS),
}


def best(constraints):
    return bm.mean_variance(MARKET.with_constraints(constraints), 1).weights


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_the_order_of_a_tables_rows_makes_no_difference(form):
    by_place = best(lambda w: form(w, lambda table: table.to_numpy()))
    assert (by_place - best(None)).abs().max() > 0.01
    by_name = best(lambda w: form(w, lambda table: table[::-1]))
    assert_allclose(by_name, by_place, atol=1e-7)


BACK, SOME = NAMES[::-1], [NAMES[i] for i in (5, 0, 3)]
GROUPS = pd.get_dummies(pd.Series(list("xxyyzzz"), NAMES))
SHARES = pd.Series({"x": 0.5, "y": 0.3, "z": 0.4})
COV = MARKET.cov


def capped_through_variables(w, t):
    first, second = cp.Variable(7), cp.Variable(7)
    return [second <= t(CAPS), first <= second, w[::-1] <= first]


# Each is a form with names, and the same by position.
SAME = {
    "reversed": (lambda w, t: w[::-1] <= t(CAPS), "cap"),
    "stack": (lambda w, t: cp.hstack([w[x] for x in BACK]) <= t(CAPS), "cap"),
    "two parts": (lambda w, t: t(CAPS) >= cp.hstack([w[4:], 1 * w[:4]]), "cap"),
    "stacked tables": (lambda w, t: w <= cp.hstack([t(CAPS[3:]), t(CAPS[:3])]), "cap"),
    "rows": (lambda w, t: cp.vstack([w[::-1], w[::-1] - 1]) <= t(CAPS), "cap"),
    "beside a table": (
        lambda w, t: cp.sum(cp.max(cp.vstack([t(CAPS), w[::-1]]), axis=0)) <= 1.8,
        "maximum",
    ),
    "column": (
        lambda w, t: cp.vstack([w[x] for x in BACK]) <= t(CAPS.to_frame()),
        "cap",
    ),
    "transposed": (lambda w, t: t(CAPS.to_frame().T) >= w[::-1][:, None].T, "cap"),
    "table on the left": (lambda w, t: t(CAPS) - cp.abs(w[BACK]) >= 0, "size"),
    "variables": (capped_through_variables, "cap"),
    "share of the sum": (lambda w, t: w[BACK] <= cp.sum(w) * t(CAPS), "cap"),
    "polars row": (lambda w, t: w <= pl.DataFrame([t(CAPS).to_dict()]), "cap"),
    "polars column": (
        lambda w, t: w <= pl.DataFrame({"name": BACK, "cap": CAPS[BACK].tolist()}),
        "cap",
    ),
    "trades": (lambda w, t: cp.abs(w[BACK] - t(HELD)) <= t(CAPS) / 4, "trades"),
    "quotient": (lambda w, t: w[BACK] / t(CAPS) <= 1, "quotient"),
    "multiply": (
        lambda w, t: cp.sum(cp.multiply(t(CAPS), cp.abs(w[::-1]))) <= 0.3,
        "costs",
    ),
    "maximum": (lambda w, t: cp.sum(cp.maximum(t(CAPS), w[BACK])) <= 1.8, "maximum"),
    "quad_form": (
        lambda w, t: cp.quad_form(w[BACK] - t(HELD), t(COV)) <= 0.002,
        "tracking",
    ),
    "product": (lambda w, t: w[BACK] @ t(BETAS) <= t(LIMITS), "exposures"),
    "on the left": (
        lambda w, t: cp.Constant(t(BETAS)).T @ w[BACK] <= t(LIMITS),
        "exposures",
    ),
    "two products": (
        lambda w, t: w @ t(BETAS) + w @ BETAS <= 2 * t(LIMITS),
        "exposures",
    ),
    "columns summed": (
        lambda w, t: (
            cp.sum(cp.multiply(w[BACK][:, None], t(BETAS)), axis=0) <= t(LIMITS)
        ),
        "exposures",
    ),
    "diagonal": (
        lambda w, t: cp.sum(cp.diag(t(CAPS)) @ cp.abs(w[BACK])) <= 0.3,
        "costs",
    ),
    "mask": (
        lambda w, t: (w[BACK] - t(HELD))[t(CAPS > 0.22)] <= 0.05,
        lambda w: (w - HELD.to_numpy())[3:] <= 0.05,
    ),
    "name": (
        lambda w, t: cp.abs(w[::-1])[NAMES[5]] <= 0.1,
        lambda w: cp.abs(w[5]) <= 0.1,
    ),
    "sub-table": (
        lambda w, t: cp.quad_form(w[SOME], t(COV.loc[SOME, sorted(SOME)])) <= 0.01,
        lambda w: cp.quad_form(w[[5, 0, 3]], COV.loc[SOME, SOME].to_numpy()) <= 0.01,
    ),
    "groups": (
        lambda w, t: w @ t(GROUPS) <= t(SHARES),
        lambda w: w @ GROUPS.to_numpy(float) <= SHARES.to_numpy(),
    ),
    "one group": (
        lambda w, t: (w @ t(GROUPS))["y"] <= 0.2,
        lambda w: w[2] + w[3] <= 0.2,
    ),
    "groups in order": (
        lambda w, t: cp.diff(w @ t(GROUPS)[["x", "y", "z"]]) >= 0,
        lambda w: cp.diff(w @ GROUPS.to_numpy(float)) >= 0,
    ),
    "no table": (
        lambda w, t: [w[SOME] <= w[SOME[::-1]], w <= t(CAPS + 9)],
        lambda w: w[5] == w[3],
    ),
}


@pytest.mark.filterwarnings("ignore:The problem includes expressions that don't")
@pytest.mark.parametrize(("form", "plain"), SAME.values(), ids=SAME)
def test_a_table_is_matched_with_the_expression_that_it_meets(form, plain):
    def shuffled(table):
        return table.sample(frac=1, random_state=1).T.iloc[::-1].T

    by_place = best(
        plain if callable(plain) else lambda w: FORMS[plain](w, lambda x: x.to_numpy())
    )
    assert (by_place - best(None)).abs().max() > 0.01
    for order in (lambda table: table), shuffled:
        assert_allclose(best(lambda w, t=order: form(w, t)), by_place, atol=1e-6)


def test_a_whole_number_is_a_name_or_a_position_but_never_both():
    def capped(names, pick):
        market = bm.Market(MARKET.mean.set_axis(names), COV.to_numpy())
        return bm.mean_variance(market.with_constraints(lambda w: pick(w) == 0.1), 1)

    expected = best(lambda w: w[2] == 0.1)
    for names, pick in [
        (range(7), lambda w: w[2]),
        (range(100, 107), lambda w: w[102]),
        (range(100, 107), lambda w: (1 * w)[[102]]),
        (range(100, 107), lambda w: w[2]),
        (range(1, 8), lambda w: w[pd.Index([3])]),
        (range(1, 8), lambda w: w[2:3]),
    ]:
        assert_allclose(capped(names, pick).weights, expected, atol=1e-7)
    with pytest.raises(bm.InputError, match="a name or a position"):
        capped(range(1, 8), lambda w: w[3])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "hidden",
    [
        lambda w: cp.FiniteSet(w, [0, 0.25, 0.5]),
        lambda w: cp.FiniteSet(w[0], [0, 0.5], ineq_form=True),
        lambda w: cp.transforms.indicator([cp.FiniteSet(w, [0, 0.5])]) <= 1,
        lambda w: w == cp.Variable(7, integer=True) / 10,
    ],
)
def test_whole_number_variables_are_refused_wherever_they_hide(hidden):
    with pytest.raises(bm.InputError, match="whole-number"):
        MARKET.with_constraints(hidden)


def test_assets_are_picked_by_name_or_by_a_mask():
    by_place = best(lambda w: [w[0] + w[1] == 0.15, w[2] <= 0, w[5] + w[6] == 0.5])
    mask = (CAPS > 0.32)[::-1]
    by_name = best(
        lambda w: [w[NAMES[:2]].sum() == 0.15, w[NAMES[2]] <= 0, w[mask].sum() == 0.5]
    )
    assert_allclose(by_name, by_place, atol=1e-7)


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        (
            lambda w: cp.abs(w) <= CAPS.rename({NAMES[0]: "Shell"}),
            "'Shell'.*'Elsevier'",
        ),
        (lambda w: cp.abs(w) <= CAPS.reset_index(drop=True), "same names"),
        (lambda w: w[NAMES[:2]] <= CAPS[2:4], "same names"),
        (lambda w: w @ BETAS <= LIMITS.rename({"size": "Size"}), "'Size'"),
        (lambda w: w <= CAPS.rename({NAMES[0]: NAMES[1]}), "duplicate names"),
        (lambda w: w + w[::-1] <= CAPS, "no single order"),
        (lambda w: np.eye(7)[::-1] @ w <= CAPS, "no single order"),
        (lambda w: w <= CAPS.to_frame(), "use a Series"),
        (lambda w: w - CAPS.to_frame() <= 0, "use a Series"),
        (lambda w: w <= CAPS[:1], "same names"),
        (lambda w: w[NAMES[0]] <= CAPS[1:2], "same names"),
        (lambda w: w[:2] <= cp.Constant(CAPS)[2:4], "same names"),
        (lambda w: w @ BETAS <= w @ BETAS.add_suffix("d"), "same names"),
        (lambda w: cp.vec(cp.vstack([w, w]), "C") <= cp.vec(BETAS, "F"), "position"),
        (lambda w: cp.sum(cp.convolve(CAPS, w)) <= 1, "no single order"),
        (lambda w: (np.eye(7) @ w)[CAPS > 0.2] <= 0, "has names"),
        (lambda w: w[(CAPS > 0.2)[1:]] <= 0, "lacks"),
        (lambda w: w <= CAPS.mask(CAPS > 0.3), "NaN"),
        (lambda w: w <= CAPS.astype(str), "text"),
        (lambda w: BETAS.T @ w <= 1, "goes on the right"),
    ],
)
def test_a_table_that_cannot_be_matched_is_refused(constraints, message):
    before = cp.Constant.__init__
    with pytest.raises(bm.InputError, match=message):
        MARKET.with_constraints(constraints)
    assert cp.Constant.__init__ is before


def test_cvxpy_is_as_it_was_in_another_thread_and_afterwards():
    found = []

    def constraints(w):
        with ThreadPoolExecutor() as pool:
            found.append(pool.submit(cp.Constant, CAPS[::-1]).result().value)
        return []

    MARKET.with_constraints(constraints)
    found.append(cp.Constant(CAPS[::-1]).value)
    assert_allclose(found, 2 * [CAPS[::-1]])
