cimport cython

from lgdec.blocks.bundle cimport Bundle
from lgdec.blocks.parts cimport Parts
from lgdec.engine.state cimport i32, i64


cdef struct Record:  # of a column
    double gains[2]  # what branching down and up has added to the bound, for each unit that it moved
    double counts[2]
    double value  # in the mixture, when it was last branched on
    double bound  # and the bound then


@cython.final
cdef class PseudoCosts:
    cdef Parts parts
    cdef Bundle bundle
    cdef Record* records
    cdef Record total
    cdef i64* pending  # 1 + the column whose branch has not been measured yet; trailed

    cdef void note_branch(self, i32 index) noexcept
    cdef void measure(self, double bound) noexcept
    cdef double size_of(self, i64 index) noexcept
    cdef double gain(self, i32 index, i32 is_up) noexcept
