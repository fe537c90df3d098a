cimport cython

from lgdec.engine.state cimport State, i32
from lgdec.local_search.assignment cimport Assignment
from lgdec.local_search.network cimport Network, Rule, Term


@cython.final
cdef class Jumps:
    cdef State* e
    cdef Network* network
    cdef Assignment assignment
    cdef Term term  # the last one that was aimed at
    cdef i32 node  # the jump that was found
    cdef double value

    cdef bint repair(self, Rule* rule) noexcept
    cdef bint reach(self, Term x, double target) noexcept
    cdef bint descend(self) noexcept
    cdef bint steer(self, Rule* rule, double wanted) noexcept
    cdef bint steer_row(self, Rule* rule, bint is_wanted) noexcept
    cdef bint shift_sum(self, Rule* rule, double distance) noexcept
    cdef bint steer_tally(self, Rule* rule, double value, bint is_rising) noexcept
    cdef bint steer_counts(self, Rule* rule) noexcept
    cdef bint steer_index(self, Rule* rule, double wanted) noexcept
    cdef bint steer_key(self, Rule* rule, double wanted) noexcept
    cdef bint steer_maximum(self, Rule* rule, double wanted) noexcept
    cdef bint aim(self, Term x, double target) noexcept
    cdef bint aim_anywhere(self, Term x) noexcept
