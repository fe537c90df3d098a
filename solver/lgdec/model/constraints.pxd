cimport cython

from lgdec.model.problem cimport Variable


cpdef enum:
    ALWAYS = -2
    NEVER = -1

cpdef enum:
    AT_MOST = 0
    EQUAL = 1
    UNEQUAL = 2


@cython.no_gc
cdef class NormalConstraint:
    cdef public str name
    cdef public Py_ssize_t line
    cdef public Variable defines
    cdef public bint is_removed
    cdef long long stamp


@cython.final
@cython.no_gc
cdef class Row(NormalConstraint):
    cdef readonly list coefficients
    cdef readonly list variables
    cdef readonly int relation
    cdef readonly object bound
    cdef readonly Py_ssize_t control
    cdef readonly bint is_reified
    cdef public bint wants_domain

    cdef void negate(self) except *
    cdef void flip_signs(self) except *


@cython.final
@cython.no_gc
cdef class Clause(NormalConstraint):
    cdef readonly list literals
    cdef readonly Py_ssize_t control


@cython.final
@cython.no_gc
cdef class Global(NormalConstraint):
    cdef readonly tuple args
    cdef readonly list variables


cpdef Row new_row(list coefficients, list items, int relation, object bound)
cpdef Clause new_clause(list literals, Py_ssize_t control)
cpdef Global new_global(str name, tuple args, list variables)
