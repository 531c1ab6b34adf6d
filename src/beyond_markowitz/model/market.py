"""A market: the assets' means and covariances, and what may be held."""

import copy
from dataclasses import asdict, replace
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import moderate, positive
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import (
    asset_matrix,
    asset_names,
    asset_vector,
    by_asset,
)
from beyond_markowitz.inputs.returns import doubt_rate, doubt_sample, returns_table
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.inputs.types import Array, Bounds, Matrix, Returns, Vector
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.moments import sample_moments
from beyond_markowitz.model.paths.bounded.bounds import checked_bounds
from beyond_markowitz.model.paths.constrained.mandate import Constraints, compiled
from beyond_markowitz.model.paths.straight import Stretch, efficient
from beyond_markowitz.model.portfolio import (
    Portfolio,
    Weights,
    require_invested,
    weight_vector,
)
from beyond_markowitz.model.terms import Terms

_Market = TypeVar("_Market", bound="Market")


class Market(Tabular):
    """The assets on offer for one period. It is immutable, and shows as a table.

    Parameters
    ----------
    mean
        Expected simple net returns as decimals: a list, array, dict or Series.
    cov
        Their covariance matrix, which must be positive definite. A DataFrame is
        aligned with ``mean`` by name.
    risk_free
        The rate per period at which one can lend and borrow, if there is one.
    bounds
        ``(lower, upper)``, the limits on each risky weight; ``(0, 1)`` forbids short
        sales. Each side is a number, one number an asset (aligned by name if it has
        names), or ``None`` for no limit. With bounds, cash is never negative, so
        ``(None, None)`` forbids borrowing and nothing else.

    Raises
    ------
    InfeasibleError
        If no weights within the bounds add up to a whole portfolio.

    Warns
    -----
    InputWarning
        If the rate looks like a percentage, or like that of a longer period.

    Examples
    --------
    >>> market = bm.Market({"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]])
    >>> round(market.frontier.gmv_variance, 6)
    0.008
    >>> round(market.portfolio({"A": 0.5, "B": 0.5}).mean, 6)
    0.065
    >>> bm.min_variance(market.with_bounds((0, 0.7))).weights.round(6).tolist()
    [0.7, 0.3]
    """

    def __init__(
        self,
        mean: Vector,
        cov: Matrix,
        *,
        risk_free: float | None = None,
        bounds: Bounds | None = None,
    ) -> None:
        assets = asset_names(mean, cov).view()
        means = asset_vector("mean", mean, assets)
        covariance = Covariance(asset_matrix("cov", cov, assets), assets, means)
        limits = _rate(risk_free), checked_bounds(bounds, assets)
        self._terms = Terms(assets, means, covariance, *limits)
        self._doubt_rate()

    def _doubt_rate(self, dates: pd.Index | None = None) -> Self:
        if self.risk_free is not None:
            doubt_rate(self.risk_free, self._terms.mean, self._terms.cov.std, dates)
        return self

    def _pieces(self) -> list[Stretch]:
        if self._terms.mandate is not None:
            raise InputError(
                "Under constraints the frontier may curve, so it has no R, V and s, "
                "pieces or corners. Trace it with mean_variance or target_return, or "
                "use market.with_constraints(None)."
            )
        return efficient(self._terms.path)

    @classmethod
    def from_returns(
        cls,
        returns: Returns,
        *,
        risk_free: float | None = None,
        bounds: Bounds | None = None,
    ) -> Self:
        """The market with the sample mean and covariance (divisor n - 1) of a table.

        Parameters
        ----------
        returns
            Simple net returns as decimals, a row a period and a column an asset.
        risk_free, bounds
            As for :class:`Market`.
        """
        table = returns_table(returns)
        n, N = table.shape
        if n <= N:
            raise InputError(
                f"returns has {n} observations of {N} assets, so its covariance is "
                f"singular. Use at least {N + 1} observations or fewer assets, with a "
                "row for each period."
            )
        mean, cov = sample_moments(table.to_numpy())
        means = pd.Series(mean, table.columns)
        if risk_free is None:
            market = cls(means, cov, bounds=bounds)
        else:  # The constructor would judge the rate without the dates.
            box = checked_bounds(bounds, table.columns)
            market = changed(cls(means, cov), risk_free=_rate(risk_free), bounds=box)
        doubt_sample(n, N)
        return market._doubt_rate(table.index)

    @property
    def assets(self) -> pd.Index:
        """The names of the risky assets."""
        return self._terms.assets.view()

    @property
    def mean(self) -> pd.Series:
        """The expected return of each asset."""
        return by_asset(self._terms.mean, self.assets, "mean")

    @property
    def std(self) -> pd.Series:
        """The standard deviation of each asset's return."""
        return by_asset(self._terms.cov.std, self.assets, "std")

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the returns."""
        return by_asset(self._terms.cov.matrix, self.assets)

    @property
    def risk_free(self) -> float | None:
        """The risk-free rate per period, or ``None``."""
        return self._terms.risk_free

    @property
    def bounds(self) -> tuple[pd.Series, pd.Series] | None:
        """Each asset's lower and upper bound, infinite on an open side; or ``None``."""
        if (box := self._terms.bounds) is None:
            return None
        lower = by_asset(box.lower, self.assets, "lower")
        return lower, by_asset(box.upper, self.assets, "upper")

    @property
    def frontier(self) -> Frontier:
        """The frontier's R, V and s.

        With a risk-free asset this is the capital market line: R is the risk-free
        rate, V is 0 and s is the squared Sharpe ratio. A market with bounds has no
        single R, V and s: see :meth:`pieces`.
        """
        if self._terms.limits == "bounds":
            raise InputError(
                "A market with bounds has no single frontier: R, V and s change from "
                "piece to piece. Use market.pieces() or market.corners(), or "
                "market.with_bounds(None).frontier for the frontier without bounds."
            )
        return self._pieces()[0].frontier

    def pieces(self) -> pd.DataFrame:
        """The efficient frontier piece by piece, from the least variance upwards.

        A row gives the R, V and s that hold for risk tolerances from ``start`` to
        ``end``. Where s is 0 the portfolio rests at a corner while κ grows.

        Examples
        --------
        >>> mean, cov = {"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]]
        >>> bm.Market(mean, cov, bounds=(0, 1)).pieces()
           start  end  gmv_mean  gmv_variance  slope
        0    0.0  0.8      0.05         0.008   0.05
        1    0.8  inf      0.09         0.040   0.00
        """
        return pd.DataFrame(
            {"start": stretch.start, "end": stretch.end, **asdict(stretch.frontier)}
            for stretch in self._pieces()
        )

    def corners(self) -> tuple[Portfolio, ...]:
        """The efficient portfolios at which a weight meets or leaves a bound.

        The first is the minimum-variance portfolio, and the last has the highest mean
        if the bounds limit it. Between two neighbours, the efficient portfolios are
        their mixes. Each has the least ``risk_tolerance`` that chooses it.

        Examples
        --------
        >>> mean, cov = {"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]]
        >>> for corner in bm.Market(mean, cov, bounds=(0, 1)).corners():
        ...     print(corner.weights.round(6).tolist())
        [0.8, 0.2]
        [0.0, 1.0]
        """
        stretches, at = self._pieces(), self._terms.portfolio_at
        rising = [s for s in stretches[:-1] if s.frontier.slope > 0]
        return at(stretches[0], 0.0), *(at(x, x.end) for x in rising)

    def with_risk_free(self, risk_free: float | None) -> Self:
        """The same assets with another risk-free rate, or with none."""
        return changed(self, risk_free=_rate(risk_free))._doubt_rate()

    def with_bounds(self, bounds: Bounds | None) -> Self:
        """The same assets with other ``(lower, upper)`` bounds, or with none."""
        return changed(self, bounds=checked_bounds(bounds, self.assets))

    def with_constraints(self, constraints: Constraints | None) -> Self:
        """The same assets under any convex constraints, or under none.

        Every criterion respects them, together with the budget and the bounds. They
        replace those of an earlier call.

        Parameters
        ----------
        constraints
            A function from the risky weights ``w``, a cvxpy variable in the order of
            ``assets``, to a list of cvxpy constraints. It is called once. ``w["A"]``
            and ``w[["A", "B"]]`` pick assets by name. A Series or DataFrame goes on
            the right, as in ``cp.abs(w - held) <= caps`` or ``w @ betas <= limits``,
            and is matched by name with the expression that it meets. An array goes by
            position. So does a table in a cvxpy parameter, or in a constant made
            outside the function. A norm is solved more accurately than its square.

        Raises
        ------
        InputError
            If a constraint is not convex by cvxpy's rules, or a table's names are not
            those of the expression that it meets.
        InfeasibleError
            If no portfolio meets them all.

        Examples
        --------
        >>> market = bm.datasets.engels().with_constraints(
        ...     lambda w: [w >= 0, w[["Heineken", "Unilever"]].sum() <= 0.5]
        ... )
        >>> weights = bm.min_value_at_risk(market).weights
        >>> print(f"{weights['Heineken'] + weights['Unilever']:.4f}")
        0.5000
        """
        mandate = None if constraints is None else compiled(constraints, self.assets)
        return changed(self, mandate=mandate)

    def scaled(self, periods: float) -> Self:
        """The market over a horizon of ``periods`` periods.

        Means, covariances and the risk-free rate are multiplied by ``periods``. That
        is exact for independent log returns; for simple ones it ignores compounding.
        """
        periods = moderate("periods", positive("periods", periods))
        mean, cov = self._terms.mean, self._terms.cov.matrix
        rate = None if self.risk_free is None else periods * self.risk_free
        return with_moments(self, periods * mean, periods * cov, rate)

    def portfolio(self, weights: Weights) -> Portfolio:
        """The portfolio with these weights, whether it is efficient or not.

        With a risk-free asset, what is not invested is cash. Without one the weights
        must sum to 1, up to the rounding of a printed table. They need not respect
        the market's bounds or constraints.
        """
        vector = weight_vector(weights, self._terms.assets)
        mean, cash = float(self._terms.mean @ vector), 0.0
        if self.risk_free is None:
            require_invested(
                vector, "give the market a risk-free rate so that the rest is cash"
            )
        else:
            cash = 1 - float(vector.sum())
            mean += cash * self.risk_free
        variance = max(float(vector @ self._terms.cov.matrix @ vector), 0.0)
        return Portfolio(self._terms.assets, vector, cash, mean, variance)

    def _table(self) -> Table:
        header = ["Asset", "Mean per period", "Standard deviation"]
        columns = [map(percent, self._terms.mean), map(percent, self._terms.cov.std)]
        cash: tuple[object, ...] = ()
        if self._terms.bounds is not None:
            header += ["Least weight", "Greatest weight"]
            columns += [map(_limit, side) for side in self._terms.bounds]
            cash = _limit(0), _limit(np.inf)
        rows: list[tuple[object, ...]] = list(
            zip(self._terms.assets, *columns, strict=True)
        )
        if self.risk_free is not None:
            rows.append(("Risk-free", percent(self.risk_free), percent(0), *cash))
        return Table(header, rows, "Under constraints" if self._terms.mandate else "")


def terms_of(market: object) -> Terms:
    """The arrays and limits of ``market``, if it is a market."""
    if not isinstance(market, Market):
        raise InputError(
            f"market must be a Market; got {type(market).__name__}. Build one with "
            "Market(mean, cov) or Market.from_returns(returns)."
        )
    return market._terms


def changed(market: _Market, **terms: Any) -> _Market:
    """A copy of the market with some of its ``Terms`` replaced by checked ones."""
    other = copy.copy(market)
    other._terms = replace(terms_of(market), **terms)
    return other


def with_moments(
    market: _Market, mean: Array, cov: Array, rate: float | None
) -> _Market:
    """Other moments for the same assets, under the same bounds and constraints."""
    new = terms_of(Market(pd.Series(mean, market.assets), cov))
    return changed(market, mean=new.mean, cov=new.cov, risk_free=_rate(rate))


def _rate(risk_free: float | None) -> float | None:
    return None if risk_free is None else moderate("risk_free", risk_free)


def _limit(bound: float) -> str:
    return f"{100 * bound:z.4g}%" if np.isfinite(bound) else "none"
