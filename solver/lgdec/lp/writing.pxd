cimport cython

from lgdec.engine.engine cimport Engine, IntView
from lgdec.engine.state cimport State, i32, i64
from lgdec.lp.rows cimport Rows


@cython.final
cdef class Writer:
    cdef readonly Engine engine
    cdef State* e
    cdef readonly Rows rows
    cdef readonly list origins
    cdef public object origin
    cdef readonly dict definitions
    cdef readonly list unlinked
    cdef readonly dict encoded
    cdef dict uses
    cdef list waiting
    cdef i64 next_poll

    cdef void put(self, object weight, IntView x) except *
    cdef void put_side(self, i32 side, double size, object weight) except *
    cdef void substitute(self) except *
    cpdef close(self, object low, object high)
    cpdef add(self, list terms, object low, object high)
    cpdef add_implied(self, IntView condition, list terms, object high)
    cpdef count(self, list literals, object low, object high)
    cpdef dict literals(self, IntView x)
