# The model as a network. A *node* is a variable. A *rule* is a constraint: it either computes a node from
# earlier ones, or is only tested. Nodes that no rule computes are *free*, and are all that a move sets.
#
# Numbers are doubles, so nothing overflows. They need not be exact: the engine finds each solution again.

from lgdec.engine.memory cimport larger, resized
from lgdec.engine.state cimport i8, i32


cdef enum:  # kinds of rule
    # `result` says whether the state, a sum, stands in `relation` to `bound`.
    ROW = 0
    # `result` is a function of the arguments.
    SUM = 1
    TABLE = 2  # the state, a sum, is the hash of a key; see `find_row`
    TALLY = 3  # the sum of the `table` entries of the arguments that equal `bound`
    LOOKUP = 4  # in `table`
    ELEMENT = 5  # the first argument is the index, and the state follows it
    MAXIMUM = 6
    PRODUCT = 7
    QUOTIENT = 8
    REMAINDER = 9
    MEMBERSHIP = 10  # `table` holds ranges
    # The state is a violation, and `result` is 0.
    COUNTS = 11  # `table` holds the count, its least and its most for each value from `bound` on
    RESOURCE = 12  # see `packing.py` for these two
    RECTANGLES = 13
    # The function is a violation, and `result` is 0.
    AUTOMATON = 14  # `table` holds the start and the number of symbols, then a row for each state
    ORDER = 15  # the even arguments come lexicographically before the odd ones, or tie if `bound` is 1
    PRECEDENCE = 16  # `table` holds values, in the order in which they must first appear

cdef struct Term:  # scale * node + offset
    double scale
    double offset
    i32 node

cdef struct Use:
    double scale
    i32 rule
    i32 place  # among the arguments; -1 for the result of a rule that is only tested

cdef struct Node:
    double value
    double low
    double high
    double* ranges  # the ends of each, if there are holes
    Use* uses
    i32 range_count
    i32 use_count
    i32 definition  # -1 for a free node
    i8 is_frozen  # the move in hand has set it

cdef struct Rule:
    double state
    double violation
    double weight
    double bound
    double unit  # a violation of this size is a small one
    double* table
    Term* terms
    Term result
    i32 count
    i32 table_size
    i32 rank  # a rule comes after those that compute its arguments
    i32 place  # among the violated rules, or -1
    i8 kind
    i8 relation
    i8 is_reified
    i8 is_defining
    i8 is_queued

cdef struct Network:
    Node* nodes  # the last is always 0, for constants
    Rule* rules
    i32* by_rank
    i32 node_count
    i32 rule_count

cdef struct Change:
    double* cell
    double old

cdef struct Journal:  # what it takes to undo a move
    Change* changes
    i32 size
    i32 capacity


cdef inline void record(Journal* journal, double* cell, double value) noexcept:
    """Set the cell."""
    if journal.size == journal.capacity:
        journal.capacity = larger(journal.capacity)
        journal.changes = <Change*>resized(journal.changes, journal.capacity, sizeof(Change))
    journal.changes[journal.size].cell = cell
    journal.changes[journal.size].old = cell[0]
    journal.size += 1
    cell[0] = value

cdef inline double value_of(Network* network, Term x) noexcept:
    return x.scale * network.nodes[x.node].value + x.offset

cdef inline double next_member(double* ranges, i32 count, double value) noexcept:
    """The least number in the ranges that is at least the value; past them all, their last."""
    cdef i32 low = 0, high = count - 1, middle
    while low < high:
        middle = (low + high) >> 1
        if ranges[2 * middle + 1] < value:
            low = middle + 1
        else:
            high = middle
    return min(max(value, ranges[2 * low]), ranges[2 * low + 1])

cdef inline double* find_row(double* table, i32 size, double key) noexcept:
    """In a hash table of so many (is used, key, value), a power of two: the key's entry, or an unused one."""
    cdef i32 at = <i32>((<unsigned long long><long long>max(-1e18, min(key, 1e18)) * 0x9E3779B97F4A7C15ULL) >> 34)
    at &= size - 1
    while table[3 * at] != 0 and table[3 * at + 1] != key:
        at = (at + 1) & (size - 1)
    return table + 3 * at
