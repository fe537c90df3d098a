"""The trail: raising a bound, opening a level and going back.

An integer's rise is one event, however many of its bound literals it sets. So such a literal can be
made after the event that makes it true, which lets a nogood name any bound at all.
"""

import cython
from cython.cimports.lgdec.engine.activity import insert_in_heap
from cython.cimports.lgdec.engine.bounds import true_bound
from cython.cimports.lgdec.engine.memory import larger, resized
from cython.cimports.lgdec.engine.recording import append_event, assign, make_true, reserve_pending
from cython.cimports.lgdec.engine.state import (
    BOUND,
    DECISION,
    INTEGER,
    PRIORITIES,
    Event,
    Integer,
    Level,
    Reason,
    State,
    i32,
    i64,
)


def raise_bound(e: cython.pointer[State], side: i32, value: i64, reason: Reason) -> cython.bint:
    """Post `side >= value`, which must not hold yet. On a conflict, note it and return False."""
    if value > -e.bounds[side ^ 1]:
        e.conflict.side = side
        e.conflict.value = value
        e.conflict_reason = reason
        return False
    info = cython.address(e.sides[side])
    if info.role == INTEGER:
        raise_integer(e, info.integer, side, value, reason)
    elif info.role == BOUND:
        raise_integer(e, info.integer, info.integer.side | (side & 1), info.threshold, reason)
    else:
        assign(e, side, reason)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def raise_integer(
    e: cython.pointer[State], x: cython.pointer[Integer], side: i32, value: i64, reason: Reason
) -> cython.void:
    position = append_event(e, side, reason)
    event = cython.address(e.events[position])
    event.value = value
    event.old = e.bounds[side]
    event.previous = e.sides[side].position
    e.sides[side].position = position
    e.bounds[side] = value
    reserve_pending(e)
    e.pending.data[e.pending.size] = ~position
    e.pending.size += 1
    entries = x.bound_literals.data
    if side & 1:
        while entries[x.last_open].value > -value:
            make_true(e, entries[x.last_open].literal ^ 1, position)
            x.last_open -= 1
    else:
        while entries[x.first_open].value <= value:
            make_true(e, entries[x.first_open].literal, position)
            x.first_open += 1


def open_level(e: cython.pointer[State]) -> cython.void:
    if e.level + 2 >= e.level_capacity:
        e.level_capacity = larger(e.level_capacity + 2)
        e.levels = cython.cast(
            cython.pointer[Level], resized(e.levels, e.level_capacity, cython.sizeof(Level))
        )
    e.level += 1
    e.stamp += 1
    e.levels[e.level] = Level(
        events=e.event_count, saved=e.saved.size, premises=e.premises.size, earliest=0, counted=0
    )
    e.peak_level = max(e.peak_level, e.level)


def decide(e: cython.pointer[State], side: i32, value: i64) -> cython.void:
    """At a fixpoint, open a level with `side >= value`, which must be neither true nor false."""
    open_level(e)
    e.decisions += 1
    raise_bound(e, side, value, Reason(kind=DECISION, data=0))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def unassign(e: cython.pointer[State], literal: i32) -> cython.void:
    e.sides[literal].position = 0
    e.bounds[literal] = true_bound(literal) - 1
    e.variables[literal >> 1].phase = literal & 1
    e.truth[literal] = 0
    e.truth[literal ^ 1] = 0
    insert_in_heap(e, literal >> 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def lower_integer(e: cython.pointer[State], event: cython.pointer[Event]) -> cython.void:
    x = e.sides[event.side].integer
    if x.has_history:
        history = cython.address(x.history[event.side & 1])
        history.size -= history.size > 0 and history.data[history.size - 1] > event.previous
    e.sides[event.side].position = event.previous
    e.bounds[event.side] = event.old
    entries = x.bound_literals.data
    if event.side & 1:
        while entries[x.last_open + 1].value <= -event.old:
            x.last_open += 1
            unassign(e, entries[x.last_open].literal ^ 1)
    else:
        while entries[x.first_open - 1].value > event.old:
            x.first_open -= 1
            unassign(e, entries[x.first_open].literal)


def backtrack(e: cython.pointer[State], level: i32) -> cython.void:
    """Undo every level above `level`, with whatever was still waiting to propagate."""
    if level >= e.level:
        return
    start = e.levels[level + 1]
    for position in range(e.event_count - 1, start.events - 1, -1):
        event = cython.address(e.events[position])
        if e.sides[event.side].role == INTEGER:
            lower_integer(e, event)
        else:
            unassign(e, event.side)
    for index in range(e.saved.size - 1, start.saved - 1, -1):
        e.saved.data[index].cell[0] = e.saved.data[index].old
    for priority in range(PRIORITIES):
        slot = e.queue_heads[priority]
        while slot != cython.NULL:
            slot.is_queued = False
            slot = slot.next
        e.queue_heads[priority] = cython.NULL
    e.work += (e.event_count - start.events) >> 1
    e.event_count = start.events
    e.saved.size = start.saved
    e.premises.size = e.open_premises = start.premises
    e.pending.size = e.clause_head = 0
    e.level = level
    e.stamp += 1


def settle_root(e: cython.pointer[State]) -> cython.void:
    """Turn the root's events, all of them dealt with, into facts that need no reason and no memory."""
    for index in range(e.pending.size):
        side = e.pending.data[index]
        if side < 0:
            side = e.events[~side].side
            e.sides[side].integer.history[side & 1].size = 0
        e.sides[side].root_bound = e.bounds[side]
        e.sides[side].position = 0
    e.event_count = 1
    e.saved.size = e.premises.size = e.open_premises = 0
