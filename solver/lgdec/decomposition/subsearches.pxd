cimport cython

from lgdec.decomposition.subproblem cimport Subproblem
from lgdec.engine.state cimport State, i32, i64


@cython.final
cdef class SubSearches:
    cdef State* e
    cdef readonly i64 searches
    cdef readonly i64 failures
    cdef readonly double seconds
    cdef readonly list history
    cdef bint is_inside
    cdef double interval
    cdef double next_sample

    cdef i32 solve(self, Subproblem part, i64 budget) except -1
    cdef bint sample(self, double now) except -1
