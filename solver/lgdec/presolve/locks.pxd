cimport cython

from lgdec.model.constraints cimport NormalConstraint, Row
from lgdec.model.model cimport Model


@cython.final
cdef class Locks:
    cdef Model model
    cdef bytearray cells
    cdef int* counts
    cdef int* uses

    cdef int count(self, NormalConstraint constraint, int step) except -1
    cdef int count_terms(self, Row row, int sign, int step) except -1
    cdef int lock(self, Py_ssize_t index, int direction, int step) except -1
