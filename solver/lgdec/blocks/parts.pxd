cimport cython

from lgdec.blocks.nodes cimport NodeList
from lgdec.engine.state cimport State, i32, i64


cdef struct Entry:  # of a column, in a tying row
    i64 weight
    i32 row

cdef struct Column:
    i64 low  # its bounds as the parts know them; both trailed
    i64 high
    i64 cost
    i64 reduced  # scaled, as are the penalties
    i64 taking  # the penalty in its own part for being 1
    i64 leaving  # and for being 0
    i64 ousting  # the penalties in other parts for its being 1
    i32 side  # NO_LITERAL for a tying row's slack
    i32 block  # -1 for none
    i32 start  # its entries
    i32 end

cdef struct Block:
    i64 start  # its diagram in `nodes`; this and the next two are trailed
    i64 size
    i64 version  # differs whenever the diagram may
    i64 best  # the least reduced cost of a path
    i64 old_start  # before the latest pruning
    i32* path  # the layers of such a path
    i32 path_size
    i32 first  # its columns, in the order of the layers
    i32 width
    i32 alike  # the last earlier block with the same constraints, costs and entries; else -1
    i32 twin  # the first such block that has the same diagram now; else itself
    i32 scratch  # where its nodes' costs lie in `down` and `up`
    bint is_stale  # whether a column's bounds have moved since the last pruning


@cython.final
cdef class Parts:
    cdef State* e
    cdef Column* columns  # those of blocks, then the other variables, then the slacks
    cdef Block* blocks
    cdef Entry* entries
    cdef readonly i32 column_count, block_count, row_count
    cdef i32 first_free
    cdef readonly i64 scale
    cdef i64* multipliers  # scaled
    cdef double* limits  # on their size, so that no sum overflows
    cdef NodeList nodes  # a stack of diagrams
    cdef i64* top  # its height; trailed
    cdef i64 versions
    cdef i64* down  # by node: the least cost to the end
    cdef i64* up  # and from the root
    cdef i64* costs  # by layer; scratch
    cdef i32* ranks
    cdef i32* places  # by node; scratch
    cdef i32* cache

    cdef void set_bounds(self, Column* column, i64 low, i64 high) noexcept
    cdef void set_multipliers(self, double* prices) noexcept
    cdef i64 evaluate(self) noexcept
    cdef void solve_block(self, Block* block) noexcept
    cdef void find_penalties(self) noexcept
    cdef void penalise_block(self, Block* block) noexcept
    cdef bint has_room(self) noexcept
    cdef bint prune(self, i64 slack) noexcept
    cdef Block* pruned_twin(self, Block* block) noexcept
    cdef void prune_block(self, Block* block, i64 slack) noexcept
    cdef void move_block(self, Block* block, i64 start, i64 size) noexcept
    cdef void compact(self) noexcept
    cdef bint has_path(self, Block* block, i32* layers, i32 count) noexcept
