# What every way of branching needs: the size of a domain, and a decision that leads to a value.

from lgdec.engine.arithmetic cimport magnitude
from lgdec.engine.bounds cimport find_equality, is_false, true_bound, value_index
from lgdec.engine.state cimport *
from lgdec.engine.trail cimport decide


cdef enum:
    # Up to this width, trying values one by one is bearable, and is what annotations ask for.
    NARROW_DOMAIN = 256
    CREEPS_BEFORE_BISECTION = 24

cdef inline i64 count_values(State* e, i32 side, i64 enough) noexcept:
    """The size of the domain, or some number above `enough` if that is less work."""
    cdef i64 low = e.bounds[side & ~1], high = -e.bounds[side | 1], size = high - low + 1
    cdef Integer* x = e.sides[side].integer
    cdef ValueLiteral* step
    if size <= 2 or x.values.size == 0:
        return size
    step = x.values.data + value_index(x, low)
    if x.is_listed:
        size = 0
        while step.value <= high:
            size += not is_false(e, step.literal)
            step += 1
        return size
    while step.value < high and step.value - low - (high - low + 1 - size) <= enough:
        size -= is_false(e, step.literal)
        step += 1
    return size

cdef inline void decide_literal(State* e, i32 literal) noexcept:
    decide(e, literal, true_bound(literal))

cdef inline bint is_creeping(State* e, i32 side, i64 value, i64 width) noexcept:
    """Whether trying the end of this variable's domain has kept ruling out little more than that value."""
    cdef Hint* hint = &e.hints[side >> 1]
    cdef i64 step
    if side & 1:
        value = -value
    step = magnitude(value - hint.tried)
    if step > 0 and hint.creeps < CREEPS_BEFORE_BISECTION:
        hint.creeps = hint.creeps + 1 if step <= width >> 8 else 0
        hint.tried = value
    return hint.creeps >= CREEPS_BEFORE_BISECTION

cdef inline bint decide_towards(State* e, i32 side, i64 value) noexcept:
    """For an open side: a decision that gives it the value, or leads there, or to a value near it.

    Returns True if it has only halved the domain, on the way to one of its ends.
    """
    cdef i64 low = e.bounds[side], high = -e.bounds[side ^ 1]
    cdef i32 literal
    value = low if value < low else high if value > high else value
    if high - low > NARROW_DOMAIN and (value == low or value == high) and is_creeping(e, side, value, high - low):
        if value == low:
            decide(e, side ^ 1, -(low + ((high - low) >> 1)))
        else:
            decide(e, side, high - ((high - low) >> 1))
        return True
    literal = find_equality(e, side, value)
    if literal != NO_LITERAL and not is_false(e, literal):
        decide_literal(e, literal)
    elif value == low:
        decide(e, side ^ 1, -low)
    else:
        decide(e, side, value)
    return False
