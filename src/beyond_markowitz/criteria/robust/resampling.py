"""Many estimates of one table's means and covariances, from windows or a bootstrap."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import Seed, generator, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.returns import returns_table
from beyond_markowitz.inputs.types import Array, Returns
from beyond_markowitz.model.moments import sample_moments


class Estimates(NamedTuple):
    """The whole table's mean, and each sample's mean vector and covariance matrix."""

    mean: pd.Series
    means: Array
    covs: Array


def _estimates(table: pd.DataFrame, samples: Iterable[Array]) -> Estimates:
    means, covs = zip(*map(sample_moments, samples), strict=True)
    return Estimates(table.mean(), np.array(means), np.array(covs))


def windows(returns: Returns, window: int, step: int | None) -> Estimates:
    """Estimates from windows ``step`` rows apart, the last ending at the last row."""
    table = returns_table(returns)
    window = whole("window", window, least=2)
    step = window if step is None else whole("step", step)
    if window > len(table):
        raise InputError(
            f"window is {window}, but returns has only {len(table)} rows. "
            "Shorten the window, or give more observations."
        )
    values = table.to_numpy()
    ends = reversed(range(len(table), window - 1, -step))
    return _estimates(table, (values[end - window : end] for end in ends))


def bootstrap(returns: Returns, resamples: int, seed: Seed) -> Estimates:
    """Estimates from tables of the same length, whose rows are drawn at random."""
    table = returns_table(returns)
    resamples = whole("resamples", resamples, least=2)
    if (rows := len(table)) < 2:
        raise InputError("returns has 1 row. A covariance needs at least 2.")
    values, rng = table.to_numpy(), generator(seed)
    samples = (values[rng.integers(rows, size=rows)] for _ in range(resamples))
    return _estimates(table, samples)
