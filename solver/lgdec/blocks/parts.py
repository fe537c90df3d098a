"""The Lagrangian relaxation in integers: its value for given multipliers, its penalties, and its pruning.

Each tying row is an equation with a slack column. So for any multipliers, a solution's cost is the sum of its
columns' reduced costs, and that is at least the sum of each part's least. A part is a block or a column.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.blocks.nodes import (
    ACCEPT,
    REJECT,
    Node,
    NodeList,
    reserve_nodes,
    shared_node,
    unreachable,
)
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate, obtained, save
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.libc.math import llround
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memcpy, memmove

if not cython.compiled:
    from cython.cimports.lgdec.blocks.parts import Block, Column, Entry

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.blocks.layout import Layout

# Pruned diagrams pile up along a branch. Below the node where they pass this, 120 MB, the parts rest.
MOST_STACKED = cython.declare(i64, 10**7)
CACHE_MASK = cython.declare(i32, 2**16 - 1)
# How many of the blocks that are alike are searched for a twin.
LOOKING_BACK = cython.declare(i32, 8)
NO_SLACK = cython.declare(i64, -1)


class Parts:
    nodes: NodeList
    first_free: i32
    versions: i64

    def __init__(self, engine: Engine, layout: Layout) -> None:
        e = self.e = engine.e
        self.column_count, self.block_count = len(layout.columns), len(layout.blocks)
        self.row_count, self.scale = len(layout.limits), layout.scale
        self.columns = cython.cast(
            cython.pointer[Column], allocate(e, self.column_count * cython.sizeof(Column))
        )
        self.blocks = cython.cast(cython.pointer[Block], allocate(e, self.block_count * cython.sizeof(Block)))
        count: i32 = sum([len(each.entries) for each in layout.columns])
        self.entries = cython.cast(cython.pointer[Entry], allocate(e, (count + 1) * cython.sizeof(Entry)))
        self.multipliers = cython.cast(cython.pointer[i64], allocate(e, 8 * self.row_count + 8))
        self.limits = cython.cast(cython.p_double, allocate(e, 8 * self.row_count + 8))
        self.top = cython.cast(cython.pointer[i64], allocate(e, 8))
        for row in range(self.row_count):
            self.limits[row] = layout.limits[row]
        count = 0
        for index in range(self.column_count):
            given, column = layout.columns[index], self.columns + index
            column.side, column.low, column.high, column.cost = given.side, given.low, given.high, given.cost
            column.block, column.start = -1, count
            for place, weight in given.entries:
                self.entries[count] = Entry(weight=weight, row=place)
                count += 1
            column.end = count
        self._load_blocks(layout.blocks)

    def _load_blocks(self, blocks: list) -> None:
        total: i32 = 0
        largest: i32 = 0
        for index in range(self.block_count):
            given, block = blocks[index], self.blocks + index
            diagram: bytes = given.diagram
            block.first, block.width, block.alike = self.first_free, len(given.sides), given.alike
            block.size, block.scratch = len(diagram) // cython.sizeof(Node), total
            block.path = cython.cast(cython.pointer[i32], allocate(self.e, 4 * block.width + 4))
            if block.alike >= 0:
                block.start = self.blocks[block.alike].start
            else:
                block.start = self.nodes.size
                reserve_nodes(cython.address(self.nodes), cython.cast(i32, block.size))
                memcpy(self.nodes.data + block.start, cython.cast(cython.p_char, diagram), len(diagram))
                self.nodes.size += cython.cast(i32, block.size)
            for column in range(block.first, block.first + block.width):
                self.columns[column].block = index
            self.first_free += block.width
            total += cython.cast(i32, block.size) + 1
            largest = max(largest, cython.cast(i32, block.size), block.width)
        self.top[0] = self.nodes.size
        # Twins never touch their share of these, so the system never maps it.
        self.down = cython.cast(cython.pointer[i64], obtained(calloc(total + 1, 8)))
        self.up = cython.cast(cython.pointer[i64], obtained(calloc(total + 1, 8)))
        self.costs = cython.cast(cython.pointer[i64], obtained(calloc(2 * self.first_free + 2, 8)))
        self.ranks = cython.cast(cython.pointer[i32], obtained(calloc(self.first_free + 2, 4)))
        self.places = cython.cast(cython.pointer[i32], obtained(calloc(largest + 2, 4)))
        self.cache = cython.cast(cython.pointer[i32], obtained(calloc(CACHE_MASK + 1, 4)))

    def __dealloc__(self) -> None:
        arrays: cython.p_void[7] = [
            self.nodes.data,
            self.down,
            self.up,
            self.costs,
            self.ranks,
            self.places,
            self.cache,
        ]
        for array in arrays:
            free(array)

    def node_count(self) -> int:
        return sum([self.blocks[index].size for index in range(self.block_count)])

    def set_bounds(self, column: cython.pointer[Column], low: i64, high: i64) -> cython.void:
        if self.e.level > 0:
            save(self.e, cython.address(column.low))
            save(self.e, cython.address(column.high))
        column.low, column.high = low, high
        if column.block >= 0:
            self.blocks[column.block].is_stale = True

    def set_multipliers(self, prices: cython.p_double) -> cython.void:
        """Any numbers will do, even infinities and NaN."""
        for row in range(self.row_count):
            price, limit = prices[row] * self.scale, self.limits[row]
            self.multipliers[row] = llround(
                price if -limit <= price <= limit else limit if price > 0 else -limit
            )

    def evaluate(self) -> i64:
        """The scaled bound. It sets each column's reduced cost, and each block's best path."""
        total: i64 = 0
        for index in range(self.column_count):
            column = self.columns + index
            if column.high == 0 and column.low == 0:
                continue
            reduced = column.cost * self.scale
            for entry in self.entries[column.start : column.end]:
                reduced -= entry.weight * self.multipliers[entry.row]
            column.reduced = reduced
            if column.block >= 0:
                self.costs[index] = reduced
            else:
                total += reduced * (column.low if reduced > 0 else column.high)
        self.e.work += self.column_count >> 2
        for index in range(self.block_count):
            block = self.blocks + index
            block.twin = index
            other = block.alike
            for _ in range(LOOKING_BACK):
                if other < 0:
                    break
                if self.blocks[other].start == block.start:
                    block.twin = self.blocks[other].twin
                    break
                other = self.blocks[other].alike
            if block.twin == index:
                self.solve_block(block)
            else:
                twin = self.blocks + block.twin
                block.best, block.path_size = twin.best, twin.path_size
                memcpy(block.path, twin.path, 4 * twin.path_size)
            total += block.best
        return total

    def solve_block(self, block: cython.pointer[Block]) -> cython.void:
        nodes, down, costs = (
            self.nodes.data + block.start,
            self.down + block.scratch,
            self.costs + block.first,
        )
        down[REJECT], down[ACCEPT] = unreachable(), 0
        for at in range(2, block.size):
            down[at] = min(down[nodes[at].low], costs[nodes[at].layer] + down[nodes[at].high])
        at = block.size - 1
        block.best, block.path_size = down[at], 0
        while at > ACCEPT:
            if down[at] == down[nodes[at].low]:
                at = nodes[at].low
            else:
                block.path[block.path_size] = nodes[at].layer
                block.path_size += 1
                at = nodes[at].high
        self.e.work += 4 + block.size // 6

    def find_penalties(self) -> cython.void:
        """After `evaluate`. A penalty is `unreachable`, or near it, for a value that no path has."""
        for index in range(self.block_count):
            block = self.blocks + index
            if block.twin == index:
                self.penalise_block(block)
                continue
            for layer in range(block.width):
                column, model = (
                    self.columns + block.first + layer,
                    self.columns + self.blocks[block.twin].first + layer,
                )
                column.taking, column.leaving, column.ousting = model.taking, model.leaving, 0
        for index in range(self.first_free, self.column_count):
            column = self.columns + index
            column.taking = (
                unreachable() if column.high == 0 else 0 if column.low > 0 else max(column.reduced, 0)
            )
            column.leaving = (
                unreachable() if column.low > 0 else 0 if column.high == 0 else max(-column.reduced, 0)
            )
            column.ousting = 0
        self.e.work += self.column_count >> 1

    def penalise_block(self, block: cython.pointer[Block]) -> cython.void:
        """Only the layers of the best path cost anything to leave. `ranks` counts those before a layer."""
        nodes, costs, ranks = self.nodes.data + block.start, self.costs + block.first, self.ranks
        down, up, columns = self.down + block.scratch, self.up + block.scratch, self.columns + block.first
        without = self.costs + self.first_free  # by rank
        rank: i32 = 0
        for layer in range(block.width):
            ranks[layer] = rank
            columns[layer].taking, columns[layer].leaving, columns[layer].ousting = unreachable(), 0, 0
            if rank < block.path_size and block.path[rank] == layer:
                without[rank] = unreachable()
                rank += 1
        ranks[block.width] = rank
        for at in range(block.size):
            up[at] = unreachable()
        up[block.size - 1] = -block.best
        for at in range(block.size - 1, ACCEPT, -1):
            node, before = nodes[at], up[at]
            after = before + costs[node.layer]
            up[node.low] = min(up[node.low], before)
            up[node.high] = min(up[node.high], after)
            through = after + down[node.high]
            columns[node.layer].taking = min(columns[node.layer].taking, through)
            for rank in range(ranks[node.layer + 1], ranks[nodes[node.high].layer]):
                without[rank] = min(without[rank], through)
            if node.low != REJECT:
                for rank in range(ranks[node.layer], ranks[nodes[node.low].layer]):
                    without[rank] = min(without[rank], before + down[node.low])
        for rank in range(block.path_size):
            columns[block.path[rank]].leaving = without[rank]
        self.e.work += 4 + block.size

    def has_room(self) -> cython.bint:
        if self.e.level == 0:
            self.compact()
        return self.top[0] < MOST_STACKED

    def prune(self, slack: i64) -> cython.bint:
        """Take out of the diagrams what the columns' bounds rule out. Returns False if one is left empty.

        With a slack other than `NO_SLACK`, after `find_penalties`, the arcs whose penalty passes it go too.
        """
        is_consistent: cython.bint = True
        for index in range(self.block_count):
            block = self.blocks + index
            block.old_start = block.start
            if is_consistent and (block.is_stale or slack != NO_SLACK):
                twin = self.pruned_twin(block)
                if twin == cython.NULL:
                    self.prune_block(block, slack)
                elif twin.start != block.start:
                    self.move_block(block, twin.start, twin.size)
                is_consistent = block.size > ACCEPT
            else:
                block.old_start = -1
            block.is_stale = False
        return is_consistent

    def pruned_twin(self, block: cython.pointer[Block]) -> cython.pointer[Block]:
        """An earlier block that has just been pruned from the same diagram with the same bounds."""
        index = block.alike
        for _ in range(LOOKING_BACK):
            if index < 0:
                break
            other = self.blocks + index
            if other.old_start == block.start:
                own, theirs = self.columns + block.first, self.columns + other.first
                for layer in range(block.width):
                    if own[layer].low != theirs[layer].low or own[layer].high != theirs[layer].high:
                        break
                else:
                    return other
            index = other.alike
        return cython.NULL

    def prune_block(self, block: cython.pointer[Block], slack: i64) -> cython.void:
        size = cython.cast(i32, block.size)
        self.nodes.size = cython.cast(i32, self.top[0])
        reserve_nodes(cython.address(self.nodes), size)
        nodes, fresh = self.nodes.data + block.start, self.nodes.data + self.top[0]
        scratch = self.blocks[block.twin].scratch if slack != NO_SLACK else 0
        down, up, costs = self.down + scratch, self.up + scratch, self.costs + block.first
        columns, forced, places = self.columns + block.first, self.ranks, self.places
        forced[0] = 0  # how many layers before this one every path must take
        for layer in range(block.width):
            forced[layer + 1] = forced[layer] + cython.cast(i32, columns[layer].low)
        # From the root: bit 0 says that a node is reached, bits 1 and 2 that its arcs stay.
        for at in range(size):
            places[at] = 0
        places[size - 1] = forced[nodes[size - 1].layer] == 0
        has_changed: cython.bint = not places[size - 1]
        for at in range(size - 1, ACCEPT, -1):
            if places[at]:
                node = nodes[at]
                keeps_low: cython.bint = (
                    node.low != REJECT and forced[nodes[node.low].layer] == forced[node.layer]
                )
                keeps_high: cython.bint = (
                    columns[node.layer].high and forced[nodes[node.high].layer] == forced[node.layer + 1]
                )
                if slack != NO_SLACK:
                    keeps_low &= up[at] + down[node.low] <= slack
                    keeps_high &= (
                        up[at] + costs[node.layer] + down[node.high] <= slack - columns[node.layer].ousting
                    )
                places[node.low] |= keeps_low
                places[node.high] |= keeps_high
                places[at] = 1 | keeps_low << 1 | keeps_high << 2
                has_changed |= not keeps_high or keeps_low != (node.low != REJECT)
        self.e.work += 4 + (size >> 1) + (block.width >> 2)
        if not has_changed:
            return
        is_reached: cython.bint = places[size - 1]
        fresh[REJECT] = fresh[ACCEPT] = nodes[ACCEPT]
        places[REJECT], places[ACCEPT] = REJECT, ACCEPT
        count: i32 = 2
        mask: i32 = 255 if size < 256 else 4095 if size < 4096 else CACHE_MASK
        for at in range(2, size):
            if places[at]:
                node = nodes[at]
                low, high = (
                    places[node.low] if places[at] & 2 else REJECT,
                    places[node.high] if places[at] & 4 else REJECT,
                )
                places[at] = shared_node(
                    fresh, cython.address(count), self.cache, mask, node.layer, low, high
                )
        self.e.work += count >> 1
        self.move_block(block, self.top[0], places[size - 1] + 1 if is_reached else 1)
        if self.e.level > 0:
            save(self.e, self.top)
        self.top[0] += count

    def move_block(self, block: cython.pointer[Block], start: i64, size: i64) -> cython.void:
        if self.e.level > 0:
            save(self.e, cython.address(block.start))
            save(self.e, cython.address(block.size))
            save(self.e, cython.address(block.version))
        self.versions += 1
        block.start, block.size, block.version = start, size, self.versions

    def compact(self) -> cython.void:
        """At the root: move the diagrams in use to the bottom of the stack."""
        top: i64 = 0
        while True:
            lowest: cython.pointer[Block] = cython.NULL
            for index in range(self.block_count):
                block = self.blocks + index
                if block.start >= top and (lowest == cython.NULL or block.start < lowest.start):
                    lowest = block
            if lowest == cython.NULL:
                break
            start, size = lowest.start, lowest.size
            if start > top:
                memmove(self.nodes.data + top, self.nodes.data + start, size * cython.sizeof(Node))
                for index in range(self.block_count):
                    if self.blocks[index].start == start:
                        self.blocks[index].start = top
            top += size
        self.e.work += self.block_count * self.block_count >> 3
        self.top[0] = top

    def has_path(self, block: cython.pointer[Block], layers: cython.pointer[i32], count: i32) -> cython.bint:
        nodes = self.nodes.data + block.start
        at: i64 = block.size - 1
        for layer in layers[:count]:
            while nodes[at].layer < layer:
                at = nodes[at].low
            if nodes[at].layer != layer:
                return False
            at = nodes[at].high
        while at > ACCEPT:
            at = nodes[at].low
        return at == ACCEPT
