"""What every uncertainty set can do: judge a portfolio by its worst case."""

from abc import abstractmethod
from dataclasses import dataclass

import pandas as pd

from beyond_markowitz.criteria.robust.cones import Cones
from beyond_markowitz.inputs.arguments import finite, moderate
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import asset_matrix, asset_vector
from beyond_markowitz.inputs.text import Table, Tabular, level, percent
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.choice import checked_market
from beyond_markowitz.model.families.elliptical import Family, Normal
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.portfolio import (
    Portfolio,
    Weights,
    require_invested,
    weight_vector,
)


@dataclass(frozen=True, eq=False, repr=False)
class RobustPortfolio(Portfolio):
    """A portfolio whose figures are the worst that an uncertainty set allows.

    ``mean`` is the lowest over the set. ``variance``, ``std``, ``value_at_risk`` and
    ``expected_shortfall`` are the highest, so each is a guarantee for every market in
    the set. For the figures in one market, call ``market.portfolio(portfolio)``.

    Examples
    --------
    >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
    >>> portfolio = bm.robust_mean_variance(box, risk_aversion=2)
    >>> print(f"{portfolio.mean:.3%} {portfolio.value_at_risk(0.975):.2%}")
    -0.324% 5.70%
    >>> print(f"{bm.datasets.engels().portfolio(portfolio).mean:.3%}")
    0.038%
    """

    _confidence: float = 0.975
    _family: Family = Normal()

    def _figures(self) -> list[tuple[str, float]]:
        loss = self.value_at_risk(self._confidence, self._family)
        family = repr(self._family).removesuffix("()")
        return [
            ("Worst-case mean return", self.mean),
            ("Worst-case standard deviation", self.std),
            (f"Worst-case {level(self._confidence)} VaR, {family}", loss),
        ]


class Uncertainty(Tabular):
    """A set of mean vectors and covariance matrices, one of which is the truth.

    This is what :class:`BoxUncertainty` and :class:`ScenarioUncertainty` share.

    Examples
    --------
    >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
    >>> isinstance(box, bm.Uncertainty), len(box.assets)
    (True, 7)
    """

    _assets: pd.Index
    _title: str
    _header: tuple[str, ...]

    @property
    def assets(self) -> pd.Index:
        """The names of the assets."""
        return self._assets.view()

    def worst_case(
        self, weights: Weights, *, risk_free: float | None = None
    ) -> RobustPortfolio:
        """The lowest mean and highest risk that the set allows these weights.

        Parameters
        ----------
        weights
            A portfolio, or one weight an asset.
        risk_free
            The sure rate on what is not invested. Without it the weights must sum to 1.

        Examples
        --------
        >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
        >>> print(f"{box.worst_case([1 / 7] * 7).value_at_risk():.2%}")
        9.07%
        """
        vector = weight_vector(weights, self._assets)
        (mean, variance), cash = self._worst(vector), 0.0
        if risk_free is None:
            require_invested(vector)
        elif abs(rest := 1 - float(vector.sum())) > 1e-12:
            mean, cash = mean + rest * moderate("risk_free", risk_free), rest
        return RobustPortfolio(self._assets, vector, cash, mean, variance)

    def _share_of(self, size: float, towards: Market) -> tuple[float, Array, Array]:
        """``size``, and ``1 - size`` times the market's mean and covariance."""
        if not 0 <= (size := finite("size", size)) <= 1:
            raise InputError(f"size is {size:g}. Give a fraction from 0 to 1.")
        mean = asset_vector("towards", checked_market(towards).mean, self._assets)
        cov = asset_matrix("towards", towards.cov, self._assets)
        return size, (1 - size) * mean, (1 - size) * cov

    @abstractmethod
    def _worst(self, weights: Array) -> tuple[float, float]:
        """The lowest mean and the highest variance."""

    @property
    @abstractmethod
    def _cones(self) -> Cones: ...

    @abstractmethod
    def _columns(self) -> list[Array]:
        """The numbers under ``_header``."""

    def _table(self) -> Table:
        columns = (map(percent, column) for column in self._columns())
        rows = list(zip(self._assets, *columns, strict=True))
        return Table(self._header, rows, self._title)


def checked_uncertainty(uncertainty: object) -> Uncertainty:
    """``uncertainty``, if it is an uncertainty set."""
    if not isinstance(uncertainty, Uncertainty):
        raise InputError(
            f"uncertainty must be a BoxUncertainty or a ScenarioUncertainty; got "
            f"{type(uncertainty).__name__}. Build one with, for example, "
            "BoxUncertainty.from_windows(returns, window=60)."
        )
    return uncertainty
