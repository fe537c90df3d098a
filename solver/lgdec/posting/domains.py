"""Constraints on a single variable, and its values as literals."""

from __future__ import annotations

from lgdec.engine.engine import TRUE_LITERAL, Engine, IntView
from lgdec.model.intset import IntSet, interval
from lgdec.posting.polling import polled

# A wider gap is bridged by one clause on the bounds around it, and not removed value by value.
LONGEST_LISTED_GAP = 16
# A constraint that would need more value literals than this works on bounds. With their clauses they take
# about 400 bytes and 2 microseconds each to make (all_different), so this is 100 MB and half a second.
MOST_LITERALS = 250_000


def span(engine: Engine, x: IntView) -> int:
    """The number of values between the bounds, holes included."""
    return (engine.upper(x) - engine.lower(x)) // x.scale + 1


def are_too_many_literals(engine: Engine, xs: list[IntView]) -> bool:
    return sum(map(engine.count_candidates, xs)) > MOST_LITERALS


def value_literals(engine: Engine, x: IntView) -> dict[int, int]:
    """The literal of each value left. It takes time and memory for the whole span."""
    engine.encode_values(x)
    return {value: engine.equals(x, value) for value in engine.values(x)}


def restrict(engine: Engine, x: IntView, allowed: IntSet, condition: int = TRUE_LITERAL) -> None:
    low, high = engine.lower(x), engine.upper(x)
    unless = condition ^ 1
    has_long_gap = False
    for first, last in polled(engine.poll, allowed.complement().intersect(interval(low, high)).ranges):
        if first == low or last == high or last - first >= LONGEST_LISTED_GAP:
            engine.add_clause([unless, engine.at_most(x, first - 1), engine.at_least(x, last + 1)])
            has_long_gap |= low < first and last < high
        else:
            for value in range(first, last + 1):
                engine.add_clause([unless, engine.equals(x, value) ^ 1])
    if has_long_gap and condition == TRUE_LITERAL:
        engine.list_values(x, allowed.intersect(interval(low, high)).ranges)


def set_in(engine: Engine, x: IntView, allowed: IntSet) -> None:
    restrict(engine, x, allowed)


def set_in_imp(engine: Engine, x: IntView, allowed: IntSet, control: int) -> None:
    restrict(engine, x, allowed, control)


def set_in_reif(engine: Engine, x: IntView, allowed: IntSet, control: int) -> None:
    forbidden = allowed.complement()
    restrict(engine, x, allowed, control)
    restrict(engine, x, forbidden, control ^ 1)
    if span(engine, x) <= 2 * LONGEST_LISTED_GAP and len(allowed.ranges) > 1:
        # Bounds alone would not notice that all values of one kind are gone.
        literals = value_literals(engine, x)
        engine.add_clause([control ^ 1] + [literals[value] for value in literals if value in allowed])
        engine.add_clause([control] + [literals[value] for value in literals if value in forbidden])
