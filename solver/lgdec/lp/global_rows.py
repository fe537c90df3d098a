"""Rows for the constraints that are neither linear nor clauses. One without a method here gets none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import permutations

from lgdec.engine.engine import FALSE_LITERAL, IntView, literal_view
from lgdec.lp.encodings import Encodings
from lgdec.lp.writing import Writer
from lgdec.model.intset import IntSet

# These keep a constraint's rows to a small multiple of its own size.
MOST_IMPLIED_ENTRIES = 1000
MOST_TABLE_CELLS = 50_000
MOST_TASKS = 1000
TANGENTS = 8

# A column, its value, another column, the values that go with it there, and whether they have no others.
Support = tuple[int, int, int, list[int], bool]


class GlobalRows:
    """Each method has a constraint's name, and takes its arguments as in the model."""

    def __init__(
        self, writer: Writer, encodings: Encodings, view: Callable[[object], IntView], circuits: list
    ) -> None:
        self.writer = writer
        self.encodings = encodings
        self.view = view
        self.circuits = circuits
        self.engine = writer.engine
        self.low, self.high = writer.engine.lower, writer.engine.upper
        self._supports: dict[tuple, list[Support]] = {}  # by a table and its variables' values

    def add(self, name: str, args: tuple) -> None:
        if method := getattr(self, name, None):
            self.engine.spend(1000)
            method(*args)

    def _views(self, items: list) -> list[IntView]:
        self.engine.spend(20 * len(items))
        return list(map(self.view, items))

    def _choices(self, items: list) -> list[dict[int, int]] | None:
        """The literals of each variable by value, if all have them."""
        views = self._views(items)
        if any(self.writer.literals(x) is None for x in views):
            return None
        return [self.writer.choices(x) or {} for x in views]

    def _takers(self, domains: list[dict[int, int]]) -> dict[int, list[int]]:
        takers = defaultdict(list)
        for domain in domains:
            self.engine.poll()
            self.engine.spend(10 * len(domain))
            for value, literal in domain.items():
                takers[value].append(literal)
        return takers

    def array_var_int_element(self, index: object, items: list, result: object) -> None:
        writer, y = self.writer, self.view(result)
        if not (selectors := writer.choices(self.view(index))):
            return
        entries = [(self.view(items[place - 1]), literal) for place, literal in selectors.items()]
        self.engine.spend(100 * len(entries))
        if all(self.low(x) == self.high(x) for x, _ in entries):
            self.encodings.select(y, [(self.low(x), literal) for x, literal in entries])
            return
        writer.add([(-1, y), *[(self.low(x), literal_view(each)) for x, each in entries]], None, 0)
        writer.add([(-1, y), *[(self.high(x), literal_view(each)) for x, each in entries]], 0, None)
        if len(entries) <= MOST_IMPLIED_ENTRIES:
            for x, literal in entries:
                writer.add_implied(literal_view(literal), [(1, x), (-1, y)], 0)
                writer.add_implied(literal_view(literal), [(-1, x), (1, y)], 0)

    def _maximum(self, y: IntView, xs: list[IntView]) -> None:
        for x in xs:
            self.writer.add([(1, y), (-1, x)], 0, None)
        floor = self.low(y)
        rising = [x for x in xs if self.high(x) > floor]
        if len(rising) == 1 and (low := self.low(rising[0])) < floor:
            high = self.high(rising[0])
            self._secant(rising[0], y, (low, floor), (high, high))
        else:
            # At most the floor, plus how far each has risen.
            starts = sum(min(self.low(x), floor) for x in rising)
            self.writer.add([(1, y), *[(-1, x) for x in rising]], None, floor - starts)

    def _secant(self, x: IntView, y: IntView, first: tuple[int, int], last: tuple[int, int]) -> None:
        """A convex y lies below the line between its values at the ends of x."""
        run, rise = last[0] - first[0], last[1] - first[1]
        self.writer.add([(run, y), (-rise, x)], None, run * first[1] - rise * first[0])

    def array_int_maximum(self, result: object, items: list) -> None:
        self._maximum(self.view(result), self._views(items))

    def array_int_minimum(self, result: object, items: list) -> None:
        self._maximum(-self.view(result), [-x for x in self._views(items)])

    def int_abs(self, item: object, result: object) -> None:
        x, y = self._views([item, result])
        self.writer.add([(1, y), (-1, x)], 0, None)
        self.writer.add([(1, y), (1, x)], 0, None)
        self._secant(x, y, (self.low(x), abs(self.low(x))), (self.high(x), abs(self.high(x))))

    def int_times(self, *args: object) -> None:
        """McCormick's (1976) four planes; for a square, the secant and some chords between neighbours."""
        x, y, z = self._views(list(args))
        if x.key == y.key:
            low, high = self.low(x), self.high(x)
            self._secant(x, z, (low, low * low), (high, high * high))
            for at in sorted({low + (high - low) * step // TANGENTS for step in range(TANGENTS)}):
                self.writer.add([(1, z), (-2 * at - 1, x)], -at * (at + 1), None)
            return
        for x_sign, a in (1, self.low(x)), (-1, self.high(x)):
            for y_sign, b in (1, self.low(y)), (-1, self.high(y)):
                sign = x_sign * y_sign
                self.writer.add([(sign, z), (-sign * b, x), (-sign * a, y)], -sign * a * b, None)

    def int_pow_fixed(self, item: object, exponent: int, result: object) -> None:
        if exponent == 2:
            self.int_times(item, item, result)

    def int_div(self, *args: object) -> None:
        x, y, z = self._views(list(args))
        if (divisor := self.low(y)) == self.high(y):
            most = abs(divisor) - 1
            self.writer.add([(1, x), (-divisor, z)], -most * (self.low(x) < 0), most * (self.high(x) > 0))

    def set_in_imp(self, item: object, allowed: IntSet, control: object, is_reified: bool = False) -> None:
        if literals := self.writer.choices(self.view(item)):
            inside = [(1, literal_view(literal)) for value, literal in literals.items() if value in allowed]
            self.writer.add([*inside, (-1, self.view(control))], 0, 0 if is_reified else None)

    def set_in_reif(self, item: object, allowed: IntSet, control: object) -> None:
        self.set_in_imp(item, allowed, control, True)

    def lgdec_table_int(self, items: list, cells: list[int]) -> None:
        """Between each two columns, a value needs one of its partners. A key column makes that exact."""
        width = len(items)
        if width * len(cells) > MOST_TABLE_CELLS or not (domains := self._choices(items)):
            return
        key = id(cells), *map(tuple, domains)
        if key not in self._supports:
            self.engine.spend(5 * width * len(cells))
            self._supports[key] = list(pair_supports(cells, domains))
        self.engine.spend(300 * (width + len(self._supports[key])))
        for one, value, other, partners, is_function in self._supports[key]:
            literals = [domains[other][partner] for partner in partners]
            self.writer.count([*literals, domains[one][value] ^ 1], 1, 1 if is_function else None)

    def _take_once(self, domains: list[dict[int, int]]) -> None:
        takers = self._takers(domains)
        for literals in takers.values():
            self.writer.count(literals, 1 if len(takers) == len(domains) else None, 1)

    def fzn_all_different_int(self, items: list) -> None:
        if domains := self._choices(items):
            self._take_once(domains)
        elif xs := self._views(items):
            count, spread = len(xs), len(xs) * (len(xs) - 1) // 2
            least, most = count * min(map(self.low, xs)), count * max(map(self.high, xs))
            self.writer.add([(1, x) for x in xs], least + spread, most - spread)

    def lgdec_inverse(self, f: list, f_first: int, g: list, g_first: int) -> None:
        forward, backward = self._choices(f), self._choices(g)
        if forward and backward:
            for index, domain in enumerate(forward, f_first):
                for image, literal in domain.items():
                    self.writer.count(
                        [literal ^ 1, backward[image - g_first].get(index, FALSE_LITERAL)], 1, 1
                    )

    def lgdec_circuit(self, items: list, first: int) -> None:
        if domains := self._choices(items):
            self._take_once(domains)
            self.circuits.append([{head - first: each for head, each in arcs.items()} for arcs in domains])

    lgdec_subcircuit = lgdec_circuit

    def _occurrences(self, items: list, cover: list[int]) -> list[list[tuple[int, IntView]]]:
        """The terms that count each value; no lists at all if literals are missing."""
        if (domains := self._choices(items)) is None:
            return []
        takers = self._takers(domains)
        return [[(1, literal_view(literal)) for literal in takers[value]] for value in cover]

    def lgdec_global_cardinality(self, items: list, cover: list[int], counts: list) -> None:
        for terms, count in zip(self._occurrences(items, cover), counts, strict=False):
            self.writer.add([*terms, (-1, self.view(count))], 0, 0)

    def lgdec_global_cardinality_low_up(self, items: list, cover: list, lows: list, ups: list) -> None:
        for terms, low, up in zip(self._occurrences(items, cover), lows, ups, strict=False):
            self.writer.add(terms, low, up)

    def lgdec_cumulative(self, starts: list, durations: list, demands: list, capacity: object) -> None:
        """The demands of the tasks that surely run at a time, and the energy of all."""
        if not 0 < len(starts) <= MOST_TASKS:
            return
        limit = self.view(capacity)
        tasks = list(zip(self._views(starts), self._views(durations), self._views(demands), strict=True))
        sure = [(self.high(start), self.low(start) + self.low(length), use) for start, length, use in tasks]
        sure = [task for task in sure if task[0] < task[1]]
        self.engine.spend(5 * len(sure) ** 2)
        for time in sorted({task[0] for task in sure}):
            self.writer.add(
                [(-1, limit), *[(1, use) for begin, end, use in sure if begin <= time < end]], None, 0
            )
        first = min(self.low(start) for start, _, _ in tasks)
        last = max(self.high(start) + self.high(length) for start, length, _ in tasks)
        energy = [(self.low(length), use) for _, length, use in tasks]
        self.writer.add([(first - last, limit), *energy], None, 0)


def pair_supports(cells: list[int], domains: list[dict[int, int]]) -> Iterator[Support]:
    """For each value of a table that rules out some value of another column."""
    width = len(domains)
    tuples = [cells[at : at + width] for at in range(0, len(cells), width)]
    columns = list(zip(*(each for each in tuples if all(map(dict.__contains__, domains, each))), strict=True))
    for one, other in permutations(range(len(columns)), 2):
        partners = defaultdict(list)
        pairs = dict.fromkeys(zip(columns[one], columns[other], strict=True))
        for value, partner in pairs:
            partners[value].append(partner)
        is_function = len(pairs) == len(set(columns[other]))
        for value, own in partners.items():
            if len(own) < len(domains[other]):
                yield one, value, other, own, is_function
