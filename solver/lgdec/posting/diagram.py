"""Layered decision diagrams, which tables and automata both become."""

from collections.abc import Sequence

from lgdec.model.intset import IntSet, interval
from lgdec.posting.polling import Poll, never_stop, polled

Node = dict[int, int]  # for each value, the number of a node in the next layer
Layer = list[Node]


class Diagram:
    """Its words lead from node `start` of the first layer to an `accepting` node past the last."""

    def __init__(self, layers: list[Layer], start: int, accepting: IntSet) -> None:
        self.layers = layers
        self.start = start
        self.accepting = accepting


def diagram_of_rows(rows: Sequence[int], width: int, poll: Poll = never_stop) -> Diagram:
    """The smallest diagram of one or more rows, which are given end to end."""
    columns = [rows[place::width] for place in range(width)]
    prefixes = [[0] * len(columns[0])]
    for column in columns[:-1]:
        poll()
        numbers: dict[tuple[int, int], int] = {}
        edges = polled(poll, zip(prefixes[-1], column, strict=True))
        prefixes.append([numbers.setdefault(edge, len(numbers)) for edge in edges])
    layers = []
    targets = prefixes[0]
    for sources, column in zip(reversed(prefixes), reversed(columns), strict=True):
        nodes: Layer = [{} for _ in polled(poll, range(max(sources) + 1))]
        for source, value, target in polled(poll, zip(sources, column, targets, strict=True)):
            nodes[source][value] = target
        layer, renumbered = _merge_equal(dict(enumerate(nodes)), poll)
        layers.append(layer)
        targets = [renumbered[source] for source in polled(poll, sources)]
    return Diagram(layers[::-1], 0, interval(0, 0))


def reduced(diagram: Diagram, domains: Sequence[Sequence[int]], poll: Poll = never_stop) -> list[Layer]:
    """The smallest layers for the words within `domains`, from node 0 to node 0; none if there is no word."""
    reached = []
    frontier = {diagram.start}
    for layer, domain in zip(diagram.layers, domains, strict=True):
        poll()
        allowed = set(domain)
        nodes = {
            number: {value: target for value, target in layer[number].items() if value in allowed}
            for number in polled(poll, sorted(frontier))
        }
        reached.append(nodes)
        frontier = {target for node in polled(poll, nodes.values()) for target in node.values()}
    layers = []
    alive = {number: 0 for number in polled(poll, frontier) if number in diagram.accepting}
    for nodes in reversed(reached):
        layer, alive = _merge_equal(
            {
                number: {value: alive[target] for value, target in node.items() if target in alive}
                for number, node in polled(poll, nodes.items())
            },
            poll,
        )
        layers.append(layer)
        poll()
    return layers[::-1] if alive else []


def _merge_equal(nodes: dict[int, Node], poll: Poll) -> tuple[Layer, dict[int, int]]:
    """The distinct nodes that have an edge, and the new number of each old one."""
    layer: Layer = []
    by_edges: dict[frozenset[tuple[int, int]], int] = {}
    renumbered = {}
    for number, node in polled(poll, nodes.items()):
        if node:
            renumbered[number] = by_edges.setdefault(frozenset(node.items()), len(layer))
            if renumbered[number] == len(layer):
                layer.append(node)
    return layer, renumbered
