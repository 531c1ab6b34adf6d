"""The record that a market hands the library: its arrays, its limits and its path."""

from dataclasses import dataclass, field

import pandas as pd

from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.paths.bounded.bounds import Box, check_budget
from beyond_markowitz.model.paths.bounded.face import Programme
from beyond_markowitz.model.paths.bounded.piecewise import BoundedPath
from beyond_markowitz.model.paths.constrained.conic import Conic
from beyond_markowitz.model.paths.constrained.driver import Region
from beyond_markowitz.model.paths.constrained.mandate import allowed
from beyond_markowitz.model.paths.constrained.search import ConstrainedPath
from beyond_markowitz.model.paths.straight import (
    Path,
    StraightPath,
    Stretch,
    capital_market_line,
    invested_line,
)
from beyond_markowitz.model.portfolio import Portfolio


@dataclass(eq=False)
class Terms:
    """A market's checked inputs, and the path of frontier weights that they give."""

    assets: pd.Index
    mean: Array
    cov: Covariance
    risk_free: float | None = None
    bounds: Box | None = None
    mandate: Region | None = None
    path: Path = field(init=False)

    def __post_init__(self) -> None:
        moments, cash = (self.mean, self.cov), self.risk_free is not None
        if self.risk_free is None:
            line = invested_line(*moments)
        else:
            line = capital_market_line(*moments, self.risk_free)
        if self.bounds is not None:
            check_budget(self.bounds, cash=cash)
        if self.mandate is not None:
            region = allowed(len(self.mean), self.bounds, self.mandate, cash=cash)
            self.path = ConstrainedPath(Conic(*moments, self.risk_free, region, line))
        elif self.bounds is not None:
            self.path = BoundedPath(
                Programme(*moments, self.risk_free, self.bounds), line
            )
        else:
            self.path = StraightPath(line)

    @property
    def limits(self) -> str:
        """What limits the weights, for a message: empty if nothing does."""
        if self.mandate is not None:
            return "constraints"
        return "" if self.bounds is None else "bounds"

    def portfolio_at(self, stretch: Stretch, kappa: float) -> Portfolio:
        """The frontier portfolio with this risk tolerance."""
        frontier, weights = stretch.frontier, stretch.weights(kappa)
        step = kappa if frontier.slope > 0 else 0.0
        cash = 0.0 if self.risk_free is None else 1 - float(weights.sum())
        return Portfolio(
            self.assets,
            weights,
            cash if abs(cash) > 1e-12 else 0.0,
            float(frontier.mean(step)),
            float(frontier.variance(step)),
            float(kappa),
            "" if weights.any() else _why_cash(kappa),
        )


def _why_cash(kappa: float) -> str:
    reason = "cash has no risk, and by this criterion no extra mean is worth any"
    if kappa:
        reason = f"nothing that may be held earns {'more' if kappa > 0 else 'less'}"
    return (
        f"All cash: {reason}.\n"
        "For the risky assets alone, use market.with_risk_free(None)."
    )
