"""Automorphisms of a graph, which move as few vertices as they can (Darga, Sakallah and Markov 2008).

The search never backtracks, so it may miss some. Each one that it gives has been checked edge by edge.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.memory import obtained, push_int, resized
from cython.cimports.lgdec.engine.state import IntList, i32, i64
from cython.cimports.lgdec.symmetry.disjoint_sets import head, unite
from cython.cimports.lgdec.symmetry.graph import Graph
from cython.cimports.lgdec.symmetry.partition import Partition, is_alone
from cython.cimports.libc.stdlib import calloc, free, qsort
from cython.cimports.libc.string import memcmp

# A base point is given up after so many tries that failed.
MOST_FAILURES = 4


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def ascending(
    a: cython.pointer[cython.const[cython.void]], b: cython.pointer[cython.const[cython.void]]
) -> i32:
    first, second = cython.cast(cython.pointer[i64], a)[0], cython.cast(cython.pointer[i64], b)[0]
    return -1 if first < second else first > second


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def key_of(group: i32, vertex: i32) -> i64:
    return cython.cast(i64, group) << 32 | vertex


@cython.final
@cython.cclass
class Automorphisms:
    """The *points* are the first vertices, and have colours of their own. Only their images are of interest.

    The points are fixed in order until none can move. Then they are freed again from the last, and each is
    swapped with its next equal. So like rows give the swaps of neighbours, which order them all.
    """

    graph: Graph
    point_count: i32
    left: Partition
    right: Partition
    base: list  # of (point, the number of splits before it was fixed)
    orbits: list  # by point: an earlier one in its orbit, or itself
    images: cython.pointer[i32]  # the identity between tries
    moved: IntList
    keys: cython.pointer[i64]
    key_capacity: i32

    def __init__(self, graph: Graph, point_count: i32) -> None:
        self.graph, self.point_count = graph, point_count
        self.base, self.orbits = [], list(range(point_count))
        self.images = cython.cast(
            cython.pointer[i32], obtained(calloc(graph.colours.size + 1, cython.sizeof(i32)))
        )
        for vertex in range(graph.colours.size):
            self.images[vertex] = vertex
        left = self.left = Partition(graph)
        left.colour()
        for point in range(point_count):
            if not is_alone(left, point):
                self.base.append((point, left.split_count))
                left.individualise(point)
        self.right = left.copy()

    def __dealloc__(self) -> None:
        free(self.images)
        free(self.moved.data)
        free(self.keys)

    @property
    def is_done(self) -> bool:
        return not self.base

    def advance(self) -> list:
        """Free one point. Returns automorphisms that move it, each as (point, image) pairs in order."""
        point, split_count = self.base.pop()
        left, found = self.left, []
        failed: list = []
        left.undo(split_count)
        self.right.undo(split_count)
        cell = left.cells[point]
        self.graph.spend(20 * left.sizes[cell])
        for other in sorted([vertex for vertex in left.order[cell : cell + left.sizes[cell]]]):  # noqa: C416
            if head(self.orbits, other) in [head(self.orbits, each) for each in [point, *failed]]:
                continue
            if pairs := self.mapping(point, other):
                found.append(pairs)
                for one, image in pairs:
                    unite(self.orbits, one, image)
            else:
                failed.append(other)
                if len(failed) == MOST_FAILURES:
                    break
        return found

    @cython.cfunc
    def mapping(self, vertex: i32, image: i32) -> list:
        """The points that move in an automorphism with this image, or none."""
        start, pairs = self.left.split_count, []
        steps: i32 = 0
        while vertex >= 0 and self.pair(vertex, image):
            self.list_moved(start)
            vertex = self.next_vertex()
            steps += 1
            if vertex < 0 or steps & (steps - 1) == 0:
                self.guess_images()
                if self.keeps_edges():
                    pairs = [(each, self.images[each]) for each in self.moved.data[: self.moved.size]]
                    break
            image = self.image_for(vertex) if vertex >= 0 else -1
        self.forget_images()
        self.left.undo(start)
        self.right.undo(start)
        return sorted([pair for pair in pairs if pair[0] < self.point_count])

    @cython.cfunc
    def pair(self, vertex: i32, image: i32) -> cython.bint:
        """Returns whether both partitions still have the same shape."""
        left, right, start = self.left, self.right, self.left.split_count
        left.individualise(vertex)
        right.individualise(image)
        size = (left.split_count - start) * cython.sizeof(left.splits[0])
        return (
            left.split_count == right.split_count
            and memcmp(left.splits + start, right.splits + start, size) == 0
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def forget_images(self) -> cython.void:
        for vertex in self.moved.data[: self.moved.size]:
            self.images[vertex] = vertex
        self.moved.size = 0

    @cython.cfunc
    def list_moved(self, start: i32) -> cython.void:
        """The vertices whose cells differ. Each is in a new cell on one side at least."""
        left, right = self.left, self.right
        self.forget_images()
        for split in left.splits[start : left.split_count]:
            self.graph.spend(2 * left.sizes[split.cell])
            for index in range(2 * split.cell, 2 * (split.cell + left.sizes[split.cell])):
                vertex = (right.order if index & 1 else left.order)[index >> 1]
                if left.cells[vertex] != right.cells[vertex] and self.images[vertex] == vertex:
                    self.images[vertex] = -1
                    push_int(cython.address(self.moved), vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_vertex(self) -> i32:
        """The first that moves and has no image yet, at best one that is an image; or -1."""
        best: i32 = -1
        is_image: cython.bint = False
        for vertex in self.moved.data[: self.moved.size]:
            if not is_alone(self.left, vertex):
                if best < 0 or (vertex < best if is_alone(self.right, vertex) == is_image else not is_image):
                    best, is_image = vertex, is_alone(self.right, vertex)
        return best

    @cython.cfunc
    def guess_images(self) -> cython.void:
        """Match each cell's vertices in order, since a model states like things in like order."""
        count = self.moved.size
        sources = self.room_for_keys(count)
        targets = sources + count
        for index in range(count):
            vertex = self.moved.data[index]
            sources[index], targets[index] = (
                key_of(self.left.cells[vertex], vertex),
                key_of(self.right.cells[vertex], vertex),
            )
        self.sort_keys(count)
        for index in range(count):
            self.images[cython.cast(i32, sources[index])] = cython.cast(i32, targets[index])

    @cython.cfunc
    @cython.exceptval(check=False)
    def room_for_keys(self, count: i32) -> cython.pointer[i64]:
        """For two lists of this length, end to end."""
        if count >= self.key_capacity:
            self.key_capacity = count + 1
            self.keys = cython.cast(
                cython.pointer[i64], resized(self.keys, count + 1, 2 * cython.sizeof(i64))
            )
        return self.keys

    @cython.cfunc
    def sort_keys(self, count: i32) -> cython.void:
        qsort(self.keys, count, cython.sizeof(i64), ascending)
        qsort(self.keys + count, count, cython.sizeof(i64), ascending)
        self.graph.spend(8 * count)

    @cython.cfunc
    def image_for(self, vertex: i32) -> i32:
        """The vertex whose image it is, if that will do. Else the first that only the right cell has."""
        left, right, cell = self.left, self.right, self.left.cells[vertex]
        source = left.order[right.cells[vertex]]
        if is_alone(right, vertex) and right.cells[source] == cell:
            return source
        self.graph.spend(left.sizes[cell])
        least = self.graph.colours.size
        for other in right.order[cell : cell + right.sizes[cell]]:
            least = other if left.cells[other] != cell and other < least else least
        return least

    @cython.cfunc
    def keeps_edges(self) -> cython.bint:
        """Colours are kept anyway, since no cell has two."""
        graph = self.graph
        for vertex in self.moved.data[: self.moved.size]:
            image = self.images[vertex]
            degree = graph.starts[vertex + 1] - graph.starts[vertex]
            if degree != graph.starts[image + 1] - graph.starts[image]:
                return False
            mapped = self.room_for_keys(degree)
            present = mapped + degree
            for index in range(degree):
                own, other = (
                    graph.edges[graph.starts[vertex] + index],
                    graph.edges[graph.starts[image] + index],
                )
                mapped[index], present[index] = (
                    key_of(own.label, self.images[own.vertex]),
                    key_of(other.label, other.vertex),
                )
            self.sort_keys(degree)
            if memcmp(mapped, present, degree * cython.sizeof(i64)) != 0:
                return False
        return True
