"""A market: the assets' means and covariances, and what may be held."""

import copy
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Self

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import moderate, positive
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import (
    Array,
    asset_matrix,
    asset_names,
    asset_vector,
)
from beyond_markowitz.inputs.returns import doubt_rate, doubt_sample, returns_table
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.moments import sample_moments
from beyond_markowitz.model.paths.bounded.bounds import (
    Bounds,
    check_budget,
    checked_bounds,
)
from beyond_markowitz.model.paths.bounded.face import Programme
from beyond_markowitz.model.paths.bounded.piecewise import BoundedPath
from beyond_markowitz.model.paths.constrained.conic import Conic
from beyond_markowitz.model.paths.constrained.driver import Region
from beyond_markowitz.model.paths.constrained.mandate import allowed, compiled
from beyond_markowitz.model.paths.constrained.search import ConstrainedPath
from beyond_markowitz.model.paths.straight import (
    Path,
    StraightPath,
    Stretch,
    capital_market_line,
    efficient,
    invested_line,
)
from beyond_markowitz.model.portfolio import Portfolio, require_invested, weight_vector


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
        self, mean: Any, cov: Any, *, risk_free: float | None = None, bounds: Any = None
    ) -> None:
        self._assets = asset_names(mean, cov).view()
        self._mean = asset_vector("mean", mean, self._assets)
        matrix = asset_matrix("cov", cov, self._assets)
        self._cov = Covariance(matrix, self._assets, self._mean)
        self._set_terms(risk_free, bounds, None)
        self._doubt_rate()

    def _set_terms(
        self, risk_free: float | None, bounds: Any, mandate: Region | None
    ) -> None:
        if risk_free is None:
            self._risk_free = None
            line = invested_line(self._mean, self._cov)
        else:
            self._risk_free = moderate("risk_free", risk_free)
            line = capital_market_line(self._mean, self._cov, self._risk_free)
        self._bounds: Bounds | None = None
        if bounds is not None:
            self._bounds = checked_bounds(bounds, self._assets)
            check_budget(self._bounds, cash=risk_free is not None)
        terms = self._mean, self._cov, self._risk_free
        self._mandate = mandate
        self._path: Path = StraightPath(line)
        if mandate is not None:
            cash = risk_free is not None
            region = allowed(len(self._mean), self._bounds, mandate, cash=cash)
            self._path = ConstrainedPath(Conic(*terms, region, line))
        elif self._bounds is not None:
            self._path = BoundedPath(Programme(*terms, self._bounds), line)

    def _with_terms(
        self, risk_free: float | None, bounds: Any, mandate: Region | None
    ) -> Self:
        market = copy.copy(self)
        market._set_terms(risk_free, bounds, mandate)
        return market

    def _with_moments(self, mean: Array, cov: Array, risk_free: float | None) -> Self:
        """Other moments for the same assets, under the same bounds and constraints."""
        market = type(self)(pd.Series(mean, self._assets), cov)
        return market._with_terms(risk_free, self._bounds, self._mandate)

    def _doubt_rate(self, dates: pd.Index | None = None) -> Self:
        if self._risk_free is not None:
            doubt_rate(self._risk_free, self._mean, self._cov.std, dates)
        return self

    @property
    def _limits(self) -> str:
        """What limits the weights, for a message: empty if nothing does."""
        if self._mandate is not None:
            return "constraints"
        return "" if self._bounds is None else "bounds"

    def _require_pieces(self) -> None:
        if self._mandate is not None:
            raise InputError(
                "Under constraints the frontier may curve, so it has no R, V and s, "
                "pieces or corners. Trace it with mean_variance or target_return, or "
                "use market.with_constraints(None)."
            )

    @classmethod
    def from_returns(
        cls, returns: Any, *, risk_free: float | None = None, bounds: Any = None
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
            market = cls(means, cov)._with_terms(risk_free, bounds, None)
        doubt_sample(n, N)
        return market._doubt_rate(table.index)

    @property
    def assets(self) -> pd.Index:
        """The names of the risky assets."""
        return self._assets.view()

    @property
    def mean(self) -> pd.Series:
        """The expected return of each asset."""
        return pd.Series(self._mean, self.assets, name="mean", copy=True)

    @property
    def std(self) -> pd.Series:
        """The standard deviation of each asset's return."""
        return pd.Series(self._cov.std, self.assets, name="std", copy=True)

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the returns."""
        return pd.DataFrame(self._cov.matrix, self.assets, self.assets, copy=True)

    @property
    def risk_free(self) -> float | None:
        """The risk-free rate per period, or ``None``."""
        return self._risk_free

    @property
    def bounds(self) -> tuple[pd.Series, pd.Series] | None:
        """Each asset's lower and upper bound, infinite on an open side; or ``None``."""
        if self._bounds is None:
            return None
        return (
            pd.Series(self._bounds.lower, self.assets, name="lower", copy=True),
            pd.Series(self._bounds.upper, self.assets, name="upper", copy=True),
        )

    @property
    def frontier(self) -> Frontier:
        """The frontier's R, V and s.

        With a risk-free asset this is the capital market line: R is the risk-free
        rate, V is 0 and s is the squared Sharpe ratio. A market with bounds has no
        single R, V and s: see :meth:`pieces`.
        """
        self._require_pieces()
        if self._bounds is not None:
            raise InputError(
                "A market with bounds has no single frontier: R, V and s change from "
                "piece to piece. Use market.pieces() or market.corners(), or "
                "market.with_bounds(None).frontier for the frontier without bounds."
            )
        return self._path.stretches()[0].frontier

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
        self._require_pieces()
        return pd.DataFrame(
            {"start": stretch.start, "end": stretch.end, **asdict(stretch.frontier)}
            for stretch in efficient(self._path)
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
        self._require_pieces()
        stretches = efficient(self._path)
        rising = [s for s in stretches[:-1] if s.frontier.slope > 0]
        ends = (self._on_frontier(stretch, stretch.end) for stretch in rising)
        return self._on_frontier(stretches[0], 0.0), *ends

    def _on_frontier(self, stretch: Stretch, tolerance: float) -> Portfolio:
        frontier, weights = stretch.frontier, stretch.weights(tolerance)
        step = tolerance if frontier.slope > 0 else 0.0
        cash = 0.0 if self._risk_free is None else 1 - float(weights.sum())
        return Portfolio(
            self._assets,
            weights,
            cash if abs(cash) > 1e-12 else 0.0,
            float(frontier.mean(step)),
            float(frontier.variance(step)),
            float(tolerance),
            "" if weights.any() else _why_cash(tolerance),
        )

    def with_risk_free(self, risk_free: float | None) -> Self:
        """The same assets with another risk-free rate, or with none."""
        return self._with_terms(risk_free, self._bounds, self._mandate)._doubt_rate()

    def with_bounds(self, bounds: Any) -> Self:
        """The same assets with other ``(lower, upper)`` bounds, or with none."""
        return self._with_terms(self._risk_free, bounds, self._mandate)

    def with_constraints(self, constraints: Callable[[Any], Any] | None) -> Self:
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
        mandate = None if constraints is None else compiled(constraints, self._assets)
        return self._with_terms(self._risk_free, self._bounds, mandate)

    def scaled(self, periods: float) -> Self:
        """The market over a horizon of ``periods`` periods.

        Means, covariances and the risk-free rate are multiplied by ``periods``. That
        is exact for independent log returns; for simple ones it ignores compounding.
        """
        periods = moderate("periods", positive("periods", periods))
        rate = None if self._risk_free is None else periods * self._risk_free
        return self._with_moments(
            periods * self._mean, periods * self._cov.matrix, rate
        )

    def portfolio(self, weights: Any) -> Portfolio:
        """The portfolio with these weights, whether it is efficient or not.

        With a risk-free asset, what is not invested is cash. Without one the weights
        must sum to 1, up to the rounding of a printed table. They need not respect
        the market's bounds or constraints.
        """
        vector = weight_vector(weights, self._assets)
        mean, cash = float(self._mean @ vector), 0.0
        if self._risk_free is None:
            require_invested(
                vector, "give the market a risk-free rate so that the rest is cash"
            )
        else:
            cash = 1 - float(vector.sum())
            mean += cash * self._risk_free
        variance = max(float(vector @ self._cov.matrix @ vector), 0.0)
        return Portfolio(self._assets, vector, cash, mean, variance)

    def _table(self) -> Table:
        header = ["Asset", "Mean per period", "Standard deviation"]
        columns = [map(percent, self._mean), map(percent, self._cov.std)]
        cash: tuple[object, ...] = ()
        if self._bounds is not None:
            header += ["Least weight", "Greatest weight"]
            columns += [map(_limit, side) for side in self._bounds]
            cash = _limit(0), _limit(np.inf)
        rows: list[tuple[object, ...]] = list(zip(self._assets, *columns, strict=True))
        if self._risk_free is not None:
            rows.append(("Risk-free", percent(self._risk_free), percent(0), *cash))
        return Table(header, rows, "Under constraints" if self._mandate else "")


def _why_cash(kappa: float) -> str:
    reason = "cash has no risk, and by this criterion no extra mean is worth any"
    if kappa:
        reason = f"nothing that may be held earns {'more' if kappa > 0 else 'less'}"
    return (
        f"All cash: {reason}.\n"
        "For the risky assets alone, use market.with_risk_free(None)."
    )


def _limit(bound: float) -> str:
    return f"{100 * bound:z.4g}%" if np.isfinite(bound) else "none"
