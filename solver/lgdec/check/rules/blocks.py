"""The rule for the blocks' bound: it replays, in Python's integers, the pruning by each set of multipliers.

It keeps the diagrams' arcs in plain lists and only ever drops some, so it prunes at least as much as the
propagator, which also merges nodes. Like the relaxation's rule, it has to refute the box as it stands.
"""

from __future__ import annotations

from math import inf
from struct import iter_unpack
from typing import Any

from lgdec.check.box import Box, View

REJECT, ACCEPT = 0, 1
Arc = tuple[int, int, int | None, range]  # tail, head, the column that it takes, and those that it leaves


class Refuted(Exception):
    pass


def arcs_of(diagram: bytes, first: int) -> tuple[int, list[Arc]]:
    """The source, which is a node above the root, and the arcs with those nearest the end first."""
    nodes = [(first + layer, low, high) for layer, low, high in iter_unpack("iii", diagram)]
    arcs: list[Arc] = []
    for at, (column, low, high) in enumerate(nodes[2:], 2):
        arcs += [(at, low, None, range(column, nodes[low][0]))] * (low != REJECT)
        arcs.append((at, high, column, range(column + 1, nodes[high][0])))
    root = len(nodes) - 1
    return root + 2, arcs + [(root + 2, root, None, range(first, nodes[root][0]))] * (root != REJECT)


class Replay:
    def __init__(self, box: Box, layout: Any, cost: View) -> None:
        self.layout = layout
        self.bounds = []
        for column in layout.columns:
            low, high = (column.low, column.high) if column.side < 0 else box.bounds(column.side)
            self.bounds.append((max(low, column.low), min(high, column.high)))
        highest = box.bounds(cost.side)[1] * cost.scale + cost.offset
        self.cutoff = min((highest - layout.offset) // layout.step, layout.magnitude) * layout.scale
        self.diagrams, self.first_free = [], 0
        for block in layout.blocks:
            self.diagrams.append(arcs_of(block.diagram, self.first_free))
            self.first_free += len(block.sides)

    def narrow(self, index: int, low: int, high: int) -> None:
        self.bounds[index] = max(low, self.bounds[index][0]), min(high, self.bounds[index][1])
        if self.bounds[index][0] > self.bounds[index][1]:
            raise Refuted

    def apply_bounds(self) -> None:
        for choice in self.layout.choices:
            for taken in [index for index in choice if self.bounds[index][0] > 0]:
                for index in choice:
                    self.narrow(index, 0, index == taken)
        for _, arcs in self.diagrams:
            arcs[:] = [
                (tail, head, taken, left)
                for tail, head, taken, left in arcs
                if (taken is None or self.bounds[taken][1] > 0) and not any(self.bounds[x][0] for x in left)
            ]

    def prune(self, multipliers: list[int]) -> None:
        self.apply_bounds()
        reduced: dict[int | None, int] = {None: 0}
        for index, column in enumerate(self.layout.columns):
            price = sum(weight * multipliers[row] for row, weight in column.entries)
            reduced[index] = column.cost * self.layout.scale - price
        # A column's penalty for being 0 and for being 1, and each arc's.
        penalties: list[list[float]] = [[inf, inf] for _ in self.bounds]
        through, slack = [], self.cutoff
        for source, arcs in self.diagrams:
            down, up = {ACCEPT: 0}, {source: 0}
            for tail, head, taken, _ in arcs:
                if head in down:
                    down[tail] = min(down[head] + reduced[taken], down.get(tail, inf))  # type: ignore[assignment]
            if source not in down:
                raise Refuted
            arcs[:] = [arc for arc in arcs if arc[1] in down]
            for tail, head, taken, _ in reversed(arcs):
                if tail in up:
                    up[head] = min(up[tail] + reduced[taken], up.get(head, inf))  # type: ignore[assignment]
            arcs[:] = [arc for arc in arcs if arc[0] in up]
            slack -= down[source]
            through.append(
                [up[tail] + reduced[taken] + down[head] - down[source] for tail, head, taken, _ in arcs]
            )
            for (_, _, taken, left), penalty in zip(arcs, through[-1], strict=True):
                for index, value in [*((x, 0) for x in left), *([] if taken is None else [(taken, 1)])]:
                    penalties[index][value] = min(penalties[index][value], penalty)
        for index, (low, high) in enumerate(self.bounds[self.first_free :], self.first_free):
            least = min(reduced[index] * low, reduced[index] * high)
            slack -= least
            penalties[index] = [reduced[index] * x - least if low <= x <= high else inf for x in (0, 1)]
        if slack < 0:
            raise Refuted
        ousting: dict[int | None, float] = {}
        for choice in self.layout.choices:
            for index in choice:
                total = sum(penalties[other][0] for other in choice if other != index)
                ousting[index] = max(total, ousting.get(index, 0))
        for (_, arcs), each in zip(self.diagrams, through, strict=True):
            arcs[:] = [
                arc for arc, own in zip(arcs, each, strict=True) if own + ousting.get(arc[2], 0) <= slack
            ]
        for index, (low, high) in enumerate(self.bounds):
            if index >= self.first_free and reduced[index] > 0:
                self.narrow(index, low, low + slack // reduced[index])
            elif index >= self.first_free and reduced[index] < 0:
                self.narrow(index, high - slack // -reduced[index], high)
            if low >= 0 and high <= 1:
                self.narrow(
                    index, penalties[index][0] > slack, penalties[index][1] + ousting.get(index, 0) <= slack
                )


def refutes_block_bound(box: Box, layout: Any, cost: View, history: list[list[int]]) -> bool:
    """The latest multipliers often do alone, so they go first. The zeros only notice an empty diagram."""
    for steps in history[-1:], history:
        replay = Replay(box, layout, cost)
        try:
            for multipliers in [*steps, [0] * len(layout.ties)]:
                replay.prune(multipliers)
        except Refuted:
            return True
    return False


RULES = {"BlockBound": refutes_block_bound}
