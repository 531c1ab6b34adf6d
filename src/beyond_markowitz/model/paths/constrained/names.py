"""Names in constraints. cvxpy drops a table's labels, so they are recorded first."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import as_vector, asset_vector, floats, unique
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.model.paths.constrained.axes import BY_PLACE, Axes, Axis, Matcher

if TYPE_CHECKING:
    from cvxpy import Constant, Constraint, Expression

_WHAT = "A table in the constraints"
_PRIORITY = "__pandas_priority__"
_LOCK = threading.RLock()


class Names:
    """A variable for the weights, and the labels of each table that cvxpy is given."""

    def __init__(self, assets: pd.Index) -> None:
        from cvxpy import Variable

        self.weights, self._assets = Variable(len(assets), name="w"), assets
        self._leaves: dict[int, Axes] = {id(self.weights): {-1: Axis(tuple(assets))}}
        self._tables: list[Constant] = []  # Kept, so that no other object takes an id.

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Wrap the places in cvxpy that all tables pass: a constant and an index."""
        from cvxpy import Constant, Expression

        with _LOCK, ExitStack() as undo:
            undo.enter_context(_wrapped(Constant, "__init__", self._construct))
            undo.enter_context(_wrapped(Expression, "__getitem__", self._pick))
            # Without a priority, a Series on the left hands over its bare numbers.
            if not hasattr(Expression, _PRIORITY):
                setattr(Expression, _PRIORITY, 5000)
                undo.callback(delattr, Expression, _PRIORITY)
            yield

    def aligned(self, constraints: list[Constraint]) -> list[Constraint]:
        """The constraints with every table in the order of what it meets."""
        return self._matcher().aligned(constraints) if self._tables else constraints

    def _matcher(self) -> Matcher:
        return Matcher(self._leaves, set(self._assets))

    def _construct(
        self,
        original: Callable[..., None],
        constant: Constant,
        value: object,
        *args: object,
        **options: object,
    ) -> None:
        table = as_vector(value)
        if not isinstance(table, pd.Series | pd.DataFrame):
            return original(constant, value, *args, **options)
        # Beside an array, a table of all the assets is in the market's order. A
        # covariance matrix must be symmetric from the start.
        for k, labels in enumerate(table.axes):
            for order in self._assets, table.index:
                if set(unique(_WHAT, labels)) == set(order):
                    table = table.take(labels.get_indexer(order), axis=k)
                    break
        axes = {k: Axis(tuple(table.axes[k]), True) for k in range(-table.ndim, 0)}
        if not isinstance(value, pd.Series | pd.DataFrame) and isinstance(
            table.index, pd.RangeIndex
        ):
            del axes[-table.ndim]  # The rows of a polars table have no labels.
        if table.to_numpy().dtype.kind in "bO":
            table = table.map(lambda x: int(x) if isinstance(x, bool | np.bool_) else x)
        self._leaves[id(constant)] = axes
        self._tables.append(constant)
        return original(constant, floats(_WHAT, table).copy(), *args, **options)

    def _pick(
        self, original: Callable[..., Expression], expression: Expression, key: object
    ) -> Expression:
        parts = list(key) if isinstance(key, tuple) else [key]
        counted = [i for i, part in enumerate(parts) if part is not None]
        dots = next((i for i in counted if parts[i] is ...), len(parts))
        for k, i in enumerate(counted):
            part = as_vector(parts[i])
            if self._may_name(part):
                k -= expression.ndim if i < dots else len(counted)
                axis = self._matcher().visit(expression)[1].get(k, Axis(()))
                parts[i] = _places(part, pd.Index(axis.names))
        return original(
            expression, tuple(parts) if isinstance(key, tuple) else parts[0]
        )

    def _may_name(self, key: Any) -> bool:
        if key is ... or isinstance(key, slice):
            return False
        kind = np.asarray(key).dtype.kind
        if kind in "iu":
            return bool(self._assets.isin(np.ravel(key)).any())
        return kind != "b" or isinstance(key, pd.Series | pd.DataFrame)


def _places(key: Any, names: pd.Index) -> object:
    """One axis's index, with positions for its names."""
    values = np.ravel(key)
    if (
        isinstance(key, pd.Series | pd.DataFrame)
        and pd.api.types.infer_dtype(values) == "boolean"
    ):
        if names.empty or key.ndim > 1:
            raise InputError(
                "A mask must be a Series, and pick from an expression that has names. "
                + BY_PLACE
            )
        return asset_vector("The mask", key.astype(float), names) > 0
    if not len(values):
        return key
    found = names.drop_duplicates(keep=False)
    missing = values[found.get_indexer(values) < 0]
    if len(missing) and values.dtype.kind in "iu":
        return key
    if len(missing):
        raise InputError(f"The expression that is indexed has no {listed(missing)}.")
    places = names.get_indexer_for(values)
    # A loop over the expression counts up to its length, so that may be a position too.
    if (
        values.dtype.kind in "iu"
        and not isinstance(key, pd.Index)
        and (np.abs(values) <= len(names)).all()
        and (places != values).any()
    ):
        raise InputError(
            f"In the constraints, {listed(values)} could be a name or a position. Pick "
            f"by name with w[pd.Index({values.tolist()})], or by position with a slice."
        )
    return places.reshape(np.shape(key)) if np.ndim(key) else int(places[0])


@contextmanager
def _wrapped(owner: type, name: str, wrapper: Callable[..., object]) -> Iterator[None]:
    """Pass a method's calls from this thread to ``wrapper``, with the method first."""
    original, thread = getattr(owner, name), threading.get_ident()

    def method(*args: object, **options: object) -> object:
        if threading.get_ident() == thread:
            return wrapper(original, *args, **options)
        return original(*args, **options)

    setattr(owner, name, method)
    try:
        yield
    finally:
        setattr(owner, name, original)
