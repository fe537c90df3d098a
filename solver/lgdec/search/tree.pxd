cimport cython

from lgdec.engine.engine cimport Engine
from lgdec.engine.state cimport AtomList, IntList, State, i32, i64


cdef enum Assuming:
    ALL_HOLD
    DECIDED
    CONTRADICTED

cdef class Bounding:
    cdef readonly i64 failures

    cdef bint tighten(self) except? -1
    cdef void leave_tree(self) noexcept


@cython.final
cdef class Tree:
    cdef Engine engine
    cdef State* e
    cdef i64 until
    cdef public i64 deadline  # unless 0: the effort at which a run ends, even in its first dive
    cdef public double glue_margin  # unless 0: a run ends once recent glue is this many times the usual
    cdef public bint keeps_place  # the nogoods that lead to where a run stops should last until the next
    cdef public Bounding bounding
    cdef readonly list core
    cdef AtomList assumptions
    cdef IntList assumed  # by level from 1: the place of the assumption that it decides
    cdef i64* cursor  # the assumptions before this place hold

    cdef i32 search(self, list branchers, i64 conflicts, i64 until) except -1
    cdef i32 assume_next(self) except -1
    cdef list decisions_on(self, list views)
