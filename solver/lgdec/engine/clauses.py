"""Storing clauses and at-most-one groups. Each function takes its literals from `State.literals`.

A clause's first two literals are watched. At a fixpoint, neither is false unless some literal of the clause
is true from that level or an earlier one, so backtracking never has to touch a watch.
"""

import cython
from cython.cimports.lgdec.engine.changes import fail, reason_of, set_literal
from cython.cimports.lgdec.engine.memory import push_watch, reserve_ints
from cython.cimports.lgdec.engine.state import BINARY, INLINE, TRUE, State, i32
from cython.cimports.libc.string import memcpy

if not cython.compiled:
    from cython.cimports.lgdec.engine.clauses import (
        HEADER_WORDS,
        clause_at,
        literals_at,
        watch_clause,
        watch_group,
    )


@cython.cfunc
@cython.exceptval(check=False)
def store(e: cython.pointer[State], glue: i32, is_group: cython.bint) -> i32:
    size = e.literals.size
    reserve_ints(cython.address(e.arena), HEADER_WORDS + size)
    ref = e.arena.size
    e.arena.size += HEADER_WORDS + size
    clause = clause_at(e, ref)
    clause.size = size
    clause.glue = min(glue, 30000)  # it has 16 bits
    clause.is_garbage = False
    clause.is_group = is_group
    clause.activity = e.clause_bump
    clause.cursor = 2
    memcpy(literals_at(e, ref), e.literals.data, size * cython.sizeof(i32))
    return ref


def attach_clause(e: cython.pointer[State], glue: i32) -> i32:
    """Watch the first two literals. Returns the clause's place, or INLINE for a lasting binary one."""
    literals = e.literals.data
    if e.literals.size == 2 and e.base_level == 0:
        push_watch(cython.address(e.sides[literals[0] ^ 1].watches), literals[1], INLINE)
        push_watch(cython.address(e.sides[literals[1] ^ 1].watches), literals[0], INLINE)
        return INLINE
    ref = store(e, glue, False)
    watch_clause(e, ref)
    return ref


def simplify_clause(e: cython.pointer[State]) -> cython.bint:
    """At the root: drop false and repeated literals. Returns False if the clause always holds."""
    literals = e.literals.data
    size: i32 = 0
    is_satisfied: cython.bint = False
    for index in range(e.literals.size):
        literal = literals[index]
        seen = e.variables[literal >> 1].is_marked
        if e.truth[literal] > 0 or seen == 2 - (literal & 1):
            is_satisfied = True
        elif e.truth[literal] == 0 and not seen:
            e.variables[literal >> 1].is_marked = 1 + (literal & 1)
            literals[size] = literal
            size += 1
    for index in range(size):
        e.variables[literals[index] >> 1].is_marked = 0
    e.literals.size = size
    return not is_satisfied


def add_clause(e: cython.pointer[State]) -> cython.bint:
    """At the root: add a clause for good. Returns False if all of its literals are false."""
    if not simplify_clause(e):
        return True
    if e.literals.size == 0:
        return fail(e, reason_of(BINARY, TRUE))
    if e.literals.size == 1:
        return set_literal(e, e.literals.data[0], reason_of(BINARY, TRUE))
    attach_clause(e, 0)
    return True


def add_group(e: cython.pointer[State]) -> cython.void:
    """At most one of these open literals, all of different variables, is true."""
    watch_group(e, store(e, 0, True))
