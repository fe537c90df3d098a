cimport cython

from lgdec.engine.state cimport Slot, State, View, i32, i64


cdef enum:  # about half a millisecond
    WORK_BETWEEN_POLLS = 50000

cdef bint poll_now(State* e) except -1

cdef inline bint poll_if_due(State* e) except -1:
    return e.work > WORK_BETWEEN_POLLS and poll_now(e)


@cython.final
@cython.no_gc
cdef class IntView:
    cdef View view

    cpdef IntView transformed(self, i64 scale, i64 offset)

cdef IntView make_view(i32 side, i64 scale, i64 offset)
cpdef IntView constant(i64 value)
cpdef IntView literal_view(i32 literal)


@cython.final
cdef class Engine:
    cdef State state
    cdef State* e
    cdef readonly list propagators
    cdef readonly dict cache
    cdef readonly dict sums
    cdef readonly dict companions
    cdef readonly object poll
    cdef readonly object checker

    cpdef i32 new_boolean(self)
    cpdef IntView new_integer(self, tuple ranges)
    cpdef i64 lower(self, IntView x)
    cpdef i64 upper(self, IntView x)
    cpdef i32 truth(self, i32 literal)
    cpdef i32 at_least(self, IntView x, object value)
    cpdef i32 at_most(self, IntView x, object value)
    cpdef i32 equals(self, IntView x, object value)
    cpdef void encode_values(self, IntView x) noexcept
    cpdef list values(self, IntView x)
    cpdef add_clause(self, list literals)
    cpdef add_at_most_one(self, list literals)
    cpdef require_at_least(self, IntView x, object value)
    cpdef require_at_most(self, IntView x, object value)
