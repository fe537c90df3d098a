cimport cython

from lgdec.engine.engine cimport Engine, IntView
from lgdec.engine.state cimport State, View, i32, i64
from lgdec.search.branching cimport Preferences
from lgdec.search.tree cimport Tree


@cython.final
cdef class SubSolver:
    cdef Engine engine
    cdef State* e
    cdef Tree tree
    cdef IntView cost
    cdef Preferences target
    cdef i32 count  # the variables that both engines have
    cdef i64* kept  # by variable: the best solution
    cdef readonly i64 current, best  # their costs


cdef inline i64 current_side(State* e, i32 side) noexcept:
    """Its value in the current solution."""
    return -e.hints[side >> 1].best if side & 1 else e.hints[side >> 1].best

cdef inline i64 current_value(State* e, View x) noexcept:
    return current_side(e, x.side) * x.scale + x.offset

cdef void hold(State* e, i32 side) noexcept
