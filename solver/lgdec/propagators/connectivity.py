"""Every selected node of a graph is reached from a source, over selected arcs.

A node that cannot be reached is dropped. A node or an arc that lies on every path to a selected node, a
*dominator*, is selected (de Uña et al. 2016). Each is explained by a cut: the false arcs into the set of
nodes from which the node in question could still be reached.
"""

import cython
from cython.cimports.lgdec.engine.bounds import is_false, is_true, was_true_before
from cython.cimports.lgdec.engine.changes import because, lazily, set_literal
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import MEDIUM, i32, i64
from cython.cimports.lgdec.propagators.graph import Adjacency, group_arcs, new_ints

NONE = cython.declare(i32, -1)


@cython.final
@cython.cclass
class Connectivity(Propagator):
    """Nodes count from 0. Something else must see to it that a selected arc has both its ends selected.

    If it `is_rooted`, the source is node 0, which is selected. If not, each arc has its reverse with the same
    literal, so that any selected node serves as the source.
    """

    node_count: i32
    arc_count: i32
    is_rooted: cython.bint
    tails: cython.pointer[i32]
    heads: cython.pointer[i32]
    arcs: cython.pointer[i32]
    nodes: cython.pointer[i32]
    leaving: Adjacency
    entering: Adjacency
    # A change is a number: a node dropped, then a node selected, then an arc selected. For each, the source
    # and the selected node that it was made for.
    sources: cython.pointer[i32]
    targets: cython.pointer[i32]
    # By node, for one run.
    ranks: cython.pointer[i32]  # in postorder, or NONE if it is not reached
    dominators: cython.pointer[i32]  # the immediate ones
    needed_by: cython.pointer[i32]  # a selected node that it dominates, or NONE
    cursors: cython.pointer[i32]
    postorder: cython.pointer[i32]
    stack: cython.pointer[i32]
    marks: cython.pointer[i64]
    mark: i64

    def __init__(
        self, engine: Engine, tails: list, heads: list, arcs: list, nodes: list, is_rooted: cython.bint
    ) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        e = self.e
        count = self.node_count = cython.cast(i32, len(nodes))
        self.arc_count = len(arcs)
        self.is_rooted = is_rooted
        self.tails, self.heads = self.copy_ints(tails), self.copy_ints(heads)
        self.arcs, self.nodes = self.copy_ints(arcs), self.copy_ints(nodes)
        self.leaving = group_arcs(e, self.tails, self.arc_count, count)
        self.entering = group_arcs(e, self.heads, self.arc_count, count)
        self.sources = new_ints(e, 2 * count + self.arc_count)
        self.targets = new_ints(e, 2 * count + self.arc_count)
        self.ranks, self.dominators = new_ints(e, count), new_ints(e, count)
        self.needed_by, self.cursors = new_ints(e, count), new_ints(e, count)
        self.postorder, self.stack = new_ints(e, count), new_ints(e, count)
        self.marks = self.new_cells(count)
        for literal in self.arcs[: self.arc_count]:
            self.wake_on_side(literal ^ 1, 0)
        for literal in self.nodes[:count]:
            self.wake_on_side(literal, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += self.node_count + (self.arc_count >> 1)
        source: i32 = 0
        while source < self.node_count and not is_true(e, self.nodes[source]):
            source += 1
        if source == self.node_count:
            return True
        reached = self.search_from(source)
        for node in range(self.node_count):
            if self.ranks[node] == NONE and not self.change(node, self.nodes[node] ^ 1, source, node):
                return False
        self.find_dominators(reached)
        for node in self.postorder[: reached - 1]:
            if self.needed_by[node] == NONE and is_true(e, self.nodes[node]):
                self.needed_by[node] = node
            target = self.needed_by[node]
            if target == NONE:
                continue
            self.needed_by[self.dominators[node]] = target
            if not self.change(self.node_count + node, self.nodes[node], source, target):
                return False
            arc = self.only_way_into(node)
            if arc != NONE and not self.change(2 * self.node_count + arc, self.arcs[arc], source, node):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def change(self, number: i32, literal: i32, source: i32, target: i32) -> cython.bint:
        if is_true(self.e, literal):
            return True
        self.sources[number], self.targets[number] = source, target
        return set_literal(self.e, literal, lazily(self.e, number))

    @cython.cfunc
    @cython.exceptval(check=False)
    def search_from(self, source: i32) -> i32:
        """Depth first, over the arcs that are not false. Returns how many nodes it reaches."""
        for node in range(self.node_count):
            self.ranks[node] = self.dominators[node] = self.needed_by[node] = NONE
        reached: i32 = 0
        depth: i32 = 0
        self.stack[0] = self.dominators[source] = source
        self.cursors[source] = self.leaving.starts[source]
        while depth >= 0:
            node = self.stack[depth]
            if self.cursors[node] == self.leaving.starts[node + 1]:
                self.ranks[node], self.postorder[reached] = reached, node
                reached += 1
                depth -= 1
                continue
            arc = self.leaving.arcs[self.cursors[node]]
            self.cursors[node] += 1
            head = self.heads[arc]
            if self.dominators[head] == NONE and not is_false(self.e, self.arcs[arc]):
                self.dominators[head] = node
                self.cursors[head] = self.leaving.starts[head]
                depth += 1
                self.stack[depth] = head
        return reached

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_dominators(self, reached: i32) -> cython.void:
        """Cooper, Harvey and Kennedy 2001, starting from the tree of the search."""
        ranks, dominators = self.ranks, self.dominators
        is_changing: cython.bint = True
        while is_changing:
            is_changing = False
            steps: i64 = self.arc_count
            for rank in range(reached - 2, -1, -1):
                node = self.postorder[rank]
                common = dominators[node]
                for arc in self.entering.arcs[self.entering.starts[node] : self.entering.starts[node + 1]]:
                    other = self.tails[arc]
                    if ranks[other] == NONE or is_false(self.e, self.arcs[arc]):
                        continue
                    while other != common and ranks[common] < reached - 1:
                        steps += 1
                        if ranks[other] < ranks[common]:
                            other = dominators[other]
                        else:
                            common = dominators[common]
                is_changing |= common != dominators[node]
                dominators[node] = common
            self.e.work += steps >> 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def only_way_into(self, node: i32) -> i32:
        """The arc by which every path first enters the node, or NONE."""
        found = NONE
        for arc in self.entering.arcs[self.entering.starts[node] : self.entering.starts[node + 1]]:
            other = self.tails[arc]
            if self.ranks[other] == NONE or is_false(self.e, self.arcs[arc]):
                continue
            while self.ranks[other] < self.ranks[node]:
                other = self.dominators[other]
            if other != node:
                if found != NONE:
                    return NONE
                found = arc
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e, count, target = self.e, self.node_count, self.targets[data]
        avoided_node = data - count if count <= data < 2 * count else NONE
        avoided_arc = data - 2 * count
        because(e, self.nodes[self.sources[data]])
        if data >= count:
            because(e, self.nodes[target])
        self.mark += 1
        self.marks[target] = self.mark
        self.stack[0] = target
        size: i32 = 1
        # The first pass grows the set backwards from the target, and the second names the arcs into it.
        for is_naming in range(2):
            place: i32 = 0
            while place < size:
                node = self.stack[place]
                place += 1
                e.work += self.entering.starts[node + 1] - self.entering.starts[node]
                for arc in self.entering.arcs[self.entering.starts[node] : self.entering.starts[node + 1]]:
                    other = self.tails[arc]
                    if self.marks[other] == self.mark or other == avoided_node or arc == avoided_arc:
                        continue
                    if is_naming:
                        absent = self.nodes[other] ^ 1
                        because(e, absent if was_true_before(e, absent, position) else self.arcs[arc] ^ 1)
                    elif not was_true_before(e, self.arcs[arc] ^ 1, position):
                        self.marks[other] = self.mark
                        self.stack[size] = other
                        size += 1
        return True
