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


def holds(e: cython.pointer[State], literal: i32) -> cython.bint:
    """At the root: decide it. Returns False, back at the root, if it fails."""
    decide(e, literal, true_bound(literal))
    if not reach_fixpoint(e):
        raise Unsatisfiable
    return e.level > 0


def saved_phases(e: cython.pointer[State]) -> bytearray:
    """Probes are no part of the search, whose phases they would overwrite."""
    phases: bytearray = bytearray(e.variable_count)
    for variable in range(e.variable_count):
        phases[variable] = e.variables[variable].phase
    e.work += e.variable_count
    return phases


def restore_phases(e: cython.pointer[State], phases: bytearray) -> cython.void:
    for variable in range(len(phases)):
        e.variables[variable].phase = phases[variable]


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
        count, phases = e.variable_count, saved_phases(e)
        while self.cursor < count and e.effort + e.work < until:
            literal = 2 * self.cursor
            info = e.variables[self.cursor]
            self.cursor += 1
            if e.sides[literal].role != INTEGER and e.truth[literal] == 0:
                if not (info.is_transient or info.is_retired):
                    self.finds += self.probe(literal)
        restore_phases(e, phases)
        if self.cursor >= count:
            self.cursor = 0
            self.passes += 1

    @cython.cfunc
    def probe(self, literal: i32) -> cython.bint:
        e, implied = self.e, cython.address(self.implied)
        if not holds(e, literal):
            return True
        implied.size = 0
        for position in range(e.levels[1].events, e.event_count):
            side = e.events[position].side
            push_atom(implied, side, e.bounds[side])
        e.work += implied.size
        backtrack(e, 0)
        if not holds(e, literal ^ 1):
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
