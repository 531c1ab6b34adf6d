"""The types of what callers pass, and of the arrays that the library makes of it."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.intp]


class Columnar(Protocol):
    """A polars or Arrow table."""

    @property
    def schema(self) -> object:
        """The names and types of its columns."""


Numbers = NDArray[np.floating | np.integer]
# Mapping is invariant in its keys, so Mapping[Hashable, ...] would refuse a dict[str].
ByName = Mapping[Any, float]
Vector: TypeAlias = pd.Series | ByName | Sequence[float] | Numbers | Columnar
Matrix: TypeAlias = pd.DataFrame | Sequence[Sequence[float]] | Numbers | Columnar
Returns: TypeAlias = Matrix | pd.Series  # a row a period, and a column an asset
Rate: TypeAlias = float | Vector | pd.DataFrame  # one for all periods, or one for each
Limit: TypeAlias = float | Vector | None
Bounds: TypeAlias = Sequence[Limit] | Numbers  # (lower, upper)
