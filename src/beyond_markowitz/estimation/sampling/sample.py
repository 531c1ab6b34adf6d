"""The samples that the exact results cover, and what their distributions share."""

import math
from dataclasses import dataclass

from beyond_markowitz.inputs.arguments import moderate, positive, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import Tabular
from beyond_markowitz.model.families.elliptical import Normal
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of

UTILITIES = ("exponential", "quadratic")
# SciPy's non-central distributions return NaN not far beyond this non-centrality.
_MOST_EVIDENCE = 1e9


@dataclass(frozen=True, init=False, repr=False)
class Sample(Tabular):
    """A frontier, with the number of observations n and the number of assets N."""

    frontier: Frontier
    observations: int
    assets: int

    def __init__(
        self, market: Market | Frontier, observations: int, *, assets: int | None = None
    ) -> None:
        frontier, count = _frontier_and_count(market, assets)
        if count < 2:
            raise InputError(
                "There is 1 asset, so there is no frontier to estimate. Give 2 or more."
            )
        size = whole("observations", observations)
        if size <= count:
            raise InputError(
                f"observations is {size} for {count} assets, so the sample covariance "
                f"is singular. Use at least {count + 1} observations, or fewer assets."
            )
        if size * max(frontier.slope, 1) > _MOST_EVIDENCE:
            raise InputError(
                f"{size:.3g} observations and a slope of {frontier.slope:.3g} are too "
                f"large to compute with: their product may reach {_MOST_EVIDENCE:g}. "
                "Give fewer observations, or check the means for wrong units."
            )
        vars(self).update(frontier=frontier, observations=size, assets=count)

    @property
    def _df(self) -> int:
        return self.observations - self.assets

    @property
    def _slope_scale(self) -> float:
        """The factor c for which ŝ/c has the non-central F distribution."""
        n, N = self.observations, self.assets
        return (n - 1) * (N - 1) / (n * (n - N + 1))


def slope_limit(risk_aversion: object, confidence: float) -> float:
    """(zβ/(β + 2))²: the VaR-utility portfolio exists when the slope is below it."""
    z = Normal().quantile(confidence)
    if isinstance(risk_aversion, float) and risk_aversion == math.inf:
        return z * z
    aversion = positive("risk_aversion", risk_aversion)
    return (z * (aversion / (aversion + 2))) ** 2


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
