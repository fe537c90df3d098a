cimport cython

from lgdec.engine.state cimport IntList, i32, i64


cdef struct Edge:
    i32 vertex
    i32 label

cdef enum:
    STEPS_BETWEEN_POLLS = 100000


@cython.final
cdef class Graph:
    cdef IntList colours
    cdef IntList triples
    cdef i32* starts
    cdef Edge* edges
    cdef dict numbers
    cdef object poll
    cdef i64 next_poll
    cdef readonly i64 effort

    cdef i32 number(self, object name) except -1
    cdef i32 add_vertex(self, object colour) except -1
    cdef bint add_edge(self, i32 one, i32 other, object label) except -1
    cdef bint finish(self) except -1
    cdef bint spend(self, i64 effort) except -1
