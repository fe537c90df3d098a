"""Groupings that follow families of constraints, such as the days or the nurses of a roster."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from lgdec.discovery.structure import Scope, Structure

# A family that needs more layers than this is taken as a whole.
MOST_LAYERS = 3
MOST_FAMILIES = 24


class Blocks:
    """A partition of the decisions, by union-find."""

    def __init__(self, parents: dict[int, int], poll: Callable[[], None] = lambda: None) -> None:
        self.parents = parents
        self.poll = poll

    def root(self, item: int) -> int:
        parents = self.parents
        while (parent := parents.get(item, item)) != item:
            parents[item] = item = parents.get(parent, parent)
        return item

    def joined(self, scopes: list[Scope]) -> Blocks:
        result = Blocks(dict(self.parents), self.poll)
        for scope in scopes:
            self.poll()
            first, *others = {result.root(item) for item in scope}
            result.parents.setdefault(first, first)
            result.parents.update(dict.fromkeys(others, first))
        return result

    def members(self) -> dict[int, set[int]]:
        found: dict[int, set[int]] = {}
        for item in list(self.parents):
            found.setdefault(self.root(item), set()).add(item)
        return found


def layered_groupings(structure: Structure, most_leaves: int) -> Iterator[list[tuple[list[int], Scope]]]:
    """Each is a list of (leaves, decisions). It starts from one layer and takes in all others that fit."""
    anchors = [min(scope) for scope in structure.sources]

    def fits(blocks: Blocks) -> bool:
        for _ in range(0, len(anchors), 16):
            structure.poll()
        return max(Counter(map(blocks.root, anchors)).values()) <= most_leaves

    base = Blocks({}, structure.poll).joined(structure.sources)
    layers = [layer for layer in find_layers(structure) if fits(base.joined(layer))]
    unused = set(range(len(layers)))
    while unused:
        seed = max(unused)
        blocks = base.joined(layers[seed])
        for index, layer in enumerate(layers):
            if index == seed or fits(larger := blocks.joined(layer)):
                blocks = blocks if index == seed else larger
                unused.discard(index)
        groups: dict[int, list[int]] = {}
        for leaf, anchor in enumerate(anchors):
            groups.setdefault(blocks.root(anchor), []).append(leaf)
        members = blocks.members()
        yield [(leaves, frozenset(members[root])) for root, leaves in groups.items()]


def find_layers(structure: Structure) -> list[list[Scope]]:
    """Sets of like constraints, narrowest first. Rows and columns come apart because they overlap."""
    families: dict[tuple[int, str], list[Scope]] = {}
    for scope, name in structure.ties.items():
        structure.poll()
        families.setdefault((len(scope), name), []).append(scope)
    largest = sorted(families, key=lambda key: -key[0] * len(families[key]))[:MOST_FAMILIES]
    return [layer for key in sorted(largest) for layer in disjoint_layers(families[key])]


def disjoint_layers(family: list[Scope]) -> list[list[Scope]]:
    layers: list[list[Scope]] = [[] for _ in range(MOST_LAYERS)]
    covered: list[set[int]] = [set() for _ in range(MOST_LAYERS)]
    for scope in family:
        index = next((index for index in range(MOST_LAYERS) if covered[index].isdisjoint(scope)), None)
        if index is None:
            return [family]
        layers[index].append(scope)
        covered[index] |= scope
    return [layer for layer in layers if layer]
