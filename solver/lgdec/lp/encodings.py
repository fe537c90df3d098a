"""The rows that tie an integer to its literals, and a lookup's result to its index."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.engine.engine import IntView, constant, literal_view
from lgdec.lp.writing import Writer
from lgdec.model.constraints import Global

# (is an equality, value, literal) for `[x = value]` or `[x >= value]`
Literal = tuple[bool, int, int]
Pairs = list[tuple[int, int]]


class Encodings:
    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.engine = writer.engine
        # By a result's even side: (its value, selector) pairs, and the constraint.
        self.lookups: dict[int, tuple[Pairs, object]] = {}
        self._equations: list[tuple[list, object]] = []

    def define_lookup(self, constraint: Global, view: Callable[[object], IntView]) -> bool:
        """Returns whether it was a lookup in constants. This writes no row, so the objective can follow."""
        if constraint.name != "array_int_element":
            return False
        self.engine.poll()
        index, table, result = constraint.args
        self.writer.origin = constraint
        if selectors := self.writer.choices(view(index)):
            self.select(view(result), [(table[place - 1], literal) for place, literal in selectors.items()])
        return True

    def select(self, result: IntView, pairs: Pairs) -> None:
        """Exactly one of the (value, literal) pairs holds, and gives the result."""
        writer, side = self.writer, result.side & ~1
        self.engine.spend(40 * len(pairs))
        is_new = side not in writer.definitions and not writer.is_column(side) and writer.is_integer(result)
        if is_new:
            # A value that the view cannot take has a false literal, so its rounding does no harm.
            scale, offset = -result.scale if result.side & 1 else result.scale, result.offset
            pairs = [((value - offset) // scale, literal) for value, literal in pairs]
        least = min(pairs)[0]
        terms = [(value - least, literal_view(literal)) for value, literal in pairs if value != least]
        terms.append((least, constant(1)))
        if is_new:
            writer.definitions[side] = terms, writer.origin
            self.lookups[side] = pairs, writer.origin
        else:
            self._equations.append(([*terms, (-1, result)], writer.origin))

    def finish(self) -> None:
        """After all other rows, since only the literals that they use need ties."""
        writer = self.writer
        for terms, writer.origin in self._equations:
            writer.add(terms, 0, 0)
        used: dict[int, list[Literal]] = {}
        seen = self._follow_definitions(0, used)
        for side in dict.fromkeys([*writer.encoded, *used]):
            writer.origin = writer.encoded.get(side)
            self._encode(IntView(side, 1, 0), used.get(side, []))
        self._follow_definitions(seen, {})

    def _follow_definitions(self, seen: int, used: dict[int, list[Literal]]) -> int:
        """Tie the columns from `seen` on to their definitions, or else list them in `used`."""
        writer = self.writer
        while True:
            while writer.unlinked:
                writer.link(writer.unlinked.pop())
            columns, seen = writer.literal_columns(seen)
            if not columns:
                return seen
            for side, is_equality, value, literal in columns:
                if side in self.lookups:
                    pairs, writer.origin = self.lookups[side]
                    self._equate(pairs, is_equality, value, literal)
                else:
                    used.setdefault(side, []).append((is_equality, value, literal))

    def _equate(self, pairs: Pairs, is_equality: bool, value: int, literal: int) -> None:
        self.engine.spend(4 * len(pairs))
        cases = [each for own, each in pairs if (own == value if is_equality else own >= value)]
        self.writer.count([*cases, literal ^ 1], 1, 1)

    def _encode(self, x: IntView, used: list[Literal]) -> None:
        writer = self.writer
        is_in_sums = writer.is_column(x.side) or (x.side in writer.definitions and x.side not in self.lookups)
        literals = writer.literals(x)
        equalities = sum(each[0] for each in used)
        if literals is None or (x.side not in writer.encoded and 4 * equalities < len(literals)):
            if is_in_sums or len(used) > 1:
                self._encode_partly(x, used)
            return
        pairs = list(literals.items())
        writer.count(list(literals.values()), 1, 1)
        for is_equality, value, literal in used:
            if not is_equality:
                self._equate(pairs, False, value, literal)
        if is_in_sums:
            least = pairs[0][0]
            terms = [(least - value, literal_view(literal)) for value, literal in pairs]
            writer.add([*terms, (1, x)], least, least)

    def _encode_partly(self, x: IntView, used: list[Literal]) -> None:
        writer, low, high = self.writer, self.engine.lower(x), self.engine.upper(x)
        values = [(value, literal) for is_equality, value, literal in used if is_equality]
        steps = sorted((value, literal) for is_equality, value, literal in used if not is_equality)
        if values:
            writer.count([literal for _, literal in values], None, 1)
            writer.add([(1, x), *[(low - value, literal_view(each)) for value, each in values]], low, None)
            writer.add([(1, x), *[(high - value, literal_view(each)) for value, each in values]], None, high)
        if steps:
            for (_, weaker), (_, stronger) in zip(steps, steps[1:], strict=False):
                writer.count([stronger ^ 1, weaker], 1, None)
            ends = [low, *[value for value, _ in steps], high + 1]
            views = [literal_view(literal) for _, literal in steps]
            writer.add([(1, x), *[(ends[at] - ends[at + 1], b) for at, b in enumerate(views)]], low, None)
            above = [(ends[at + 1] - ends[at + 2], b) for at, b in enumerate(views)]
            writer.add([(1, x), *above], None, ends[1] - 1)
