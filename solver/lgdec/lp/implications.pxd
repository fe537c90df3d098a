cimport cython

from lgdec.engine.state cimport AtomList, IntList, State, i32, i64
from lgdec.lp.rows cimport Rows


@cython.final
cdef class Implications:
    cdef State* e
    cdef Rows rows
    cdef i32 count, cost, most_bounds
    cdef i32 cursor  # twice the next column, and one more for its negation
    cdef IntList literals  # by probe
    cdef IntList starts  # by probe: its first place in `implied`, where the values of integers come first
    cdef AtomList implied

    cdef void record(self, i32 literal) noexcept
    cdef bint is_value(self, i32 side) noexcept
    cdef bint is_bound(self, i32 side, i32 position) noexcept
