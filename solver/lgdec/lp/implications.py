"""What each of a relaxation's literals implies, as probing shows it (Savelsbergh 1994)."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import find_equality, is_side_fixed
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import push_atom, push_int
from cython.cimports.lgdec.engine.state import (
    EQUALITY,
    INTEGER,
    NO_LITERAL,
    AtomList,
    IntList,
    i32,
    i64,
)
from cython.cimports.lgdec.engine.trail import backtrack
from cython.cimports.lgdec.lp.rows import Rows
from cython.cimports.lgdec.search.probing import holds, restore_phases, saved_phases
from cython.cimports.libc.stdlib import free

# A probe keeps its nearest consequences, since far ones add more rows than strength: so many values, and
# bounds within the next two limits, as many as the last allows for each column. Tuned on the Challenge.
MOST_VALUES = 6
FEWEST_BOUNDS, MOST_BOUNDS, BOUNDS_IN_ALL = 5, 48, 25_000


class Implications:
    """Probes the literals among the columns of `rows`. Variables from `count` on are no part of the model."""

    count: i32
    cursor: i32
    literals: IntList
    starts: IntList
    implied: AtomList

    def __init__(self, engine: Engine, rows: Rows, count: i32, cost_side: i32) -> None:
        self.e, self.rows, self.count, self.cost = engine.e, rows, count, cost_side >> 1
        self.most_bounds = max(FEWEST_BOUNDS, min(BOUNDS_IN_ALL // (rows.sides.size + 1), MOST_BOUNDS))
        push_int(cython.address(self.starts), 0)

    def __dealloc__(self) -> None:
        free(self.literals.data)
        free(self.starts.data)
        free(self.implied.data)

    @property
    def is_done(self) -> bool:
        return self.cursor == 2 * self.rows.sides.size

    def probe(self, effort: i64) -> None:
        """At a root fixpoint. It goes on where it stopped."""
        e = self.e
        until, phases = e.effort + e.work + effort, saved_phases(e)
        while not self.is_done and e.effort + e.work < until:
            literal = self.rows.sides.data[self.cursor >> 1] + (self.cursor & 1)
            self.cursor += 1
            role = e.sides[literal].role
            if role == INTEGER or (role == EQUALITY and literal & 1) or e.truth[literal] != 0:
                continue
            if holds(e, literal):
                self.record(literal)
                backtrack(e, 0)
        restore_phases(e, phases)

    def record(self, literal: i32) -> cython.void:
        e, first = self.e, self.implied.size
        own: i32 = e.sides[literal].integer.side >> 1 if e.sides[literal].role == EQUALITY else -1
        for stage in range(2):
            end: i32 = self.implied.size + (self.most_bounds if stage else MOST_VALUES)
            for position in range(e.levels[1].events + 1, e.event_count):
                side = e.events[position].side
                if self.implied.size == end:
                    break
                if self.is_value(side) if stage == 0 else side >> 1 != own and self.is_bound(side, position):
                    push_atom(cython.address(self.implied), side, e.bounds[side])
        e.work += e.event_count - e.levels[1].events
        if self.implied.size > first:
            push_int(cython.address(self.literals), literal)
            push_int(cython.address(self.starts), self.implied.size)

    def is_value(self, side: i32) -> cython.bint:
        """Such a literal need not be a column yet, since it may be all that ties two lookups."""
        info = cython.address(self.e.sides[side])
        return info.role == EQUALITY and side & 1 == 0 and info.integer.side >> 1 < self.count

    def is_bound(self, side: i32, position: i32) -> cython.bint:
        """Whether the event gives a column's last bound, and no value's literal says as much."""
        e, variable = self.e, side >> 1
        if variable >= self.rows.columns.size or self.rows.columns.data[variable] < 0:
            return False
        if e.sides[side].role != INTEGER:
            return e.sides[side].role != EQUALITY
        if variable == self.cost or e.sides[side].position != position:
            return False
        return not is_side_fixed(e, side) or find_equality(e, side, e.bounds[side]) == NO_LITERAL
