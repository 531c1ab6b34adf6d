"""Chapter 15: a market's means, revised by Bayes's rule in the light of some views."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import LARGEST, moderate, positive
from beyond_markowitz.inputs.errors import InputError, warn
from beyond_markowitz.inputs.labelled import (
    as_pandas,
    asset_matrix,
    asset_vector,
    by_position,
    floats,
    sparse_vector,
    unique,
)
from beyond_markowitz.inputs.text import listed, percent
from beyond_markowitz.inputs.types import Array, Matrix, Vector
from beyond_markowitz.model.choice import checked_market
from beyond_markowitz.model.market import Market, with_moments

Picks: TypeAlias = Matrix | Vector | Sequence[Vector] | Mapping[str, Vector]


def black_litterman(
    market: Market,
    picks: Picks,
    q: float | Vector,
    *,
    tau: float = 0.05,
    omega: float | Vector | Matrix | None = None,
) -> Market:
    """The market that a Bayesian sees after views Pμ = q (Black and Litterman, 1991).

    Before the views, the true means are normal around the market's with covariance τΣ.
    The result has the posterior mean, and the covariance Σ + M, where M is the doubt
    that remains about that mean. It keeps the market's rate, bounds and constraints.

    Parameters
    ----------
    market
        The prior. For the equilibrium of weights w at a risk aversion γ, give it the
        means r + γΣw.
    picks
        P, a portfolio for each view: a DataFrame or array with a row a view, a list of
        dicts, or one dict. Names are aligned, and an asset that is left out has 0.
    q
        The mean return that each view expects of its portfolio, per period. Like the
        market's means, it includes the risk-free rate if the picks sum to 1. Labels
        are matched with the views' names, or else with the asset that each view buys.
    tau
        τ, the doubt about the prior: 1/n if it is worth n observations.
    omega
        Ω, the variance of each view's error, or their covariance matrix. Zero makes a
        view certain. By default it is the diagonal of τPΣP', so that a view counts as
        much as the prior.

    Examples
    --------
    >>> market = bm.Market({"A": 0.04, "B": 0.09}, [[0.01, 0.0], [0.0, 0.04]])
    >>> bm.black_litterman(market, {"A": 1, "B": -1}, 0.0).mean.round(4).to_dict()
    {'A': 0.045, 'B': 0.07}
    """
    mean, cov = checked_market(market).mean.to_numpy(), market.cov.to_numpy()
    doubt = moderate("tau", positive("tau", tau)) * cov
    views, P = _picks(picks := as_pandas(picks), market.assets)
    expected, errors = _labelled(q), _labelled(omega)
    if views.equals(pd.RangeIndex(len(P))):
        numbered = isinstance(picks, pd.DataFrame)
        views = _borrowed_names(P, market.assets, [expected, errors], numbered)
    surprise = _for_each_view("q", expected, views) - P @ mean
    shared = P @ doubt
    prior = shared @ P.T
    variances = np.diag(P @ cov @ P.T)
    if (sizes := np.abs(surprise) / np.sqrt(variances)).max() > 3:
        warn(
            f"View {listed([views[sizes.argmax()]])} is "
            f"{percent(abs(surprise[sizes.argmax()]))} from the prior, over three of "
            "its standard deviations. Give q as a decimal, per period of the market."
        )
    noise = np.diag(prior.diagonal())
    total = prior + (noise if omega is None else _noise(errors, views, variances))
    scale = np.sqrt(total.diagonal())
    if np.linalg.cond(total / np.outer(scale, scale)) > 1e12:
        raise InputError(
            "Some certain views repeat or contradict each other. Drop one, or give "
            "them variances above zero in omega."
        )
    gain = np.linalg.solve(total, shared).T
    after = cov + doubt - gain @ shared
    return with_moments(
        market, mean + gain @ surprise, (after + after.T) / 2, market.risk_free
    )


def _picks(picks: Picks, assets: pd.Index) -> tuple[pd.Index, Array]:
    """The views' labels, and their portfolios as rows in the order of ``assets``."""
    if isinstance(picks, pd.DataFrame):
        rows = {name: picks.loc[name] for name in unique("picks", picks.index)}
    elif isinstance(picks, Mapping):
        rows = dict(picks)
    elif isinstance(picks, list | tuple) and all(map(pd.api.types.is_list_like, picks)):
        given = [getattr(row, "name", None) for row in picks]
        names = [
            k if x is None or given.count(x) > 1 else x for k, x in enumerate(given)
        ]
        rows = dict(zip(unique("picks", pd.Index(names)), picks, strict=True))
    elif isinstance(picks, pd.Series):
        rows = {0: picks}
    else:
        rows = dict(enumerate(np.atleast_2d(floats("picks", picks, booleans=True))))
    if not any(map(np.size, rows.values())):
        raise InputError("picks has no view. Give one, or use the market as it is.")
    P = np.array([sparse_vector("picks", _weights(x), assets) for x in rows.values()])
    if np.abs(P).max(axis=1).min() < 1 / LARGEST:
        raise InputError("picks has an empty view. Give each a weight on some asset.")
    return pd.Index(list(rows)), P


