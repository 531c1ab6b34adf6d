"""From the caller's arrays and tables to checked floats, aligned by asset name."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import LARGEST, finite, is_number, too_large
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import described, listed
from beyond_markowitz.inputs.types import Array, Flags, Integers, Matrix, Vector

_READY = (np.ndarray, pd.Series, pd.DataFrame)


@lru_cache(maxsize=16)
def default_names(count: int) -> pd.Index:
    """Names for assets that came without any: "asset 1", "asset 2" and so on."""
    return pd.Index([f"asset {number}" for number in range(1, count + 1)])


def as_pandas(values: Any) -> Any:
    """A dict as a Series, and a polars or Arrow table as a DataFrame, with its names.

    Such a table has no index, so a first column of dates or text labels its rows.
    """
    if isinstance(values, _READY):
        return values
    if isinstance(values, Mapping):
        nested = any(map(pd.api.types.is_list_like, values.values()))
        return values if nested else pd.Series(values)
    if not hasattr(values, "schema"):
        return values
    names = getattr(values, "column_names", None) or values.columns
    table = pd.DataFrame({name: values[name].to_numpy() for name in names})
    if len(names) > 1 and table.dtypes.iloc[0].kind in "OM":
        return table.set_index(names[0])
    return table


def as_vector(values: object) -> Any:
    """``as_pandas``, with the one row that polars gives for a mean as a Series."""
    table = as_pandas(values)
    if table is not values and isinstance(table, pd.DataFrame) and 1 in table.shape:
        return table.iloc[0] if len(table) == 1 else table.iloc[:, 0]
    return table


def floats(name: str, values: object, *, booleans: bool = False) -> Array:
    """``values`` as an array of floats. It may share memory with ``values``.

    With ``booleans``, True is 1 and False is 0, as in a table of sectors.
    """
    try:
        if isinstance(values, pd.Series | pd.DataFrame):
            array = values.to_numpy()
            if array.dtype == object:
                array = np.where(pd.isna(array), np.nan, array)
        else:
            array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"The rows of {name} differ in length. Even them.") from error
    if array.dtype.kind not in ("fiub" if booleans else "fiu"):
        if array.ndim == 0 and not is_number(array[()]):
            raise _not_numbers(name, values)
        for position, value in np.ndenumerate(array):
            if not (is_number(value) or (booleans and pd.api.types.is_bool(value))):
                raise _not_a_number(name, values, position, value)
    try:
        array = array.astype(float, copy=False)
    except OverflowError as error:
        raise too_large(name) from error
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, array)
    return array


def numeric(name: str, values: Any) -> Any:
    """``values`` ready for arithmetic: a list becomes an array, and a Series stays."""
    if isinstance(values, float):
        return values
    if is_number(values):
        return finite(name, values)
    return values if hasattr(values, "__pow__") else floats(name, values)


def _not_numbers(name: str, values: object) -> InputError:
    remedy = "Give numbers: in a list, an array, a Series or a DataFrame"
    if isinstance(values, Mapping):
        remedy = "For a table held as a dict of columns, pass pd.DataFrame(it)"
    elif hasattr(values, "estimate"):
        remedy = "Pass its .estimate"
    return InputError(f"{name} is {described(values)}, not a number. {remedy}.")


def _not_a_number(
    name: str, values: object, position: tuple[int, ...], value: object
) -> InputError:
    where = ""
    if isinstance(values, pd.DataFrame):
        where = f" in column {listed([values.columns[position[1]]])}"
    elif isinstance(values, pd.Series):
        where = f" for {listed([values.index[position[0]]])}"
    return InputError(
        f"{name} holds {listed([value])}{where}, which is text or otherwise not a "
        "number. Convert it to numbers or drop it; dates belong in the index."
    )


def by_asset(values: Array, assets: pd.Index, name: str = "mean") -> Any:
    """A vector as a Series or a matrix as a DataFrame, which the caller may change."""
    if values.ndim == 1:
        return pd.Series(values, assets.view(), name=name, copy=True)
    return pd.DataFrame(values, assets.view(), assets.view(), copy=True)


def unique(name: str, labels: pd.Index) -> pd.Index:
    """``labels``, if none of them occurs twice."""
    if not labels.is_unique:
        twice = listed(labels[labels.duplicated()].unique())
        raise InputError(
            f"{name} has duplicate names: {twice}. Rename or drop the repeated assets."
        )
    return labels


def by_position(labels: pd.Index, others: pd.Index) -> bool:
    """Whether ``labels`` merely count from 0, and ``others`` has none of them."""
    return labels.equals(pd.RangeIndex(len(labels))) and not others.isin(labels).any()


def _order(name: str, labels: pd.Index, assets: pd.Index) -> Integers:
    """Where each asset stands among ``labels``, which must name the same assets."""
    positions = unique(name, labels).get_indexer(assets)
    if len(labels) != len(assets) or (positions < 0).any():
        faults = []
        if (positions < 0).any():
            faults.append(f"lacks {listed(assets[positions < 0])}")
        if not (known := labels.isin(assets)).all():
            faults.append(f"has the unknown {listed(labels[~known])}")
        raise InputError(
            f"The labels differ: {name} {' and '.join(faults)}. "
            "Use the same asset names throughout."
        )
    return positions


def asset_names(vector: Vector, matrix: Matrix | None, name: str = "mean") -> pd.Index:
    """The assets' names: the vector's labels, or else the matrix's, or else ours."""
    vector, matrix = as_vector(vector), as_pandas(matrix)
    shape = floats(name, vector).shape
    if len(shape) != 1 or shape == (0,):
        raise InputError(
            f"{name} has shape {shape}. Give a flat list with one number an asset."
        )
    if isinstance(vector, pd.Series):
        return unique(name, vector.index)
    if isinstance(matrix, pd.DataFrame) and matrix.shape[1] == shape[0]:
        return unique("cov", matrix.columns)
    return default_names(shape[0])


