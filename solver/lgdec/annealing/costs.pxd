from lgdec.engine.state cimport View, i32
from lgdec.search.branching cimport Brancher


cdef class CheapestFirst(Brancher):
    cdef View* terms
    cdef double* weights
    cdef readonly i32 count
    cdef i32 first

    cdef bint decide(self) noexcept
    cdef i32 costly_variable(self) noexcept
