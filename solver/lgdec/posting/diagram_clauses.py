"""Clauses on which unit propagation keeps a diagram domain consistent.

This is the Tseitin encoding (Abío, Gange, Mayer-Eichberger and Stuckey 2016) with far fewer variables. One
*bundle* stands for all the edges from a set of nodes by a set of values into one node, and nodes, bundles and
values that can only be true together share a literal. An automaton whose states remember the last symbol
then needs no variable for an edge, and a row that shares nothing with the others needs one in all.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from lgdec.engine.engine import TRUE_LITERAL, Engine
from lgdec.posting.diagram import Layer
from lgdec.posting.polling import Poll, never_stop, polled


class Bundle:
    def __init__(self, sources: Sequence[int], values: Sequence[int], target: int) -> None:
        self.sources = sources
        self.values = values
        self.target = target


class Encoding:
    """Clauses over numbered symbols, to be posted for any number of constraints.

    Symbol 0 is true. Then comes one for each of the `values` of each layer, then those that need a new
    Boolean. `~symbol` is the negation.
    """

    def __init__(self, layers: list[Layer], poll: Poll = never_stop) -> None:
        self._poll = poll
        self.values = [sorted({value for node in layer for value in node}) for layer in layers]
        self._symbols = count(1)
        value_symbols = [{value: next(self._symbols) for value in values} for values in self.values]
        self._last_given = sum(map(len, self.values))
        self._same_as: dict[int, int] = {}
        self._implications: list[tuple[int, Sequence[int]]] = []
        nodes = [0]
        for layer, symbols, following in zip(layers, value_symbols, [*map(len, layers[1:]), 1], strict=True):
            targets = [next(self._symbols) for _ in range(following)] if following > 1 else [0]
            poll()
            self._link(_bundles(layer, poll), nodes, symbols, targets)
            nodes = targets
        self._finish()

    def post(self, engine: Engine, value_literals: list[int]) -> None:
        """`value_literals` has a literal for each of the `values`, to which the variables are confined."""
        literals = [
            TRUE_LITERAL,
            *value_literals,
            *[engine.new_boolean() for _ in polled(engine.poll, range(self._boolean_count))],
        ]
        literals += [literal ^ 1 for literal in reversed(literals)]
        for clause in polled(engine.poll, self._clauses):
            engine.add_clause([literals[symbol] for symbol in clause])

    def _link(
        self, bundles: list[Bundle], sources: list[int], values: dict[int, int], targets: list[int]
    ) -> None:
        """A bundle needs a source, a value and its target; each of those needs a bundle."""
        leaving, labelled, entering = defaultdict(list), defaultdict(list), defaultdict(list)
        symbols = [next(self._symbols) for _ in bundles]
        for symbol, bundle in polled(self._poll, zip(symbols, bundles, strict=True)):
            for source in bundle.sources:
                leaving[source].append(symbol)
            for value in bundle.values:
                labelled[value].append(symbol)
            entering[bundle.target].append(symbol)
        implications = self._implications
        for symbol, bundle in polled(self._poll, zip(symbols, bundles, strict=True)):
            if len(bundle.sources) == 1 == len(leaving[bundle.sources[0]]):
                self._merge(symbol, sources[bundle.sources[0]])
            if len(bundle.values) == 1 == len(labelled[bundle.values[0]]):
                self._merge(symbol, values[bundle.values[0]])
            if len(entering[bundle.target]) == 1:
                self._merge(symbol, targets[bundle.target])
            implications.append((symbol, [targets[bundle.target]]))
            if len(bundle.sources) < len(sources):
                implications.append((symbol, [sources[source] for source in bundle.sources]))
            if len(bundle.values) < len(values):
                implications.append((symbol, [values[value] for value in bundle.values]))
        implications += [(sources[source], needed) for source, needed in leaving.items()]
        implications += [(values[value], needed) for value, needed in labelled.items()]
        implications += [(targets[target], needed) for target, needed in entering.items()]

    def _find(self, symbol: int) -> int:
        while symbol in self._same_as:
            symbol = self._same_as[symbol]
        return symbol

    def _merge(self, one: int, other: int) -> None:
        """Two given symbols stay apart; the implications between them say that they are equal."""
        older, newer = sorted((self._find(one), self._find(other)))
        if newer != older and newer > self._last_given:
            self._same_as[newer] = older

    def _finish(self) -> None:
        """Number the symbols that are left, and drop the clauses that merging has made idle."""
        numbers: list[int] = []
        fresh = count()
        for symbol in polled(self._poll, range(next(self._symbols))):
            numbers.append(numbers[self._same_as[symbol]] if symbol in self._same_as else next(fresh))
        self._boolean_count = next(fresh) - self._last_given - 1
        clauses: dict[tuple[int, ...], None] = {}
        for premise, options in polled(self._poll, self._implications):
            clause = [numbers[option] for option in options]
            if 0 not in clause and numbers[premise] not in clause:
                clauses[(~numbers[premise], *clause)] = None
        self._clauses = list(clauses)
        self._implications.clear()
        self._same_as.clear()


def _bundles(layer: Layer, poll: Poll) -> list[Bundle]:
    """The edges into each node, grouped by sources or by values, whichever gives fewer bundles."""
    edges_into = defaultdict(list)
    for source, node in polled(poll, enumerate(layer)):
        for value, target in node.items():
            edges_into[target].append((source, value))
    bundles = []
    for target, edges in polled(poll, edges_into.items()):
        if len(edges) == 1:
            bundles.append(Bundle(edges[0][:1], edges[0][1:], target))
            continue
        by_values = _rectangles(sorted(edges))
        by_sources = _rectangles([(value, source) for source, value in edges])
        if len(by_values) <= len(by_sources):
            bundles += [Bundle(sources, values, target) for values, sources in by_values.items()]
        else:
            bundles += [Bundle(sources, values, target) for sources, values in by_sources.items()]
    return bundles


def _rectangles(pairs: list[tuple[int, int]]) -> dict[tuple[int, ...], list[int]]:
    """The first members of the pairs, grouped by all the second members that they come with."""
    partners = defaultdict(list)
    for first, second in pairs:
        partners[first].append(second)
    groups = defaultdict(list)
    for first, seconds in partners.items():
        groups[tuple(seconds)].append(first)
    return groups
