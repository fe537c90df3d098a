"""Domain consistency for the short equations that ask for it, such as the index into a matrix."""

from __future__ import annotations

from lgdec.engine.engine import Engine, IntView
from lgdec.posting.domains import span
from lgdec.posting.extensional import post_table

# The table has a row for each pair of values of the two narrower variables, up to this many.
MOST_PAIRS = 20000
# Search may remove values one at a time, and each removal reads the table. That is quadratic in this.
MOST_VALUES = 1000


def support_equation(engine: Engine, coefficients: list[int], xs: list[IntView], value: int) -> None:
    if len(xs) != 3 or 0 in coefficients:
        return
    (a, x), (b, y), (c, z) = sorted(
        zip(coefficients, xs, strict=True), key=lambda term: span(engine, term[1])
    )
    if span(engine, x) * span(engine, y) > MOST_PAIRS or span(engine, y) > MOST_VALUES:
        return
    low, high = engine.lower(z), engine.upper(z)
    rows = [
        (first, second, rest // c)
        for first in engine.values(x)
        for second in engine.values(y)
        if (rest := value - a * first - b * second) % c == 0 and low <= rest // c <= high
    ]
    post_table(engine, [x, y, z], [entry for row in rows for entry in row])
