cimport cython

from lgdec.engine.state cimport IntList, i32, i64
from lgdec.lp.etas cimport Etas
from lgdec.lp.vectors cimport Entries


cdef struct Column:
    Entries active  # its entries in rows that have no pivot yet
    Entries upper   # those in rows that have one
    double pivot
    i32 row  # of its pivot; -1 if it has none
    i32 bucket  # the size under which it is listed; -1 once it is done with
    i32 next
    i32 previous

cdef struct Line:  # a row
    IntList columns  # may still name columns that are done with
    double multiplier
    i32 count  # of its active entries; -1 once it has a pivot
    i32 upper_count
    i32 stamp


@cython.final
cdef class Factor:
    cdef Column* columns
    cdef Line* lines
    cdef i32* buckets
    cdef i32 size, column_count, capacity, stamp
    cdef IntList singletons, order
    cdef Etas lower, upper, upper_transposed, updates
    cdef i64 steps

    cdef void start(self, i32 size, i32 column_count) noexcept
    cdef void add_unit_column(self, i32 row) noexcept
    cdef void add_column(self, Entries* entries) noexcept
    cdef bint eliminate(self, i64 until) noexcept
    cdef void finish(self) noexcept
    cdef void solve(self, double* x) noexcept
    cdef void solve_transposed(self, double* x) noexcept
    cdef void replace_column(self, i32 row, double pivot, Entries* solved) noexcept

    cdef void link(self, i32 index) noexcept
    cdef void unlink(self, i32 index) noexcept
    cdef bint pivot_on_row_singleton(self) noexcept
    cdef bint pivot_by_markowitz(self) noexcept
    cdef void pivot(self, i32 row, i32 index) noexcept
    cdef void update_column(self, i32 index, i32 row, i32 first) noexcept
