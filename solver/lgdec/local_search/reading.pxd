cimport cython

from lgdec.engine.state cimport State, i32
from lgdec.local_search.network cimport Network, Rule, Term
from lgdec.model.model cimport Model


@cython.final
cdef class Reader:
    cdef State* e
    cdef Model model
    cdef Network network
    cdef i32 capacity
    cdef list hints
    cdef dict tables
    cdef object origin
    cdef readonly bint is_complete

    cdef Term term(self, object item, double factor) except *
    cdef Term literal(self, Py_ssize_t literal) except *
    cdef double* numbers(self, list numbers) except NULL
    cdef Rule* add(self, i32 kind, list items, object result) except NULL
    cdef Rule* add_empty(self, i32 kind, i32 count) except NULL
