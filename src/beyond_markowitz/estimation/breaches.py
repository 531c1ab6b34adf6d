"""Tests of whether a VaR is breached as often as it should be, and independently."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from beyond_markowitz.inputs.arguments import confidence_level, whole
from beyond_markowitz.inputs.dates import refuse_disorder
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import as_pandas, floats
from beyond_markowitz.inputs.text import Figures, Table, Tabular, percent
from beyond_markowitz.inputs.types import Flags, Vector


@dataclass(frozen=True, repr=False)
class KupiecTest(Tabular):
    """What :func:`kupiec_test` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    breaches : int
        The number of periods in which the loss exceeded the VaR.
    observations : int
        The number of periods.
    expected : float
        The mean number of breaches if the VaR is right.
    statistic : float
        Twice the log likelihood ratio of the observed rate to the promised one.
    p_value : float
        The probability that a chi-squared variable with one degree of freedom exceeds
        the statistic. A small value rejects the VaR.

    Examples
    --------
    >>> bm.kupiec_test(12, 250, confidence=0.975)
    Kupiec's test
    Observations        250
    Breaches             12
    Expected breaches  6.25
    Breach rate      4.800%
    Statistic         4.293
    p-value          0.0383
    """

    breaches: int
    observations: int
    expected: float
    statistic: float
    p_value: float

    @property
    def rate(self) -> float:
        """The fraction of periods with a breach."""
        return self.breaches / self.observations

    def _table(self) -> Table:
        rows = [
            ("Observations", self.observations),
            ("Breaches", self.breaches),
            ("Expected breaches", f"{self.expected:.2f}"),
            ("Breach rate", percent(self.rate)),
            ("Statistic", f"{self.statistic:.3f}"),
            ("p-value", f"{self.p_value:.3g}"),
        ]
        return Table(("Kupiec's test", "Value"), rows)


def kupiec_test(
    breaches: int, observations: int, *, confidence: float = 0.975
) -> KupiecTest:
    """Test whether a VaR was breached at the rate ``1 - confidence``.

    The test is two-sided, so too few breaches also reject. It takes the breaches to be
    independent, and its p-value is a large-sample one: with fewer than about five
    expected breaches, prefer ``scipy.stats.binomtest``.

    Parameters
    ----------
    breaches
        The number of periods in which the loss exceeded the VaR, such as
        ``(-returns > var).sum()``.
    observations
        The number of periods.
    confidence
        The confidence of the VaR.

    Examples
    --------
    >>> round(bm.kupiec_test(10, 250, confidence=0.99).p_value, 5)
    0.00032
    """
    count = whole("breaches", breaches, least=0)
    periods = whole("observations", observations)
    confidence = confidence_level(confidence)
    if count > periods:
        raise InputError(
            f"breaches is {count}, more than the {periods} observations. "
            "Give the number of breaches first, then the number of periods."
        )
    expected = periods * (1 - confidence)
    log_ratio = special.rel_entr(count, expected) + special.rel_entr(
        periods - count, periods * confidence
    )
    statistic = max(2 * float(log_ratio), 0.0)
    p_value = math.erfc(math.sqrt(statistic / 2))
    return KupiecTest(count, periods, expected, statistic, p_value)


@dataclass(frozen=True, repr=False)
class ChristoffersenTest(Figures):
    """What :func:`christoffersen_test` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    independence, independence_p_value : float
        Twice the log likelihood ratio for "the chance of a breach depends on whether
        the last period had one", and its p-value with one degree of freedom.
    coverage, coverage_p_value : float
        Conditional coverage: that statistic plus Kupiec's, with two degrees of freedom.

    Examples
    --------
    >>> bm.christoffersen_test([False] * 250, 0.99).independence
    0.0
    """

    _title = "Christoffersen's test"
    independence: float
    independence_p_value: float
    coverage: float
    coverage_p_value: float


def christoffersen_test(
    breaches: Vector | Flags, confidence: float = 0.975
) -> ChristoffersenTest:
    """Test whether a VaR's breaches are independent, and also of the right number.

    It sees only a breach that follows another at once. Its p-values are large-sample
    ones, and n periods give n - 1 pairs of neighbours.

    Parameters
    ----------
    breaches
        For each period, oldest first, whether the loss exceeded the VaR.
    confidence
        The confidence of the VaR.

    Examples
    --------
    >>> breaches = [False] * 100 + [True] * 3 + [False] * 147
    >>> round(bm.christoffersen_test(breaches, 0.99).independence, 2)
    15.65
    """
    if isinstance(breaches := as_pandas(breaches), pd.Series | pd.DataFrame):
        refuse_disorder(breaches.index, "breaches")
    flags = floats("breaches", breaches, booleans=True).squeeze()
    if flags.ndim != 1 or not flags.size or not np.isin(flags, (0, 1)).all():
        raise InputError(
            "breaches must be one series of True or False, for two periods or more and "
            "with none missing, such as -returns > var. For a count, use kupiec_test."
        )
    kinds = (2 * flags[:-1] + flags[1:]).astype(int)
    pairs = np.bincount(kinds, minlength=4).reshape(2, 2)
    expected = np.outer(pairs.sum(axis=1), pairs.sum(axis=0)) / pairs.sum()
    independence = max(2 * float(special.rel_entr(pairs, expected).sum()), 0.0)
    kupiec = kupiec_test(int(flags.sum()), len(flags), confidence=confidence)
    coverage = independence + kupiec.statistic
    p_values = special.chdtrc([1, 2], [independence, coverage]).tolist()
    return ChristoffersenTest(independence, p_values[0], coverage, p_values[1])


@dataclass(frozen=True, repr=False)
class TrafficLight(Figures):
    """What :func:`traffic_light` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    zone : str
        ``"green"``, ``"yellow"`` or ``"red"``.
    probability : float
        The chance of this many breaches or fewer, if the VaR is right.

    Examples
    --------
    >>> print(f"{bm.traffic_light(5).probability:.2%}")
    95.88%
    """

    _title = "Basel traffic light"
    zone: str
    probability: float


def traffic_light(
    breaches: int, observations: int = 250, *, confidence: float = 0.99
) -> TrafficLight:
    """The Basel Committee's (1996) zone for a count of breaches.

    Yellow starts where the chance of so many or fewer reaches 95%, and red at 99.99%.
    No more breaches than expected is always green. The arguments are those of
    :func:`kupiec_test`, but the defaults are the Committee's 250 days and 99%.

    Examples
    --------
    >>> [bm.traffic_light(count).zone for count in (4, 5, 9, 10)]
    ['green', 'yellow', 'yellow', 'red']
    """
    test = kupiec_test(breaches, observations, confidence=confidence)
    count, periods = test.breaches, test.observations
    chance = float(special.bdtr(count, periods, 1 - float(confidence)))
    if chance < 0.95 or count <= test.expected:
        return TrafficLight("green", chance)
    return TrafficLight("yellow" if chance < 0.9999 else "red", chance)
