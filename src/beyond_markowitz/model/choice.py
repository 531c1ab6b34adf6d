"""Applying a rule to a market: the one step that every frontier criterion shares."""

import math
from collections.abc import Callable
from typing import cast

import numpy as np

from beyond_markowitz.inputs.errors import UnboundedError
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of
from beyond_markowitz.model.paths.constrained.search import ConstrainedPath
from beyond_markowitz.model.paths.straight import Path, Rule, StraightPath, Stretch
from beyond_markowitz.model.portfolio import Portfolio


def checked_market(market: object) -> Market:
    """``market``, if it is one."""
    terms_of(market)
    return cast(Market, market)


def settle(
    market: Market | Frontier, rule: Rule, *, lowest: float = 0.0
) -> tuple[Frontier, float]:
    """The piece of the frontier that a rule picks, and its κ, which may be infinite."""
    stretch, kappa = path_of(market).settle(rule, lowest)
    return stretch.frontier, kappa


def may_curve(market: Market | Frontier) -> bool:
    """Whether the stretches are only short chords, each of which costs a solve."""
    return isinstance(path_of(market), ConstrainedPath)


def path_of(market: Market | Frontier) -> Path:
    """A market's path of weights. That of a bare frontier has no assets."""
    if isinstance(market, Frontier):
        no_weights = np.empty(0)
        return StraightPath(Stretch(market, no_weights, no_weights))
    return terms_of(market).path


def _too_far(_: Frontier) -> str:
    return "The chosen portfolio is too far up the frontier to compute. Ask for less."


def choose(
    market: Market,
    rule: Rule,
    *,
    lowest: float = 0.0,
    unbounded: Callable[[Frontier], str] = _too_far,
) -> Portfolio:
    """The frontier portfolio that a rule picks, among those with κ ≥ ``lowest``.

    A rule that asks for an infinite κ gets the end of the frontier if it has one, as it
    does when the slope is zero. Otherwise ``unbounded`` words the ``UnboundedError``.
    """
    terms = terms_of(market)
    stretch, kappa = terms.path.settle(rule, lowest)
    frontier = stretch.frontier
    if frontier.slope > 0 and not math.isfinite(kappa * kappa * frontier.slope):
        raise UnboundedError(unbounded(frontier))
    return terms.portfolio_at(stretch, kappa)
