from lgdec.engine.engine cimport IntView
from lgdec.engine.state cimport AtomList, State, i32, i64


cdef class Brancher:
    cdef State* e
    cdef i64* cursor

    cdef bint decide(self) noexcept
    cdef void advance(self, i64 cursor) noexcept


cdef class Preferences(Brancher):
    cdef AtomList atoms

    cdef void add_value(self, IntView x, i64 value) except *
    cdef bint decide(self) noexcept


cdef class ActivityBrancher(Brancher):
    cdef i32* integers
    cdef i32 count
    cdef public bint follows_target, ignores_best
    cdef bytes target  # by literal: its truth on the longest trail without a conflict
    cdef i32 target_events

    cdef bint decide(self) noexcept
    cdef i32 polarity(self, i32 variable) noexcept
