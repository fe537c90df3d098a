# A product of eta matrices, each the identity but for one column. L, U and the updates all take this form.

from libc.math cimport fabs
from libc.stdlib cimport free

from lgdec.engine.memory cimport larger, resized
from lgdec.engine.state cimport i32, i64
from lgdec.lp.vectors cimport Entries, Entry


cdef struct Eta:
    double inverse  # of the pivot
    i32 row
    i32 start  # its entries off the diagonal
    i32 end

cdef struct Etas:
    Eta* data
    i32 size
    i32 capacity
    Entries entries


cdef inline void push_eta(Etas* etas, i32 row, double pivot, i32 start, i32 end) noexcept:
    if etas.size == etas.capacity:
        etas.capacity = larger(etas.capacity)
        etas.data = <Eta*>resized(etas.data, etas.capacity, sizeof(Eta))
    etas.data[etas.size] = Eta(1 / pivot, row, start, end)
    etas.size += 1

cdef inline void keep_etas(Etas* etas, i32 count) noexcept:
    etas.size = count
    etas.entries.size = etas.data[count - 1].end if count > 0 else 0

cdef inline void free_etas(Etas* etas) noexcept:
    free(etas.data)
    free(etas.entries.data)

cdef inline i64 apply_etas(Etas* etas, double* x) noexcept:
    """Solve with each in turn. Returns the number of steps."""
    cdef Entry* entries = etas.entries.data
    cdef Eta* eta
    cdef i64 steps = etas.size
    cdef i32 index, place
    cdef double value
    for index in range(etas.size):
        eta = etas.data + index
        value = x[eta.row]
        if fabs(value) > 1e-14:
            value *= eta.inverse
            x[eta.row] = value
            steps += 4 + eta.end - eta.start
            for place in range(eta.start, eta.end):
                x[entries[place].index] -= entries[place].value * value
        else:
            x[eta.row] = 0
    return steps

cdef inline i64 apply_transposed_etas(Etas* etas, double* x) noexcept:
    cdef Entry* entries = etas.entries.data
    cdef Eta* eta
    cdef i32 index, place
    cdef double even, odd  # two sums, so that an addition need not wait for the last
    for index in range(etas.size - 1, -1, -1):
        eta = etas.data + index
        even = x[eta.row]
        odd = 0
        place = eta.start
        while place + 1 < eta.end:
            even -= entries[place].value * x[entries[place].index]
            odd -= entries[place + 1].value * x[entries[place + 1].index]
            place += 2
        if place < eta.end:
            even -= entries[place].value * x[entries[place].index]
        x[eta.row] = (even + odd) * eta.inverse
    return 3 * etas.size + etas.entries.size
