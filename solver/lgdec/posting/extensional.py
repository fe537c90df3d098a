"""Constraints that list what they allow: tables and automata. All but long lists of pairs
are kept domain consistent.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from lgdec.engine.engine import VALUE_LIMIT, Engine, IntView, constant, literal_view
from lgdec.errors import Unsatisfiable
from lgdec.model.intset import IntSet, of_values
from lgdec.posting.diagram import Diagram, Layer, diagram_of_rows, reduced
from lgdec.posting.diagram_clauses import Encoding
from lgdec.posting.domains import restrict, span
from lgdec.posting.polling import STEPS_BETWEEN_POLLS, polled
from lgdec.propagators.table import Table

# Bit sets cost time for each value, and clauses for each row. These limits say where bit sets are faster.
MOST_VALUES_A_COLUMN = 40
FEWEST_ROWS_A_VALUE = 2
# A diagram takes about 10 microseconds an entry to build and post. A table with more entries takes bit sets
# too, unless those would need more than this many bits (16 MB).
MOST_DIAGRAM_ENTRIES = 50_000
MOST_BITS = 2**27
# A table of two columns with more rows works on bounds. Clauses for this many take about a second.
MOST_PAIRS = 200_000
# An automaton takes a table for each step, and no clauses, if it has more steps than this and would unroll to
# more edges than this. In a short word most states are out of reach at any step, so the diagram is small.
MOST_UNROLLED_STEPS = 300
MOST_UNROLLED_EDGES = 50_000


class Listing:
    """A table that many constraints may share, for the bit set propagator."""

    def __init__(self, rows: list[int], alphabets: list[list[int]]) -> None:
        self.rows = rows
        self.alphabets = alphabets

    def post(self, engine: Engine, xs: list[IntView]) -> None:
        for x, alphabet in zip(xs, self.alphabets, strict=True):
            engine.poll()
            confine(engine, x, alphabet)
        engine.post(Table, xs, self.rows)


class Language:
    """A diagram that many constraints may share, with its encoding for each list of domains met so far."""

    def __init__(self, diagram: Diagram, alphabets: Sequence[Sequence[int]]) -> None:
        self.diagram = diagram
        self.alphabets = alphabets
        self.encodings: dict[tuple[tuple[int, ...], ...], Encoding] = {}

    def post(self, engine: Engine, xs: list[IntView]) -> None:
        columns = polled(engine.poll, zip(xs, self.alphabets, strict=True))
        choices = [possible_values(engine, x, alphabet) for x, alphabet in columns]
        domains = tuple(map(tuple, choices))
        encoding = self.encodings.get(domains)
        if encoding is None:
            layers = reduced(self.diagram, domains, engine.poll)
            if not layers:
                raise Unsatisfiable
            encoding = self.encodings[domains] = Encoding(layers, engine.poll)
        literals = []
        for x, choice, values in polled(engine.poll, zip(xs, choices, encoding.values, strict=True)):
            confine(engine, x, values)
            literals += [choice[value] for value in values]
        encoding.post(engine, literals)


def possible_values(engine: Engine, x: IntView, candidates: Collection[int]) -> dict[int, int]:
    """The literal [x = value] of each candidate that x can still take."""
    values: Iterable[int] = (
        candidates if len(candidates) < STEPS_BETWEEN_POLLS else polled(engine.poll, candidates)
    )
    return {value: literal for value in values if engine.truth(literal := engine.equals(x, value)) >= 0}


def confine(engine: Engine, x: IntView, values: Collection[int]) -> None:
    """Leave x only these distinct values."""
    if not values:
        raise Unsatisfiable
    is_all = (min(values), max(values), len(values)) == (engine.lower(x), engine.upper(x), span(engine, x))
    if not is_all:
        restrict(engine, x, of_values(values))


def post_pairs(engine: Engine, x: IntView, y: IntView, pairs: Sequence[tuple[int, int]]) -> None:
    """Each value of either variable needs a partner in the other (Gent 2002)."""
    firsts = possible_values(engine, x, sorted({first for first, _ in pairs}))
    seconds = possible_values(engine, y, sorted({second for _, second in pairs}))
    of_first, of_second = defaultdict(list), defaultdict(list)
    for first, second in polled(engine.poll, dict.fromkeys(pairs)):
        if first in firsts and second in seconds:
            of_first[first].append(seconds[second])
            of_second[second].append(firsts[first])
    confine(engine, x, of_first)
    confine(engine, y, of_second)
    for literals, partners, others in (firsts, of_first, of_second), (seconds, of_second, of_first):
        for value, supports in polled(engine.poll, partners.items()):
            if len(supports) < len(others):
                engine.add_clause([literals[value] ^ 1, *supports])


def post_sorted_pairs(
    engine: Engine, x: IntView, y: IntView, firsts: Sequence[int], seconds: Sequence[int]
) -> None:
    """As `post_pairs`, but on bounds and without literals. Constraints on the same pairs share them."""
    from lgdec.propagators.long_element import KeyBounds, SortedPairs

    engine.poll()
    key = "pairs", *[column if isinstance(column, range) else tuple(column) for column in (firsts, seconds)]
    tables = engine.cache.get(key)
    if tables is None:
        pairs = polled(engine.poll, zip(firsts, seconds, strict=True))
        usable = [pair for pair in pairs if abs(pair[0]) <= VALUE_LIMIT >= abs(pair[1])]
        firsts, seconds = [first for first, _ in usable], [second for _, second in usable]
        tables = engine.cache[key] = (
            SortedPairs(engine, firsts, seconds),
            SortedPairs(engine, seconds, firsts),
        )
    engine.post(KeyBounds, x, y, tables[0])
    engine.post(KeyBounds, y, x, tables[1])


def post_table(engine: Engine, xs: list[IntView], rows: Sequence[int]) -> None:
    """One or more variables take the values of one of the rows, which are given end to end."""
    width = len(xs)
    if not rows:
        raise Unsatisfiable
    if width == 2 and len(rows) > 2 * MOST_PAIRS:
        post_sorted_pairs(engine, xs[0], xs[1], rows[::2], rows[1::2])
        return
    if width == 2:
        post_pairs(engine, xs[0], xs[1], list(zip(rows[::2], rows[1::2], strict=True)))
        return
    key = "table", width, tuple(rows)
    table = engine.cache.get(key)
    if table is None:
        table = engine.cache[key] = _cheaper_form(engine, key[2], width)
    table.post(engine, xs)


def _cheaper_form(engine: Engine, rows: Sequence[int], width: int) -> Language | Listing:
    alphabets = [sorted(set(rows[place::width])) for place in range(width)]
    values = sum(map(len, alphabets))
    count = len(rows) // width
    is_dense = values <= MOST_VALUES_A_COLUMN * width and values * FEWEST_ROWS_A_VALUE <= count
    if is_dense or (len(rows) > MOST_DIAGRAM_ENTRIES and values * count <= MOST_BITS):
        return Listing(list(rows), alphabets)
    return Language(diagram_of_rows(rows, width, engine.poll), alphabets)


def lgdec_table_int(engine: Engine, xs: list[IntView], rows: list[int]) -> None:
    post_table(engine, xs, rows)


def lgdec_table_bool(engine: Engine, literals: list[int], rows: list[bool]) -> None:
    post_table(engine, [literal_view(literal) for literal in literals], rows)


def post_steps(
    engine: Engine, xs: list[IntView], edges: list[tuple[int, int, int]], start: int, accepting: IntSet
) -> None:
    """A variable for each state along the word, and a table of (state, symbol, next state) for each step.

    The tables form a chain, so together they are as consistent as each one is (Beldiceanu et al. 2004).
    """
    if not edges:
        raise Unsatisfiable
    table = Listing(
        [entry for edge in edges for entry in edge], [sorted(set(each)) for each in zip(*edges, strict=True)]
    )
    targets = table.alphabets[2]
    state = constant(start)
    for x in xs:
        following = engine.new_integer(((targets[0], targets[-1]),))
        table.post(engine, [state, x, following])
        state = following
    restrict(engine, state, accepting)


def lgdec_regular(
    engine: Engine,
    xs: list[IntView],
    states: int,
    first_symbol: int,
    symbols: int,
    transitions: list[int],
    start: int,
    accepting: IntSet,
) -> None:
    if not xs:
        if start not in accepting:
            raise Unsatisfiable
        return
    if len(xs) > MOST_UNROLLED_STEPS and len(xs) * len(transitions) > MOST_UNROLLED_EDGES:
        edges = [
            (edge // symbols + 1, first_symbol + edge % symbols, target)
            for edge, target in polled(engine.poll, enumerate(transitions))
            if target
        ]
        post_steps(engine, xs, edges, start, accepting)
        return
    key = "regular", len(xs), first_symbol, symbols, tuple(transitions), start, accepting
    language = engine.cache.get(key)
    if language is None:
        alphabet = range(first_symbol, first_symbol + symbols)
        rows = [transitions[state * symbols : (state + 1) * symbols] for state in range(states)]
        layer: Layer = [{}] + [
            {symbol: to for symbol, to in zip(alphabet, row, strict=True) if to} for row in rows
        ]
        language = engine.cache[key] = Language(
            Diagram([layer] * len(xs), start, accepting), [alphabet] * len(xs)
        )
    language.post(engine, xs)