def _weights(row: object) -> Vector:
    """A view's weights, in which True is 1."""
    if isinstance(row := as_pandas(row), pd.DataFrame) and len(row) == 1:
        row = row.iloc[0]
    values = floats("picks", row, booleans=True)
    return pd.Series(values, row.index) if isinstance(row, pd.Series) else values


def _labelled(values: object) -> object:
    """``q`` or ``omega``. A table of one row or column becomes a Series."""
    if not isinstance(table := as_pandas(values), pd.DataFrame):
        return table
    # A matrix with names on one side alone has the other side in the same order.
    if by_position(table.index, table.columns):
        table = table.T
    if 1 in table.shape:
        return table.iloc[:, 0] if table.shape[1] == 1 else table.iloc[0]
    if len(table) == table.shape[1] and by_position(table.columns, table.index):
        return table.set_axis(table.index, axis=1)
    return table


def _borrowed_names(
    P: Array, assets: pd.Index, tables: list[object], numbered: bool
) -> pd.Index:
    """Names for views that have none, or are only ``numbered``, from q and omega."""
    places = pd.RangeIndex(len(P))
    given = [x.index for x in tables if isinstance(x, pd.Series | pd.DataFrame)]
    given = [x for x in given if len(x) == len(P) and set(x) != set(places)]
    if not given or (numbered and given[0].isin(places).any()):
        return places
    bought = pd.Index([assets[(row if row.max() > 0 else -row).argmax()] for row in P])
    if bought.is_unique and set(bought) == set(given[0]):
        return bought
    if given[0].isin(assets).any() or not given[0].equals(given[-1]):
        raise InputError(
            f"picks does not say which of its rows are {listed(given[0])}. Give it as "
            "a dict or a DataFrame, with the names that q and omega have."
        )
    return given[0]


def _for_each_view(name: str, values: object, views: pd.Index) -> Array:
    if not isinstance(values, pd.Series) or by_position(values.index, views):
        values = floats(name, values).ravel()
    if len(values) != len(views):
        raise InputError(
            f"{name} has {len(values)} numbers, but picks has {len(views)} views. Give "
            "one for each."
        )
    return asset_vector(name, values, views)


def _noise(omega: object, views: pd.Index, variances: Array) -> Array:
    if (values := floats("omega", omega)).ndim == 2:
        named = isinstance(omega, pd.DataFrame) and not by_position(omega.index, views)
        noise = asset_matrix("omega", omega if named else values, views)
    else:
        noise = np.diag(_for_each_view("omega", omega, views))
    if np.linalg.eigvalsh(noise)[0] < -1e-12 * np.abs(noise).max():
        raise InputError("omega has a negative variance. Give a covariance matrix.")
    if (times := noise.diagonal() / variances).max() > 5:
        warn(
            f"omega is {times.max():.3g} times the variance of the portfolio of view "
            f"{listed([views[times.argmax()]])}, which is then all but ignored. Give "
            "the variance of the view's error, and not a confidence."
        )
    return noise
