"""Sums of (coefficient, view) terms: each is simplified, then posted in its cheapest form."""

from __future__ import annotations

from math import gcd

import cython
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.state import FALSE, TRUE, i32

from lgdec.engine.learning import flush_root
from lgdec.propagators.linear import Linear, WideLinear
from lgdec.propagators.unequal import LinearUnequal

# Sums up to this size, and their differences, fit into 64 bits.
NARROW = int(2**61)
# Two variables are related value by value up to this span, which removes inner values too, for a few clauses.
LISTED_SPAN = 12
# In a disequality, a variable gets a literal for each value up to this span, as is customary.
ENCODED_SPAN = 1000
# A disequality of two variables this wide is posted as `< or >`. Those can close a cycle, and so refute at
# once what would else take a conflict for each value. An estimate: that many conflicts take a tenth of a
# second.
LEAST_SPLIT_SPAN = 50_000


@cython.final
@cython.cclass
class Sum:
    """`sum(weight * side) + constant`, over open and different variables, with positive weights."""

    engine: Engine
    terms: list  # of (-reach, side, weight), widest first
    constant: int
    low: int
    high: int
    magnitude: int
    divisor: int
    booleans: cython.Py_ssize_t

    def __init__(self, engine: Engine, terms: list) -> None:
        flush_root(engine)
        bounds = engine.e.bounds
        merged: dict = {}
        constant: int = 0
        x: IntView
        side: i32
        for coefficient, x in terms:
            side = x.view.side
            if bounds[side] == -bounds[side ^ 1]:
                constant += coefficient * (bounds[side] * x.view.scale + x.view.offset)
                continue
            constant += coefficient * x.view.offset
            weight = coefficient * (-x.view.scale if side & 1 else x.view.scale)
            merged[side & ~1] = merged.get(side & ~1, 0) + weight
        self.engine = engine
        self.terms = []
        self.low = self.high = self.constant = constant
        self.magnitude = abs(constant)
        self.divisor = 0
        for side, weight in merged.items():
            if weight != 0:
                self.add(side if weight > 0 else side ^ 1, abs(weight))
        self.terms.sort()

    @cython.cfunc
    def add(self, side: i32, weight: int) -> cython.void:
        bounds = self.engine.e.bounds
        low, high = weight * bounds[side], weight * -bounds[side ^ 1]
        self.terms.append((low - high, side, weight))
        self.low += low
        self.high += high
        self.magnitude += max(-low, high)
        self.booleans += high - low == weight
        if self.divisor != 1:
            self.divisor = gcd(self.divisor, weight)

    @cython.cfunc
    def negation(self) -> Sum:
        other: Sum = Sum.__new__(Sum)
        other.engine = self.engine
        other.terms = [(reach, side ^ 1, weight) for reach, side, weight in self.terms]
        other.constant, other.low, other.high = -self.constant, -self.high, -self.low
        other.magnitude, other.divisor, other.booleans = self.magnitude, self.divisor, self.booleans
        return other

    @cython.cfunc
    def views(self) -> list:
        return [make_view(side, weight, 0) for _, side, weight in self.terms]

    @cython.cfunc
    def lowest_literal(self, side: i32) -> i32:
        return self.engine.at_most(make_view(side, 1, 0), self.engine.e.bounds[side])

    @cython.cfunc
    def can_equal(self, value: int) -> cython.bint:
        return self.low <= value <= self.high and (
            not self.terms or (value - self.constant) % self.divisor == 0
        )

    @cython.cfunc
    def is_small_pair(self) -> cython.bint:
        return (
            len(self.terms) == 2 and max([-reach // weight for reach, _, weight in self.terms]) < LISTED_SPAN
        )

    @cython.cfunc
    def has_wide_pair(self) -> cython.bint:
        return sum([-reach // weight >= LEAST_SPLIT_SPAN for reach, _, weight in self.terms]) >= 2

    @cython.cfunc
    def post_at_most(self, bound: int, condition: i32) -> cython.void:
        engine, terms = self.engine, self.terms
        count: cython.Py_ssize_t = len(terms)
        if self.high <= bound or engine.truth(condition) < 0:
            return
        slack = bound - self.low
        if slack < 0:
            engine.add_clause([condition ^ 1])
        elif count == 1 or (count == 2 and self.booleans > 0):
            self.post_by_cases(bound, condition)
        elif self.booleans == count and self.high - terms[count - 1][2] <= bound:
            engine.add_clause([condition ^ 1] + [self.lowest_literal(side) for _, side, _ in terms])
        elif (
            self.booleans == count
            and condition == TRUE
            and terms[0][2] <= slack < terms[count - 1][2] + terms[count - 2][2]
        ):
            engine.add_at_most_one([self.lowest_literal(side) ^ 1 for _, side, _ in terms])
        elif self.magnitude < NARROW:
            bound = (bound - self.constant) // self.divisor * self.divisor
            engine.post(Linear, self.views(), bound, condition)
        else:
            views = [make_view(side, 1, 0) for _, side, _ in terms]
            engine.post(
                WideLinear, [weight for _, _, weight in terms], views, bound - self.constant, condition
            )

    @cython.cfunc
    def post_by_cases(self, bound: int, condition: i32) -> cython.void:
        """For one variable, and at most one more that has two values."""
        engine = self.engine
        first, last = self.terms[0], self.terms[len(self.terms) - 1]
        main, switch = (first, last) if -last[0] == last[2] else (last, first)
        x = make_view(main[1], 1, 0)
        low: int = engine.lower(x)
        slack = bound - self.low
        if main is not switch:
            is_off = self.lowest_literal(switch[1])
            engine.add_clause(
                [condition ^ 1, is_off, engine.at_most(x, low + (slack - switch[2]) // main[2])]
            )
        engine.add_clause([condition ^ 1, engine.at_most(x, low + slack // main[2])])

    @cython.cfunc
    def literal_for(self, index: cython.Py_ssize_t, share: int) -> i32:
        """The literal that says that a term equals `share`."""
        _, side, weight = self.terms[index]
        return self.engine.equals(make_view(side, 1, 0), share // weight) if share % weight == 0 else FALSE

    @cython.cfunc
    def partners(self, index: cython.Py_ssize_t, value: int) -> list:
        """In a pair: each literal of one term, with the other's literal that makes the sum `value`."""
        _, side, weight = self.terms[index]
        x = make_view(side, 1, 0)
        rest = value - self.constant
        return [
            (self.engine.equals(x, own), self.literal_for(1 - index, rest - weight * own))
            for own in self.engine.values(x)
        ]


def post_at_most(engine: Engine, terms: list, bound: int, condition: i32 = TRUE) -> None:
    """`condition -> sum(terms) <= bound`"""
    Sum(engine, terms).post_at_most(bound, condition)


def post_equal(engine: Engine, terms: list, value: int, condition: i32 = TRUE) -> None:
    """`condition -> sum(terms) = value`"""
    total = Sum(engine, terms)
    if engine.truth(condition) < 0:
        return
    if not total.can_equal(value):
        engine.add_clause([condition ^ 1])
    elif len(total.terms) == 1:
        engine.add_clause([condition ^ 1, total.literal_for(0, value - total.constant)])
    elif total.is_small_pair():
        for own, other in total.partners(0, value) + total.partners(1, value):
            engine.add_clause([condition ^ 1, own ^ 1, other])
    else:
        total.post_at_most(value, condition)
        # Clauses may have narrowed the terms since they were summed.
        total = Sum(engine, terms) if engine.e.pending.size > 0 else total
        total.negation().post_at_most(-value, condition)


def post_unequal(engine: Engine, terms: list, value: int, condition: i32 = TRUE) -> None:
    """`condition -> sum(terms) != value`"""
    total = Sum(engine, terms)
    if engine.truth(condition) < 0 or not total.can_equal(value):
        return
    if len(total.terms) == 1:
        engine.add_clause([condition ^ 1, total.literal_for(0, value - total.constant) ^ 1])
    elif value == total.high:
        total.post_at_most(value - 1, condition)
    elif value == total.low:
        total.negation().post_at_most(-value - 1, condition)
    elif total.is_small_pair():
        for own, other in total.partners(0, value):
            engine.add_clause([condition ^ 1, own ^ 1, other ^ 1])
    elif total.magnitude < NARROW and not total.has_wide_pair():
        views = total.views()
        for index, (reach, _, weight) in enumerate(total.terms):
            if -reach // weight < ENCODED_SPAN:
                engine.encode_values(views[index])
        engine.post(LinearUnequal, views, value - total.constant, condition)
    else:
        is_below, is_above = engine.new_boolean(), engine.new_boolean()
        engine.add_clause([condition ^ 1, is_below, is_above])
        post_at_most(engine, terms, value - 1, is_below)
        post_at_most(engine, [(-coefficient, x) for coefficient, x in terms], -value - 1, is_above)
