"""The markets, sample sizes and utilities that the exact distributions cover."""

from beyond_markowitz.inputs.arguments import moderate, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of

UTILITIES = ("exponential", "quadratic")
# SciPy's non-central distributions return NaN not far beyond this non-centrality.
_MOST_EVIDENCE = 1e9


def checked_sample(
    market: object, observations: object, assets: object
) -> tuple[Frontier, int, int]:
    """The frontier, the number of observations n and the number of assets N."""
    frontier, count = _frontier_and_count(market, assets)
    if count < 2:
        raise InputError(
            "There is 1 asset, so there is no frontier to estimate. Give 2 or more."
        )
    size = whole("observations", observations)
    if size <= count:
        raise InputError(
            f"observations is {size} for {count} assets, so the sample covariance is "
            f"singular. Use at least {count + 1} observations, or fewer assets."
        )
    if size * max(frontier.slope, 1) > _MOST_EVIDENCE:
        raise InputError(
            f"{size:.3g} observations and a slope of {frontier.slope:.3g} are too "
            f"large to compute with: their product may reach {_MOST_EVIDENCE:g}. Give "
            "fewer observations, or check the means for wrong units."
        )
    return frontier, size, count


def _frontier_and_count(market: object, assets: object) -> tuple[Frontier, int]:
    if isinstance(market, Frontier):
        if assets is None:
            raise InputError(
                "A Frontier does not say how many assets it came from. Give their "
                "number too, as in assets=10."
            )
        if market.gmv_variance == 0:
            raise InputError(
                "gmv_variance is 0, as with a risk-free asset, and the exact results "
                "cover risky assets only. Give the frontier of the risky assets."
            )
        moderate("gmv_mean", market.gmv_mean)
        return market, whole("assets", assets)
    if not isinstance(market, Market):
        raise InputError(
            f"market must be a Market or a Frontier; got {type(market).__name__}. "
            "Build one with Market(mean, cov) or Market.from_returns(returns)."
        )
    if limits := terms_of(market).limits:
        raise InputError(
            f"The market has {limits}, and the exact results hold only without them. "
            f"Pass market.with_{limits}(None), or simulate samples of this market."
        )
    if market.risk_free is not None:
        raise InputError(
            "The market has a risk-free rate, and the exact results cover risky assets "
            "only. Pass market.with_risk_free(None)."
        )
    count = len(market.assets)
    if assets is not None and whole("assets", assets) != count:
        raise InputError(
            f"assets is {assets}, but the market has {count}. Leave assets out, or "
            "pass market.frontier in place of the market."
        )
    return market.frontier, count
