# Posting a change with its reason. Each function returns False on a conflict.
#
# A reason is either lazy, or stated: call `because...` for each premise and then `stated`. A stated reason
# may serve several changes. Inside `Propagator.explain`, call `because...` alone.

from lgdec.engine.bounds cimport *
from lgdec.engine.memory cimport push_atom
from lgdec.engine.state cimport *
from lgdec.engine.trail cimport raise_bound


cdef inline void because(State* e, i32 literal) noexcept:
    push_atom(&e.premises, literal, true_bound(literal))

cdef inline void because_side(State* e, i32 side, i64 value) noexcept:
    push_atom(&e.premises, side, value)

cdef inline void because_lower(State* e, View x, i64 value) noexcept:
    if value > root_lower(e, x):
        push_atom(&e.premises, x.side, side_bound(x, value))

cdef inline void because_upper(State* e, View x, i64 value) noexcept:
    because_lower(e, negated(x), -value)

cdef inline void because_bounds(State* e, View x) noexcept:
    """Both present bounds; for a fixed variable, its equality literal where it has one."""
    cdef i32 literal = NO_LITERAL
    if is_fixed(e, x):
        literal = find_equality(e, x.side, e.bounds[x.side])
    if literal != NO_LITERAL and is_true(e, literal):
        because(e, literal)
    else:
        because_side(e, x.side, e.bounds[x.side])
        because_side(e, x.side ^ 1, e.bounds[x.side ^ 1])

cdef inline Reason reason_of(i32 kind, i32 data) noexcept:
    cdef Reason reason
    reason.kind = kind
    reason.data = data
    return reason

cdef inline Reason stated(State* e) noexcept:
    cdef Reason reason = reason_of(STATED, e.open_premises)
    push_atom(&e.premises, NO_LITERAL, e.running)
    e.open_premises = e.premises.size
    return reason

cdef inline Reason lazily(State* e, i32 data) noexcept:
    """The running propagator's `explain` gets `data` if the change is ever needed."""
    return reason_of(e.running, data)

cdef inline i64 needed_lower(State* e, View x, i64 needed, i32 position) noexcept:
    """In `explain`: the lower bound of x that has to follow, given the bound needed on the event's side."""
    # A bound literal's event is its integer's. A conflict is no event, and speaks of the literal itself.
    if e.sides[x.side].role == BOUND and position < e.event_count:
        needed = true_bound(x.side)
    return (needed - 1) * x.scale + x.offset + 1

cdef inline bint set_literal(State* e, i32 literal, Reason reason) noexcept:
    return is_true(e, literal) or raise_bound(e, literal, true_bound(literal), reason)

cdef inline bint fail(State* e, Reason reason) noexcept:
    return raise_bound(e, FALSE, true_bound(FALSE), reason)

cdef inline bint set_lower(State* e, View x, i64 value, Reason reason) noexcept:
    if value <= lower(e, x):
        return True
    if value > upper(e, x):
        value = upper(e, x) + 1
    return raise_bound(e, x.side, side_bound(x, value), reason)

cdef inline bint set_upper(State* e, View x, i64 value, Reason reason) noexcept:
    return set_lower(e, negated(x), -value, reason)
