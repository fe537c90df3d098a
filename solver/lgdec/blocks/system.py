"""The relaxation's rows in the form that blocks are found in: on 0/1 columns wherever that is possible.

A column is named by the engine's even side. Every wanted solution satisfies all that is here.
"""

from __future__ import annotations

from collections import Counter

import cython
from cython.cimports.lgdec.engine.engine import Engine, make_view

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

    from lgdec.lp.linearising import Linearisation

# An integer that more rows than this name is left a column, which keeps the size linear.
MOST_SUBSTITUTIONS = 8
# No block takes a row with a larger sum, so the compiler's arithmetic fits.
LARGEST_SUM = int(2**56)
# What a term costs here, by profile.
TERM_EFFORT = cython.declare(cython.Py_ssize_t, 30)


@cython.final
@cython.cclass
class Sum:
    """`low <= sum(weight * column) <= high`. Both bounds lie within what the columns' bounds allow.

    `number` is its place among the relaxation's rows, and `origin` the constraint that it came from.
    """

    terms = cython.declare(dict, visibility="public")
    low = cython.declare(object, visibility="public")
    high = cython.declare(object, visibility="public")
    origin = cython.declare(object, visibility="readonly")
    number = cython.declare(cython.Py_ssize_t, visibility="readonly")
    is_binary = cython.declare(cython.bint, visibility="readonly")  # all its columns are 0/1
    is_unit = cython.declare(cython.bint, visibility="readonly")  # all its weights are 1 or -1

    def __init__(self, terms: dict, low: Any, high: Any, origin: object, number: int) -> None:
        self.terms, self.low, self.high, self.origin, self.number = terms, low, high, origin, number

    @property
    def is_choice(self) -> bool:
        """Whether it says that at most one of its columns is 1."""
        return self.is_binary and self.is_unit and self.high == 1 and min(self.terms.values()) == 1

    @cython.cfunc
    def add(self, terms: dict, factor: Any, constant: Any) -> cython.void:
        """Add `factor * (terms + constant)`, which is 0."""
        for side, weight in terms.items():
            total = self.terms.get(side, 0) + factor * weight
            if total:
                self.terms[side] = total
            else:
                del self.terms[side]
        self.low -= factor * constant
        self.high -= factor * constant


@cython.final
@cython.cclass
class System:
    """The cost is the objective's sum less `objective.low`."""

    engine: Engine
    rows = cython.declare(list, visibility="readonly")
    objective = cython.declare(Sum, visibility="readonly")
    bounds = cython.declare(dict, visibility="readonly")

    def __init__(self, engine: Engine, linearisation: Linearisation) -> None:
        self.engine = engine
        rows, views = linearisation.rows, linearisation.rows.views()
        sides = [x.side for x in views]
        self.bounds = {x.side: (engine.lower(x), engine.upper(x)) for x in views}
        self.rows = []
        for number in range(rows.count):
            terms, low, high = rows.row(number)
            self.tick(len(terms))
            low, high = -(2**62) if low is None else low, 2**62 if high is None else high
            named = {sides[column]: weight for column, weight in terms}
            self.rows.append(Sum(named, low, high, linearisation.origins[number], number))
        self.objective = self.rows.pop(0)
        self.objective.low = self.objective.high = -rows.offset
        self.rows = [row for row in self.rows if self.settle(row)]
        self.substitute()
        self.thin_out()

    @cython.cfunc
    def tick(self, terms: cython.Py_ssize_t) -> cython.void:
        e = self.engine.e
        e.work += TERM_EFFORT * (terms + 2)
        if e.work > 100000:
            e.effort, e.work = e.effort + e.work, 0
            self.engine.poll()

    def bounds_of(self, side: int) -> tuple:
        """Also for a column that no row names."""
        if side not in self.bounds:
            x = make_view(side, 1, 0)
            self.bounds[side] = self.engine.lower(x), self.engine.upper(x)
        return self.bounds[side]

    @cython.cfunc
    def settle(self, row: Sum) -> cython.bint:
        """Bring its bounds and its kind up to date. Returns whether it says anything."""
        self.tick(len(row.terms) >> 1)
        least: Any = 0
        most: Any = 0
        row.is_binary = row.is_unit = True
        if row.terms and max(row.terms.values()) < 0:
            row.terms, row.low, row.high = {side: -w for side, w in row.terms.items()}, -row.high, -row.low
        for side, weight in row.terms.items():
            low, high = self.bounds[side]
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
            row.is_binary &= low == 0 and high == 1
            row.is_unit &= weight == 1 or weight == -1
        row.low, row.high = max(row.low, least), min(row.high, most)
        # A row that cannot hold is left to the engine.
        return (
            row.low <= row.high and (row.low > least or row.high < most) and max(-least, most) < LARGEST_SUM
        )

    @cython.cfunc
    def substitute(self) -> cython.void:
        """Replace each integer that an equation gives as a sum of 0/1 columns, such as a bin's load."""
        uses: dict = {}
        row: Sum
        other: Sum
        for row in [self.objective, *self.rows]:
            if not row.is_binary:
                for side in row.terms:
                    if self.bounds[side] != (0, 1):
                        uses.setdefault(side, []).append(row)
        changed: dict = {}
        for row in self.rows:
            if row.is_binary or row.low != row.high:
                continue
            self.tick(len(row.terms) >> 2)
            wide = [side for side in row.terms if side in uses]
            if len(wide) != 1 or abs(row.terms[wide[0]]) != 1 or len(uses[wide[0]]) > MOST_SUBSTITUTIONS:
                continue
            side, sign = wide[0], row.terms[wide[0]]
            for other in uses.pop(side):
                changed[other] = None
                if other is not row:
                    self.tick(len(row.terms))
                    other.add(row.terms, -sign * other.terms[side], -row.low)
            del row.terms[side]
            row.high, row.low = sorted([row.low - sign * end for end in self.bounds[side]], reverse=True)
        self.rows = [row for row in self.rows if row not in changed or self.settle(row)]

    @cython.cfunc
    def thin_out(self) -> cython.void:
        """Where a row has all the columns of an exactly-one row, take their commonest weight off each."""
        groups: dict = {}
        row: Sum
        group: Sum
        for row in self.rows:
            if row.is_choice and row.low == 1:
                for side in row.terms:
                    groups.setdefault(side, row)
        kept = []
        for row in self.rows:
            self.tick(len(row.terms) >> 1)
            has_changed: cython.bint = False
            if len(row.terms) > 2 and not (row.is_choice and row.low == 1):
                for group, count in Counter([groups[side] for side in row.terms if side in groups]).items():
                    if count == len(group.terms):
                        weights = Counter([row.terms[side] for side in group.terms])
                        row.add(group.terms, -min(weights, key=lambda w: (-weights[w], w)), -1)  # noqa: B023
                        has_changed = True
            if not has_changed or self.settle(row):
                kept.append(row)
        self.rows = kept
