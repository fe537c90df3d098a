"""`regular` and `table` as layered automata over the engine's literals, and their decision diagrams."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from lgdec.blocks.compiling import Compiler
from lgdec.engine.engine import TRUE_LITERAL, Engine, IntView
from lgdec.lp.writing import Writer
from lgdec.model.constraints import Global
from lgdec.model.model import Model

REJECT, ACCEPT = 0, 1
# Arcs in all the automata together, which are unrolled in Python, and what each costs.
MOST_ARCS = 500_000
ARC_EFFORT = 150

Layer = dict[Hashable, dict[int, Hashable]]  # the next state, by state and symbol
Choice = tuple[
    frozenset[int], int
]  # the places of a variable's columns that are 1, and the node that follows


class Automaton:
    """`sides` lists the variables' columns in order. A symbol sets some of its variable's to 1."""

    def __init__(self, origin: Global, domains: list[dict[int, int]]) -> None:
        self.origin = origin
        self.sides: list[int] = []
        self.symbols: list[dict[int, frozenset[int]]] = []
        self.ends = [0]
        for domain in domains:
            literals = [literal for literal in domain.values() if literal != TRUE_LITERAL]
            places = {
                side: at for at, side in enumerate(dict.fromkeys(x & ~1 for x in literals), len(self.sides))
            }
            # A false literal that is a negation is a column at 1.
            idle = frozenset(places[x & ~1] for x in literals if x & 1)
            self.symbols.append(
                {
                    s: idle
                    if x == TRUE_LITERAL
                    else (idle - {places[x & ~1]} if x & 1 else idle | {places[x]})
                    for s, x in domain.items()
                }
            )
            self.sides += places
            self.ends.append(len(self.sides))

    def key(self) -> Hashable:
        """Equal for two automata with the same diagram."""
        constants = [tuple(arg) if isinstance(arg, list) else arg for arg in self.origin.args[1:]]
        return self.origin.name, *constants, *(tuple(symbols.items()) for symbols in self.symbols)

    def size(self) -> int:
        """At least the number of its arcs."""
        args = self.origin.args
        return len(args[1]) if self.origin.name == "lgdec_table_int" else len(args[0]) * len(args[4])

    def unrolled(self, poll: Callable[[], None]) -> tuple[list[Layer], Hashable, set[Hashable]]:
        """The layers, the start, and the states that accept."""
        layers: list[Layer] = [{} for _ in self.symbols]
        if self.origin.name == "lgdec_table_int":
            cells, width = self.origin.args[1], len(layers)
            for start in range(0, len(cells), width):
                poll()
                row = tuple(cells[start : start + width])
                if all(map(dict.__contains__, self.symbols, row)):
                    for at, layer in enumerate(layers):
                        layer.setdefault(row[:at], {})[row[at]] = row[: at + 1] if at + 1 < width else ()
            return layers, (), {()}
        _, _, first, count, transitions, start, accepting = self.origin.args
        states = {start}
        for layer, symbols in zip(layers, self.symbols, strict=True):
            poll()
            legal = [s for s in symbols if 0 <= s - first < count]
            for state in states:
                layer[state] = {s: to for s in legal if (to := transitions[(state - 1) * count + s - first])}
            states = {to for arcs in layer.values() for to in arcs.values()}
        return layers, start, {state for state in states if state in accepting}

    def compile(self, compiler: Compiler, first: int, engine: Engine) -> int:
        """The root of its diagram, whose layers start at `first` and are the last."""

        def branch(at: int, end: int, choices: list[Choice]) -> int:
            node, arms = REJECT, []
            while choices and at < end:
                arms.append((at, branch(at + 1, end, [each for each in choices if at in each[0]])))
                choices = [each for each in choices if at not in each[0]]
                at += 1
            if choices:
                node = choices[0][1]
            for place, high in reversed(arms):
                node = compiler.node(first + place, node, high)
            return node

        engine.spend(ARC_EFFORT * self.size())
        layers, start, accepting = self.unrolled(engine.poll)
        below = dict.fromkeys(accepting, ACCEPT)
        for at in reversed(range(len(layers))):
            engine.poll()
            symbols, begin, end = self.symbols[at], self.ends[at], self.ends[at + 1]
            below = {
                state: branch(
                    begin, end, [(symbols[s], below[to]) for s, to in arcs.items() if below.get(to)]
                )
                for state, arcs in layers[at].items()
            }
        return below.get(start, REJECT)


def find_automata(
    engine: Engine, model: Model, view: Callable[[object], IntView], widest: int
) -> list[Automaton]:
    """Those whose variables are all different, and have their literals."""
    writer, found, arcs = Writer(engine), [], 0
    for constraint in model.globals:
        if constraint.name in ("lgdec_regular", "lgdec_table_int") and arcs < MOST_ARCS:
            engine.poll()
            domains = [writer.literals(view(x)) for x in constraint.args[0]]
            if (
                None not in domains
                and sum(map(len, domains)) <= widest
                and max(map(len, domains), default=99) <= 64
            ):
                automaton = Automaton(constraint, domains)
                arcs += automaton.size()
                if len(set(automaton.sides)) == len(automaton.sides) > 2 and arcs < MOST_ARCS:
                    found.append(automaton)
    return found
