cimport cython

from lgdec.engine.propagator cimport Propagator
from lgdec.engine.state cimport View, i32, i64
from lgdec.lp.pool cimport Pool


cdef struct Premise:  # side >= value, a term of a sum of rows
    i64 value
    i64 share  # of the sum's least value, beyond the root's
    i32 side
    i32 size_class

cdef struct Inference:  # a change that a sum of rows made to a term; or its failure, without a weight
    i64 slack
    i64 weight
    i64 low
    i32 side
    i32 first  # the sum's premises
    i32 end


cdef class Separator:
    cpdef separate(self, Pool pool)


cdef class Relaxation(Propagator):
    cdef readonly Pool pool
    cdef View cost
    cdef double* offered  # duals by row, which the next run uses in place of the simplex
    cdef object offerer  # owns them
    cdef public list separators
    cdef public i64 allowance
    cdef readonly i32 status
    cdef readonly double objective
    cdef readonly i64 spent, solves, failures, fixings
    cdef i64 settled, repeats, cutoff
    cdef Premise* premises
    cdef Inference* inferences
    cdef i32 premise_capacity, inference_capacity
    cdef i64* sizes  # of those two, restored on backtracking
    cdef i64 scale, bound
    cdef list witness, summed
    cdef dict sums

    cdef bint wake(self) noexcept
    cdef bint propagate(self) except? -1
    cdef bint explain(self, i32 data, i64 needed, i32 position) except? -1
    cdef bint solve_and_prune(self) except? -1
    cdef i32 solve(self, double cutoff, i64 until) except -1
    cdef bint could_fix(self, double gap) noexcept
    cdef bint sum_rows(self, bint has_objective) except -1
    cdef bint sum_multiples(self, i32* chosen, double* duals, i32 count, bint has_objective) except -1
    cdef bint propagate_sum(self) except? -1
    @cython.final
    cdef i64 note_term(self, i32 side, i64 weight) noexcept
    cdef bint narrow(self, i32 side, i64 weight, i64 low, i64 slack, i32 first) noexcept
    cdef i32 note_inference(self, i32 side, i64 weight, i64 low, i64 slack, i32 first) noexcept
    cdef tuple stated_row(self, i32 row, object sign, object bound)
