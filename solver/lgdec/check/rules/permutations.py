"""Rules for all_different and circuits."""

from heapq import heappop, heappush
from typing import Protocol

from lgdec.check.box import Box, View


class Scope(Protocol):
    views: list[View]


def refutes_all_different(box: Box, views: list[View], is_redundant: bool, is_long: bool = False) -> bool:
    """Hand out the values in ascending order, each to the waiting interval that ends first."""
    intervals = sorted(((box.low(x), box.high(x)) for x in views), reverse=True)
    waiting: list[int] = []
    value = 0
    while intervals or waiting:
        if not waiting:
            value = intervals[-1][0]
        while intervals and intervals[-1][0] <= value:
            heappush(waiting, intervals.pop()[1])
        if heappop(waiting) < value:
            return True
        value += 1
    return False


def refutes_circuit(
    box: Box, successors: list[View], neighbours: list[list[int]], literals: list[list[int]]
) -> bool:
    fixed = {node: box.low(x) for node, x in enumerate(successors) if box.is_fixed(x)}
    if len(set(fixed.values())) < len(fixed):
        return True
    required = {node for node, x in enumerate(successors) if not box.contains(x, node)}
    unvisited = dict(fixed)
    for first in fixed:
        node = first
        path = set()
        while node in unvisited:
            path.add(node)
            node = unvisited.pop(node)
        if node == first and len(path) > 1 and required - path:
            return True
    return False


def reachable_from(root: int, arcs: list[list[int]]) -> set[int]:
    reached = {root}
    frontier = [root]
    while frontier:
        found = set(arcs[frontier.pop()]) - reached
        reached |= found
        frontier += found
    return reached


def refutes_reachable(box: Box, neighbours: list[list[int]], literals: list[list[int]]) -> bool:
    """The nodes without a loop must all reach each other."""
    arcs = [
        [head for head, literal in zip(heads, row, strict=True) if not box.is_false(literal)]
        for heads, row in zip(neighbours, literals, strict=True)
    ]
    reversed_arcs: list[list[int]] = [[] for _ in arcs]
    for tail, heads in enumerate(arcs):
        for head in heads:
            reversed_arcs[head].append(tail)
    required = {node for node, heads in enumerate(arcs) if node not in heads}
    return bool(required) and any(
        not required <= reachable_from(min(required), graph) for graph in (arcs, reversed_arcs)
    )


def refutes_image(box: Box, x: View, inverses: Scope, index: int) -> bool:
    return not any(
        box.contains(x, place) and box.contains(y, index) for place, y in enumerate(inverses.views)
    )


RULES = {
    "AllDifferent": refutes_all_different,
    "Distinct": lambda box, scope, index: refutes_all_different(box, scope.views, False),
    "Image": refutes_image,
    "Circuit": refutes_circuit,
    "NoSubtour": lambda box, scope, node: refutes_circuit(box, scope.views, [], []),
    "Reachable": refutes_reachable,
}
