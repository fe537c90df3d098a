"""Compiles the blocks, and lays them out with their tying rows as `Parts` reads them."""

from __future__ import annotations

from collections.abc import Hashable
from math import gcd

from lgdec.blocks.compiling import Compiler
from lgdec.blocks.finding import Block
from lgdec.blocks.system import Sum, System
from lgdec.engine.engine import Engine

ACCEPT, NO_SIDE, NODE_BYTES = 1, -1, 12
# Nodes in all the different diagrams, which a pass gets through in about 10 ms, and in any one.
MOST_NODES, MOST_NODES_IN_BLOCK = 3_000_000, 400_000
# A group of many short rows is intersected many times, so it gets fewer.
MOST_NODES_IN_GROUP = 10_000
# A row that does not fit costs most to try. After so many, a block's further rows stay ties.
MOST_MISFITS = 5
# A knapsack that is too large is tried again with its weights this many times coarser, down to the second.
COARSENING, COARSEST_SPAN = 4, 50
# Multipliers are multiples of one over this, which is too fine to lose anything.
FINEST_SCALE = 2**20
LARGEST_SUM = 2**58
# A unit of a row may be priced at this many times the dearest column's cost.
DEAREST = 1024
# What a term costs here, by profile.
TERM_EFFORT = 150


class Column:
    __slots__ = ("cost", "entries", "high", "low", "side")

    def __init__(self, side: int, cost: int, low: int, high: int) -> None:
        self.side, self.low, self.high, self.cost = side, low, high, cost
        self.entries: list[tuple[int, int]] = []  # (tying row, weight)


