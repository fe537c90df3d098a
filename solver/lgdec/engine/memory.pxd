# Growing lists, and memory that lasts as long as the engine.

from libc.stdio cimport fputs, stderr
from libc.stdlib cimport calloc, exit, realloc

from lgdec.engine.state cimport *


cdef inline void* obtained(void* memory) noexcept:
    if memory == NULL:
        fputs("lgdec: error: out of memory\n", stderr)
        exit(1)
    return memory

cdef inline void* resized(void* memory, size_t count, size_t item_size) noexcept:
    return obtained(realloc(memory, count * item_size))

cdef inline i32 larger(i32 capacity) noexcept:
    if capacity > 1400000000:  # half as much again would not fit into 32 bits
        obtained(NULL)
    return capacity + (capacity >> 1) + 2

cdef inline void push_int(IntList* items, i32 item) noexcept:
    if items.size == items.capacity:
        items.capacity = larger(items.capacity)
        items.data = <i32*>resized(items.data, items.capacity, sizeof(i32))
    items.data[items.size] = item
    items.size += 1

cdef inline void reserve_ints(IntList* items, i32 extra) noexcept:
    if items.capacity - items.size < extra:
        items.capacity = larger(items.size + extra)
        items.data = <i32*>resized(items.data, items.capacity, sizeof(i32))

cdef inline void reserve_atoms(AtomList* items, i32 extra) noexcept:
    if items.capacity - items.size < extra:
        items.capacity = larger(items.size + extra)
        items.data = <Atom*>resized(items.data, items.capacity, sizeof(Atom))

cdef inline void push_atom(AtomList* items, i32 side, i64 value) noexcept:
    reserve_atoms(items, 1)
    items.data[items.size].side = side
    items.data[items.size].value = value
    items.size += 1

cdef inline void push_watch(WatchList* items, i32 blocker, i32 clause) noexcept:
    if items.size == items.capacity:
        items.capacity = larger(items.capacity)
        items.data = <Watch*>resized(items.data, items.capacity, sizeof(Watch))
    items.data[items.size].blocker = blocker
    items.data[items.size].clause = clause
    items.size += 1

cdef inline void push_subscription(SubscriptionList* items, Slot* slot, i64 weight) noexcept:
    if items.size == items.capacity:
        items.capacity = larger(items.capacity)
        items.data = <Subscription*>resized(items.data, items.capacity, sizeof(Subscription))
    items.data[items.size].slot = slot
    items.data[items.size].weight = weight
    items.size += 1

cdef inline void push_pair(PairList* items, Pair pair) noexcept:
    if items.size == items.capacity:
        items.capacity = larger(items.capacity)
        items.data = <Pair*>resized(items.data, items.capacity, sizeof(Pair))
    items.data[items.size] = pair
    items.size += 1

cdef inline void save(State* e, i64* cell) noexcept:
    """Have backtracking restore the cell's present value. The cell must come from `allocate`."""
    cdef SavedList* items = &e.saved
    if items.size == items.capacity:
        items.capacity = larger(items.capacity)
        items.data = <Saved*>resized(items.data, items.capacity, sizeof(Saved))
    items.data[items.size].cell = cell
    items.data[items.size].old = cell[0]
    items.size += 1

cdef inline void* allocate(State* e, size_t size) noexcept:
    """Zeroed memory that never moves, and is freed with the engine."""
    cdef void** block
    size = (size + 7) & ~<size_t>7
    # Blocks of 64 kB, each of which starts with a link to the one before.
    if size > e.block_left:
        e.block_left = size if size > 65536 else 65536
        block = <void**>obtained(calloc(1, e.block_left + 16))
        block[0] = e.blocks
        e.blocks = block
        e.block = <char*>block + 16
    e.block += size
    e.block_left -= size
    return e.block - size
