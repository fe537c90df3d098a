"""Constraints whose result is one of their arguments: element, maximum, minimum and absolute value."""

from lgdec.engine.engine import Engine, IntView, literal_view
from lgdec.posting.domains import span
from lgdec.posting.extensional import possible_values, post_pairs, post_sorted_pairs
from lgdec.posting.polling import polled
from lgdec.posting.sums import post_equal
from lgdec.propagators.element import Element
from lgdec.propagators.maximum import Maximum

# A maximum with no more values than this is stated value by value, in clauses: that of Booleans is an "or".
WIDEST_CLAUSAL_MAXIMUM = 2
# `Maximum` reads all its entries at each change, so a longer one becomes a tree with this many in a node.
LONGEST_MAXIMUM = 256
# An index with more places gets no literals. Clauses for this many constants take 70 ms and 8 MB a lookup.
MOST_PLACES = 10_000
# `Element` reads all its entries at each change, so a dive over this many variables takes about 30 ms.
MOST_VARIABLE_PLACES = 4000


def _confine_index(engine: Engine, index: IntView, length: int) -> int:
    """To an array of this length. Returns how many places it may have left."""
    engine.require_at_least(index, 1)
    engine.require_at_most(index, length)
    return engine.count_candidates(index)


def _is_fixed(engine: Engine, x: IntView) -> bool:
    return engine.lower(x) == engine.upper(x)


def _is_shifted(x: IntView, y: IntView) -> bool:
    """Whether they differ by a constant. Bounds would chase each other a step at a time."""
    return x.side == y.side and x.scale == y.scale


def array_int_element(engine: Engine, index: IntView, values: list[int], result: IntView) -> None:
    if _confine_index(engine, index, len(values)) > MOST_PLACES:
        post_sorted_pairs(engine, index, result, range(1, len(values) + 1), values)
    else:
        post_pairs(engine, index, result, [(place, values[place - 1]) for place in engine.values(index)])


def array_bool_element(engine: Engine, index: IntView, values: list[int], result: int) -> None:
    array_int_element(engine, index, values, literal_view(result))


def array_var_int_element(engine: Engine, index: IntView, xs: list[IntView], result: IntView) -> None:
    engine.poll()
    _confine_index(engine, index, len(xs))
    entries = {place: xs[place - 1] for place in engine.values(index)}
    if all(_is_fixed(engine, x) for x in entries.values()):
        if len(entries) > MOST_PLACES:
            post_sorted_pairs(engine, index, result, list(entries), list(map(engine.lower, entries.values())))
        else:
            post_pairs(engine, index, result, [(place, engine.lower(x)) for place, x in entries.items()])
        return
    if len(entries) == 1:
        post_equal(engine, [(1, entries.popitem()[1]), (-1, result)], 0)
        return
    for place, x in polled(engine.poll, entries.items()):
        if _is_shifted(x, result) and x.offset != result.offset:
            engine.add_clause([engine.equals(index, place) ^ 1])
    if len(entries) > MOST_VARIABLE_PLACES:
        from lgdec.propagators.long_element import LongElement

        engine.post(LongElement, index, xs, result)
        return
    selectors = possible_values(engine, index, entries)
    if _is_fixed(engine, result):
        for place, selector in selectors.items():
            engine.add_clause([selector ^ 1, engine.equals(entries[place], engine.lower(result))])
        return
    engine.require_at_least(result, min(engine.lower(x) for x in entries.values()))
    engine.require_at_most(result, max(engine.upper(x) for x in entries.values()))
    engine.post(Element, index, xs, result)


def array_var_bool_element(engine: Engine, index: IntView, literals: list[int], result: int) -> None:
    array_var_int_element(
        engine, index, [literal_view(literal) for literal in literals], literal_view(result)
    )


def post_maximum(engine: Engine, result: IntView, xs: list[IntView]) -> None:
    """`result` is the largest of one or more views."""
    engine.require_at_least(result, max(engine.lower(x) for x in xs))
    engine.require_at_most(result, max(engine.upper(x) for x in xs))
    contenders: dict[tuple[int, int], IntView] = {}
    for x in polled(engine.poll, xs):
        if _is_shifted(x, result) and x.offset != result.offset:
            if x.offset > result.offset:
                engine.add_clause([])
        elif engine.upper(x) >= engine.lower(result):
            rival = contenders.get((x.side, x.scale))
            if rival is None or rival.offset < x.offset:
                contenders[x.side, x.scale] = x
    xs = list(contenders.values())
    if len(xs) == 1:
        post_equal(engine, [(1, xs[0]), (-1, result)], 0)
    elif not xs:
        engine.add_clause([])
    elif span(engine, result) <= WIDEST_CLAUSAL_MAXIMUM:
        for value in engine.values(result):
            engine.add_clause([engine.at_most(result, value - 1), *[engine.at_least(x, value) for x in xs]])
            for x in polled(engine.poll, xs):
                engine.add_clause([engine.at_least(result, value + 1), engine.at_most(x, value)])
    else:
        while len(xs) > LONGEST_MAXIMUM:
            groups = [xs[first : first + LONGEST_MAXIMUM] for first in range(0, len(xs), LONGEST_MAXIMUM)]
            xs = [_new_maximum(engine, group) for group in groups]
        engine.post(Maximum, result, xs)


def _new_maximum(engine: Engine, xs: list[IntView]) -> IntView:
    engine.poll()
    result = engine.new_integer(((max(map(engine.lower, xs)), max(map(engine.upper, xs))),))
    engine.post(Maximum, result, xs)
    return result


def array_int_maximum(engine: Engine, result: IntView, xs: list[IntView]) -> None:
    post_maximum(engine, result, xs)


def array_int_minimum(engine: Engine, result: IntView, xs: list[IntView]) -> None:
    post_maximum(engine, -result, [-x for x in xs])


def int_max(engine: Engine, x: IntView, y: IntView, result: IntView) -> None:
    post_maximum(engine, result, [x, y])


def int_min(engine: Engine, x: IntView, y: IntView, result: IntView) -> None:
    post_maximum(engine, -result, [-x, -y])


def int_abs(engine: Engine, x: IntView, result: IntView) -> None:
    engine.require_at_least(result, 0)
    if engine.lower(x) >= 0 or engine.upper(x) <= 0:
        post_equal(engine, [(1 if engine.lower(x) >= 0 else -1, x), (-1, result)], 0)
    else:
        post_maximum(engine, result, [x, -x])
