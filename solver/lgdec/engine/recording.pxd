# Writing to the trail, inline for the loops that do little else.

from lgdec.engine.bounds cimport true_bound
from lgdec.engine.memory cimport larger, resized
from lgdec.engine.state cimport *
from libc.string cimport memset


cdef inline void grow_trail(State* e) noexcept:
    cdef i32 capacity = larger(e.event_capacity)
    e.events = <Event*>resized(e.events, capacity, sizeof(Event))
    e.event_levels = <i32*>resized(e.event_levels, capacity, sizeof(i32))
    e.needs = <i64*>resized(e.needs, capacity, sizeof(i64))
    e.marks = <i8*>resized(e.marks, capacity, sizeof(i8))
    memset(e.marks + e.event_capacity, 0, capacity - e.event_capacity)
    e.event_capacity = capacity

cdef inline i32 append_event(State* e, i32 side, Reason reason) noexcept:
    cdef i32 position = e.event_count
    if position == e.event_capacity:
        grow_trail(e)
    e.event_count = position + 1
    e.events[position].side = side
    e.events[position].reason = reason
    e.event_levels[position] = e.level
    return position

cdef inline void make_true(State* e, i32 literal, i32 position) noexcept:
    # `pending` always has room for every literal; see `reserve_pending`.
    e.pending.data[e.pending.size] = literal
    e.pending.size += 1
    e.sides[literal].position = position
    e.bounds[literal] = true_bound(literal)
    e.truth[literal] = 1
    e.truth[literal ^ 1] = -1

cdef inline void assign(State* e, i32 literal, Reason reason) noexcept:
    """Make an open literal true that is not a bound literal. Its event has no `value`, `old` or `previous`."""
    make_true(e, literal, append_event(e, literal, reason))

cdef inline void reserve_pending(State* e) noexcept:
    if e.pending.capacity - e.pending.size <= e.variable_count:
        e.pending.capacity = larger(e.pending.size + e.variable_count)
        e.pending.data = <i32*>resized(e.pending.data, e.pending.capacity, sizeof(i32))
