# Reading domains. All inline: a call across modules would double the cost of a propagator's loop.

from lgdec.engine.arithmetic cimport ceil_div
from lgdec.engine.history cimport first_event_from, first_event_reaching
from lgdec.engine.state cimport *


cdef enum:  # events of one side to walk back through, at about the cost of a binary search among them
    LONGEST_WALK = 24

cdef inline bint is_true(State* e, i32 literal) noexcept:
    return e.truth[literal] > 0

cdef inline bint is_false(State* e, i32 literal) noexcept:
    return e.truth[literal] < 0

cdef inline i64 true_bound(i32 literal) noexcept:
    """The bound of a literal's side once it is true."""
    return 1 - (literal & 1)

cdef inline i64 lower(State* e, View x) noexcept:
    return e.bounds[x.side] * x.scale + x.offset

cdef inline i64 upper(State* e, View x) noexcept:
    return x.offset - e.bounds[x.side ^ 1] * x.scale

cdef inline i64 root_lower(State* e, View x) noexcept:
    return e.sides[x.side].root_bound * x.scale + x.offset

cdef inline bint is_side_fixed(State* e, i32 side) noexcept:
    return e.bounds[side] + e.bounds[side ^ 1] == 0

cdef inline bint is_fixed(State* e, View x) noexcept:
    return is_side_fixed(e, x.side)

cdef inline View negated(View x) noexcept:
    x.side ^= 1
    x.offset = -x.offset
    return x

cdef inline i64 side_bound(View x, i64 value) noexcept:
    """The bound on the view's side that means `x >= value`."""
    return value - x.offset if x.scale == 1 else ceil_div(value - x.offset, x.scale)

cdef inline i64 bound_before(State* e, i32 side, i32 position) noexcept:
    """The side's bound as it was just before the event at `position`."""
    cdef i32 latest = e.sides[side].position
    cdef i64 value = e.bounds[side]
    if latest < position:
        return value
    if e.sides[side].role != INTEGER:
        return value - 1
    for _ in range(LONGEST_WALK):
        if e.events[latest].previous < position:
            return e.events[latest].old
        latest = e.events[latest].previous
    return e.events[first_event_from(e, side, position)].old

cdef inline i64 lower_before(State* e, View x, i32 position) noexcept:
    return bound_before(e, x.side, position) * x.scale + x.offset

cdef inline i64 upper_before(State* e, View x, i32 position) noexcept:
    return x.offset - bound_before(e, x.side ^ 1, position) * x.scale

cdef inline bint was_true_before(State* e, i32 literal, i32 position) noexcept:
    return e.truth[literal] > 0 and e.sides[literal].position < position

cdef inline i32 event_of(State* e, i32 side, i64 value) noexcept:
    """The event that first gave an integer's side this bound, which holds now but not at the root."""
    cdef i32 position = e.sides[side].position
    for _ in range(LONGEST_WALK):
        if e.events[position].old < value:
            return position
        position = e.events[position].previous
    return first_event_reaching(e, side, value)

cdef inline i32 entry_index(ValueLiteralList* entries, i64 value) noexcept:
    """The first entry whose value is at least `value`; at worst, the closing sentinel."""
    cdef i32 low = 1, high = entries.size - 1, middle
    while low < high:
        middle = (low + high) >> 1
        if entries.data[middle].value < value:
            low = middle + 1
        else:
            high = middle
    return low

cdef inline i32 value_index(Integer* x, i64 value) noexcept:
    cdef i64 distance
    if not x.is_dense:
        return entry_index(&x.values, value)
    distance = value - x.values.data[1].value
    return <i32>(1 if distance < 0 else x.values.size - 1 if distance >= x.values.size - 1 else distance + 1)

cdef inline i32 find_equality(State* e, i32 side, i64 value) noexcept:
    """The literal [side = value] for a value within the root bounds, or NO_LITERAL if none was made."""
    cdef Integer* x = e.sides[side].integer
    cdef ValueLiteral* entry
    if e.sides[side].role != INTEGER:
        return side if value == true_bound(side) else side ^ 1
    if x.values.size == 0:
        return NO_LITERAL
    if side & 1:
        value = -value
    entry = &x.values.data[value_index(x, value)]
    return entry.literal if entry.value == value else NO_LITERAL

cdef inline bint side_contains(State* e, i32 side, i64 value) noexcept:
    cdef i32 literal
    if value < e.bounds[side] or -value < e.bounds[side ^ 1]:
        return False
    literal = find_equality(e, side, value)
    return literal == NO_LITERAL or not is_false(e, literal)
