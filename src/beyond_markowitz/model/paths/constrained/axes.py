"""Following names through a cvxpy expression, to match each table with what it meets.

Elementwise atoms keep their names, an index picks from them, a stack joins them and a
product contracts them. Axes are numbered from the end, as broadcasting pairs them.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed

if TYPE_CHECKING:
    from cvxpy import Expression

# cvxpy's classes by name, since they move between its modules from version to version.
_STRETCHING = {"Promote", "broadcast_to"}
_ELEMENTWISE = _STRETCHING | {"Elementwise", "AddExpression", "UnaryOperator", "Wrap"}
_ELEMENTWISE |= {"multiply", "DivExpression", "Inequality", "Equality", "ExpCone"}
_REARRANGING = {"index", "special_index", "transpose", "reshape", "diag_mat"}
BY_PLACE = "To go by position, pass its .to_numpy()."


class Axis(NamedTuple):
    """The names along an axis. The weights' order is fixed, and a table's gives way."""

    names: tuple[Hashable, ...]
    from_table: bool = False


Axes = dict[int, Axis]


class _Blank:
    """A place with no name yet, as in a variable of the caller's own."""

    def __str__(self) -> str:
        return "?"


def _blanks(count: int) -> tuple[Hashable, ...]:
    return tuple(_Blank() for _ in range(count))


def _kinds(node: object) -> set[str]:
    return {kind.__name__ for kind in type(node).__mro__}


def _length(shape: tuple[int, ...], axis: int) -> int:
    return shape[axis] if len(shape) >= -axis else 1


@dataclass
class _Term:
    """An atom's argument, with the names on its axes."""

    value: Expression
    axes: Axes

    def length(self, axis: int) -> int:
        """The axis's length before any broadcasting."""
        value, kinds = self.value, _kinds(self.value)
        if kinds & _STRETCHING:
            value = value.args[0]
        elif type(value).__name__ == "MulExpression" and axis not in self.axes:
            # cvxpy stretches a column or a row by multiplying it with ones.
            factor = value.args[axis + 2] if axis >= -2 else value
            if (
                factor.ndim == 2
                and factor.shape[-3 - axis] == 1
                and factor.is_constant()
                and np.all(factor.value == 1)
            ):
                return 1
        return _length(value.shape, axis)

    def reorder(self, axis: int, names: tuple[Hashable, ...]) -> None:
        from cvxpy import Constant

        places = [self.axes[axis].names.index(name) for name in names]
        key = (slice(None),) * (self.value.ndim + axis) + (places,)
        # cvxpy can tell that a matrix is definite only if it is a plain constant.
        known = np.asarray(self.value.value) if self.value.is_constant() else None
        self.value = self.value[key] if known is None else Constant(known[key])
        self.axes = self.axes | {axis: Axis(names, True)}


