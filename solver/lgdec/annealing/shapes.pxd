cimport cython

from lgdec.engine.state cimport IntList, State, View, i8, i32


cdef enum:  # marks
    OUTSIDE = 0  # in none of the move's families
    KEPT = 1
    FREED = 2


@cython.final
cdef class Family:
    cdef State* e
    cdef View* views
    cdef double* keys  # by place: the lowest are freed
    cdef double* centres  # scratch
    cdef readonly i32 size, width
    cdef readonly bint is_wide


@cython.final
cdef class Selection:
    cdef State* e
    cdef i8* marks  # by variable
    cdef IntList pool  # the variables that are marked
    cdef list families
    cdef double* sample
