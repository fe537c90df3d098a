"""The groups of 0/1 columns that a system falls into once a few of its rows are taken away."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lgdec.blocks.system import Sum, System

# A larger group seldom has a small diagram, and a smaller one says no more than the LP.
LARGEST_GROUP, SMALLEST_GROUP = 300, 5
FEWEST_GROUPS = 3
# Rows for each group. Fewer rows of equal weights mostly have an exact LP.
FEWEST_ROWS = 3
# The groups must hold this share of the columns that have a cost.
LEAST_SHARE_OF_COSTS = 0.5


def component_groupings(system: System, poll: Callable[[], None]) -> Iterator[list[list[int]]]:
    """Ties are either the rows that choose one of their columns, or else the longest rows."""
    rows = [row for row in system.rows if row.is_binary and len(row.terms) > 1]
    by_length: dict[int, list[Sum]] = {}
    for row in rows:
        by_length.setdefault(len(row.terms).bit_length(), []).append(row)
    for layers in (
        [[row for row in rows if not (row.is_choice and row.low == 1)]],
        [by_length[length] for length in sorted(by_length)],
    ):
        inner: list[Sum] = []
        groups: list[list[int]] = []
        for layer in layers:
            larger = components(inner + layer, poll)
            if len(larger) < FEWEST_GROUPS or max(map(len, larger)) > LARGEST_GROUP:
                break
            inner, groups = inner + layer, larger
        groups = [group for group in groups if len(group) >= SMALLEST_GROUP]
        costs = system.objective.terms
        held = sum(side in costs for group in groups for side in group)
        is_mostly_inner = len(inner) >= max(len(system.rows) / 2, FEWEST_ROWS * len(groups))
        if len(groups) >= FEWEST_GROUPS and is_mostly_inner and held >= LEAST_SHARE_OF_COSTS * len(costs):
            yield groups


def components(rows: list[Sum], poll: Callable[[], None]) -> list[list[int]]:
    """Each in breadth-first order, which keeps a row's columns together and so a diagram narrow.

    It stops at the first that is too large.
    """
    uses: dict[int, list[Sum]] = {}
    for row in rows:
        poll()
        for side in row.terms:
            uses.setdefault(side, []).append(row)
    found: list[list[int]] = []
    seen, read = set[int](), set[Sum]()
    for first in sorted(uses):
        if first in seen:
            continue
        seen.add(first)
        found.append(group := [first])
        for side in group:
            poll()
            for row in uses[side]:
                if row not in read:
                    read.add(row)
                    group += [other for other in row.terms if other not in seen]
                    seen.update(row.terms)
            if len(group) > LARGEST_GROUP:
                return found
    return found
