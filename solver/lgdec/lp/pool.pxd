cimport cython

from lgdec.engine.state cimport IntList, State, i32, i64
from lgdec.lp.rows cimport Rows
from lgdec.lp.simplex cimport Simplex
from lgdec.lp.vectors cimport Entries


cdef struct Bounds:
    i64 low
    i64 high


@cython.final
cdef class Pool:
    cdef State* e
    cdef readonly Rows rows
    cdef readonly Simplex simplex
    cdef readonly i32 column_count, first_cut
    cdef i32 cost_side
    cdef i64 cost_floor
    cdef Bounds* bounds  # by column, as the simplex has them
    cdef double* values
    cdef i64* sums  # by column: scratch for a sum of rows
    cdef i64* lows
    cdef double* dense
    cdef IntList active  # by the simplex's row: the row
    cdef IntList ages  # by the simplex's row: the solves in a row at which it was slack
    cdef IntList waiting  # the other rows
    cdef i32 known  # rows from here on are new, and in neither list
    cdef Entries entries, violated
    cdef i64 charged

    cdef bint read_bounds(self) noexcept
    cdef void read_values(self) noexcept
    cdef double activity(self, i32 row) noexcept
    cdef double efficacy(self, i32 row) noexcept
    cdef void enter(self, i32 row) noexcept
    cdef i32 add_violated(self) noexcept
    cpdef i32 add_cuts(self, i32 most) noexcept
    cpdef void drop_slack(self, i32 age) noexcept
    cdef void forget_cuts(self) noexcept
    cdef void grow_older(self) noexcept
    cdef void add_multiple(self, i32 row, i64 factor) noexcept
    cdef double literal_value(self, i32 literal) noexcept
    cdef void charge(self) noexcept
