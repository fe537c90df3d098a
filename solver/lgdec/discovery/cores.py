"""The grouping that core-guided search suggests: terms that cannot all be cheap belong in one part."""

from __future__ import annotations

from lgdec.discovery.structure import Structure
from lgdec.model.problem import Variable


def core_groups(structure: Structure, cores: list[list[Variable]], most_leaves: int) -> list[list[int]]:
    """Overlapping cores are joined, the smallest first, while they fit. A leaf in no core is in no group."""
    places = {leaf: place for place, leaf in enumerate(structure.leaves)}
    groups: dict[int, frozenset[int]] = {}
    for core in sorted(cores, key=len):
        structure.poll()
        leaves = [places[leaf] for leaf in core if leaf in places]
        joined = frozenset(leaves).union(*(groups.get(leaf, ()) for leaf in leaves))
        if len(joined) <= most_leaves:
            groups.update(dict.fromkeys(joined, joined))
    return sorted(sorted(group) for group in set(groups.values()))
