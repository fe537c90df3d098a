# Sparse vectors of floats, and arrays that grow.

from libc.stdlib cimport qsort

from lgdec.engine.memory cimport larger, resized
from lgdec.engine.state cimport i32


cdef struct Entry:
    double value
    i32 index

cdef struct Entries:
    Entry* data
    i32 size
    i32 capacity


cdef inline void reserve_entries(Entries* items, i32 extra) noexcept:
    if items.capacity - items.size < extra:
        items.capacity = larger(items.size + extra)
        items.data = <Entry*>resized(items.data, items.capacity, sizeof(Entry))

cdef inline void push_entry(Entries* items, i32 index, double value) noexcept:
    reserve_entries(items, 1)
    items.data[items.size].index = index
    items.data[items.size].value = value
    items.size += 1

cdef inline double* resized_floats(double* old, i32 count) noexcept:
    return <double*>resized(old, count + 1, sizeof(double))

cdef inline i32* resized_ints(i32* old, i32 count) noexcept:
    return <i32*>resized(old, count + 1, sizeof(i32))

cdef inline int compare_entries(const void* first, const void* second) noexcept nogil:
    cdef const Entry* a = <const Entry*>first
    cdef const Entry* b = <const Entry*>second
    return -1 if a.value < b.value else 1 if a.value > b.value else a.index - b.index

cdef inline void sort_entries(Entries* items) noexcept:
    """By rising value, none of which is NaN. Indices break ties, so that every C library gives one order."""
    if items.size > 1:
        qsort(items.data, items.size, sizeof(Entry), compare_entries)

cdef inline void sift_down(Entries* heap, i32 place) noexcept:
    cdef Entry item = heap.data[place]
    cdef i32 child = 2 * place + 1
    while child < heap.size:
        if child + 1 < heap.size and heap.data[child + 1].value < heap.data[child].value:
            child += 1
        if heap.data[child].value >= item.value:
            break
        heap.data[place] = heap.data[child]
        place = child
        child = 2 * child + 1
    heap.data[place] = item

cdef inline void make_heap(Entries* heap) noexcept:
    cdef i32 place
    for place in range((heap.size >> 1) - 1, -1, -1):
        sift_down(heap, place)

cdef inline Entry pop_least(Entries* heap) noexcept:
    cdef Entry least = heap.data[0]
    heap.size -= 1
    heap.data[0] = heap.data[heap.size]
    sift_down(heap, 0)
    return least
