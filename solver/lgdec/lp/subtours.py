"""Cuts for a circuit: subtours (Dantzig, Fulkerson and Johnson 1954), by the minimum cuts of Stoer and
Wagner (1997), and blossoms, by the odd components of Padberg and Hong (1980).
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.memory import obtained
from cython.cimports.lgdec.engine.state import FALSE, i8, i32
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Separator
from cython.cimports.lgdec.lp.rows import no_bound, root_range
from cython.cimports.libc.stdlib import calloc, free

Arc = cython.struct(value=cython.double, tail=i32, head=i32, literal=i32)
# `group` is the node that this one has been merged into. `key` is its weight towards those reached so far.
Node = cython.struct(key=cython.double, group=i32, loop=i32, place=i32, is_inside=i8)

WHOLE = cython.declare(cython.double, 1e-6)
LEAST_VIOLATION = cython.declare(cython.double, 1e-3)
# The minimum cut takes cubic time in the groups that are left after shrinking.
MOST_GROUPS = cython.declare(i32, 300)


@cython.final
@cython.cclass
class Subtours(Separator):
    """`graph` gives the literal of each arc, by tail and then by head. A loop leaves its node out."""

    pool: Pool
    arcs: cython.pointer[Arc]
    arc_count: i32
    support: cython.pointer[Arc]  # the arcs that the LP uses
    support_count: i32
    nodes: cython.pointer[Node]
    count: i32
    has_loops: cython.bint

    def __init__(self, graph: list) -> None:
        self.count, size = len(graph), sum(map(len, graph)) + 1
        self.nodes = cython.cast(cython.pointer[Node], obtained(calloc(self.count + 1, cython.sizeof(Node))))
        self.arcs = cython.cast(cython.pointer[Arc], obtained(calloc(2 * size, cython.sizeof(Arc))))
        self.support = self.arcs + cython.cast(cython.Py_ssize_t, size)
        for tail in range(self.count):
            self.nodes[tail].loop = graph[tail].get(tail, FALSE)
            self.has_loops |= self.nodes[tail].loop != FALSE
            for head, literal in graph[tail].items():
                if head != tail:
                    self.arcs[self.arc_count] = Arc(value=0, tail=tail, head=head, literal=literal)
                    self.arc_count += 1

    def __dealloc__(self) -> None:
        free(self.nodes)
        free(self.arcs)

    @cython.ccall
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        self.pool = pool
        e, before = pool.e, pool.rows.count
        kept: i32 = 0
        self.support_count = 0
        for arc in self.arcs[: self.arc_count]:
            if e.level > 0 or e.truth[arc.literal] >= 0 or root_range(e, arc.literal) > 0:
                self.arcs[kept] = arc
                kept += 1
                arc.value = pool.literal_value(arc.literal)
                if arc.value > WHOLE:
                    self.support[self.support_count] = arc
                    self.support_count += 1
        e.work += (self.arc_count >> 1) + 4 * self.count
        self.arc_count = kept
        if self.join(False) > 1:
            for node in range(self.count):
                if self.nodes[node].group == node:
                    self.cut_off(node)
        if pool.rows.count == before:
            self.cut_minimally()
        if pool.rows.count == before and not self.has_loops and self.count > 5:
            self.cut_blossoms()

    @cython.cfunc
    @cython.exceptval(check=False)
    def find(self, node: i32) -> i32:
        while self.nodes[node].group != node:
            self.nodes[node].group = self.nodes[self.nodes[node].group].group
            node = self.nodes[node].group
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def edge_value(self, place: i32) -> cython.double:
        """Of an arc of the support and its reverse. The support is sorted by tail."""
        arc = self.support[place]
        low: i32 = 0
        high = self.support_count
        while low < high:
            middle = (low + high) >> 1
            if self.support[middle].tail < arc.head:
                low = middle + 1
            else:
                high = middle
        while low < self.support_count and self.support[low].tail == arc.head:
            if self.support[low].head == arc.tail:
                return arc.value + self.support[low].value
            low += 1
        return arc.value

    @cython.cfunc
    @cython.exceptval(check=False)
    def join(self, is_selective: cython.bint, wants_whole: cython.bint = False) -> i32:
        """Group the nodes along all edges, or the whole or fractional ones only. Returns how many groups."""
        groups: i32 = self.count
        for node in range(self.count):
            self.nodes[node].group = node
        for place in range(self.support_count):
            if not is_selective or wants_whole == (self.edge_value(place) > 1 - WHOLE):
                one, other = self.find(self.support[place].tail), self.find(self.support[place].head)
                groups -= one != other
                self.nodes[one].group = other
        self.pool.e.work += 4 * self.support_count
        return groups

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark(self, group: i32) -> i32:
        """Returns how many nodes are now inside."""
        size: i32 = 0
        for node in range(self.count):
            self.nodes[node].is_inside = self.find(node) == group
            size += self.nodes[node].is_inside
        self.pool.e.work += self.count
        return size

    @cython.cfunc
    @cython.exceptval(check=False)
    def cut_off(self, group: i32) -> cython.void:
        """The circuit leaves the group, unless it skips a chosen node inside or one outside."""
        pool, nodes, size = self.pool, self.nodes, self.mark(group)
        if size == self.count:
            return
        loops: i32[2] = [-1, -1]
        for node in range(self.count):
            loop, place = nodes[node].loop, nodes[node].is_inside
            if loops[place] < 0 or pool.literal_value(loop) < pool.literal_value(loops[place]):
                loops[place] = loop
        leaving = pool.literal_value(loops[0]) + pool.literal_value(loops[1])
        for arc in self.support[: self.support_count]:
            leaving += arc.value if nodes[arc.tail].is_inside > nodes[arc.head].is_inside else 0
        if leaving > 1 - LEAST_VIOLATION:
            return
        pool.e.work += self.arc_count >> 1
        if not self.has_loops:
            # By the degree rows, the same as a limit on the arcs within the smaller side, which is sparser.
            self.add_within(2 * size <= self.count)
            pool.rows.finish(-no_bound(), min(size, self.count - size) - 1)
            return
        for arc in self.arcs[: self.arc_count]:
            if nodes[arc.tail].is_inside > nodes[arc.head].is_inside:
                pool.rows.add_literal(arc.literal, 1)
        pool.rows.add_literal(loops[0], 1)
        pool.rows.add_literal(loops[1], 1)
        pool.rows.finish(1, no_bound())

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_within(self, is_inside: cython.bint) -> cython.void:
        for arc in self.arcs[: self.arc_count]:
            if self.nodes[arc.tail].is_inside == is_inside and self.nodes[arc.head].is_inside == is_inside:
                self.pool.rows.add_literal(arc.literal, 1)

    @cython.cfunc
    def cut_minimally(self) -> cython.void:
        """Paths of whole edges shrink first. Each phase ends on a cut, and the least is the minimum."""
        count, nodes = self.join(True, True), self.nodes
        if not 1 < count <= MOST_GROUPS:
            return
        memory = bytearray(8 * count * count)
        weights = cython.cast(cython.p_double, cython.cast(cython.p_char, memory))
        members = cython.declare(i32[300])
        left: i32 = 0
        for node in range(self.count):
            if nodes[node].group == node:
                members[left], nodes[node].place = node, left
                left += 1
        for arc in self.support[: self.support_count]:
            one, other = nodes[self.find(arc.tail)].place, nodes[self.find(arc.head)].place
            weights[one * count + other] += arc.value
            weights[other * count + one] += arc.value
        while left > 1:
            for step in range(left):
                nodes[members[step]].key = 0
            for step in range(1, left):
                row, best = nodes[members[step - 1]].place * count, step
                for place in range(step, left):
                    each = nodes + members[place]
                    each.key += weights[row + each.place]
                    if each.key > nodes[members[best]].key:
                        best = place
                members[step], members[best] = members[best], members[step]
            left -= 1
            last, before = nodes + members[left], nodes + members[left - 1]
            if last.key < 2 - 2 * LEAST_VIOLATION:
                self.cut_off(members[left])
            for place in range(count):
                weights[before.place * count + place] += weights[last.place * count + place]
                weights[place * count + before.place] = weights[before.place * count + place]
            last.group = members[left - 1]
            self.pool.e.work += (left * left >> 3) + count

    @cython.cfunc
    def cut_blossoms(self) -> cython.void:
        """A handle is a component of the fractional edges, and its teeth the whole edges that leave it.

        For a set H and edges T that leave it, the degree rows give x(H) + x(T) <= |H| + |T| // 2.
        """
        nodes, rows = self.nodes, self.pool.rows
        self.join(True, False)
        for node in range(self.count):
            nodes[node].place = 0
        for node in range(self.count):
            nodes[self.find(node)].place += 1
        for group in range(self.count):
            if nodes[group].place < 3:
                continue
            size, teeth = self.mark(group), set()
            for arc in self.support[: self.support_count]:
                if nodes[arc.tail].is_inside != nodes[arc.head].is_inside:
                    teeth.add(min(arc.tail, arc.head) * self.count + max(arc.tail, arc.head))
            if len(teeth) % 2 == 1:
                self.add_within(True)
                for arc in self.arcs[: self.arc_count]:
                    if nodes[arc.tail].is_inside != nodes[arc.head].is_inside:
                        if min(arc.tail, arc.head) * self.count + max(arc.tail, arc.head) in teeth:
                            rows.add_literal(arc.literal, 1)
                rows.finish(-no_bound(), size + len(teeth) // 2)
                self.pool.e.work += 2 * self.arc_count
