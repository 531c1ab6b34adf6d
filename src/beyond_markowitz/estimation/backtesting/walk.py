"""Walking forward: decide on the past, earn the next period, and repeat."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import pandas as pd

from beyond_markowitz.estimation.backtesting.account import Account, Order
from beyond_markowitz.estimation.backtesting.history import History
from beyond_markowitz.estimation.backtesting.result import Backtest
from beyond_markowitz.inputs.arguments import finite, flag, one_of, whole
from beyond_markowitz.inputs.errors import InputError, NoSolutionError
from beyond_markowitz.inputs.labelled import sparse_vector
from beyond_markowitz.inputs.text import listed, period_name
from beyond_markowitz.inputs.types import Rate, Returns, Vector
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.portfolio import (
    Portfolio,
    given_weights,
    require_invested,
    weight_vector,
)

Strategy = Callable[[pd.DataFrame], Portfolio | Vector]

_FALLBACKS = {"hold": "no trade", "equal": "equal weights", "cash": "all in cash"}
_EXAMPLE = "lambda past: bm.min_variance(bm.Market.from_returns(past))"
_SECONDS_BEFORE_BAR = 3.0


def backtest(
    returns: Returns,
    strategies: Mapping[str, Strategy] | Sequence[Strategy] | Strategy,
    window: int,
    *,
    expanding: bool = False,
    rebalance: int = 1,
    cost: float = 0.0,
    risk_free: Rate | None = None,
    fallback: str | Strategy = "hold",
    progress: bool | None = None,
) -> Backtest:
    """Run strategies through history, each decision made on earlier rows alone.

    Every strategy starts with a wealth of 1 in cash, just after the first ``window``
    rows. One that loses everything is ruined: its wealth stays at 0.

    Parameters
    ----------
    returns
        Simple net returns as decimals, a row a period, oldest first. An asset has
        NaN while it is not listed, and must not be held then. A strategy may leave out
        the assets that have NaN in the rows that it sees.
    strategies
        A dict from names to strategies, or one strategy, or a list of them. A strategy
        is a function from a DataFrame of past returns to a :class:`Portfolio`, or to
        weights as a list, array, dict or Series.
    window
        How many rows a decision sees.
    expanding
        Whether a decision sees all earlier rows, so that ``window`` is the fewest.
    rebalance
        Periods from one decision to the next. In between, weights drift with prices.
    cost
        The cost of a trade as a fraction of its value: 0.001 is ten basis points.
        Trading from weights v to w multiplies wealth by 1 - cost × turnover, where
        the turnover is the sum of abs(w - v). The first purchase is charged too.
    risk_free
        The rate per period that cash earns and borrowing costs, and that Sharpe ratios
        are measured over: a number, or a Series with the dates of ``returns``. Without
        it, weights must sum to 1 and the rate is zero.
    fallback
        What to do when a strategy raises :class:`NoSolutionError`: ``"hold"`` what is
        held (cash, before the first purchase), move to ``"equal"`` weights or to
        ``"cash"``, or follow another strategy. Each case is listed in the result's
        ``failures``. Any other error stops the walk.
    progress
        Whether to show a progress bar. By default one appears after three seconds.

    Examples
    --------
    >>> strategies = {
    ...     "Equal": lambda past: np.full(12, 1 / 12),
    ...     "Least risk": lambda past: bm.min_variance(bm.Market.from_returns(past)),
    ... }
    >>> result = bm.backtest(bm.datasets.industries(), strategies, 120, rebalance=12)
    >>> result.returns.shape
    (699, 2)
    >>> result.returns.std().idxmin()
    'Least risk'
    """
    named = _named(strategies)
    window, rebalance = whole("window", window), whole("rebalance", rebalance)
    history = History(returns, window, flag("expanding", expanding), risk_free)
    cost = _cost(cost)
    if callable(fallback):
        remedy = "another strategy"
    else:
        remedy = _FALLBACKS[one_of("fallback", fallback, list(_FALLBACKS))]
    periods = len(history.periods)
    accounts = {name: Account(periods, len(history.assets), cost) for name in named}
    with _progress_bar(periods, progress) as advance:
        for period in range(periods):
            for name, account in accounts.items():
                if account.ruin is not None:
                    continue
                order = None
                if period % rebalance == 0:
                    try:
                        order = _decide(name, named[name], history, period)
                    except NoSolutionError as error:
                        account.failures.append((period, str(error)))
                        order = _fall_back(fallback, history, period, account)
                if history.has_gaps:
                    held = account.held if order is None else order.weights
                    history.refuse_unlisted(name, period, held)
                account.step(
                    period, order, history.returns[period], float(history.rates[period])
                )
            advance()
    return Backtest(history.periods, history.assets, history.rates, accounts, remedy)


def _decide(name: str, strategy: Strategy, history: History, period: int) -> Order:
    """A strategy's order for a period. An error says whose it is, and for when."""
    try:
        return _order(strategy(history.before(period)), history, period)
    except NoSolutionError:
        raise
    except Exception as error:
        when = period_name(history.periods[period])
        where = f"Strategy {listed([name])}, deciding for row {when}"
        if isinstance(error, InputError):
            raise InputError(f"{where}: {error}") from error
        error.add_note(f"{where}. A strategy takes the past returns, as in {_EXAMPLE}.")
        raise


