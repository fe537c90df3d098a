"""Clique cuts (Atamtürk et al. 2000) among the engine's binary clauses, learnt ones too."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.clauses import clause_at, literals_at
from cython.cimports.lgdec.engine.state import EQUALITY, GROUP, INLINE, INTEGER, i8, i32
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Separator
from cython.cimports.lgdec.lp.rows import no_bound
from cython.cimports.lgdec.lp.vectors import Entries, push_entry, sort_entries
from cython.cimports.libc.stdlib import free

# The graph is a square matrix over this many literals, the heaviest.
MOST_LITERALS = cython.declare(i32, 600)


@cython.final
@cython.cclass
class Cliques(Separator):
    literals: Entries

    def __dealloc__(self) -> None:
        free(self.literals.data)

    @cython.ccall
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        e, literals = pool.e, cython.address(self.literals)
        literals.size = 0
        for column in range(pool.column_count):
            side, value = pool.rows.sides.data[column], pool.values[column]
            if 0.01 < value < 0.99 and e.sides[side].role != INTEGER:
                push_entry(literals, side, -value)
                push_entry(literals, side ^ 1, value - 1)
        sort_entries(literals)
        count = literals.size = min(literals.size, MOST_LITERALS)
        if count < 3:
            return
        conflicts: i8[::1] = memoryview(bytearray(count * count)).cast("b")
        self.find_conflicts(pool, cython.address(conflicts[0]))
        clique = cython.declare(i32[600])
        is_covered: i8[::1] = memoryview(bytearray(count)).cast("b")
        for first in range(count):
            if is_covered[first]:
                continue
            size: i32 = 1
            clique[0], weight = first, -literals.data[first].value
            for other in range(count):
                place: i32 = 0
                while place < size and conflicts[clique[place] * count + other]:
                    place += 1
                if place == size:
                    clique[size] = other
                    size += 1
                    weight -= literals.data[other].value
            if weight > 1.01:
                for member in clique[:size]:
                    is_covered[member] = True
                    pool.rows.add_literal(literals.data[member].index, 1)
                pool.rows.finish(-no_bound(), 1)
        e.work += count * count >> 2

    @cython.cfunc
    def find_conflicts(self, pool: Pool, conflicts: cython.pointer[i8]) -> cython.void:
        e, literals, count = pool.e, self.literals.data, self.literals.size
        places: i32[::1] = memoryview(bytearray(8 * e.variable_count)).cast("i")  # by literal, from 1
        for one in range(count):
            places[literals[one].index] = one + 1
        e.work += e.variable_count >> 4
        for one in range(count):
            literal, row = literals[one].index, conflicts + one * count
            info = cython.address(e.sides[literal])
            e.work += info.watches.size >> 1
            for watch in info.watches.data[: info.watches.size]:
                if watch.clause == INLINE and places[watch.blocker ^ 1]:
                    row[places[watch.blocker ^ 1] - 1] = True
                elif watch.clause <= GROUP:
                    size = clause_at(e, GROUP - watch.clause).size
                    e.work += size >> 2
                    for rival in literals_at(e, GROUP - watch.clause)[:size]:
                        if places[rival]:
                            row[places[rival] - 1] = True
            if info.role == EQUALITY and literal & 1 == 0:
                for other in range(count):
                    rival = literals[other].index
                    if (
                        e.sides[rival].role == EQUALITY
                        and rival & 1 == 0
                        and e.sides[rival].integer == info.integer
                    ):
                        row[other] = True
            row[one] = False