def asset_vector(
    name: str, values: Vector, assets: pd.Index, *, infinite: bool = False
) -> Array:
    """A new array with one number an asset, in the order of ``assets``."""
    values = as_vector(values)
    if isinstance(values, pd.Series) and not values.index.equals(assets):
        values = values.iloc[_order(name, values.index, assets)]
    vector = floats(name, values).copy()
    if vector.shape != (len(assets),):
        raise InputError(
            f"{name} has shape {vector.shape}, but there are {len(assets)} assets. "
            "Give one number an asset."
        )
    if np.abs(vector).max() <= LARGEST:
        return vector
    bad = np.isnan(vector) if infinite else ~np.isfinite(vector)
    if bad.any():
        raise InputError(
            f"{name} is {vector[bad][0]} for {listed(assets[bad])}. "
            "Give a finite number, or drop the asset."
        )
    if not infinite:
        raise too_large(name)
    return vector


def sparse_vector(
    name: str, values: Vector, assets: pd.Index, absent: Flags | bool = True
) -> Array:
    """``asset_vector``, in which the ``absent`` assets may be left out, for 0."""
    values = as_vector(values)
    optional = assets[np.broadcast_to(absent, len(assets))]
    if not isinstance(values, pd.Series):
        if (vector := floats(name, values)).shape != assets.shape:
            return asset_vector(name, values, assets)
        values = pd.Series(vector, assets)
    values = values.reindex(unique(name, values.index).union(optional, sort=False))
    blank = values.isna() & values.index.isin(optional)
    return asset_vector(name, values.mask(blank, 0.0), assets)


def asset_matrix(name: str, values: Matrix, assets: pd.Index) -> Array:
    """A new, finite, symmetric matrix with rows and columns ordered as ``assets``."""
    values = as_pandas(values)
    if isinstance(values, pd.DataFrame) and not (
        values.index.equals(assets) and values.columns.equals(assets)
    ):
        columns = _order(name, values.columns, assets)
        # A table typed with column names alone has its rows in the same order.
        unnamed = isinstance(values.index, pd.RangeIndex) and not (
            len(values) != len(assets) or values.index.isin(assets).all()
        )
        rows = columns if unnamed else _order(name, values.index, assets)
        values = values.iloc[rows, columns]
    matrix = floats(name, values)
    count = len(assets)
    if matrix.shape != (count, count):
        raise InputError(
            f"{name} has shape {matrix.shape}, but there are {count} assets. "
            f"Give a {count} by {count} matrix."
        )
    if not np.isfinite(matrix).all():
        bad = ~np.isfinite(matrix)
        culprits = bad.diagonal() if bad.diagonal().any() else bad.any(0) | bad.any(1)
        raise InputError(
            f"{name} is {matrix[bad][0]} for {listed(assets[culprits])}. "
            "Give finite numbers, or drop the asset."
        )
    if matrix.diagonal().max() > LARGEST**2:
        raise too_large(name)
    if np.array_equal(matrix, matrix.T):
        return matrix.copy()
    return _symmetrised(name, matrix, assets)


def _symmetrised(name: str, matrix: Array, assets: pd.Index) -> Array:
    """The mean of a matrix and its transpose, if only rounding sets them apart."""
    # The tolerance admits the seven digits of a float32.
    scale = np.sqrt(np.abs(matrix.diagonal()))
    excess = np.abs(matrix - matrix.T) - np.outer(2e-6 * scale, scale)
    row, column = np.unravel_index(excess.argmax(), excess.shape)
    if excess[row, column] > 0:
        raise InputError(
            f"{name} is not symmetric: for {listed(assets[[row, column]])} it has "
            f"{matrix[row, column]:.10g} on one side of the diagonal and "
            f"{matrix[column, row]:.10g} on the other. Make the two equal."
        )
    return (matrix + matrix.T) / 2
