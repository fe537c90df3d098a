cimport cython

from lgdec.blocks.parts cimport Block, Parts
from lgdec.engine.state cimport i32, i64


cdef struct Usage:  # of a tying row
    double amount
    i32 row

cdef struct Pattern:  # a path that was once a block's best
    double cost
    double weight  # in the block's mixture
    double reduced
    unsigned long long key  # a hash of its layers
    i64 used  # when it last had weight
    i32* layers
    Usage* usages
    i32 count
    i32 usage_count
    bint is_alive

cdef struct Pool:
    Pattern* patterns
    i32 size
    i64 version  # of the diagram for which `is_alive` holds


@cython.final
cdef class Bundle:
    cdef Parts parts
    cdef object poll
    cdef Pool* pools
    cdef i32 capacity
    cdef double* centre  # the best multipliers so far, and after them the step size
    cdef double* prices  # the next to try
    cdef double* stiffness  # by row: how far its price moves with its residual, for a step size of 1
    cdef double* scratch
    cdef double* values  # by column; those of blocks only after `mix`
    cdef double typical_cost, least_step, most_step
    cdef readonly double value  # the bound at the centre
    cdef readonly double hope  # how much higher the mixture suggests that it could be
    cdef readonly i64 rounds
    cdef i32 null_steps

    cdef bint fit(self, double cutoff, i32 least_rounds, i32 most_rounds) except -1
    cdef double try_prices(self, double* prices) noexcept
    cdef void revive(self) noexcept
    cdef void remember(self, Block* block, Pool* pool) noexcept
    cdef Pattern* vacancy(self, Pool* pool) noexcept
    cdef double solve_master(self) noexcept
    cdef double reset_prices(self) noexcept
    cdef double shift_weight(self, Pool* pool, double* cost) noexcept
    cdef double shift(self, Pattern* source, Pattern* target) noexcept
    cdef double move_column(self, i32 index) noexcept
    cdef void mix(self) noexcept


cdef inline unsigned long long extended_key(unsigned long long key, i32 layer) noexcept:
    return (key ^ key >> 29) * 0x9E3779B97F4A7C15ULL + layer + 1

cdef inline double reduced_cost(Pattern* pattern, double* prices) noexcept:
    cdef double reduced = pattern.cost
    for usage in pattern.usages[:pattern.usage_count]:
        reduced -= usage.amount * prices[usage.row]
    return reduced
