# Zero-suppressed decision diagrams (Minato 1993). A path is a set of layers: those whose high arc it takes.
#
# A diagram is an array of nodes with children before parents. The two ends come first, and the root last.

from lgdec.engine.memory cimport larger, resized
from lgdec.engine.state cimport i32, i64


cdef enum:
    REJECT = 0
    ACCEPT = 1

cdef struct Node:
    i32 layer  # that of the two ends is the number of layers
    i32 low
    i32 high  # never REJECT

cdef struct NodeList:
    Node* data
    i32 size
    i32 capacity


cdef inline i64 unreachable() noexcept:
    """Above the cost of any path."""
    return 1LL << 61

cdef inline void reserve_nodes(NodeList* nodes, i32 extra) noexcept:
    if nodes.capacity - nodes.size < extra:
        nodes.capacity = larger(nodes.size + extra)
        nodes.data = <Node*>resized(nodes.data, nodes.capacity, sizeof(Node))

cdef inline unsigned int mixed(unsigned long long one, unsigned long long other) noexcept:
    return <unsigned int>((one * 0x9E3779B97F4A7C15ULL + other * 0xC2B2AE3D27D4EB4FULL) >> 40)

cdef inline i32 shared_node(Node* nodes, i32* size, i32* cache, i32 mask, i32 layer, i32 low, i32 high) noexcept:
    """There must be room for one more. The cache may hold anything: a miss only costs a duplicate."""
    if high == REJECT:
        return low
    cdef i32* slot = cache + (mixed(low + (<i64>layer << 24), high) & mask)
    cdef Node* node = nodes + (slot[0] if slot[0] < size[0] else 0)
    if node.high != high or node.low != low or node.layer != layer:
        slot[0] = size[0]
        nodes[size[0]] = Node(layer, low, high)
        size[0] += 1
    return slot[0]
