"""An undirected graph with coloured vertices and labelled edges. It counts the effort of all work on it."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.lgdec.engine.memory import obtained, push_int
from cython.cimports.lgdec.engine.state import IntList, i32, i64
from cython.cimports.libc.stdlib import calloc, free

if not cython.compiled:
    from cython.cimports.lgdec.symmetry.graph import STEPS_BETWEEN_POLLS, Edge

# For a vertex or an edge, with the Python objects that lead to it.
ADDING_EFFORT = cython.declare(i64, 40)


class Graph:
    """After `finish`, the edges of vertex v are `edges[starts[v] : starts[v + 1]]`."""

    colours: IntList
    triples: IntList  # each edge's two ends and its label
    numbers: dict
    effort: i64
    next_poll: i64

    def __init__(self, poll: Callable[[], None]) -> None:
        self.poll = poll
        self.numbers = {}

    def __dealloc__(self) -> None:
        free(self.colours.data)
        free(self.triples.data)
        free(self.starts)
        free(self.edges)

    def number(self, name: object) -> i32:
        """The same for equal names, and for no others."""
        return self.numbers.setdefault(name, len(self.numbers))

    def add_vertex(self, colour: object) -> i32:
        self.spend(ADDING_EFFORT)
        push_int(cython.address(self.colours), self.number(colour))
        return self.colours.size - 1

    def add_edge(self, one: i32, other: i32, label: object) -> cython.bint:
        push_int(cython.address(self.triples), one)
        push_int(cython.address(self.triples), other)
        push_int(cython.address(self.triples), self.number(label))
        return self.spend(ADDING_EFFORT)

    def finish(self) -> cython.bint:
        count, triples = self.triples.size // 3, self.triples.data
        starts = cython.cast(cython.pointer[i32], obtained(calloc(self.colours.size + 1, cython.sizeof(i32))))
        self.starts = starts
        self.edges = cython.cast(cython.pointer[Edge], obtained(calloc(2 * count + 1, cython.sizeof(Edge))))
        index: i32
        for index in range(count):
            starts[triples[3 * index]] += 1
            starts[triples[3 * index + 1]] += 1
        for index in range(self.colours.size):
            starts[index + 1] += starts[index]
        for index in range(2 * count):
            triple = triples + 3 * (index >> 1)
            starts[triple[index & 1]] -= 1
            self.edges[starts[triple[index & 1]]] = Edge(vertex=triple[1 - (index & 1)], label=triple[2])
        return self.spend(2 * count)

    def spend(self, effort: i64) -> cython.bint:
        self.effort += effort
        if self.effort > self.next_poll:
            self.next_poll = self.effort + STEPS_BETWEEN_POLLS
            self.poll()
        return True
