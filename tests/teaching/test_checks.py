"""A check that cannot fail is no check, so each is shown a false claim."""

import numpy as np
import pytest
import sympy as sp

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt

kappa = sp.Symbol("kappa", real=True)
V, s, gamma, z = sp.symbols("V s gamma z", positive=True)
STATIONARY = sp.Derivative(kappa * s - gamma * kappa**2 * s / 2, kappa)


def test_a_true_identity_is_shown_with_its_solution(shown):
    bt.check_identity("κ < ∞.", STATIONARY, 0, at={kappa: 1 / gamma})
    assert r"\kappa = \frac{1}{\gamma}" in shown[0]["text/html"]
    assert "κ &lt; ∞." in shown[0]["text/html"]


@pytest.mark.parametrize("wrong", [-1 / gamma, 2 / gamma, gamma, sp.nan])
def test_a_wrong_sign_or_factor_is_rejected(wrong, shown):
    with pytest.raises(bt.CheckError, match="cannot confirm"):
        bt.check_identity("the optimum.", STATIONARY, 0, at={kappa: wrong})
    assert shown == []


def test_the_wrong_root_of_a_square_is_rejected(shown):
    condition = sp.Derivative(z * sp.sqrt(V + kappa**2 * s) - kappa * s, kappa)
    room = sp.Symbol("d", positive=True)
    quantile = {z: sp.sqrt(s + room)}
    bt.check_identity("least.", condition, 0, at={kappa: sp.sqrt(V / room)} | quantile)
    with pytest.raises(bt.CheckError):
        bt.check_identity(
            "no.", condition, 0, at={kappa: -sp.sqrt(V / room)} | quantile
        )


def test_one_wrong_entry_fails_a_matrix():
    with pytest.raises(bt.CheckError):
        bt.check_identity("both.", sp.Matrix([V, s]), sp.Matrix([V, -s]))


def test_an_expression_is_not_compared_with_itself():
    with pytest.raises(bm.InputError, match="nothing to show"):
        bt.check_identity("trivial.", V + s, s + V)


@pytest.mark.parametrize("computed", [-0.5, 0.5001, np.nan, [0.5, 0.5]])
def test_a_library_that_disagrees_is_caught(computed, shown):
    bt.check_library("κ.", 1 / gamma, 0.5, at={gamma: 2})
    with pytest.raises(bt.CheckError, match="disagree"):
        bt.check_library("κ.", 1 / gamma, computed, at={gamma: 2})


def test_a_symbol_without_a_number_is_named():
    with pytest.raises(bm.InputError, match="no number for s"):
        bt.check_library("the mean.", s / gamma, 0.5, at={gamma: 2})


@pytest.mark.parametrize(
    ("value", "quoted"),
    [(0.1256, "12.5%"), (0.125, "12.5"), (-0.5, "0.5"), (np.nan, "0"), (2.04, "2.00")],
)
def test_a_misquoted_number_is_caught(value, quoted):
    with pytest.raises(bt.CheckError, match="The text says"):
        bt.check_quoted(value, quoted)


def test_each_equation_is_shown_under_its_name(shown):
    x = sp.Symbol("x")
    bt.show_equations({x: sp.log(2), "y'": sp.diff(x**2, x)})
    first, second = (each["text/latex"] for each in shown)
    assert first.startswith(r"$\displaystyle x = \ln")
    assert second.endswith("y' = 2 x$")
    with pytest.raises(ValueError, match="Give each result a name"):
        bt.show_equations(x)
