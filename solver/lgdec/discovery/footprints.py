"""A grouping of the leaves that follow from the same decisions, such as the loads of one curriculum.

Unlike layers, these groups may overlap anywhere. What they share is left to the multipliers.
"""

from __future__ import annotations

from lgdec.discovery.structure import Structure

# A leaf is compared with this many groups at most.
MOST_RIVALS = 32


def footprint_groups(structure: Structure) -> list[list[int]]:
    """A leaf joins the narrowest group whose footprint holds its own, or else starts one."""
    footprints = structure.footprints
    groups: list[list[int]] = []
    holders: dict[int, list[list[int]]] = {}  # by decision, the widest first
    for leaf in sorted(range(len(footprints)), key=lambda leaf: -len(footprints[leaf])):
        structure.poll()
        own = footprints[leaf]
        rivals = min((holders.get(decision, []) for decision in own), key=len)[-MOST_RIVALS:]
        group = next((group for group in reversed(rivals) if own <= footprints[group[0]]), None)
        if group is None:
            groups.append(group := [])
            for decision in own:
                holders.setdefault(decision, []).append(group)
        group.append(leaf)
    return sorted(map(sorted, groups))
