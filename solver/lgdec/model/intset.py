"""Immutable sets of integers, held as ranges."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator

import cython  # noqa: F401

# Stands for "no bound". Far past any sum of products of 64-bit numbers.
INFINITY = int("1" + "0" * 60)
# The engine holds no value past this in either sign, so the sum or difference of any two fits 64 bits.
VALUE_LIMIT = int(2**62) - 1


class IntSet:
    """Sorted ranges with a gap between each two. The empty set has `low > high`."""

    def __init__(self, ranges: tuple[tuple[int, int], ...]) -> None:
        self.ranges = ranges
        self.low = ranges[0][0] if ranges else 1
        self.high = ranges[-1][1] if ranges else 0

    def __bool__(self) -> bool:
        return len(self.ranges) > 0

    def __contains__(self, value: int) -> bool:
        after = bisect_left(self.ranges, (value + 1,))
        return after > 0 and value <= self.ranges[after - 1][1]

    def __iter__(self) -> Iterator[int]:
        return iter([value for low, high in self.ranges for value in range(low, high + 1)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(self.ranges)

    def __repr__(self) -> str:
        return " union ".join([f"{low}..{high}" for low, high in self.ranges]) or "{}"

    def size(self) -> int:
        return sum([high - low + 1 for low, high in self.ranges])

    def intersect(self, other: IntSet) -> IntSet:
        common = []
        i = j = 0
        while i < len(self.ranges) and j < len(other.ranges):
            mine, theirs = self.ranges[i], other.ranges[j]
            low, high = max(mine[0], theirs[0]), min(mine[1], theirs[1])
            if low <= high:
                common.append((low, high))
            if mine[1] < theirs[1]:
                i += 1
            else:
                j += 1
        return IntSet(tuple(common))

    def complement(self) -> IntSet:
        starts = [-INFINITY] + [high + 1 for _, high in self.ranges]
        ends = [low - 1 for low, _ in self.ranges] + [INFINITY]
        return IntSet(tuple([(low, high) for low, high in zip(starts, ends, strict=True) if low <= high]))


def interval(low: int, high: int) -> IntSet:
    return IntSet(((low, high),) if low <= high else ())


def of_values(values: Iterable[int]) -> IntSet:
    ranges: list[tuple[int, int]] = []
    for value in sorted(values):
        if ranges and value <= ranges[-1][1] + 1:
            ranges[-1] = (ranges[-1][0], value)
        else:
            ranges.append((value, value))
    return IntSet(tuple(ranges))


BOOLEAN = interval(0, 1)
UNBOUNDED = interval(-INFINITY, INFINITY)
