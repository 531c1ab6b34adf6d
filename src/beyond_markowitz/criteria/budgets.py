"""Chapter 17: splitting a portfolio's risk among its assets, and choosing the split."""

import numpy as np
import pandas as pd
from scipy import linalg

from beyond_markowitz.inputs.arguments import one_of
from beyond_markowitz.inputs.errors import InfeasibleError, InputError, NoSolutionError
from beyond_markowitz.inputs.labelled import asset_vector
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Array, Vector
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.market import Market, changed, terms_of
from beyond_markowitz.model.paths.bounded.bounds import Box
from beyond_markowitz.model.portfolio import Portfolio, Weights

_MEASURES = ("std", "value_at_risk", "expected_shortfall")
_MOST_STEPS = 500


def risk_contributions(
    market: Market,
    weights: Weights,
    measure: str = "std",
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
) -> pd.Series:
    """Each asset's weight times its marginal risk. They sum to the portfolio's risk.

    Parameters
    ----------
    market
        The assets.
    weights
        A portfolio, or one weight an asset.
    measure
        ``"std"``, ``"value_at_risk"`` or ``"expected_shortfall"``. The last two count
        the means, so cash that earns interest has a row too.
    confidence, family
        The confidence of those two, and the distribution of a standardised return.

    Examples
    --------
    >>> market = bm.Market({"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]])
    >>> parts = bm.risk_contributions(market, [0.5, 0.5])
    >>> (parts / parts.sum()).round(6).to_dict()
    {'A': 0.2, 'B': 0.8}
    """
    terms, held = terms_of(market), market.portfolio(weights)
    w, name = held.weights.to_numpy(), "contribution"
    parts = w * (terms.cov.matrix @ w) / (held.std or 1.0)
    if one_of("measure", measure, _MEASURES) == "std":
        return pd.Series(parts, market.assets, name=name)
    is_var, family = measure == "value_at_risk", checked_family(family)
    z = family.quantile(confidence) if is_var else family.tail_mean(confidence)
    losses = pd.Series(z * parts - w * terms.mean, market.assets, name=name)
    if abs(held.cash) > 1e-12 and market.risk_free:
        cash = pd.Series({"Cash": -held.cash * market.risk_free}, name=name)
        return pd.concat([losses, cash])
    return losses


def risk_parity(market: Market, budgets: Vector | None = None) -> Portfolio:
    """The long, fully invested portfolio whose shares of the risk equal the budgets.

    Parameters
    ----------
    market
        The assets. Their means play no part.
    budgets
        Each asset's share of the standard deviation; equal by default. They are
        rescaled to sum to 1, and an asset with a budget of 0 is not held.

    Raises
    ------
    InfeasibleError
        If the one portfolio with these shares breaks the bounds or constraints.

    Examples
    --------
    >>> market = bm.Market({"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]])
    >>> bm.risk_parity(market).weights.round(4).tolist()
    [0.6667, 0.3333]
    """
    terms = terms_of(market)
    assets, shares = terms.assets, np.ones(len(terms.assets))
    if budgets is not None:
        shares = asset_vector("budgets", budgets, assets)
    if shares.min() < 0 or shares.max() == 0:
        raise InputError(
            f"budgets is {shares.min():g} for {listed([assets[shares.argmin()]])}. "
            "Give shares of the risk: none negative, and at least one above zero."
        )
    held = shares > 0
    std = terms.cov.std[held]
    correlation = terms.cov.matrix[held][:, held] / np.outer(std, std)
    weights = np.zeros(len(assets))
    weights[held] = _balanced(correlation, shares[held] / shares.sum()) / std
    weights /= weights.sum()
    if broken := _broken_limit(market, weights):
        raise InfeasibleError(
            "Only one long portfolio has these shares of the risk, and it breaks "
            f"{broken}. Change the budgets, or loosen the limits."
        )
    return market.portfolio(weights)


def _balanced(correlation: Array, shares: Array) -> Array:
    """The x > 0 with x_i (Cx)_i = b_i: Newton's method on x'Cx/2 - Σ b_i ln x_i."""
    x = np.sqrt(shares)
    x /= np.sqrt(x @ correlation @ x)
    marginal = shares / x
    for _ in range(_MOST_STEPS):
        gradient = correlation @ x
        miss = np.abs(x * gradient - shares).max()
        if miss < 1e-14 * max(x.sum() * x.max(), 1):
            return x
        # b/x has its own estimate, as in an interior-point method. That keeps the
        # steps long when some budgets are tiny.
        hessian = correlation + np.diag(marginal / x)
        factor = linalg.cho_factor(hessian.T, overwrite_a=True, check_finite=False)
        step = linalg.cho_solve(factor, shares / x - gradient, check_finite=False)
        turn = (shares - marginal * step) / x - marginal
        length = 1 / max(1, -1.05 * min((step / x).min(), (turn / marginal).min()))
        x, marginal = x + length * step, marginal + length * turn
    raise NoSolutionError(
        f"The shares of risk still miss their budgets by {miss:.2g}. Drop assets that "
        "nearly hedge each other, or give the least budgets as 0."
    )


def _broken_limit(market: Market, weights: Array) -> str:
    """What forbids these weights, for a message: empty if nothing does."""
    terms, lower, upper = terms_of(market), weights - 1e-8, weights + 1e-8
    if terms.bounds is not None:
        outside = (upper < terms.bounds.lower) | (lower > terms.bounds.upper)
        if outside.any():
            return f"the bounds of {listed(market.assets[outside])}"
    if terms.mandate is not None:
        try:
            changed(market, risk_free=None, bounds=Box(lower, upper))
        except NoSolutionError:
            return "the constraints"
    return ""
