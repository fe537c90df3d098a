# The heap of Boolean variables by their part in recent conflicts (VSIDS; Moskewicz et al. 2001).
# Every open Boolean is in it, so an empty heap means that all are set. Set ones leave only when popped.

from lgdec.engine.memory cimport push_int
from lgdec.engine.state cimport *


cdef enum:
    # Bumping goes on for this many conflicts after a decision by activity. A search that follows its
    # annotation to the end so saves the cost. Any value well above a restart's length will do.
    ACTIVITY_LIFETIME = 2000

cdef inline bint tracks_activity(State* e) noexcept:
    return e.conflicts <= e.activity_until

cdef inline void need_activity(State* e) noexcept:
    if e.activity_until < e.conflicts + ACTIVITY_LIFETIME:
        e.activity_until = e.conflicts + ACTIVITY_LIFETIME

cdef inline void sift_up(State* e, i32 variable, i32 index) noexcept:
    cdef double activity = e.variables[variable].activity
    cdef i32 parent
    while index > 0:
        parent = e.heap.data[(index - 1) >> 1]
        if e.variables[parent].activity >= activity:
            break
        e.heap.data[index] = parent
        e.variables[parent].heap_index = index
        index = (index - 1) >> 1
    e.heap.data[index] = variable
    e.variables[variable].heap_index = index

cdef inline void insert_in_heap(State* e, i32 variable) noexcept:
    if e.variables[variable].heap_index < 0:
        push_int(&e.heap, variable)
        sift_up(e, variable, e.heap.size - 1)

cdef inline i32 pop_most_active(State* e) noexcept:
    cdef i32* heap = e.heap.data
    cdef i32 top = heap[0], last = heap[e.heap.size - 1], index = 0, child = 1
    e.heap.size -= 1
    while child < e.heap.size:
        if child + 1 < e.heap.size and e.variables[heap[child + 1]].activity > e.variables[heap[child]].activity:
            child += 1
        if e.variables[heap[child]].activity <= e.variables[last].activity:
            break
        heap[index] = heap[child]
        e.variables[heap[child]].heap_index = index
        index = child
        child = 2 * child + 1
    heap[index] = last
    e.variables[last].heap_index = index
    e.variables[top].heap_index = -1
    return top

cdef inline void bump_variable(State* e, i32 variable) noexcept:
    e.variables[variable].activity += e.bump
    if e.variables[variable].heap_index > 0:
        sift_up(e, variable, e.variables[variable].heap_index)

cdef inline void decay_activities(State* e) noexcept:
    """Later conflicts count for more, which is MiniSat's customary decay of 0.95. Rescaling keeps the order."""
    cdef i32 variable
    e.bump *= 1.05
    if e.bump > 1e100:
        for variable in range(e.variable_count):
            e.variables[variable].activity *= 1e-100
        e.bump *= 1e-100
