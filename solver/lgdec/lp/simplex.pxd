from lgdec.engine.state cimport i32, i64
from lgdec.lp.program cimport Program, Unknown
from lgdec.lp.vectors cimport Entries


cpdef enum Status:
    OPTIMAL = 0
    INFEASIBLE = 1
    CUT_OFF = 2  # the objective has passed the cutoff
    UNFINISHED = 3


cdef class Simplex(Program):
    cdef readonly i64 iterations
    cdef double* dense_row
    cdef double* dense_column
    cdef i32 dense_capacity
    cdef Entries inverse_row, pivot_row, pivot_column, breakpoints, passed
    cdef Unknown* saved
    cdef i32* saved_basis
    cdef i64 update_steps

    cpdef i32 run(self, i64 iterations, i64 effort, double cutoff) except -1
    cpdef double value(self, i32 column) except? -1
    cpdef double multiplier(self, i32 row) except? -1
    cpdef double objective(self) except? -1
    cdef i64 effort_spent(self) noexcept
    cdef void find_duals(self) noexcept
    cdef void find_inverse_row(self, i32 position) noexcept
    cdef void start_probing(self) noexcept
    cdef double probe(self, i32 column, double low, double high, i64 iterations, double cutoff) except? -1

    cdef void fit_scratch(self) noexcept
    cdef i32 choose_leaving(self) noexcept
    cdef void compute_pivot_row(self) noexcept
    cdef i32 choose_entering(self, double excess) noexcept
    cdef bint exchange(self, i32 position, i32 place, double excess) noexcept
    cdef void flip_passed(self) noexcept
    cdef void update_weights(self, i32 position, i32 entering, double pivot) noexcept
