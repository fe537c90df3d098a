cimport cython

from lgdec.engine.state cimport IntList, State, i32
from lgdec.local_search.network cimport Journal, Network, Rule, Term, Use
from lgdec.local_search.reading cimport Reader


@cython.final
cdef class Assignment:
    cdef State* e
    cdef Reader reader
    cdef Network* network
    cdef double penalty  # how far the weighted violation has risen since the last `commit`
    cdef double fault  # where the last rule that was evaluated first went wrong
    cdef Journal journal
    cdef IntList queue  # a heap of ranks
    cdef IntList touched  # the rules whose violation has changed since the last `commit`
    cdef IntList violated  # as of the last `commit`

    cdef void start(self) except *
    cdef void move(self, i32 node, double value) noexcept
    cdef void undo(self) noexcept
    cdef void commit(self) noexcept
    cdef void write(self, double* cell, double value) noexcept
    cdef void notify(self, i32 node, double old) noexcept
    cdef bint absorb(self, Rule* rule, Use use, double old, double new) noexcept
    cdef void count(self, Rule* rule, double value, double step) noexcept
    cdef void pack(self, Rule* rule, i32 place, double value) noexcept
    cdef void evaluate(self, i32 number, bint is_notifying) noexcept
    cdef double function(self, Rule* rule) noexcept
    cdef double run_automaton(self, Rule* rule) noexcept
    cdef double compare(self, Rule* rule) noexcept
    cdef double follow_chain(self, Rule* rule) noexcept
    cdef void enqueue(self, Rule* rule) noexcept
    cdef i32 dequeue(self) noexcept

cdef double shortfall(Rule* rule, bint is_wanted) noexcept
