"""Turning a reason of any kind into atoms."""

import cython
from cython.cimports.lgdec.engine.bounds import bound_before
from cython.cimports.lgdec.engine.changes import because, because_side
from cython.cimports.lgdec.engine.channelling import direction, first_value_from
from cython.cimports.lgdec.engine.clauses import clause_at, literals_at
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import (
    BINARY,
    CLAUSE,
    EQUAL,
    FIXED,
    INTEGER,
    NO_LITERAL,
    PASSED,
    SKIPPED,
    STATED,
    Reason,
    State,
    i32,
    i64,
)


def explain(e: cython.pointer[State], side: i32, needed: i64, reason: Reason, position: i32) -> cython.bint:
    """Append to `State.premises` atoms that held before `position` and imply `side >= needed`."""
    index: i32
    if reason.kind >= 0:
        cython.cast(Propagator, e.slots[reason.kind].propagator).explain(reason.data, needed, position)
    elif reason.kind == BINARY or reason.kind == EQUAL:
        because(e, reason.data)
    elif reason.kind == CLAUSE:
        literals = literals_at(e, reason.data)
        for index in range(1, clause_at(e, reason.data).size):
            because(e, literals[index] ^ 1)
    elif reason.kind == STATED:
        index = reason.data
        while e.premises.data[index].side != NO_LITERAL:
            because_side(e, e.premises.data[index].side, e.premises.data[index].value)
            index += 1
    elif reason.kind == PASSED:
        because_side(e, reason.data, e.sides[side].threshold * direction(reason.data) + 1)
    elif reason.kind == FIXED:
        because_side(e, e.sides[side].integer.side, e.sides[side].threshold)
        because_side(e, e.sides[side].integer.side ^ 1, -e.sides[side].threshold)
    elif reason.kind == SKIPPED:
        old = bound_before(e, side, position)
        because_side(e, side, old)
        entry = first_value_from(e.sides[side].integer, side, old)
        for index in range(cython.cast(i32, needed - old)):
            because(e, entry[index * direction(side)].literal ^ 1)
    return True


def conflict_bound(e: cython.pointer[State]) -> i64:
    """The bound of the failed change to explain: the weakest that fails, if that shortens its reason."""
    kind = e.conflict_reason.kind
    if e.sides[e.conflict.side].role == INTEGER and (kind >= 0 or kind == SKIPPED):
        return 1 - e.bounds[e.conflict.side ^ 1]
    return e.conflict.value
