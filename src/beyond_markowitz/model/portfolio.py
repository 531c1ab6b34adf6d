"""A portfolio: its weights, and the mean and risk that they give."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import asset_vector, by_asset, default_names
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.inputs.types import Array, Vector
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family

# Weights rounded for print, to three decimals, miss a sum of 1 by about this much.
_BUDGET_TOLERANCE = 2.5e-3


@dataclass(frozen=True, eq=False, repr=False)
class Portfolio(Tabular):
    """What a criterion returns. It is immutable, and shows as a table.

    To evaluate weights of your own, call :meth:`Market.portfolio`.

    Attributes
    ----------
    cash : float
        The fraction of wealth in the risk-free asset; negative when borrowing.
    mean : float
        The expected return per period.
    variance : float
        The variance of the return per period.
    risk_tolerance : float or None
        The κ that the criterion chose; ``None`` if it was not chosen on a frontier.

    Examples
    --------
    >>> market = bm.Market({"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]])
    >>> portfolio = bm.min_variance(market)
    >>> portfolio
    Portfolio
    A                   80.00%
    B                   20.00%
    Mean return         5.000%
    Standard deviation  8.944%
    >>> round(portfolio.value_at_risk(0.975), 4)
    0.1253
    """

    _assets: pd.Index
    _weights: Array
    cash: float
    mean: float
    variance: float
    risk_tolerance: float | None = None
    _caption: str = ""

    @property
    def weights(self) -> pd.Series:
        """The fraction of wealth in each risky asset; negative when sold short."""
        return by_asset(self._weights, self._assets, "weight")

    @property
    def std(self) -> float:
        """The standard deviation of the return per period."""
        return math.sqrt(self.variance)

    def value_at_risk(
        self, confidence: float = 0.975, family: Family = Normal()
    ) -> float:
        """The loss that is exceeded with probability ``1 - confidence``."""
        return checked_family(family).quantile(confidence) * self.std - self.mean

    def expected_shortfall(
        self, confidence: float = 0.975, family: Family = Normal()
    ) -> float:
        """The mean loss in the worst ``1 - confidence`` of outcomes."""
        return checked_family(family).tail_mean(confidence) * self.std - self.mean

    def _figures(self) -> list[tuple[str, float]]:
        """What the table shows below the weights."""
        return [("Mean return", self.mean), ("Standard deviation", self.std)]

    def _table(self) -> Table:
        held = list(self.weights.items())
        if self.cash:
            held.append(("Cash", self.cash))
        rows = [(asset, f"{weight:z.2%}") for asset, weight in held]
        rows += [(label, percent(value)) for label, value in self._figures()]
        return Table(("Portfolio", "Weight, or per period"), rows, self._caption)


Weights: TypeAlias = Portfolio | Vector


def checked_portfolio(portfolio: object) -> Portfolio:
    """``portfolio``, if it is one."""
    if not isinstance(portfolio, Portfolio):
        raise InputError(
            f"portfolio must be a Portfolio; got {type(portfolio).__name__}. Take one "
            "from a criterion, or build one with market.portfolio(weights)."
        )
    return portfolio


def weight_vector(weights: Weights, assets: pd.Index) -> Array:
    """A portfolio's weights, or one number an asset, in the order of ``assets``."""
    return asset_vector("weights", given_weights(weights, assets), assets)


def given_weights(weights: Weights, assets: pd.Index) -> Vector:
    """A portfolio's weights, with their names if they need aligning; or what came."""
    if not isinstance(weights, Portfolio):
        return weights
    # A portfolio that came from bare arrays is in the assets' order.
    names, ours = weights._assets, default_names(len(assets))
    if names.equals(assets) or (names.equals(ours) and not assets.isin(ours).any()):
        return weights._weights
    return weights.weights


def require_invested(weights: Array, otherwise: str = "") -> None:
    """Refuse weights that do not sum to 1. ``otherwise`` is a second remedy."""
    if abs((total := weights.sum()) - 1) > _BUDGET_TOLERANCE:
        remedy = f"Rescale them, or {otherwise}" if otherwise else "Rescale them"
        raise InputError(f"The weights sum to {total:.6g}, not 1. {remedy}.")
