"""Constraints that list what they allow: tables and automata.

All but long lists of pairs and huge automata are kept domain consistent.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from lgdec.engine.engine import Engine, IntView, constant, literal_view
from lgdec.errors import Unsatisfiable
from lgdec.model.intset import IntSet, interval, of_values
from lgdec.posting.diagram import Diagram, Layer, diagram_of_rows, reduced
from lgdec.posting.diagram_clauses import Encoding
from lgdec.posting.domains import restrict, span
from lgdec.posting.polling import STEPS_BETWEEN_POLLS, polled
from lgdec.posting.sums import post_equal
from lgdec.propagators.table import Table

# Bit sets cost time for each value, and clauses for each row. These limits say where bit sets are faster.
MOST_VALUES_A_COLUMN = 40
FEWEST_ROWS_A_VALUE = 2
# A diagram takes about 10 microseconds an entry to build and post. A table with more entries takes bit sets
# too, unless those would need more than 16 MB and more than a diagram takes for an entry.
MOST_DIAGRAM_ENTRIES = 50_000
MOST_BITS, BITS_AN_ENTRY = 2**27, 1024
# A table of two columns with more rows works on bounds. Clauses for this many take about a second.
MOST_PAIRS = 200_000
# An automaton takes a table for each step, and no clauses, if it has more steps than this and would unroll to
# more edges than this, which take about a second to post. Search is slower on tables: a tenth of the failure
# rate on a roster of 343 days. In a short word most states are out of reach at any step.
MOST_UNROLLED_STEPS = 300
MOST_UNROLLED_EDGES = 100_000
# Nor is a short word unrolled if it can reach more edges than this. A million took over 2.5 s to post.
MOST_REACHED_EDGES = 500_000
# The tables need a literal for each state at each step, at about a microsecond each. Past this, bounds do.
MOST_STATE_LITERALS = 1_000_000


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


def sorted_pairs(engine: Engine, firsts: Sequence[int], seconds: Sequence[int]) -> tuple[object, object]:
    """In the order of each column. Constraints on the same pairs share them."""
    from lgdec.propagators.long_element import SortedPairs

    engine.poll()
    key = "pairs", *[column if isinstance(column, range) else tuple(column) for column in (firsts, seconds)]
    tables: tuple[object, object] | None = engine.cache.get(key)
    if tables is None:
        one, two = list(firsts), list(seconds)
        tables = engine.cache[key] = SortedPairs(engine, one, two), SortedPairs(engine, two, one)
    return tables


def post_sorted_pairs(
    engine: Engine, x: IntView, y: IntView, firsts: Sequence[int], seconds: Sequence[int]
) -> None:
    """As `post_pairs`, but on bounds and without literals."""
    from lgdec.propagators.long_element import KeyBounds

    by_first, by_second = sorted_pairs(engine, firsts, seconds)
    engine.post(KeyBounds, x, y, by_first)
    engine.post(KeyBounds, y, x, by_second)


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
    alphabets = []
    for place in range(width):
        engine.poll()
        alphabets.append(sorted(set(rows[place::width])))
    values = sum(map(len, alphabets))
    count = len(rows) // width
    is_dense = values <= MOST_VALUES_A_COLUMN * width and values * FEWEST_ROWS_A_VALUE <= count
    if is_dense or (
        len(rows) > MOST_DIAGRAM_ENTRIES and values * count <= max(MOST_BITS, BITS_AN_ENTRY * len(rows))
    ):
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


def post_lookups(
    engine: Engine, xs: list[IntView], alphabet: range, transitions: list[int], start: int, accepting: IntSet
) -> None:
    """As `post_steps`, but on bounds: each step looks the next state up in the transitions."""
    from lgdec.propagators.long_element import KeyBounds

    by_place, by_target = sorted_pairs(engine, range(len(transitions)), transitions)
    state = constant(start)
    for x in xs:
        engine.poll()
        restrict(engine, x, interval(alphabet[0], alphabet[-1]))
        place = engine.new_integer(((0, len(transitions) - 1),))
        post_equal(engine, [(len(alphabet), state), (1, x), (-1, place)], len(alphabet) + alphabet[0])
        state = engine.new_integer(((1, len(transitions) // len(alphabet)),))
        engine.post(KeyBounds, place, state, by_place)
        engine.post(KeyBounds, state, place, by_target)
    restrict(engine, state, accepting)


def suits_unrolling(engine: Engine, steps: int, symbols: int, transitions: list[int], start: int) -> bool:
    unrolled = steps * (len(transitions) - transitions.count(0))
    if steps > MOST_UNROLLED_STEPS:
        return unrolled <= MOST_UNROLLED_EDGES
    if unrolled <= MOST_REACHED_EDGES:
        return True
    reached, edges = {start}, 0
    for _ in range(steps):
        targets = [
            target
            for state in polled(engine.poll, reached)
            for target in transitions[(state - 1) * symbols : state * symbols]
            if target
        ]
        reached, edges = set(targets), edges + len(targets)
        if edges > MOST_REACHED_EDGES:
            return False
    return True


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
    alphabet = range(first_symbol, first_symbol + symbols)
    key = "regular", len(xs), first_symbol, symbols, tuple(transitions), start, accepting
    if key not in engine.cache and suits_unrolling(engine, len(xs), symbols, transitions, start):
        rows = (transitions[state * symbols : (state + 1) * symbols] for state in range(states))
        layer: Layer = [{}] + [
            {symbol: to for symbol, to in zip(alphabet, row, strict=True) if to}
            for row in polled(engine.poll, rows)
        ]
        engine.cache[key] = Language(Diagram([layer] * len(xs), start, accepting), [alphabet] * len(xs))
    if key in engine.cache:
        engine.cache[key].post(engine, xs)
        return
    bits = (2 * states + symbols) * (len(transitions) - transitions.count(0))
    if len(xs) * states > MOST_STATE_LITERALS or bits > MOST_BITS:
        post_lookups(engine, xs, alphabet, transitions, start, accepting)
        return
    edges = [
        (edge // symbols + 1, first_symbol + edge % symbols, target)
        for edge, target in polled(engine.poll, enumerate(transitions))
        if target
    ]
    post_steps(engine, xs, edges, start, accepting)
