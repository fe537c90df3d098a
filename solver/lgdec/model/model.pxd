cimport cython

from lgdec.model.constraints cimport NormalConstraint
from lgdec.model.intset cimport IntSet
from lgdec.model.problem cimport Variable


@cython.final
cdef class Model:
    cdef readonly object problem
    cdef readonly list variables
    cdef readonly list domains
    cdef public list constraints
    cdef readonly list links
    cdef readonly dict definitions
    cdef readonly dict causes
    cdef public list clamped
    cdef public object split
    cdef readonly object poll
    cdef bytearray cells
    cdef long long* stamps
    cdef long long clock
    cdef Py_ssize_t steps

    cdef int tick(self, Py_ssize_t steps) except -1
    cpdef tuple resolve(self, Py_ssize_t index)
    cdef Py_ssize_t root_index(self, Py_ssize_t index) except -1
    cpdef Py_ssize_t resolve_literal(self, Py_ssize_t literal) except? -3
    cpdef tuple bounds(self, object item)
    cpdef list scope(self, NormalConstraint constraint)
    cdef bint is_stale(self, NormalConstraint constraint) except -1
    cdef bint has_changed(self, Py_ssize_t index, long long stamp) except -1
    cdef int set_domain(self, Py_ssize_t index, IntSet domain) except -1
    cpdef bint restrict(self, object item, IntSet allowed) except -1
    cdef int fix_literal(self, Py_ssize_t literal) except -1
    cdef bint merge(self, Py_ssize_t first, object a, Py_ssize_t second, object b, object value) except -1
    cdef bint is_better_root(self, Py_ssize_t one, Py_ssize_t other) except -1
    cdef bint merge_literals(self, Py_ssize_t one, Py_ssize_t other) except -1
