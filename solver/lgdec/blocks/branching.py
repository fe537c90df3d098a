"""Branches on what the blocks disagree about, or follows their paths to make a solution of them."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.blocks.bundle import Pattern
from cython.cimports.lgdec.blocks.fixing import BlockBound
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import push_atom
from cython.cimports.lgdec.engine.propagator import enqueue
from cython.cimports.lgdec.engine.state import AtomList, i32, i64
from cython.cimports.lgdec.engine.trail import decide
from cython.cimports.lgdec.search.branching import Brancher
from cython.cimports.lgdec.search.tree import Bounding
from cython.cimports.libc.math import floor
from cython.cimports.libc.stdlib import free

# A value this near an integer counts as one: the mixture is only roughly optimal.
FRACTION = cython.declare(cython.double, 0.03)


@cython.final
@cython.cclass
class BlockBranching(Brancher):
    """By pseudo-costs. In a dive, it takes a whole path of one block at a time."""

    bound: BlockBound
    queue: AtomList  # decisions to make without a fitting between them, unless there is a conflict
    queued_at: i64
    is_diving = cython.declare(cython.bint, visibility="public")

    def __init__(self, engine: Engine, bound: BlockBound) -> None:
        Brancher.__init__(self, engine)
        self.bound = bound

    def __dealloc__(self) -> None:
        free(self.queue.data)

    def reset(self, is_diving: cython.bint) -> None:
        """Before each run."""
        self.is_diving = is_diving
        self.queue.size = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_queue(self) -> cython.bint:
        e = self.e
        self.queue.size *= e.conflicts == self.queued_at
        while self.queue.size > 0:
            atom = self.queue.data[self.queue.size - 1]
            if e.bounds[atom.side] < atom.value <= -e.bounds[atom.side ^ 1]:
                return True
            self.queue.size -= 1
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def decide(self) -> cython.bint:
        if not self.has_queue():
            if not self.is_diving and self.branch():
                return True
            self.follow_paths()
            if not self.has_queue():
                return False
        self.queue.size -= 1
        decide(self.e, self.queue.data[self.queue.size].side, self.queue.data[self.queue.size].value)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def branch(self) -> cython.bint:
        """Returns False if the mixture is a solution, or nearly."""
        e, parts, bundle = self.e, self.bound.parts, self.bound.bundle
        costs = self.bound.pseudocosts
        bundle.mix()
        chosen: i32 = -1
        best: cython.double = 0
        for index in range(parts.column_count - parts.row_count):
            value, side = bundle.values[index], parts.columns[index].side
            part = value - floor(value)
            if FRACTION < part < 1 - FRACTION and e.bounds[side] < value < -e.bounds[side ^ 1]:
                score = part * costs.gain(index, 0) * (1 - part) * costs.gain(index, 1)
                # The other columns mostly follow from the blocks'.
                score *= 1e-3 if index >= parts.first_free and parts.columns[index].high > 1 else 1
                if score > best:
                    chosen, best = index, score
        e.work += parts.column_count >> 2
        if chosen < 0:
            return False
        value, side = bundle.values[chosen], parts.columns[chosen].side
        costs.note_branch(chosen)
        below = cython.cast(i64, floor(value))
        if value - below >= 0.5:
            decide(e, side, below + 1)
        else:
            decide(e, side ^ 1, -below)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def follow_paths(self) -> cython.void:
        """Queue the open block's path that has most weight, with that of its twins."""
        parts, pools = self.bound.parts, self.bound.bundle.pools
        self.queued_at = self.e.conflicts
        chosen: cython.pointer[Pattern] = cython.NULL
        owner: i32 = 0
        best: cython.double = -1
        for index in range(parts.block_count):
            block = parts.blocks + index
            if block.twin != index or not self.is_open(index):
                continue
            for place in range(pools[index].size):
                pattern = pools[index].patterns + place
                if not pattern.is_alive:
                    continue
                weight = pattern.weight
                for other in range(index + 1, parts.block_count):
                    if parts.blocks[other].twin == index:
                        weight += self.weight_in(other, pattern.key)
                # Emptying a block decides little, and may use up room that the rest need.
                weight *= 1 if pattern.count > 0 else 1e-3
                if weight > best:
                    chosen, owner, best = pattern, index, weight
        if chosen != cython.NULL:
            columns = parts.columns + parts.blocks[owner].first
            for layer in range(parts.blocks[owner].width):
                push_atom(cython.address(self.queue), columns[layer].side ^ 1, 0)
            for layer in chosen.layers[: chosen.count]:
                push_atom(cython.address(self.queue), columns[layer].side, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def weight_in(self, index: i32, key: cython.ulonglong) -> cython.double:
        pool = self.bound.bundle.pools + index
        self.e.work += 1 + (pool.size >> 3)
        for place in range(pool.size):
            if pool.patterns[place].key == key:
                return pool.patterns[place].weight
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_open(self, index: i32) -> cython.bint:
        block = self.bound.parts.blocks + index
        for column in self.bound.parts.columns[block.first : block.first + block.width]:
            if self.e.bounds[column.side] < -self.e.bounds[column.side ^ 1]:
                return True
        return False


@cython.final
@cython.cclass
class BlockBounding(Bounding):
    """Runs the blocks' bound at each node until it has nothing to add."""

    branching: BlockBranching

    def __init__(self, branching: BlockBranching) -> None:
        self.branching = branching

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def tighten(self) -> cython.bint:
        branching, bound = self.branching, self.branching.bound
        if bound.is_settled or branching.has_queue():
            bound.is_settled = False
            return False
        enqueue(bound.e, bound.slot)
        return True
