"""Compiles a block's constraints to one decision diagram, by intersecting it with each in turn."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.blocks.nodes import (
    ACCEPT,
    REJECT,
    Node,
    NodeList,
    mixed,
    reserve_nodes,
    shared_node,
)
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import obtained, resized
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.libc.stdlib import calloc, free

# What is known of a node under the row in hand: the least and the most that its paths add.
Reach = cython.struct(least=i64, most=i64, place=i32)
Memo = cython.struct(total=i64, node=i32, result=i32)

CACHE_MASK = cython.declare(i32, 2**18 - 1)
TOO_LARGE = cython.declare(i32, -1)


@cython.final
@cython.cclass
class Compiler:
    """`begin`, make nodes bottom up with `node`, `keep` a root, `restrict` it, and take the `result`."""

    engine: Engine
    nodes: NodeList
    cache: cython.pointer[i32]
    reach: cython.pointer[Reach]
    weights: cython.pointer[i64]
    memos: cython.pointer[Memo]
    memo_mask: i32
    room: i32  # how many more pairs of a node and a sum may be visited
    low: i64
    high: i64

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.cache = cython.cast(cython.pointer[i32], obtained(calloc(CACHE_MASK + 1, cython.sizeof(i32))))

    def __dealloc__(self) -> None:
        free(self.nodes.data)
        free(self.cache)
        free(self.reach)
        free(self.weights)

    def begin(self, layers: i32) -> None:
        self.nodes.size = 0
        reserve_nodes(cython.address(self.nodes), 2)
        self.nodes.data[REJECT] = self.nodes.data[ACCEPT] = Node(layer=layers, low=REJECT, high=REJECT)
        self.nodes.size = 2
        self.weights = cython.cast(cython.pointer[i64], resized(self.weights, layers + 1, cython.sizeof(i64)))

    @cython.ccall
    @cython.exceptval(check=False)
    def node(self, layer: i32, low: i32, high: i32) -> i32:
        reserve_nodes(cython.address(self.nodes), 1)
        size = cython.address(self.nodes.size)
        return shared_node(self.nodes.data, size, self.cache, CACHE_MASK, layer, low, high)

    def keep(self, root: i32) -> None:
        """Drop the nodes that this one does not lead to."""
        nodes = self.nodes.data
        self.reach = cython.cast(
            cython.pointer[Reach], resized(self.reach, self.nodes.size, cython.sizeof(Reach))
        )
        reach = self.reach
        for at in range(root + 1):
            reach[at].place = at == root
        for at in range(root, ACCEPT, -1):
            if reach[at].place:
                reach[nodes[at].low].place = reach[nodes[at].high].place = 1
        reach[REJECT].place, reach[ACCEPT].place = REJECT, ACCEPT
        size: i32 = 2
        for at in range(2, root + 1):
            if reach[at].place:
                node = nodes[at]
                nodes[size] = Node(layer=node.layer, low=reach[node.low].place, high=reach[node.high].place)
                reach[at].place = size
                size += 1
        self.nodes.size = size if root != REJECT else 1
        self.engine.e.work += root

    def restrict(self, terms: list, low: i64, high: i64, most_nodes: i32) -> bool:
        """Keep the paths whose (layer, weight) terms add up to within the bounds.

        Returns False, with nothing changed, if that takes too many nodes.
        """
        nodes, reach, size = self.nodes.data, self.reach, self.nodes.size
        if size == 1:
            return True
        for layer in range(nodes[ACCEPT].layer):
            self.weights[layer] = 0
        for place, weight in terms:
            self.weights[cython.cast(i32, place)] = weight
        reach[ACCEPT].least = reach[ACCEPT].most = 0
        for at in range(2, size):
            node = nodes[at]
            reach[at].least = reach[node.high].least + self.weights[node.layer]
            reach[at].most = reach[node.high].most + self.weights[node.layer]
            if node.low != REJECT:
                reach[at].least = min(reach[at].least, reach[node.low].least)
                reach[at].most = max(reach[at].most, reach[node.low].most)
        self.engine.e.work += size + 100
        if low <= reach[size - 1].least and reach[size - 1].most <= high:
            return True
        self.low, self.high = low, high
        # Most rows are short, so a small table goes first.
        allowed: i32 = min(most_nodes, 4 * size + 256)
        root = self.search(size - 1, allowed)
        while root == TOO_LARGE and allowed < most_nodes:
            self.engine.poll()
            self.nodes.size = size
            allowed = min(most_nodes, 16 * allowed)
            root = self.search(size - 1, allowed)
        self.keep(size - 1 if root == TOO_LARGE else root)
        return root != TOO_LARGE

    @cython.cfunc
    @cython.exceptval(check=False)
    def search(self, root: i32, allowed: i32) -> i32:
        self.room, self.memo_mask = allowed, 255
        while self.memo_mask < allowed + allowed // 2:
            self.memo_mask = 2 * self.memo_mask + 1
        self.memos = cython.cast(
            cython.pointer[Memo], obtained(calloc(self.memo_mask + 1, cython.sizeof(Memo)))
        )
        found = self.below(root, 0)
        free(self.memos)
        self.engine.e.work += 8 * (allowed - self.room)
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def below(self, at: i32, total: i64) -> i32:
        """The node for those paths from `at` that satisfy the row, after terms that add up to `total`."""
        if at == REJECT:
            return REJECT
        least, most = total + self.reach[at].least, total + self.reach[at].most
        if least > self.high or most < self.low:
            return REJECT
        if least >= self.low and most <= self.high:
            return at
        slot: i32 = mixed(at, total) & self.memo_mask
        while self.memos[slot].node != REJECT:
            if self.memos[slot].node == at and self.memos[slot].total == total:
                return self.memos[slot].result
            slot = (slot + 1) & self.memo_mask
        if self.room == 0:
            return TOO_LARGE
        self.room -= 1
        self.memos[slot] = Memo(total=total, node=at, result=TOO_LARGE)
        node = self.nodes.data[at]
        low = self.below(node.low, total)
        high = TOO_LARGE if low == TOO_LARGE else self.below(node.high, total + self.weights[node.layer])
        if high != TOO_LARGE:
            self.memos[slot].result = self.node(node.layer, low, high)
        return self.memos[slot].result

    def result(self) -> bytes:
        return cython.cast(cython.p_char, self.nodes.data)[: self.nodes.size * cython.sizeof(Node)]
