"""Rules for tables."""

from typing import Protocol

from lgdec.check.box import Box, View


class Pairs(Protocol):
    def pairs(self) -> list[tuple[int, int]]: ...


def refutes_table(box: Box, xs: list[View], rows: list[int]) -> bool:
    return not any(
        all(box.contains(x, value) for x, value in zip(xs, rows[start : start + len(xs)], strict=True))
        for start in range(0, len(rows), len(xs))
    )


def refutes_pairs(box: Box, key: View, partner: View, table: Pairs) -> bool:
    return not any(
        box.contains(key, first) and box.contains(partner, second) for first, second in table.pairs()
    )


RULES = {"Table": refutes_table, "KeyBounds": refutes_pairs}