class Matcher:
    """A walk over expressions whose leaves have the names in ``leaves``, by ``id``."""

    def __init__(self, leaves: dict[int, Axes], assets: set[Hashable]) -> None:
        self._leaves, self._assets = dict(leaves), assets
        self._learnt: dict[Hashable, Hashable] = {}
        self._seen: dict[int, tuple[Any, Axes]] = {}
        self._aligning = False

    def aligned(self, constraints: list[Any]) -> list[Any]:
        """The constraints with every table in the order of what it meets."""
        # A first walk gives the caller's own variables the names that they meet.
        for constraint in constraints:
            self.visit(constraint)
        self._aligning, self._seen = True, {}
        return [self.visit(constraint)[0] for constraint in constraints]

    def visit(self, node: Any) -> tuple[Any, Axes]:
        """An expression or a constraint after aligning, and its names."""
        if "Variable" in _kinds(node) and id(node) not in self._leaves:
            blanks = {k: Axis(_blanks(node.shape[k])) for k in range(-node.ndim, 0)}
            self._leaves[id(node)] = blanks
        if not node.args or not all(hasattr(arg, "shape") for arg in node.args):
            return node, self._leaves.get(id(node), {})
        if id(node) not in self._seen:
            terms = [_Term(*self.visit(arg)) for arg in node.args]
            axes, args = self._axes(node, terms), [term.value for term in terms]
            same = all(new is old for new, old in zip(args, node.args, strict=True))
            self._seen[id(node)] = node if same else node.copy(args), axes
        return self._seen[id(node)]

    def _axes(self, node: Any, terms: list[_Term]) -> Axes:
        kinds, first = _kinds(node), terms[0]
        if kinds & _ELEMENTWISE:
            shape = np.broadcast_shapes(node.shape, *(x.shape for x in node.args))
            found = {
                k: self._meet([(term, k) for term in terms], _length(shape, k))
                for k in range(-max(len(shape), 1), 0)
            }
        elif "MulExpression" in kinds:
            found = self._product(*terms)
        elif kinds & {"QuadForm", "MatrixFrac"}:
            rows = -max(first.value.ndim, 1)
            sides = [(first, rows), (terms[1], -2), (terms[1], -1)]
            self._meet(sides, first.length(rows))
            found = {}
        elif kinds & {"Hstack", "Vstack", "Concatenate"}:
            found = self._stack(node, terms)
        elif kinds & _REARRANGING:
            found = self._rearranged(node, first)
        elif "diag_vec" in kinds and node.k == 0:
            found = dict.fromkeys((-2, -1), first.axes.get(-1))
        else:
            found = self._reduced(node, terms)
        return {k: axis for k, axis in found.items() if axis}

    def _product(self, left: _Term, right: _Term) -> dict[int, Axis | None]:
        inner = -min(right.value.ndim, 2) or -1
        self._meet([(left, -1), (right, inner)], left.length(-1))
        return {-1: right.axes.get(-1)} | {inner: left.axes.get(-2)}

    def _stack(self, node: Any, terms: list[_Term]) -> dict[int, Axis | None]:
        along = -2 if "Vstack" in _kinds(node) else -1
        if getattr(node, "axis", None) is not None:
            along = node.axis % node.ndim - node.ndim
        found = {
            k: self._meet([(term, k) for term in terms], node.shape[k])
            for k in range(-node.ndim, 0)
            if k != along and node.shape[k] > 1
        }
        parts = [
            term.axes.get(along if term.value.size > 1 else -1)
            or Axis((None,) * term.length(along))
            for term in terms
        ]
        names = tuple(name for part in parts for name in part.names)
        if len(names) == node.shape[along] and set(names) != {None}:
            return found | {along: Axis(names, any(x.from_table for x in parts))}
        return found | {along: _lost(node, terms).get(along)}

    def _rearranged(self, node: Any, term: _Term) -> dict[int, Axis | None]:
        """Send the places along each axis through the atom, to see where they go."""
        found: dict[int, Axis | None] = {}
        for k, axis in term.axes.items():
            grid = np.indices(term.value.shape or (1,))[k].reshape(term.value.shape)
            places = np.atleast_1d(node.numeric([grid])).astype(int)
            # What was picked by position goes by position, as the weights do.
            picked = node.ndim == 0 or (
                "index" in _kinds(node) and not self._must_match(term, k)
            )
            for j in range(-places.ndim, 0):
                lines = np.moveaxis(places, j, -1).reshape(-1, places.shape[j])
                if (lines == lines[0]).all() and (lines.size == 1 or np.ptp(lines)):
                    names = tuple(axis.names[place] for place in lines[0])
                    found[j] = Axis(names, axis.from_table and not picked)
        return found or dict(_lost(node, [term]))

    def _reduced(self, node: Any, terms: list[_Term]) -> dict[int, Axis | None]:
        """Any other atom. A sum or a norm along one axis keeps the other's names."""
        first, axis = terms[0], getattr(node, "axis", None)
        if sum(term.value.size > 1 for term in terms) > 1:
            for term in terms:
                for k in term.axes:
                    if self._must_match(term, k):
                        self._refuse(term.axes[k], [])
        elif isinstance(axis, int) and first.value.shape == node.shape:
            return dict(first.axes)
        elif isinstance(axis, int) and first.value.ndim == 2:
            kept = -1 - axis % 2
            return {kept if len(node.shape) == 2 else -1: first.axes.get(kept)}
        return dict(_lost(node, terms))

    def _meet(self, sides: list[tuple[_Term, int]], length: int) -> Axis | None:
        """Put the tables among axes that are paired in one order, and return it."""
        sides = [
            (x, k) for x, k in sides if x.length(k) == length or self._must_match(x, k)
        ]
        sides.sort(key=lambda side: side[0].value.is_constant())
        tables = [(x, k) for x, k in sides if k in x.axes and x.axes[k].from_table]
        others = [
            (x, k) for x, k in sides if k not in x.axes or not x.axes[k].from_table
        ]
        known = [self._resolved(x.axes[k]) for x, k in others if k in x.axes]
        blank = [a for a in known if all(isinstance(x, _Blank) for x in a.names)]
        orders = [axis for axis in known if axis not in blank]
        unnamed = any(k not in x.axes and not x.value.is_constant() for x, k in others)
        # Two orders of the same names, as in w + w[::-1], are no order.
        if len({frozenset(axis.names) for axis in orders}) < len(set(orders)):
            orders, unnamed = [], True
        if tables and not orders:
            orders = self._own_order(*tables[0], length, unnamed, bool(blank))
        for term, k in tables if self._aligning else []:
            self._align(term, k, orders)
        for axis in blank:
            self._learn(axis, (orders + blank)[0])
        return next(iter(orders + blank), None)

    def _own_order(
        self, term: _Term, k: int, length: int, unnamed: bool, blank: bool
    ) -> list[Axis]:
        """The order that a table sets, where it meets no names."""
        if (
            self._must_match(term, k)
            and length > 1
            and (unnamed or term.length(k) == 1)
        ):
            self._refuse(term.axes[k], [])
            return []
        # A variable takes a table's names only if the first walk finds it no others.
        waiting = blank and term.value.is_constant() and not self._aligning
        return [] if waiting else [term.axes[k]]

    def _align(self, term: _Term, axis: int, orders: list[Axis]) -> None:
        names = term.axes[axis].names
        if any(order.names == names for order in orders):
            return
        for order in orders:
            if len(order.names) == len(names) == len(set(names) & set(order.names)):
                return term.reorder(axis, order.names)
        self._refuse(term.axes[axis], orders)

    def _must_match(self, term: _Term, axis: int) -> bool:
        """Whether these are a table's names that may not go by position.

        The columns of ``w @ table`` may: they are as the caller wrote them.
        """
        names, from_table = term.axes.get(axis, Axis(()))
        return from_table and (
            term.value.is_constant() or not self._assets.isdisjoint(names)
        )

    def _resolved(self, axis: Axis) -> Axis:
        while any(name in self._learnt for name in axis.names):
            axis = Axis(tuple(self._learnt.get(name, name) for name in axis.names))
        return axis

    def _learn(self, blank: Axis, target: Axis) -> None:
        for pair in zip(blank.names, target.names, strict=False):
            place, name = self._resolved(Axis(pair)).names
            if isinstance(place, _Blank) and name not in (place, None):
                self._learnt[place] = name

    def _refuse(self, table: Axis, orders: list[Axis]) -> None:
        if not self._aligning:
            return
        met = (
            f"the names {listed(orders[0].names)}"
            if orders
            else "no single order of names"
        )
        odd = sorted(table.names, key=lambda x: bool(orders) and x in orders[0].names)
        raise InputError(
            f"A table in the constraints has the names {listed(odd)} along one side, "
            f"and meets an expression that has {met} there. Give both the same names, "
            f"and use a Series for one number an asset. {BY_PLACE}"
        )


def _lost(node: Any, terms: list[_Term]) -> Axes:
    """Names that match nothing, if the atom has scrambled those of a table."""
    if node.size == 1 or not any(x.from_table for t in terms for x in t.axes.values()):
        return {}
    return {k: Axis(_blanks(node.shape[k]), True) for k in range(-len(node.shape), 0)}
