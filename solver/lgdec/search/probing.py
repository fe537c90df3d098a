"""Probing (Savelsbergh 1994): tries both values of a Boolean at the root.

A value that fails is learnt like any conflict. A bound that both values imply holds at the root.
"""

import cython
from cython.cimports.lgdec.engine.bounds import true_bound
from cython.cimports.lgdec.engine.changes import reason_of
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.learning import reach_fixpoint
from cython.cimports.lgdec.engine.memory import push_atom
from cython.cimports.lgdec.engine.state import BINARY, INTEGER, TRUE, AtomList, State, i32, i64
from cython.cimports.lgdec.engine.trail import backtrack, decide, raise_bound
from cython.cimports.libc.stdlib import free

from lgdec.errors import Unsatisfiable


@cython.final
@cython.cclass
class Prober:
    """`finds` counts the probes that narrowed the root, and `passes` the times that it got through all."""

    e: cython.pointer[State]
    implied: AtomList
    cursor: i32
    finds = cython.declare(i64, visibility="readonly")
    passes = cython.declare(i64, visibility="readonly")

    def __init__(self, engine: Engine) -> None:
        self.e = engine.e

    def __dealloc__(self) -> None:
        free(self.implied.data)

    def run(self, effort: i64) -> None:
        """At a root fixpoint. It goes on where it stopped, up to the end of a pass."""
        e = self.e
        until = e.effort + e.work + effort
        count = e.variable_count
        # Probes are no part of the search, whose saved phases they would overwrite.
        phases: bytearray = bytearray(count)
        for variable in range(count):
            phases[variable] = e.variables[variable].phase
        e.work += count
        while self.cursor < count and e.effort + e.work < until:
            literal = 2 * self.cursor
            info = e.variables[self.cursor]
            self.cursor += 1
            if e.sides[literal].role != INTEGER and e.truth[literal] == 0:
                if not (info.is_transient or info.is_retired):
                    self.finds += self.probe(literal)
        for variable in range(count):
            e.variables[variable].phase = phases[variable]
        if self.cursor >= count:
            self.cursor = 0
            self.passes += 1

    @cython.cfunc
    def holds(self, literal: i32) -> cython.bint:
        """Decide it. Returns False, at the root, if it fails."""
        e = self.e
        decide(e, literal, true_bound(literal))
        if not reach_fixpoint(e):
            raise Unsatisfiable
        return e.level > 0

    @cython.cfunc
    def probe(self, literal: i32) -> cython.bint:
        e, implied = self.e, cython.address(self.implied)
        if not self.holds(literal):
            return True
        implied.size = 0
        for position in range(e.levels[1].events, e.event_count):
            side = e.events[position].side
            push_atom(implied, side, e.bounds[side])
        e.work += implied.size
        backtrack(e, 0)
        if not self.holds(literal ^ 1):
            return True
        for index in range(implied.size):
            implied.data[index].value = min(implied.data[index].value, e.bounds[implied.data[index].side])
        backtrack(e, 0)
        has_found: cython.bint = False
        for atom in implied.data[: implied.size]:
            if atom.value > e.bounds[atom.side]:
                has_found = True
                raise_bound(e, atom.side, atom.value, reason_of(BINARY, TRUE))
        if has_found and not reach_fixpoint(e):
            raise Unsatisfiable
        return has_found
