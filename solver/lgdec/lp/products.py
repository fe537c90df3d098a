"""Rows that come from multiplying a row by a variable (Sherali and Adams 1990).

McCormick's planes treat each product alone. Where the variables of a row share a factor, the row holds for
their products too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from lgdec.engine.engine import IntView, literal_view
from lgdec.lp.writing import Writer
from lgdec.model.constraints import ALWAYS, EQUAL, UNEQUAL, Global, Row

# Finding the rows that suit a factor takes a step for each pair of a product and a term on its other factor.
MOST_STEPS = 500_000

Terms = list[tuple[int, IntView]]
Key = tuple[int, int, int]


class ProductRows:
    def __init__(self, writer: Writer, view: Callable[[object], IntView], products: list[Global]) -> None:
        self.writer, self.engine, self.view = writer, writer.engine, view
        # By one factor's even side, and then by the other factor: that side times it, as a sum.
        self.multiples: dict[int, dict[Key, Terms]] = defaultdict(dict)
        self.steps = 0
        for product in products:
            self.engine.spend(200)
            self.engine.poll()
            first, second, result = map(view, product.args)
            for x, factor in (first, second), (second, first):
                if x.scale == 1 and x.side >> 1 != factor.side >> 1:
                    sign = -1 if x.side & 1 else 1
                    terms = [(sign, result), (-sign * x.offset, factor)]
                    self.multiples[x.side & ~1][factor.key] = terms

    def add_row(self, row: Row) -> None:
        if row.control == ALWAYS and row.relation != UNEQUAL and len(row.variables) > 1:
            terms = list(zip(row.coefficients, map(self.view, row.variables), strict=True))
            self._multiply(terms, row.bound, row.relation == EQUAL)

    def add_encodings(self) -> None:
        """At most one of an integer's literals holds."""
        integers = {self.writer.integer_of(side) for side in self.multiples} - {-1}
        for side in sorted(integers):
            self.engine.poll()
            if literals := self.writer.choices(IntView(side, 1, 0)):
                self._multiply([(1, literal_view(each)) for each in literals.values()], 1, True)

    def _multiply(self, terms: Terms, bound: int, is_equation: bool) -> None:
        self.engine.spend(20 * len(terms))
        places: dict[Key, list[int]] = defaultdict(list)
        for place, (_, x) in enumerate(terms):
            if self.steps < MOST_STEPS and (factors := self.multiples.get(x.side & ~1)):
                self.steps += len(factors)
                for key in factors:
                    places[key].append(place)
        for key, own in places.items():
            if len(own) > 1 and 2 * len(own) > len(terms):
                self.engine.spend(100 * len(terms))
                self._add(terms, bound, set(own), IntView(*key))
                if is_equation:
                    self._add([(-weight, x) for weight, x in terms], -bound, set(own), IntView(*key))

    def _add(self, terms: Terms, bound: int, places: set[int], factor: IntView) -> None:
        """The slack of `terms <= bound`, times the factor's distance from each of its ends, is not negative.

        A term outside `places` has no product, and counts at its least.
        """
        low, high = self.engine.lower, self.engine.upper
        plain: Terms = []
        times: Terms = []
        for place, (weight, x) in enumerate(terms):
            if place in places:
                scale = weight * (-x.scale if x.side & 1 else x.scale)
                plain.append((weight, x))
                times += [(scale * own, y) for own, y in self.multiples[x.side & ~1][factor.key]]
                times.append((weight * x.offset, factor))
            else:
                bound -= weight * (low(x) if weight > 0 else high(x))
        times.append((-bound, factor))
        for sign, end in (1, low(factor)), (-1, high(factor)):
            row = [(sign * weight, x) for weight, x in times] + [
                (-sign * end * weight, x) for weight, x in plain
            ]
            self.writer.add(row, None, -sign * end * bound)
