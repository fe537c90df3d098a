"""Finds blocks: groups of 0/1 columns whose constraints say more than their linear relaxation does.

A *seed* is such a constraint: an automaton, or a row with unequal weights. Seeds on different columns start
blocks, each block takes in the rows that lie within it, and the rows that are left tie the blocks together.
Without seeds, the blocks are what the system falls into once a few rows are taken away.
A column may be one value of a variable, so a block may own only some of a variable's values.
"""

from __future__ import annotations

from collections.abc import Callable

from lgdec.blocks.automata import Automaton
from lgdec.blocks.components import component_groupings
from lgdec.blocks.system import Sum, System

# The compiler recurses once for each of a block's columns.
WIDEST = 1500
SHORTEST_SEED = 3
# A row may bring this many further columns into a block, such as the switch that opens a depot.
MOST_JOINING = 2
# Tying rows for each column of the blocks. With more, the blocks are a small corner of the model, and fitting
# is slow. Assignment, location, packing and rostering models have under 0.3.
MOST_TIES = 0.7

Seed = Automaton | Sum | list[int]


class Block:
    """`sides` are its columns. `diagram` and `alike` are for `Layout` to fill in."""

    def __init__(self, seed: Seed) -> None:
        self.seed = seed
        self.automaton = seed if isinstance(seed, Automaton) else None
        self.sides = columns_of(seed)
        self.joined: list[int] = []
        self.rows: list[Sum] = []
        self.diagram = b""
        self.alike = -1


def columns_of(seed: Seed) -> list[int]:
    return list(seed.sides if isinstance(seed, Automaton) else seed.terms if isinstance(seed, Sum) else seed)


def rival_blocks(system: System, automata: list[Automaton], poll: Callable[[], None]) -> list[list[Block]]:
    """Seeds may cross, as the rows and columns of a matrix do, so they are tried in several orders."""
    rows = [
        row
        for row in system.rows
        if row.is_binary and not row.is_unit and SHORTEST_SEED <= len(row.terms) <= WIDEST
    ]
    by_length = sorted(rows, key=lambda row: len(row.terms).bit_length())
    orders: list[list[Seed]] = [
        [*automata, *by_length],
        [*automata[::-1], *by_length[::-1]],
        [*by_length, *automata],
    ]
    if len(disjoint(orders[0], poll)) < 2:
        orders = [list(groups) for groups in component_groupings(system, poll)]
    rivals: dict[frozenset[frozenset[int]], list[Block]] = {}
    for seeds in orders:
        blocks = disjoint(seeds, poll)
        if len(blocks) > 1:
            take_in_rows(blocks, system, poll)
        if len(blocks) > 1 and has_few_ties(blocks, system):
            rivals.setdefault(frozenset(frozenset(block.sides + block.joined) for block in blocks), blocks)
    return list(rivals.values())


def has_few_ties(blocks: list[Block], system: System) -> bool:
    ties = len(system.rows) - sum(len(block.rows) for block in blocks)
    return ties <= MOST_TIES * sum(len(block.sides) + len(block.joined) for block in blocks)


def disjoint(seeds: list[Seed], poll: Callable[[], None]) -> list[Block]:
    owned: set[int] = set()
    blocks = []
    for seed in seeds:
        poll()
        if owned.isdisjoint(sides := columns_of(seed)):
            owned.update(sides)
            blocks.append(Block(seed))
    return blocks


def take_in_rows(blocks: list[Block], system: System, poll: Callable[[], None]) -> None:
    owners = {side: block for block in blocks for side in block.sides}
    waiting = [row for row in system.rows if row.is_binary]
    for most_joining in MOST_JOINING, 0:
        left = []
        for row in waiting:
            poll()
            met = {owners[side] for side in row.terms if side in owners}
            joining = [side for side in row.terms if side not in owners]
            if len(met) == 1 and len(joining) <= min(most_joining, len(row.terms) // 2):
                (block,) = met
                if len(block.sides) + len(block.joined) + len(joining) <= WIDEST:
                    block.rows.append(row)
                    block.joined += joining
                    owners.update(dict.fromkeys(joining, block))
            elif len(met) < 2:
                left.append(row)
        waiting = left
