"""Chapter 16: the most mean for a given risk of straying from a benchmark."""

import math
from dataclasses import replace

from beyond_markowitz.criteria.markowitz import min_variance, target_risk
from beyond_markowitz.inputs.arguments import moderate, not_negative
from beyond_markowitz.inputs.errors import InfeasibleError
from beyond_markowitz.inputs.text import percents_apart
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.choice import checked_market
from beyond_markowitz.model.market import Market, changed, terms_of
from beyond_markowitz.model.paths.bounded.bounds import Box
from beyond_markowitz.model.paths.constrained.mandate import allowed
from beyond_markowitz.model.portfolio import Portfolio, Weights


def track_benchmark(
    market: Market, weights: Weights, tracking_error: float
) -> Portfolio:
    """The portfolio with the highest mean within a tracking error of a benchmark.

    Without limits it is the benchmark plus κh, with κ = ``tracking_error``/√s (Roll,
    1992). It holds as much cash as the benchmark, so h is that of the risky assets.
    Where the limits rule that out, it holds whatever cash is best within them.

    Parameters
    ----------
    market
        The assets. Its bounds and constraints limit the whole weights, not the bets.
    weights
        The benchmark: a portfolio, or one weight an asset.
    tracking_error
        The largest standard deviation of the return less the benchmark's, per period.

    Raises
    ------
    InfeasibleError
        If the market's limits keep every portfolio further from the benchmark.

    Examples
    --------
    >>> market = bm.datasets.engels("year")
    >>> equal = market.portfolio([1 / 7] * 7)
    >>> print(f"{bm.track_benchmark(market, equal, 0.04).mean - equal.mean:.2%}")
    1.18%
    """
    benchmark = checked_market(market).portfolio(weights)
    limit = moderate("tracking_error", not_negative("tracking_error", tracking_error))
    terms = terms_of(market)
    bounds, mandate, rate = terms.bounds, terms.mandate, terms.risk_free
    start = benchmark.weights.to_numpy()
    if bounds is None or benchmark.cash > -1e-12:
        # The minimum-variance portfolio is uncorrelated with every bet x that costs
        # nothing. So w_GMV + x has the variance V + x'Σx, and chapter 1 finds x.
        gmv = min_variance(changed(market, risk_free=None, bounds=None, mandate=None))
        shift = start - gmv.weights.to_numpy()
        box = bounds and Box(bounds.lower - shift, bounds.upper - shift)
        region = mandate and mandate.shifted(shift)
        try:
            moved = changed(market, risk_free=None, bounds=box, mandate=region)
            return _best_bet(market, moved, gmv, shift, limit)
        except InfeasibleError:
            if rate is None:
                raise
    # A bet that cash pays for is a portfolio of its own, with the variance x'Σx.
    region = allowed(len(start), bounds, mandate, cash=True).shifted(start)
    moved = changed(market, bounds=None, mandate=region)
    return _best_bet(market, moved, market.portfolio(0 * start), start, limit)


def _best_bet(
    market: Market, moved: Market, origin: Portfolio, shift: Array, limit: float
) -> Portfolio:
    """The answer, from a market in which ``origin`` stands for the benchmark."""
    nearest = min_variance(moved)
    bet = nearest.weights - origin.weights
    least = math.sqrt(max(float(bet @ market.cov @ bet), 0.0))
    if least > limit + 1e-6 * origin.std:
        found, asked = percents_apart(least, limit)
        raise InfeasibleError(
            f"Within the {terms_of(market).limits} no portfolio has a tracking error "
            f"below {found}; tracking_error is {asked}. Raise it, or loosen them."
        )
    total = math.hypot(origin.std, limit)
    best = target_risk(moved, total) if total > nearest.std else nearest
    held = best.weights + shift
    held = held if market.bounds is None else held.clip(*market.bounds)
    return replace(market.portfolio(held), risk_tolerance=best.risk_tolerance)