def _order(choice: Portfolio | Vector, history: History, period: int) -> Order:
    """What a strategy returned, as checked weights in the order of the columns."""
    assets = history.assets
    if choice is None or isinstance(choice, Market):
        raise InputError(
            f"It returned {type(choice).__name__}. Return a Portfolio or one weight "
            f"an asset, as in {_EXAMPLE}."
        )
    promise = (choice.mean, choice.std) if isinstance(choice, Portfolio) else ()
    if history.has_gaps and (unlisted := history.unlisted(period)).any():
        weights = given_weights(choice, assets)
        order = Order(sparse_vector("weights", weights, assets, unlisted), *promise)
    else:
        order = Order(weight_vector(choice, assets), *promise)
    if not history.has_cash:
        require_invested(
            order.weights,
            "give backtest a risk_free rate, which may be 0, so that the rest is cash",
        )
    return order


def _fall_back(
    fallback: str | Strategy, history: History, period: int, account: Account
) -> Order:
    if callable(fallback):
        try:
            return _decide("fallback", fallback, history, period)
        except NoSolutionError as error:
            raise InputError(
                f"The fallback has no solution for row "
                f"{period_name(history.periods[period])} either, so choose one that "
                f"always has, such as 'hold'. Its reason: {error}"
            ) from error
    if fallback == "hold":
        return Order(account.held)
    bought = history.trading(period) * float(fallback == "equal")
    return Order(bought / max(bought.sum(), 1))


def _name(strategy: object) -> str:
    name = getattr(strategy, "__name__", "<lambda>")
    return "strategy" if name == "<lambda>" else str(name)


def _named(strategies: object) -> dict[str, Strategy]:
    """The strategies by name. Those given without one take their function's."""
    if callable(strategies):
        strategies = [strategies]
    if isinstance(strategies, list | tuple):
        names = [_name(strategy) for strategy in strategies]
        strategies = {
            name if names.count(name) == 1 else f"{name} {number}": strategy
            for number, (name, strategy) in enumerate(
                zip(names, strategies, strict=True), 1
            )
        }
    if not isinstance(strategies, Mapping) or not strategies:
        got = "none" if isinstance(strategies, Mapping) else type(strategies).__name__
        raise InputError(
            f"strategies must be a dict from names to functions; got {got}. "
            f"Try {{'Least risk': {_EXAMPLE}}}."
        )
    for name, strategy in strategies.items():
        if not callable(strategy):
            raise InputError(
                f"Strategy {listed([name])} must be a function of the past returns; "
                f"got {type(strategy).__name__}. For fixed weights, give "
                "lambda past: weights."
            )
    return dict(strategies)


def _cost(value: object) -> float:
    cost = finite("cost", value)
    if not 0 <= cost < 1:
        raise InputError(
            f"cost is {cost:g}. Give a fraction of the value traded, from 0 to below "
            "1: ten basis points is 0.001."
        )
    return cost


@contextmanager
def _progress_bar(total: int, progress: bool | None) -> Iterator[Callable[[], object]]:
    """A function to call after each period."""
    if progress is not None and not flag("progress", progress):
        yield lambda: None
        return
    from tqdm.auto import tqdm

    delay = 0.0 if progress else _SECONDS_BEFORE_BAR
    with tqdm(total=total, desc="Backtest", unit="period", delay=delay) as bar:
        yield bar.update
