"""Choosing a family for observed returns by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.returns import as_columns, returns_table
from beyond_markowitz.inputs.text import Table, Tabular, listed
from beyond_markowitz.inputs.types import Array, Returns, Vector
from beyond_markowitz.model.families.elliptical import EllipticalFamily, Normal
from beyond_markowitz.model.families.fat_tails import Laplace, Logistic, StudentT

_FEWEST_PERIODS = 10
_FEWEST_DF, _MOST_DF = 2.01, 1000.0
_HEADER = ("Family", "Log-likelihood", "AIC above the best")


@dataclass(frozen=True, eq=False, repr=False)
class FamilyFit(Tabular):
    """What :func:`fit_family` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    families : tuple of EllipticalFamily
        The normal, Laplace, logistic and fitted Student-t families, best first.
    log_likelihoods : tuple of float
        The log-likelihood of the standardised returns under each, summed over the
        periods and averaged over the assets.

    Examples
    --------
    >>> bm.fit_family(bm.datasets.sp500()).families
    (StudentT(df=3.15), Laplace(), Logistic(), Normal())
    """

    families: tuple[EllipticalFamily, ...]
    log_likelihoods: tuple[float, ...]

    @property
    def family(self) -> EllipticalFamily:
        """The best family, ready to be passed to a criterion."""
        return self.families[0]

    @property
    def table(self) -> pd.DataFrame:
        """Each family's log-likelihood, and how far its AIC lies above the best."""
        aic = np.array(list(map(_aic, self.families, self.log_likelihoods)))
        return pd.DataFrame(
            {_HEADER[1]: self.log_likelihoods, _HEADER[2]: aic - aic.min()},
            pd.Index([repr(family) for family in self.families], name=_HEADER[0]),
        )

    def _table(self) -> Table:
        fits = self.table.itertuples()
        rows = [(name, f"{fit:.1f}", f"{gap:.1f}") for name, fit, gap in fits]
        return Table(_HEADER, rows)


def fit_family(returns: Returns | Vector) -> FamilyFit:
    """Rank the normal, Student-t, Laplace and logistic families by their likelihood.

    Each asset is standardised by its sample mean and standard deviation, the figures
    that :meth:`Market.from_returns` pairs with the family, so only the shape is fitted.
    Student-t's degrees of freedom maximise the likelihood, to two decimals and between
    2.01 and 1000. Akaike's criterion (AIC) ranks the families, and charges Student-t
    for that extra parameter.

    Several assets share one shape, as in an elliptical market. They move together, so
    their log-likelihoods are averaged: a sum would count the same days many times.

    Parameters
    ----------
    returns
        Simple net returns as decimals: one series, or a table with a row a period and
        a column an asset.

    Examples
    --------
    >>> fit = bm.fit_family(bm.datasets.stocks())
    >>> fit.family
    StudentT(df=3.4)
    """
    standardised = _standardised(returns)
    student = _likeliest_student(standardised)
    fits = {
        family: _log_likelihood(family, standardised)
        for family in (Normal(), Logistic(), Laplace(), student)
    }
    ranked = sorted(fits, key=lambda family: _aic(family, fits[family]))
    return FamilyFit(tuple(ranked), tuple(fits[family] for family in ranked))


def _standardised(returns: Returns | Vector) -> Array:
    """Each column less its mean, over its standard deviation."""
    table = returns_table(as_columns(returns))
    if len(table) < _FEWEST_PERIODS:
        raise InputError(
            f"returns has {len(table)} observations, too few to tell one family from "
            f"another. Give at least {_FEWEST_PERIODS}, and hundreds if you can."
        )
    values = table.to_numpy()
    if (constant := np.ptp(values, axis=0) == 0).any():
        raise InputError(
            f"returns is constant for {listed(table.columns[constant])}, so there is "
            "no shape to fit. Drop that asset."
        )
    return (values - values.mean(axis=0)) / values.std(axis=0, ddof=1)


def _log_likelihood(family: EllipticalFamily, standardised: Array) -> float:
    return float(family.log_pdf(standardised).sum(axis=0).mean())


def _aic(family: EllipticalFamily, log_likelihood: float) -> float:
    """Akaike's criterion, leaving out the parameters that every family has."""
    return 2 * isinstance(family, StudentT) - 2 * log_likelihood


def _likeliest_student(standardised: Array) -> StudentT:
    from scipy.optimize import minimize_scalar

    # The likelihood is nearly flat in df once df is large, but well curved in 1/df.
    best = minimize_scalar(
        lambda inverse: -_log_likelihood(StudentT(1 / inverse), standardised),
        bounds=(1 / _MOST_DF, 1 / _FEWEST_DF),
        options={"xatol": 1e-9},
    )
    return StudentT(round(1 / float(best.x), 2))
