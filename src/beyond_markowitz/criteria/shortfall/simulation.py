"""The mean disutility of a portfolio's worst outcomes, by Monte Carlo."""

import math
from dataclasses import dataclass

import numpy as np

from beyond_markowitz.criteria.shortfall.quadrature import Disutility, evaluate, reach
from beyond_markowitz.criteria.shortfall.tail import checked_tail
from beyond_markowitz.inputs.arguments import Seed, whole
from beyond_markowitz.inputs.text import Table, Tabular
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import Family, Normal
from beyond_markowitz.model.portfolio import Portfolio


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """A Monte Carlo estimate. It is immutable, and shows as a table.

    Attributes
    ----------
    value : float
        The estimate.
    standard_error : float
        Its standard error. It is infinite if the estimator's variance is, or if fewer
        than two draws added anything, because the sample then says nothing about it.
    draws, tail_draws : int
        How many draws there were, and how many of them fell in the tail.
    """

    value: float
    standard_error: float
    draws: int
    tail_draws: int

    def _table(self) -> Table:
        rows = [
            ("Estimate", f"{self.value:.4g}"),
            ("Standard error", f"{self.standard_error:.2g}"),
            ("Draws", f"{self.draws:,}"),
            ("Draws in the tail", f"{self.tail_draws:,}"),
        ]
        return Table(("Monte Carlo", "Value"), rows)


def _each(disutility: Disutility, losses: Array) -> Array:
    """The disutility of every loss: at once if it takes arrays, or else one by one."""
    try:
        values = np.asarray(disutility(losses), dtype=float)
    except (TypeError, ValueError):
        pass
    else:
        if values.shape == losses.shape:
            return values
    return np.array([evaluate(disutility, loss) for loss in losses.tolist()])


def simulate_tail_disutility(
    portfolio: Portfolio,
    disutility: Disutility,
    draws: int,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
    seed: Seed = None,
) -> Estimate:
    """The Monte Carlo estimate of :func:`tail_disutility`, with its standard error.

    This is the unbiased estimator of Kaynar, Birbil and Frenk (2007). It draws one
    standardised return at a time, however many assets there are. A sample mean is
    always finite, so the expectation is first checked, and refused if it is not.

    Parameters
    ----------
    portfolio, disutility, confidence, family
        As for :func:`tail_disutility`.
    draws
        The number of draws, of which about ``1 - confidence`` fall in the tail.
    seed
        Fixes the draws.

    Returns
    -------
    Estimate
        With ``value``, ``standard_error``, ``draws`` and ``tail_draws``.

    Examples
    --------
    >>> portfolio = bm.target_return(bm.datasets.rockafellar_uryasev(), 0.011)
    >>> hurt = bm.SquaredExcess(0.005)
    >>> estimate = bm.simulate_tail_disutility(portfolio, hurt, 100_000, seed=1)
    >>> error = estimate.value - bm.tail_disutility(portfolio, hurt)
    >>> abs(error) < 3 * estimate.standard_error
    True
    """
    tail = checked_tail(portfolio, disutility, confidence, family)
    draws = whole("draws", draws, least=2)
    tail.finite_mean(portfolio)
    x = tail.family.sample([0.0], [[1.0]], draws, seed=seed).to_numpy()[:, 0]
    beyond = x >= tail.z
    terms = np.zeros(draws)
    terms[beyond] = _each(disutility, portfolio.std * x[beyond] - portfolio.mean)
    terms /= tail.chance
    squares = reach(disutility, tail.family, tail.z, portfolio.std, portfolio.mean, 2)
    error = math.inf
    if squares is not None and np.count_nonzero(terms) >= 2:
        error = float(terms.std(ddof=1)) / math.sqrt(draws)
    return Estimate(float(terms.mean()), error, draws, int(beyond.sum()))
