"""For `--check`: hands each inference to the checker as plain (side, value) pairs."""

import cython
from cython.cimports.lgdec.engine.bounds import bound_before, true_bound
from cython.cimports.lgdec.engine.clauses import literals_at
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.explanation import conflict_bound, explain
from cython.cimports.lgdec.engine.state import (
    BINARY,
    BOUND,
    BY_SUMMING,
    CLAUSE,
    EQUALITY,
    FALSE,
    INTEGER,
    NO_LITERAL,
    STATED,
    Reason,
    State,
    i32,
    i64,
)

from lgdec.errors import CheckFailure


def describe(engine: Engine, side: i32) -> tuple:
    """What a side stands for, at the root. One of:

    ("variable", low, high, holes) for an integer or a Boolean of its own, as values of this very side;
    the same and then a set, outside which it has no value;
    ("at least", integer side, value); ("equal", integer side, value); ("unequal", integer side, value).
    """
    e = engine.e
    info = e.sides[side]
    if info.role == BOUND:
        return "at least", info.integer.side | (side & 1), info.threshold
    if info.role == EQUALITY:
        return "unequal" if side & 1 else "equal", info.integer.side, info.threshold
    low, high, holes = info.root_bound, -e.sides[side ^ 1].root_bound, []
    if info.role == INTEGER:
        entries = info.integer.values
        for index in range(1, entries.size - 1):
            entry = entries.data[index]
            is_absent = entry.literal ^ 1
            if entry.literal == FALSE or e.sides[is_absent].root_bound == true_bound(is_absent):
                holes.append(-entry.value if side & 1 else entry.value)
        if info.integer.is_listed:
            listed = {-each.value if side & 1 else each.value for each in entries.data[1 : entries.size - 1]}
            return "variable", low, high, holes, listed
    return "variable", low, high, holes


@cython.cfunc
def report(
    e: cython.pointer[State], side: i32, needed: i64, reason: Reason, position: i32, start: i32
) -> tuple:
    """The premises from `start` on, each of which must have held in time, and the propagator or None."""
    premises = []
    for atom in e.premises.data[start : e.premises.size]:
        if bound_before(e, atom.side, position) < atom.value:
            raise CheckFailure(
                f"the premise {atom.side, atom.value} of {side, needed} did not hold before it"
            )
        premises.append((atom.side, atom.value))
    if reason.kind >= 0:
        return premises, reason.kind
    if reason.kind != STATED:
        return premises, None
    index = reason.data
    while e.premises.data[index].side != NO_LITERAL:
        index += 1
    return premises, e.premises.data[index].value


@cython.cfunc
def audit_change(
    e: cython.pointer[State], side: i32, value: i64, reason: Reason, position: i32
) -> cython.bint:
    start = e.premises.size
    explain(e, side, value, reason, position)
    premises, _ = report(e, side, value, reason, position, start)
    e.premises.size = start
    cython.cast(Engine, e.engine).checker.check_explanation(e.running, premises, (side, value))
    return True


def audit_propagation(e: cython.pointer[State], first_event: i32, is_consistent: cython.bint) -> cython.bint:
    """Check every change that the running propagator has just made, whether or not analysis will need it."""
    for position in range(first_event, e.event_count):
        event = e.events[position]
        value = event.value if e.sides[event.side].role == INTEGER else true_bound(event.side)
        audit_change(e, event.side, value, event.reason, position)
    if not is_consistent:
        audit_change(e, e.conflict.side, conflict_bound(e), e.conflict_reason, e.event_count)
    return True


def audit_step(
    e: cython.pointer[State], side: i32, needed: i64, reason: Reason, position: i32, start: i32
) -> cython.bint:
    """Record one step of conflict analysis, whose premises lie in `State.premises` from `start` on."""
    checker = cython.cast(Engine, e.engine).checker
    premises, propagator = report(e, side, needed, reason, position, start)
    if propagator is not None:
        if propagator != BY_SUMMING:  # whose rows were checked as they were read
            checker.check_explanation(propagator, premises, (side, needed))
    elif reason.kind == CLAUSE:
        side = literals_at(e, reason.data)[0]
        needed = true_bound(side)
    elif reason.kind != BINARY:
        checker.check_explanation(None, premises, (side, needed))
    checker.add_step(position, premises, (side, needed))
    return True


def audit_nogood(e: cython.pointer[State]) -> cython.bint:
    atoms = [(atom.side, atom.value) for atom in e.nogood.data[: e.nogood.size]]
    cython.cast(Engine, e.engine).checker.check_nogood(atoms)
    return True
