from lgdec.engine.memory cimport save
from lgdec.engine.state cimport INTEGER, Slot, State, SubscriptionList, View, i32, i64


cdef class Propagator:
    cdef State* e
    cdef Slot* slot

    cdef bint propagate(self) except? -1
    cdef bint explain(self, i32 data, i64 needed, i32 position) except? -1
    cdef list linear_reason(self, i32 data, set moving)

    cdef void wake_on_side(self, i32 side, i64 weight) noexcept
    cdef void wake_on_lower(self, View x) noexcept
    cdef void wake_on_upper(self, View x) noexcept
    cdef void wake_on_bounds(self, View x) noexcept
    cdef void wake_on_fix(self, View x) noexcept
    cdef void wake_on_branch(self, View x) noexcept
    cdef View* copy_views(self, list views) except NULL
    cdef i32* copy_ints(self, list numbers) except NULL
    cdef i64* new_cells(self, i32 count) noexcept


cdef list difference(View x, View y)

cdef inline void enqueue(State* e, Slot* slot) noexcept:
    if not slot.is_queued:
        slot.is_queued = True
        slot.next = NULL
        if e.queue_heads[slot.priority] == NULL:
            e.queue_heads[slot.priority] = slot
        else:
            e.queue_tails[slot.priority].next = slot
        e.queue_tails[slot.priority] = slot

cdef inline bint wake_before_branching(State* e, i32 side) noexcept:
    """Whether propagators were woken to tighten this variable. If so, decide on it at the next fixpoint.

    A constraint on thousands of variables cannot afford to push them all after each decision, so it pushes
    the one that search turns to. Nothing rests on this call: without it, a bad value fails once it is tried.
    """
    cdef SubscriptionList* waiting
    cdef i32 index
    if e.sides[side].role != INTEGER or e.sides[side].integer.on_branch.size == 0:
        return False
    if e.branching_variable == side >> 1 and e.branching_stamp == e.stamp:
        return False
    e.branching_variable = side >> 1
    e.branching_stamp = e.stamp
    waiting = &e.sides[side].integer.on_branch
    for index in range(waiting.size):
        enqueue(e, waiting.data[index].slot)
    return True

cdef inline void save_slot(State* e, Slot* slot) noexcept:
    """Call before changing the slack or the threshold."""
    if slot.stamp != e.stamp:
        slot.stamp = e.stamp
        save(e, &slot.slack)
        save(e, &slot.threshold)