class Layout:
    """The cost is `offset + step * sum(cost * column)`. It is of no use if `scale` is 0.

    `choices` lists the places of the columns of each tying at-most-one row that meets no block twice.
    """

    def __init__(self, engine: Engine, system: System, blocks: list[Block]) -> None:
        self.engine = engine
        self.blocks = blocks
        self.offset, self.step = -system.objective.low, gcd(*system.objective.terms.values()) or 1
        absorbed = self._compile(system)
        self.ties = [row for row in system.rows if row not in absorbed]
        owners = {side: block for block in blocks for side in block.sides}
        named = [side for row in [system.objective, *self.ties] for side in row.terms]
        places = {side: at for at, side in enumerate(dict.fromkeys([*owners, *named]))}
        costs = system.objective.terms
        self.columns = [
            Column(side, costs.get(side, 0) // self.step, *system.bounds_of(side)) for side in places
        ]
        self.choices = []
        for number, row in enumerate(self.ties):
            self._tick(len(row.terms))
            self.columns.append(Column(NO_SIDE, 0, row.low, row.high))
            self.columns[-1].entries.append((number, -1))
            for side, weight in row.terms.items():
                self.columns[places[side]].entries.append((number, weight))
            if row.is_choice and len({owners.get(side, side) for side in row.terms}) == len(row.terms):
                self.choices.append([places[side] for side in row.terms])
        self._find_alike(places)
        self._choose_scale()

    def _tick(self, terms: int) -> None:
        self.engine.spend(TERM_EFFORT * (terms + 1))
        self.engine.poll()

    def _compile(self, system: System) -> set[Sum]:
        """Returns the rows that the diagrams enforce."""
        inner = {row for block in self.blocks for row in block.rows}
        first_ties = {
            side: row.number for row in reversed(system.rows) if row not in inner for side in row.terms
        }
        compiler = Compiler(self.engine)
        known: dict[Hashable, tuple[bytes, list[bool]]] = {}
        absorbed, room = set[Sum](), MOST_NODES
        for done, block in enumerate(self.blocks):
            if isinstance(block.seed, Sum):
                # Heavy columns first make the fewest nodes. The ties put alike blocks in the same order.
                weights = block.seed.terms
                block.sides.sort(key=lambda side: (-abs(weights[side]), first_ties.get(side, 0)))  # noqa: B023
            block.sides, block.joined = block.joined + block.sides, []
            layers = {side: at for at, side in enumerate(block.sides)}
            block.rows.sort(key=lambda row: (not row.is_unit, len(row.terms)))
            forms = [
                (tuple(sorted((layers[x], w) for x, w in row.terms.items())), row.low, row.high)
                for row in block.rows
            ]
            self._tick(sum(len(form[0]) for form in forms))
            key = len(layers), block.automaton and block.automaton.key(), *forms
            if key not in known:
                most = min(MOST_NODES_IN_BLOCK, max(100, 2 * room // (len(self.blocks) - done + 1)))
                known[key] = self._diagram(compiler, block, forms, MOST_NODES_IN_BLOCK if done == 0 else most)
                room -= len(known[key][0]) // NODE_BYTES
            block.diagram, fits = known[key]
            absorbed.update(row for row, does_fit in zip(block.rows, fits, strict=True) if does_fit)
        return absorbed

    def _diagram(self, compiler: Compiler, block: Block, forms: list, most: int) -> tuple[bytes, list[bool]]:
        """And for each row, whether it fits in."""
        compiler.begin(len(block.sides))
        root, first = ACCEPT, len(block.sides)
        if block.automaton is not None:
            first -= len(block.automaton.sides)
            root = block.automaton.compile(compiler, first, self.engine)
        for layer in reversed(range(first)):
            root = compiler.node(layer, root, root)
        compiler.keep(root)
        fits = []
        misfits = 0
        if isinstance(block.seed, list):
            most = min(most, MOST_NODES_IN_GROUP)
        for terms, low, high in forms:
            self.engine.poll()
            fits.append(misfits < MOST_MISFITS and compiler.restrict(list(terms), low, high, most))
            if not fits[-1] and misfits < MOST_MISFITS:
                misfits += 1
                restrict_coarsely(compiler, terms, low, high, most)
        return compiler.result(), fits

    def _find_alike(self, places: dict[int, int]) -> None:
        last: dict[Hashable, int] = {}
        for number, block in enumerate(self.blocks):
            self._tick(len(block.sides))
            columns = [self.columns[places[side]] for side in block.sides]
            key = block.diagram, *((column.cost, *column.entries) for column in columns)
            block.alike, last[key] = last.get(key, -1), number

    def _choose_scale(self) -> None:
        """`limits` holds the scaled multipliers down, so that no sum of reduced costs nears 64 bits."""
        sizes, largest = [0] * len(self.ties), [1] * len(self.ties)
        self.magnitude = dearest = 1
        self._tick(len(self.columns))
        for column in self.columns:
            size = max(1, -column.low, column.high)
            self.magnitude += abs(column.cost) * size
            dearest = max(dearest, abs(column.cost))
            for row, weight in column.entries:
                sizes[row] += abs(weight) * size
                largest[row] = max(largest[row], abs(weight))
        prices = [-(-DEAREST * dearest // weight) for weight in largest]
        total = self.magnitude + sum(price * size for price, size in zip(prices, sizes, strict=True))
        is_small = self.step * self.magnitude + abs(self.offset) < LARGEST_SUM
        self.scale = min(FINEST_SCALE, LARGEST_SUM // total) if is_small else 0
        self.limits = [price * self.scale for price in prices]


def restrict_coarsely(compiler: Compiler, terms: tuple, low: int, high: int, most: int) -> None:
    """A relaxed diagram for a row that does not fit: its weights and one bound, divided and rounded down."""
    least, greatest = sum(min(w, 0) for _, w in terms), sum(max(w, 0) for _, w in terms)
    if high == greatest:
        terms, high = tuple((layer, -weight) for layer, weight in terms), -low
    divisor = max(COARSENING, (greatest - least) * len(terms) // (8 * most))
    while (greatest - least) // divisor >= COARSEST_SPAN:
        if compiler.restrict(
            [(layer, w // divisor) for layer, w in terms], -LARGEST_SUM, high // divisor, most
        ):
            return
        divisor *= COARSENING
