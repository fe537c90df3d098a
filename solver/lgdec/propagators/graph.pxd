# A graph whose arcs are literals, as adjacency lists in both directions.

from lgdec.engine.memory cimport allocate
from lgdec.engine.state cimport State, i32


cdef struct Adjacency:  # the arcs at node v are arcs[starts[v]:starts[v + 1]]
    i32* starts
    i32* arcs


cdef inline i32* new_ints(State* e, i32 count) noexcept:
    return <i32*>allocate(e, (count + 1) * sizeof(i32))

cdef inline Adjacency group_arcs(State* e, i32* ends, i32 arc_count, i32 node_count) noexcept:
    """By one of their ends, in a counting sort."""
    cdef Adjacency lists
    cdef i32 arc, node
    lists.starts = new_ints(e, node_count)
    lists.arcs = new_ints(e, arc_count)
    for arc in range(arc_count):
        lists.starts[ends[arc]] += 1
    for node in range(node_count):
        lists.starts[node + 1] += lists.starts[node]
    for arc in range(arc_count - 1, -1, -1):
        lists.starts[ends[arc]] -= 1
        lists.arcs[lists.starts[ends[arc]]] = arc
    return lists
