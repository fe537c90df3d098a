"""Rules for tables."""

from typing import Protocol

from lgdec.check.box import Box, View


class Pairs(Protocol):
    def pairs(self) -> list[tuple[int, int]]: ...


def refutes_table(box: Box, xs: list[View], rows: list[int]) -> bool:
    starts = list(range(0, len(rows), len(xs)))
    for column, x in enumerate(xs):
        low, high = box.low(x), box.high(x)
        values = {rows[start + column] for start in starts}
        allowed = {value for value in values if low <= value <= high and box.contains(x, value)}
        starts = [start for start in starts if rows[start + column] in allowed]
    return not starts


def refutes_pairs(box: Box, key: View, partner: View, table: Pairs) -> bool:
    return not any(
        box.contains(key, first) and box.contains(partner, second) for first, second in table.pairs()
    )


RULES = {"Table": refutes_table, "KeyBounds": refutes_pairs}
