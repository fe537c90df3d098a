cimport cython

from lgdec.model.constraints cimport Global, NormalConstraint, Row
from lgdec.model.model cimport Model


@cython.final
cdef class Activity:
    cdef object low
    cdef object high
    cdef object widest
    cdef Py_ssize_t open_below
    cdef Py_ssize_t open_above

    cdef int measure(self, Model model, Row row) except -1


cdef int tighten_by_row(Model model, Row row, Activity activity) except -1
cdef int tighten_by_global(Model model, Global constraint) except -1
cdef int narrow(Model model, object item, object low, object high, NormalConstraint cause) except -1
