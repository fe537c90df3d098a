"""Rules for constraints on how often, and in what order, values occur."""

from collections import Counter
from typing import Protocol

from lgdec.check.box import Box, View


class Cardinality(Protocol):
    arguments: tuple[list[View], list[int], list[View]]


def refutes_cardinality(box: Box, xs: list[View], cover: list[int], counts: list[View]) -> bool:
    return sum(map(box.low, counts)) > len(xs)


def refutes_occurrence(box: Box, whole: Cardinality, index: int) -> bool:
    """Too many variables surely take one value of the cover, or surely none, which the last count is for."""
    xs, cover, counts = whole.arguments
    members: Counter[int] = Counter()
    for x in xs:
        buckets = [bucket for bucket, value in enumerate(cover) if box.contains(x, value)]
        if not buckets:
            members[len(cover)] += 1
        elif box.is_fixed(x):
            members[buckets[0]] += 1
    return any(number > box.high(counts[bucket]) for bucket, number in members.items())


def refutes_precede_chain(box: Box, values: list[int], xs: list[View]) -> bool:
    """Follow every number of the chain's values that can have occurred so far."""
    numbers = {0}
    for x in xs:
        if box.is_fixed(x) and box.low(x) in values:
            numbers = {number for number in numbers if number >= values.index(box.low(x))}
        numbers |= {
            number + 1 for number in numbers if number < len(values) and box.contains(x, values[number])
        }
    return not numbers


RULES = {
    "Cardinality": refutes_cardinality,
    "Occurrence": refutes_occurrence,
    "PrecedeChain": refutes_precede_chain,
}
