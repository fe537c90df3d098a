"""Groupings by closeness, for chains and grids, where no family of constraints falls into blocks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush

from lgdec.discovery.structure import Structure

LARGEST_CLIQUE = 32
MOST_PAIRS = 300000


def clustered_groupings(structure: Structure, counts: list[int]) -> Iterator[list[list[int]]]:
    """The leaves in so many groups, for each of some falling counts. The smallest group joins its closest."""
    affinities = find_affinities(structure)
    groups = {leaf: [leaf] for leaf in range(len(structure.leaves))}
    queue = [(1, leaf) for leaf in groups]
    # The groups in the model's order, as a linked list.
    before, after = {leaf: leaf - 1 for leaf in groups}, {leaf: leaf + 1 for leaf in groups}
    for count in counts:
        while len(groups) > count:
            size, own = heappop(queue)
            if len(groups.get(own, ())) != size:
                continue
            structure.poll()
            near = affinities.pop(own)
            left, right = before[own], after[own]
            after[left], before[right] = right, left
            # One that is close to nothing joins the next in the model's order.
            rivals = near or [key for key in (left, right) if key in groups]
            other = max(rivals, key=lambda key: (near[key] + 1e-9) / len(groups[key]) ** 1.5)
            groups[other] += groups.pop(own)
            heappush(queue, (len(groups[other]), other))
            for key, weight in near.items():
                del affinities[key][own]
                if key != other:
                    affinities[key][other] += weight
                    affinities[other][key] += weight
        yield sorted(sorted(group) for group in groups.values())


def find_affinities(structure: Structure) -> dict[int, Counter[int]]:
    """Leaves are close by the decisions and constraints that they share, the more so the fewer others do."""
    holders: dict[int, set[int]] = {}
    owners: dict[int, set[int]] = {}
    for leaf, (footprint, sources) in enumerate(zip(structure.footprints, structure.sources, strict=True)):
        structure.poll()
        for decision in footprint:
            holders.setdefault(decision, set()).add(leaf)
        for decision in sources:
            owners.setdefault(decision, set()).add(leaf)
    tied = []
    for scope in structure.ties:
        structure.poll()
        if all(len(owners.get(decision, ())) <= LARGEST_CLIQUE for decision in scope):
            tied.append({leaf for decision in scope for leaf in owners.get(decision, ())})
    affinities: dict[int, Counter[int]] = {leaf: Counter() for leaf in range(len(structure.leaves))}
    pairs = 0
    for clique, repeats in sorted(
        Counter(map(frozenset, [*holders.values(), *tied])).items(), key=lambda item: len(item[0])
    ):
        pairs += len(clique) ** 2
        if len(clique) > LARGEST_CLIQUE or pairs > MOST_PAIRS:
            break
        structure.poll()
        for leaf in clique:
            near = affinities[leaf]
            for other in clique:
                if other != leaf:
                    near[other] = near.get(other, 0) + 1000 * repeats // len(clique)
    return affinities
