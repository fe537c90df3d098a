"""An ordered partition of a graph's vertices, refined until a cell's have like neighbours (McKay 1981).

A cell is a stretch of `order`, and is named by its first place. What refinement does depends on cells and
labels alone, never on the vertices' numbers, so symmetric choices lead to partitions of the same shape.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.memory import obtained, push_int
from cython.cimports.lgdec.engine.state import IntList, i32
from cython.cimports.lgdec.model.hashing import scrambled
from cython.cimports.lgdec.symmetry.graph import Graph
from cython.cimports.libc.stdlib import calloc, free, qsort
from cython.cimports.libc.string import memcpy

if not cython.compiled:
    from cython.cimports.lgdec.symmetry.partition import Split, Touch

ARRAYS = cython.declare(i32, 6)  # of numbers, which share one block
SORTING_EFFORT = cython.declare(i32, 10)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def by_cell_and_weight(
    a: cython.pointer[cython.const[cython.void]], b: cython.pointer[cython.const[cython.void]]
) -> i32:
    first, second = cython.cast(cython.pointer[Touch], a), cython.cast(cython.pointer[Touch], b)
    if first.cell != second.cell:
        return first.cell - second.cell
    if first.weight != second.weight:
        return -1 if first.weight < second.weight else 1
    return first.vertex - second.vertex


class Partition:
    queue: IntList
    split_count: i32

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        count: cython.size_t = graph.colours.size + 1
        self.order = cython.cast(cython.pointer[i32], obtained(calloc(ARRAYS * count, cython.sizeof(i32))))
        self.places, self.cells = self.order + count, self.order + 2 * count
        self.slots, self.sizes = self.order + 3 * count, self.order + 4 * count
        self.is_queued = self.order + 5 * count
        self.touched = cython.cast(cython.pointer[Touch], obtained(calloc(count, cython.sizeof(Touch))))
        self.splits = cython.cast(cython.pointer[Split], obtained(calloc(count, cython.sizeof(Split))))

    def __dealloc__(self) -> None:
        free(self.order)
        free(self.touched)
        free(self.splits)
        free(self.queue.data)

    def colour(self) -> cython.bint:
        """At the start: a cell for each colour, refined."""
        colours = self.graph.colours
        for vertex in range(colours.size):
            self.order[vertex] = self.places[vertex] = vertex
            self.touched[vertex] = Touch(weight=colours.data[vertex], cell=0, vertex=vertex)
        self.sizes[0] = colours.size
        self.enqueue(0)
        self.split_touched(colours.size)
        return self.refine()

    def copy(self) -> Partition:
        other: Partition = Partition(self.graph)
        count: cython.size_t = self.graph.colours.size + 1
        memcpy(other.order, self.order, ARRAYS * count * cython.sizeof(i32))
        memcpy(other.splits, self.splits, count * cython.sizeof(Split))
        other.split_count = self.split_count
        return other

    def individualise(self, vertex: i32) -> cython.bint:
        """Give it a cell of its own, and refine."""
        self.touched[0] = Touch(weight=1, cell=self.cells[vertex], vertex=vertex)
        self.split_touched(1)
        return self.refine()

    def undo(self, split_count: i32) -> cython.void:
        while self.split_count > split_count:
            self.split_count -= 1
            split = self.splits[self.split_count]
            for vertex in self.order[split.cell : split.cell + self.sizes[split.cell]]:
                self.cells[vertex] = split.parent
            self.sizes[split.parent] += self.sizes[split.cell]

    def refine(self) -> cython.bint:
        graph, slots = self.graph, self.slots
        head: i32 = 0
        while head < self.queue.size:
            cell = self.queue.data[head]
            self.is_queued[cell] = False
            head += 1
            count: i32 = 0
            for vertex in self.order[cell : cell + self.sizes[cell]]:
                graph.spend(1 + graph.starts[vertex + 1] - graph.starts[vertex])
                for edge in graph.edges[graph.starts[vertex] : graph.starts[vertex + 1]]:
                    if self.sizes[self.cells[edge.vertex]] == 1:
                        continue
                    if slots[edge.vertex] == 0:
                        self.touched[count] = Touch(
                            weight=0, cell=self.cells[edge.vertex], vertex=edge.vertex
                        )
                        count = slots[edge.vertex] = count + 1
                    self.touched[slots[edge.vertex] - 1].weight += scrambled(edge.label)
            self.split_touched(count)
        self.queue.size = 0
        return True

    def split_touched(self, count: i32) -> cython.bint:
        touched = self.touched
        qsort(touched, count, cython.sizeof(Touch), by_cell_and_weight)
        first: i32 = 0
        for index in range(count):
            self.slots[touched[index].vertex] = 0
            if index + 1 == count or touched[index + 1].cell != touched[first].cell:
                self.split_cell(touched + first, index + 1 - first)
                first = index + 1
        return self.graph.spend(SORTING_EFFORT * count)

    def split_cell(self, touched: cython.pointer[Touch], count: i32) -> cython.void:
        """The touched vertices move to its end, with a cell for each weight."""
        parent = cell = largest = touched[0].cell
        end = parent + self.sizes[parent]
        self.sizes[parent] -= count
        for index in range(count):
            vertex, place = touched[index].vertex, end - count + index
            other = self.order[place]
            self.order[self.places[vertex]], self.places[other] = other, self.places[vertex]
            self.order[place], self.places[vertex] = vertex, place
            if place > parent and (index == 0 or touched[index].weight != touched[index - 1].weight):
                cell, self.sizes[place] = place, 0
                self.splits[self.split_count] = Split(cell=cell, parent=parent)
                self.split_count += 1
            self.cells[vertex] = cell
            self.sizes[cell] += 1
            largest = cell if self.sizes[cell] > self.sizes[largest] else largest
        # Where the whole has already split others, its largest piece adds nothing (Hopcroft 1971).
        skipped = -1 if self.is_queued[parent] else largest
        cell = parent
        while cell < end:
            if cell != skipped:
                self.enqueue(cell)
            cell += self.sizes[cell]

    def enqueue(self, cell: i32) -> cython.void:
        if not self.is_queued[cell]:
            self.is_queued[cell] = True
            push_int(cython.address(self.queue), cell)
