# Keeps an integer's bounds and its equality literals in step. Inline, as part of the propagation loop.

from lgdec.engine.bounds cimport is_false, is_side_fixed, value_index
from lgdec.engine.changes cimport reason_of, set_literal
from lgdec.engine.recording cimport assign
from lgdec.engine.state cimport *
from lgdec.engine.trail cimport raise_bound


cdef inline i32 direction(i32 side) noexcept:
    return 1 - 2 * (side & 1)

cdef inline ValueLiteral* first_value_from(Integer* x, i32 side, i64 bound) noexcept:
    """The first value that `side >= bound` allows. Add `direction(side)` to go on."""
    return x.values.data + (value_index(x, 1 - bound) - 1 if side & 1 else value_index(x, bound))

cdef inline bint remove_value(State* e, i32 literal, Reason reason) noexcept:
    if e.truth[literal] == 0:
        assign(e, literal ^ 1, reason)
        return True
    return set_literal(e, literal ^ 1, reason)

cdef inline bint settle_bound(State* e, Integer* x, i32 side) noexcept:
    """Move the bound off removed values, or else set the literal of a value that is the only one left."""
    cdef i32 sign = direction(side)
    cdef i64 bound = e.bounds[side]
    cdef ValueLiteral* entry = first_value_from(x, side, bound)
    while entry.value * sign == bound and bound <= -e.bounds[side ^ 1] and is_false(e, entry.literal):
        bound += 1
        entry += sign
    if bound > e.bounds[side]:
        return raise_bound(e, side, bound, reason_of(SKIPPED, 0))
    if entry.value * sign == bound and is_side_fixed(e, side):
        return set_literal(e, entry.literal, reason_of(FIXED, 0))
    return True

cdef inline bint channel_bound(State* e, Integer* x, Event event) noexcept:
    cdef i32 sign = direction(event.side)
    cdef ValueLiteral* entry
    if event.reason.kind == EQUAL:
        return True
    entry = first_value_from(x, event.side, event.old)
    while entry.value * sign < event.value:
        if not remove_value(e, entry.literal, reason_of(PASSED, event.side)):
            return False
        entry += sign
    return settle_bound(e, x, event.side)

cdef inline bint channel_equality(State* e, i32 literal) noexcept:
    cdef Integer* x = e.sides[literal].integer
    cdef i64 value = e.sides[literal].threshold
    cdef i64 low = e.bounds[x.side], high = -e.bounds[x.side ^ 1]
    cdef ValueLiteral* entry
    if literal & 1:
        if value == low:
            return settle_bound(e, x, x.side)
        return value != high or settle_bound(e, x, x.side ^ 1)
    if value > low and not raise_bound(e, x.side, value, reason_of(EQUAL, literal)):
        return False
    if value < high and not raise_bound(e, x.side ^ 1, -value, reason_of(EQUAL, literal)):
        return False
    entry = first_value_from(x, x.side, low)
    while entry.value <= high:
        if entry.literal != literal and not remove_value(e, entry.literal, reason_of(BINARY, literal)):
            return False
        entry += 1
    return True
