cimport cython

from lgdec.engine.state cimport IntList, i32
from lgdec.symmetry.graph cimport Graph


cdef struct Touch:  # a vertex with edges into the splitting cell, and a hash of their labels
    unsigned long long weight
    i32 cell
    i32 vertex

cdef struct Split:
    i32 cell
    i32 parent


@cython.final
cdef class Partition:
    cdef Graph graph
    cdef i32* order
    # By vertex.
    cdef i32* places
    cdef i32* cells
    cdef i32* slots  # its place in `touched` plus 1; 0 between uses
    # By cell.
    cdef i32* sizes
    cdef i32* is_queued
    cdef IntList queue
    cdef Touch* touched
    cdef Split* splits
    cdef i32 split_count

    cdef bint colour(self) except -1
    cdef Partition copy(self)
    cdef bint individualise(self, i32 vertex) except -1
    cdef void undo(self, i32 split_count) noexcept
    cdef bint refine(self) except -1
    cdef bint split_touched(self, i32 count) except -1
    cdef void split_cell(self, Touch* touched, i32 count) noexcept
    cdef void enqueue(self, i32 cell) noexcept


cdef inline bint is_alone(Partition partition, i32 vertex) noexcept:
    return partition.sizes[partition.cells[vertex]] == 1
