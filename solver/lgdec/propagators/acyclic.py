"""The selected arcs of a graph form no cycle."""

import cython
from cython.cimports.lgdec.engine.bounds import is_true, was_true_before
from cython.cimports.lgdec.engine.changes import because, lazily, set_literal
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import save
from cython.cimports.lgdec.engine.propagator import Propagator, enqueue
from cython.cimports.lgdec.engine.state import MEDIUM, i32, i64
from cython.cimports.lgdec.propagators.graph import Adjacency, group_arcs, new_ints


@cython.final
@cython.cclass
class Acyclic(Propagator):
    """For each newly selected arc, drop the arcs that lead from a node after it to a node before it.

    Nodes count from 0. A run takes one new arc, and the propagator queues itself for the next, so that polls
    get in.
    """

    arc_count: i32
    tails: cython.pointer[i32]
    heads: cython.pointer[i32]
    arcs: cython.pointer[i32]
    leaving: Adjacency
    entering: Adjacency
    is_done: cython.pointer[i64]  # by arc
    # By node, for the latest search.
    marks: cython.pointer[i64]
    mark: i64
    reached_by: cython.pointer[i32]
    befores: cython.pointer[i32]
    afters: cython.pointer[i32]

    def __init__(self, engine: Engine, tails: list, heads: list, arcs: list, node_count: i32) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        e = self.e
        self.arc_count = len(arcs)
        self.tails, self.heads, self.arcs = self.copy_ints(tails), self.copy_ints(heads), self.copy_ints(arcs)
        self.leaving = group_arcs(e, self.tails, self.arc_count, node_count)
        self.entering = group_arcs(e, self.heads, self.arc_count, node_count)
        self.is_done = self.new_cells(self.arc_count)
        self.marks = self.new_cells(node_count)
        self.reached_by = new_ints(e, node_count)
        self.befores, self.afters = new_ints(e, node_count), new_ints(e, node_count)
        for literal in self.arcs[: self.arc_count]:
            self.wake_on_side(literal, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += 1 + (self.arc_count >> 3)
        new: i32 = 0
        while new < self.arc_count and (self.is_done[new] or not is_true(e, self.arcs[new])):
            new += 1
        if new == self.arc_count:
            return True
        save(e, self.is_done + new)
        self.is_done[new] = True
        enqueue(e, self.slot)
        count = self.search(self.heads[new], self.leaving, self.heads, self.afters, e.event_count)
        self.search(self.tails[new], self.entering, self.tails, self.befores, e.event_count)
        for node in self.afters[:count]:
            for arc in self.leaving.arcs[self.leaving.starts[node] : self.leaving.starts[node + 1]]:
                is_closing = self.marks[self.heads[arc]] == self.mark
                if is_closing and not set_literal(e, self.arcs[arc] ^ 1, lazily(e, arc)):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def search(
        self,
        start: i32,
        lists: Adjacency,
        ends: cython.pointer[i32],
        found: cython.pointer[i32],
        position: i32,
    ) -> i32:
        """Breadth first, over the arcs selected before `position`. Marks, lists and counts the nodes."""
        self.mark += 1
        self.marks[start] = self.mark
        found[0] = start
        place: i32 = 0
        count: i32 = 1
        while place < count:
            node = found[place]
            place += 1
            self.e.work += 1 + lists.starts[node + 1] - lists.starts[node]
            for arc in lists.arcs[lists.starts[node] : lists.starts[node + 1]]:
                end = ends[arc]
                if self.marks[end] != self.mark and was_true_before(self.e, self.arcs[arc], position):
                    self.marks[end], self.reached_by[end], found[count] = self.mark, arc, end
                    count += 1
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """A shortest path back from the arc's head to its tail."""
        self.search(self.heads[data], self.leaving, self.heads, self.afters, position)
        node = self.tails[data]
        while node != self.heads[data]:
            because(self.e, self.arcs[self.reached_by[node]])
            node = self.tails[self.reached_by[node]]
        return True
