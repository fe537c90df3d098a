cimport cython

from lgdec.engine.engine cimport Engine
from lgdec.engine.state cimport IntList, State, i32, i64


cdef struct Term:
    i64 weight
    i32 column

cdef struct IntegerRow:  # low <= sum of the terms <= high
    i64 low
    i64 high
    double magnitude  # no partial sum of its terms and bounds is larger
    double norm
    i32 start
    i32 size


@cython.final
cdef class Rows:
    cdef readonly Engine engine
    cdef State* e
    cdef IntList sides  # by column; all even
    cdef IntList columns  # by the engine's variable; -1 for none
    cdef IntegerRow* rows
    cdef Term* terms
    cdef readonly i32 count, term_count
    cdef i32 capacity, term_capacity
    cdef readonly i64 offset
    cdef readonly bint has_objective
    cdef bint is_closed
    # The row under construction.
    cdef i64* weights  # by variable
    cdef IntList touched
    cdef i64 constant
    cdef double magnitude

    cdef void add(self, i32 side, i64 weight) noexcept
    cdef void add_literal(self, i32 literal, i64 weight) noexcept
    cdef void add_distance(self, i32 side, i64 weight) noexcept
    cdef void add_row(self, Rows source, i32 row, i64 factor) noexcept
    cdef i32 finish(self, i64 low, i64 high) noexcept
    cdef void finish_objective(self) noexcept
    cdef i32 gather(self) noexcept
    cdef i32 store(self, i32 size, i64 low, i64 high) noexcept
    cdef void move(self, i32 row, i32 place) noexcept
    cdef void truncate(self, i32 count) noexcept
    cdef void clear(self) noexcept


cdef inline i64 no_bound() noexcept:
    return 1LL << 61

cdef inline double largest_magnitude() noexcept:
    """Of a row, so that its bounds less its constant fit, and some multiple of it too."""
    return <double>(1LL << 58)

cdef inline double side_magnitude(State* e, i32 side) noexcept:
    return max(1.0, <double>max(-e.sides[side].root_bound, -e.sides[side ^ 1].root_bound))

cdef inline i64 root_range(State* e, i32 side) noexcept:
    return -e.sides[side ^ 1].root_bound - e.sides[side].root_bound

cdef inline i64 common_divisor(i64 a, i64 b) noexcept:
    while b != 0:
        a, b = b, a % b
    return -a if a < 0 else a
