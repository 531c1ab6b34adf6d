"""The mean disutility of a portfolio's worst outcomes, exact or by Monte Carlo."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from beyond_markowitz.criteria.shortfall.closed_forms import (
    ExponentialDisutility,
    SquaredExcess,
    exact_integral,
    has_formula,
)
from beyond_markowitz.criteria.shortfall.quadrature import (
    Disutility,
    evaluate,
    reach,
    tail_integral,
)
from beyond_markowitz.inputs.arguments import Seed, confidence_level, whole
from beyond_markowitz.inputs.errors import InputError, NoSolutionError
from beyond_markowitz.inputs.text import Table, Tabular, described, percent
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import (
    EllipticalFamily,
    Family,
    Normal,
    checked_family,
)
from beyond_markowitz.model.portfolio import Portfolio, checked_portfolio


class Tail:
    """A disutility, a family and a confidence, checked once and then used often."""

    def __init__(self, disutility: Disutility, confidence: float, family: Family):
        if isinstance(disutility, type) or not callable(disutility):
            raise InputError(
                f"disutility is {described(disutility)}. Give SquaredExcess(threshold) "
                "or ExponentialDisutility(), with the brackets, or a function of the "
                "loss."
            )
        if not isinstance(family := checked_family(family), EllipticalFamily):
            raise InputError(
                f"{family!r} is a bound, not a distribution, so it gives no mean "
                "disutility. Use Normal(), StudentT(df), Laplace() or Logistic()."
            )
        self.disutility, self.family = disutility, family
        self.z = family.quantile(confidence)
        self.chance = 1 - confidence_level(confidence)
        self.has_formula = has_formula(disutility, family)

    def mean(self, std: float, mean: float) -> float:
        """E[D(std Z - mean) | Z ≥ z], which may be infinite."""
        u, terms = self.disutility, (self.family, self.z, std, mean)
        if std == 0:
            return evaluate(u, -mean)
        if self.has_formula and isinstance(u, SquaredExcess | ExponentialDisutility):
            return exact_integral(u, *terms) / self.chance
        return tail_integral(u, *terms) / self.chance

    def finite_mean(self, portfolio: Portfolio, whose: str = "") -> float:
        """The mean disutility of a portfolio's tail, or an error that says why not."""
        if math.isfinite(value := self.mean(portfolio.std, portfolio.mean)):
            return value
        u, family, std = self.disutility, self.family, portfolio.std
        cause = (
            "infinite, or too large or too slow to converge to be computed: the "
            "disutility grows about as fast as the tail thins, or faster. Use a "
            "gentler disutility or a thinner-tailed family."
        )
        if isinstance(u, ExponentialDisutility) and family.mgf_limit == 0:
            cause = (
                "infinite: a tail that falls as a power has no moment generating "
                "function. Use SquaredExcess, or Normal(), Laplace() or Logistic()."
            )
        elif (
            isinstance(u, ExponentialDisutility)
            and u.risk_aversion * std >= family.mgf_limit
        ):
            cause = (
                f"infinite: risk_aversion is {u.risk_aversion:g} and the standard "
                f"deviation {percent(std)}, and their product must be below "
                f"{family.mgf_limit:.4g}. Lower risk_aversion below "
                f"{family.mgf_limit / std:.6g}, or use Normal()."
            )
        raise NoSolutionError(f"Under {family!r} the tail disutility{whose} is {cause}")

    def check_shape(self, losses: Array, *, convex: bool) -> None:
        """Refuse a disutility that falls, or bends down, over evenly spaced losses."""
        if self.has_formula:
            return
        values = np.array([evaluate(self.disutility, loss) for loss in losses.tolist()])
        usable = np.abs(values) < 1e300
        losses, values = losses[usable], values[usable]
        for order, fault in [(1, "falls"), (2, "is not convex")][: 1 + convex]:
            noise = 1e-9 * np.maximum(abs(values[order:]), abs(values[:-order])) + 1e-14
            if (wrong := np.diff(values, order) < -noise).any():
                raise InputError(
                    f"disutility {fault} near a loss of "
                    f"{percent(losses[order:][wrong][0])}. Give an increasing, convex "
                    "function of the loss; for a utility U of the return, that is "
                    "lambda loss: -U(-loss)."
                )


def _checked_tail(
    portfolio: Portfolio, disutility: Disutility, confidence: float, family: Family
) -> Tail:
    """The tail to judge a portfolio by, if the disutility rises over its losses."""
    checked_portfolio(portfolio)
    tail = Tail(disutility, confidence, family)
    losses = portfolio.std * np.linspace(-5, 10, 61) - portfolio.mean
    tail.check_shape(losses, convex=False)
    return tail


def tail_disutility(
    portfolio: Portfolio,
    disutility: Disutility,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
) -> float:
    """The expected shortfall of the disutility: its mean in the worst outcomes.

    With D the disutility and Z a standardised return, this is the mean of
    D(std Z - mean) given that Z is beyond its quantile.

    Parameters
    ----------
    portfolio
        The portfolio to judge.
    disutility
        :class:`SquaredExcess` or :class:`ExponentialDisutility`, which have closed
        forms, or any increasing function of one loss, which is integrated numerically.
    confidence
        The tail holds the worst ``1 - confidence`` of outcomes.
    family
        The distribution of a standardised return.

    Raises
    ------
    NoSolutionError
        If the mean is infinite, as for an exponential disutility under Student-t.

    Examples
    --------
    >>> portfolio = bm.target_return(bm.datasets.rockafellar_uryasev(), 0.011)
    >>> for disutility in bm.ExponentialDisutility(), lambda loss: loss:
    ...     print(f"{bm.tail_disutility(portfolio, disutility, confidence=0.99):.4f}")
    0.1655
    0.1530
    """
    tail = _checked_tail(portfolio, disutility, confidence, family)
    return tail.finite_mean(portfolio)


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
    with suppress(TypeError, ValueError):
        values = np.asarray(disutility(losses), dtype=float)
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
    tail = _checked_tail(portfolio, disutility, confidence, family)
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
