"""Writes rows from (weight, view) terms, putting each defined variable's definition in its place.

So `cost[x]` becomes a sum over the literals of x, and the LP is the one that 0/1 variables would give.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import find_equality, is_false, lower, upper
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.state import BOUND, EQUALITY, INTEGER, NO_LITERAL, TRUE, i32, i64
from cython.cimports.lgdec.lp.rows import Rows, largest_magnitude, no_bound, root_range
from cython.cimports.libc.math import fabs

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# After so many copies of its definition a variable becomes a column, which keeps the rows' size linear.
MOST_SUBSTITUTIONS = 4
EFFORT_BETWEEN_POLLS = cython.declare(i64, 50000)
# What a term costs to write, as timed on the classic problems.
TERM_EFFORT = cython.declare(i64, 12)


class Writer:
    """At the root. It makes no new literal. `origins` lists, by row, what `origin` was when it was written.

    `definitions` gives (terms, origin) by an integer's even side. They must not be circular.
    """

    next_poll: i64
    origin: Any
    origins: list
    definitions: dict
    unlinked: list  # defined variables that have become columns
    encoded: dict  # by even side: whose literals are known to sum to 1

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.e = engine.e
        self.rows = Rows(engine)
        self.origins, self.unlinked = [], []
        self.waiting: list = []
        self.definitions, self.encoded = {}, {}
        self.uses: dict = {}

    def put(self, weight: Any, x: IntView) -> cython.void:
        size = fabs(weight)
        self.e.work += TERM_EFFORT
        if x.view.offset != 0:
            self.put_side(TRUE, size * fabs(x.view.offset), weight * x.view.offset)
        self.put_side(
            x.view.side, size * x.view.scale, weight if x.view.scale == 1 else weight * x.view.scale
        )

    def put_side(self, side: i32, size: cython.double, weight: Any) -> cython.void:
        if size > largest_magnitude():
            self.rows.magnitude += size
            return
        if (
            self.e.sides[side].role == INTEGER
            and side & ~1 in self.definitions
            and root_range(self.e, side) > 0
        ):
            uses = self.uses[side & ~1] = self.uses.get(side & ~1, 0) + 1
            if uses <= MOST_SUBSTITUTIONS:
                self.waiting.append((side & ~1, -weight if side & 1 else weight))
                return
            if uses == MOST_SUBSTITUTIONS + 1:
                self.unlinked.append(side & ~1)
        self.rows.add(side, weight)

    def substitute(self) -> cython.void:
        while self.waiting:
            side, factor = self.waiting.pop()
            for weight, x in self.definitions[side][0]:
                self.put(factor * weight, x)

    def close(self, low: Any, high: Any):  # type: ignore[no-untyped-def]
        self.substitute()
        limit = no_bound()
        low = -limit if low is None else max(-limit, min(low, limit - 1))
        high = limit if high is None else min(limit, max(high, 1 - limit))
        if self.rows.finish(low, high) >= 0:
            self.origins.append(self.origin)
        if self.e.effort + self.e.work > self.next_poll:
            self.next_poll = self.e.effort + self.e.work + EFFORT_BETWEEN_POLLS
            self.engine.poll()

    def set_objective(self, cost: IntView | None) -> None:
        """Before any other row."""
        if cost is None:
            self.rows.magnitude = 2 * largest_magnitude()
        else:
            self.put(1, cost)
            self.substitute()
        self.rows.finish_objective()
        self.origins.append(None)

    def add(self, terms: list, low: Any, high: Any):  # type: ignore[no-untyped-def]
        """`low <= sum(terms) <= high`, where a bound may be None."""
        for weight, x in terms:
            self.put(weight, x)
        self.close(low, high)

    def add_implied(self, condition: IntView, terms: list, high: Any):  # type: ignore[no-untyped-def]
        """`condition -> sum(terms) <= high`, by the least big M."""
        excess = -high
        x: IntView
        for weight, x in terms:
            excess += weight * (upper(self.e, x.view) if weight > 0 else lower(self.e, x.view))
        if excess > 0 and upper(self.e, condition.view) > 0:
            self.put(excess, condition)
            self.add(terms, None, high + excess)

    def count(self, literals: list, low: Any, high: Any):  # type: ignore[no-untyped-def]
        """So many of the engine's literals are true."""
        for literal in literals:
            self.rows.add_literal(literal, 1)
        self.e.work += 2 * len(literals)
        self.close(low, high)

    def link(self, side: i32) -> None:
        """A defined variable's own column equals its definition."""
        terms, self.origin = self.definitions[side]
        self.rows.add(side, -1)
        self.add(terms, 0, 0)

    def literals(self, x: IntView) -> dict:
        """The literal of each value left; None unless the engine has them all."""
        e, view = self.e, x.view
        info = e.sides[view.side]
        low, high = e.bounds[view.side], -e.bounds[view.side ^ 1]
        found = {}
        if low == high:
            return {lower(e, view): TRUE}
        if info.role == INTEGER and info.integer.is_listed:
            values = self.engine.values(make_view(view.side, 1, 0))
        elif info.role != INTEGER or high - low < info.integer.values.size:
            values = list(range(low, high + 1))
        else:
            return None  # type: ignore[return-value]
        value: i64
        for value in values:
            literal = find_equality(e, view.side, value)
            if literal == NO_LITERAL:
                return None  # type: ignore[return-value]
            if not is_false(e, literal):
                found[value * view.scale + view.offset] = literal
        e.work += 8 * len(values)
        return found

    def choices(self, x: IntView) -> dict | None:
        """As `literals`, and with the row that says that one of them holds."""
        found = self.literals(x)
        side = x.view.side & ~1
        if found is not None and self.e.sides[side].role == INTEGER:
            self.encoded.setdefault(side, self.origin)
        return found

    def is_integer(self, x: IntView) -> bool:
        """Whether it is open, and no Boolean."""
        return self.e.sides[x.view.side].role == INTEGER and root_range(self.e, x.view.side) > 0

    def integer_of(self, literal: i32) -> int:
        """The side of x, if this is `[x = value]`; else -1."""
        info = cython.address(self.e.sides[literal])
        return info.integer.side if info.role == EQUALITY else -1

    def is_column(self, side: i32) -> bool:
        return self.rows.columns.data[side >> 1] >= 0

    def literal_columns(self, first: i32) -> tuple[list, int]:
        """Of the columns from `first` on: (integer's side, is an equality, value, literal) for each literal
        that is `[x = value]` or `[x >= value]`. And the number of columns.
        """
        found = []
        for side in self.rows.sides.data[first : self.rows.sides.size]:
            info = cython.address(self.e.sides[side])
            if info.role == EQUALITY or info.role == BOUND:
                found.append((info.integer.side, info.role == EQUALITY, info.threshold, side))
        return found, self.rows.sides.size
