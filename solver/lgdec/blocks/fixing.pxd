from lgdec.blocks.bundle cimport Bundle
from lgdec.blocks.parts cimport Parts
from lgdec.blocks.pseudocosts cimport PseudoCosts
from lgdec.engine.propagator cimport Propagator
from lgdec.engine.state cimport AtomList, IntList, View, i32, i64


cdef struct Branch:  # all trailed
    i64 premises  # how many of them hold
    i64 upper  # the cost's upper bound among them
    i64 centres  # how many are stored, one for each level with a fitting
    i64 level  # that of the last
    i64 recorded  # the length of `history`


cdef class BlockBound(Propagator):
    cdef readonly Parts parts
    cdef readonly Bundle bundle
    cdef PseudoCosts pseudocosts
    cdef View cost
    cdef i64 offset, step, magnitude
    cdef IntList choices  # the columns of each at-most-one row, closed by -1
    cdef Branch* branch
    cdef AtomList premises
    cdef double* centres
    cdef i32 centre_capacity
    cdef list history
    cdef public i32 least_rounds, most_rounds
    cdef public bint is_forced
    cdef bint is_settled
    cdef double cutoff
    cdef readonly i64 fittings

    cdef bint propagate(self) except? -1
    cdef bint explain(self, i32 data, i64 needed, i32 position) except? -1
    cdef void assign(self, i64* cell, i64 value) noexcept
    cdef void rely_on(self, i32 side, i64 value) noexcept
    cdef bint catch_up(self) noexcept
    cdef bint fit(self) except -1
    cdef void add_ousting(self, i64 slack) noexcept
    cdef bint fix(self, i64 slack) noexcept
