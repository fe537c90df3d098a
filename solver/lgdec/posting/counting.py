"""Constraints on how often, and in what order, values occur."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from lgdec.engine.engine import FALSE_LITERAL, TRUE_LITERAL, VALUE_LIMIT, Engine, IntView, literal_view
from lgdec.errors import Unsatisfiable
from lgdec.posting import domains
from lgdec.posting.domains import span
from lgdec.posting.extensional import possible_values
from lgdec.posting.polling import polled
from lgdec.posting.sums import post_at_most, post_equal

# For each value and place, a chain takes two literals and five clauses: as much as this many value literals.
LITERALS_A_PRECEDENCE = 3
# Past this many variables, lower limits get count variables. Their total tells when the variables left are
# all needed, which learning finds out only by trying each way to place them.
MOST_UNCOUNTED = 100


class Occurrences:
    """The literals that count towards each covered value, and the least and the most that they add up to."""

    def __init__(self, engine: Engine, xs: list[IntView], cover: list[int]) -> None:
        self.literals: dict[int, list[int]] = {value: [] for value in cover}
        self.least = self.most = 0
        for x in xs:
            engine.poll()
            is_narrow = span(engine, x) <= 2 * len(cover)
            values = engine.values(x) if is_narrow else self.literals
            covered = possible_values(engine, x, [value for value in values if value in self.literals])
            for value, literal in covered.items():
                self.literals[value].append(literal)
            self.least += is_narrow and len(covered) == len(values)
            self.most += len(covered) > 0

    def terms(self, value: int, sign: int) -> list[tuple[int, IntView]]:
        return [(sign, literal_view(literal)) for literal in self.literals[value]]


def are_too_many_pairs(engine: Engine, xs: list[IntView], values: list[int]) -> bool:
    """Of a variable and one of these values that it may take, to give each pair a literal."""
    return sum(min(engine.count_candidates(x), len(values)) for x in xs) > domains.MOST_LITERALS


def post_counts(engine: Engine, xs: list[IntView], counts: dict[int, IntView]) -> None:
    """global_cardinality without value literals."""
    from lgdec.propagators.long_counting import Cardinality, Occurrence

    cover = sorted(counts)
    # How many more variables reach each value of the cover than the one before it.
    changes = [0] * (len(cover) + 1)
    uncovered = 0
    for x in polled(engine.poll, xs):
        low, high = engine.lower(x), engine.upper(x)
        first, end = bisect_left(cover, low), bisect_right(cover, high)
        changes[first] += 1
        changes[end] -= 1
        uncovered += end - first <= high - low
    for value, candidates in polled(engine.poll, zip(cover, accumulate(changes), strict=False)):
        engine.require_at_least(counts[value], 0)
        engine.require_at_most(counts[value], candidates)
    cover = [value for value in cover if abs(value) <= VALUE_LIMIT]
    if not cover:
        return
    views = [counts[value] for value in cover] + [engine.new_integer(((0, uncovered),))]
    whole = engine.post(Cardinality, xs, cover, views)
    for index in polled(engine.poll, range(len(xs))):
        engine.post(Occurrence, whole, index)
    post_at_most(engine, [(-1, count) for count in views], -len(xs))


def lgdec_global_cardinality(
    engine: Engine, xs: list[IntView], cover: list[int], counts: list[IntView]
) -> None:
    if are_too_many_pairs(engine, xs, cover):
        by_value: dict[int, IntView] = {}
        for value, count in polled(engine.poll, zip(cover, counts, strict=True)):
            if by_value.setdefault(value, count) is not count:
                post_equal(engine, [(1, by_value[value]), (-1, count)], 0)
        post_counts(engine, xs, by_value)
        return
    occurrences = Occurrences(engine, xs, cover)
    for value, count in zip(cover, counts, strict=True):
        engine.poll()
        engine.require_at_least(count, 0)
        engine.require_at_most(count, len(occurrences.literals[value]))
        post_equal(engine, [*occurrences.terms(value, 1), (-1, count)], 0)
    distinct = dict(zip(cover, counts, strict=True)).values()
    post_at_most(engine, [(1, count) for count in distinct], occurrences.most)
    post_at_most(engine, [(-1, count) for count in distinct], -occurrences.least)


def lgdec_global_cardinality_low_up(
    engine: Engine, xs: list[IntView], cover: list[int], lows: list[int], ups: list[int]
) -> None:
    least = dict.fromkeys(cover, 0)
    most = dict.fromkeys(cover, len(xs))
    for value, low, up in zip(cover, lows, ups, strict=True):
        least[value] = max(least[value], low)
        most[value] = min(most[value], up)
    if any(least[value] > most[value] for value in least):
        raise Unsatisfiable
    if are_too_many_pairs(engine, xs, cover) or (len(xs) > MOST_UNCOUNTED and any(least.values())):
        counts = {
            value: engine.new_integer(((least[value], most[value]),)) for value in polled(engine.poll, least)
        }
        lgdec_global_cardinality(engine, xs, list(counts), list(counts.values()))
        return
    occurrences = Occurrences(engine, xs, cover)
    most = {value: min(most[value], len(literals)) for value, literals in occurrences.literals.items()}
    # No count can stray further from one of its limits than the total lets all of them together.
    room_above = occurrences.most - sum(least.values())
    room_below = sum(most.values()) - occurrences.least
    for value in least:
        engine.poll()
        low = max(least[value], most[value] - room_below)
        up = min(most[value], least[value] + room_above)
        if low > up:
            raise Unsatisfiable
        post_at_most(engine, occurrences.terms(value, 1), up)
        post_at_most(engine, occurrences.terms(value, -1), -low)


def lgdec_value_precede_chain(engine: Engine, values: list[int], xs: list[IntView]) -> None:
    """`seen[i]` says that the value occurs before place i. That needs the value before it, a place sooner."""
    if len(values) > 2 and len(values) * len(xs) * LITERALS_A_PRECEDENCE > domains.MOST_LITERALS:
        from lgdec.propagators.long_counting import PrecedeChain

        engine.post(PrecedeChain, values, xs)
        return
    allowed = [TRUE_LITERAL] * len(xs)
    for rank, value in enumerate(values, 1):
        engine.poll()
        seen = [FALSE_LITERAL]
        for x, is_allowed in polled(engine.poll, zip(xs, allowed, strict=False)):
            occurs = engine.equals(x, value)
            engine.add_clause([occurs ^ 1, is_allowed])
            if rank < len(values):
                seen.append(_either(engine, seen[-1], occurs))
                engine.add_clause([seen[-1] ^ 1, is_allowed])
        allowed = seen


def _either(engine: Engine, one: int, other: int) -> int:
    if engine.truth(one) > 0 or engine.truth(other) < 0:
        return one
    if engine.truth(other) > 0 or engine.truth(one) < 0:
        return other
    either = engine.new_boolean()
    engine.add_clause([either ^ 1, one, other])
    engine.add_clause([either, one ^ 1])
    engine.add_clause([either, other ^ 1])
    return either
