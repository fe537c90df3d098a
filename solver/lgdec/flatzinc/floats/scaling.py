"""Arithmetic on floats that are multiples of a unit, written as integer constraints."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, isinf
from typing import Any, NamedTuple

from lgdec.flatzinc.floats.numbers import NEGLIGIBLE, common_unit, multiple, simple_fraction
from lgdec.model.intset import BOOLEAN, INFINITY, interval
from lgdec.model.problem import Constraint, Variable

# Leaves the engine, whose limit is 2^62 - 1, room for a difference of two such values.
LARGEST = 2**60
ONE = Fraction(1)


class TooLarge(Exception):
    """At this precision, an integer would pass `LARGEST`."""


class Scaled(NamedTuple):
    """The float `unit * item`, or one within `error` of it. A constant has an item of -1, 0 or 1."""

    item: Variable | int
    unit: Fraction
    error: float = 0.0

    @property
    def bounds(self) -> tuple[int, int]:
        item = self.item
        return (item.domain.low, item.domain.high) if isinstance(item, Variable) else (item, item)

    @property
    def size(self) -> float:
        """The largest absolute value, as far as the bounds are finite."""
        return float(self.unit) * max((abs(end) for end in self.bounds if abs(end) < INFINITY), default=1)


def constant(value: Fraction, error: float = 0.0) -> Scaled:
    return Scaled((value > 0) - (value < 0), abs(value), error)


Term = tuple[Fraction, float, Scaled]  # a coefficient, its error, and what it multiplies


class Sum(NamedTuple):
    """`unit * (weights * variables + offset)`, within `error`."""

    weights: list[int]
    variables: list[Variable]
    offset: int
    unit: Fraction
    error: float


def fitted(value: int) -> int:
    if abs(value) > LARGEST:
        raise TooLarge
    return value


class Writer:
    """Adds variables and constraints. `tolerance` is the most by which a comparison has been loosened."""

    def __init__(self, variables: list[Variable], poll: Callable[[], None]) -> None:
        self.variables = variables
        self.constraints: list[Constraint] = []
        self.poll = poll
        self.line = 0
        self.tolerance = 0.0
        self._converted: dict[tuple, Variable] = {}

    def post(self, name: str, *args: Any, defines: Variable | None = None) -> None:
        self.poll()
        constraint = Constraint(name, args, self.line)
        constraint.defines = defines
        self.constraints.append(constraint)

    def new(self, low: int, high: int, is_bool: bool = False) -> Variable:
        """A bound that rests on an infinite one is infinite."""
        low = -INFINITY if low < -INFINITY // 2 else fitted(low)
        high = INFINITY if high > INFINITY // 2 else fitted(high)
        index = len(self.variables)
        variable = Variable(
            index, f"X_INTRODUCED_FLOAT_{index}_", BOOLEAN if is_bool else interval(low, high), is_bool
        )
        variable.is_introduced = True
        self.variables.append(variable)
        return variable

    def add_up(self, terms: list[Term]) -> Sum:
        weights: dict[Variable, Fraction] = {}
        offset, error = Fraction(0), 0.0
        for coefficient, own_error, x in terms:
            self.poll()
            if own_error or x.error:
                error += own_error * (x.size + x.error) + abs(coefficient) * x.error
            if not isinstance(x.item, Variable):
                offset += coefficient * x.unit * x.item
            else:
                weights[x.item] = weights.get(x.item, 0) + coefficient * x.unit
        weights = {x: weight for x, weight in weights.items() if weight}
        unit = common_unit([*weights.values(), offset])
        return Sum(
            [multiple(w, unit) for w in weights.values()], list(weights), multiple(offset, unit), unit, error
        )

    def linear(self, terms: list[Term]) -> Scaled:
        weights, variables, offset, unit, error = self.add_up(terms)
        if not variables:
            return constant(offset * unit, error)
        if weights == [1] and offset == 0:
            return Scaled(variables[0], unit, error)
        return Scaled(self._define(weights, variables, offset), unit, error)

    def _define(self, weights: list[int], variables: list[Variable], offset: int) -> Variable:
        ends = [
            sorted((w * x.domain.low, w * x.domain.high)) for w, x in zip(weights, variables, strict=True)
        ]
        total = self.new(offset + sum(low for low, _ in ends), offset + sum(high for _, high in ends))
        self.post(
            "int_lin_eq", [*map(fitted, weights), -1], [*variables, total], fitted(-offset), defines=total
        )
        return total

    def in_one_unit(self, xs: list[Scaled]) -> tuple[list[Scaled], list]:
        """The same floats in their common unit, and the items of those."""
        unit = common_unit(x.unit for x in xs)
        items: list = []
        for x in xs:
            self.poll()
            factor = multiple(x.unit, unit)
            if not isinstance(x.item, Variable):
                items.append(fitted(factor * x.item))
                continue
            if factor != 1 and (x.item, factor) not in self._converted:
                self._converted[x.item, factor] = self._define([factor], [x.item], 0)
            items.append(self._converted.get((x.item, factor), x.item))
        return [Scaled(item, unit, x.error) for item, x in zip(items, xs, strict=True)], items

    def spanning(self, xs: list[Scaled]) -> Scaled:
        """A new float that can take the value of any of these."""
        unit = common_unit(x.unit for x in xs)
        ends = [end * multiple(x.unit, unit) for x in xs for end in x.bounds]
        return Scaled(self.new(min(ends), max(ends)), unit, max(x.error for x in xs))

    def product(self, x: Scaled, y: Scaled) -> Scaled:
        for factor, other in ((x, y), (y, x)):
            if not isinstance(factor.item, Variable):
                return self.linear([(factor.unit * factor.item, factor.error, other)])
        ends = [one * other for one in x.bounds for other in y.bounds]
        result = self.new(min(ends), max(ends))
        self.post("int_times", x.item, y.item, result, defines=result)
        return Scaled(result, x.unit * y.unit, x.error * (y.size + y.error) + y.error * x.size)

    def absolute(self, x: Scaled) -> Scaled:
        if not isinstance(x.item, Variable):
            return constant(x.unit, x.error)
        result = self.new(0, max(map(abs, x.bounds)))
        self.post("int_abs", x.item, result, defines=result)
        return Scaled(result, x.unit, x.error)

    def compare(self, terms: list[Term], relation: str, control: Variable | bool = True) -> None:
        """`control <-> sum(terms) <relation> 0`. What rounding cannot tell from zero counts as zero."""
        weights, variables, offset, unit, error = self.add_up(terms)
        self.tolerance = max(self.tolerance, 2 * error)
        # The offset need not be a multiple of the weights' own unit.
        step = int(common_unit(map(Fraction, weights)))
        weights = [fitted(weight // step) for weight in weights]
        slack = floor(Fraction(error) / unit)
        low, high = -((offset + slack) // step), (slack - offset) // step  # the sums that count as zero
        if relation in ("le", "lt"):
            self._row("le", weights, variables, high if relation == "le" else low - 1, control)
        elif low == high:
            self._row(relation, weights, variables, low, control)
        elif low > high:
            self.post("bool_eq", control, relation == "ne")
        else:
            is_within, is_below = self.new(0, 1, True), self.new(0, 1, True)
            self._row("le", weights, variables, high, is_within, is_within)
            self._row("le", weights, variables, low - 1, is_below, is_below)
            # Below implies within, so the sum counts as zero where the two differ.
            name = "bool_xor" if relation == "eq" else "bool_eq_reif"
            self.post(name, is_within, is_below, control)

    def _row(
        self,
        relation: str,
        weights: list,
        variables: list,
        bound: int,
        control: Any,
        defines: Variable | None = None,
    ) -> None:
        if control is True:
            self.post(f"int_lin_{relation}", weights, variables, fitted(bound))
        else:
            self.post(f"int_lin_{relation}_reif", weights, variables, fitted(bound), control, defines=defines)

    def restrict(self, x: Scaled, ranges: list[tuple[float, float]]) -> None:
        """To a declared domain. MiniZinc infers most domains, in doubles, so one may be a little tight."""
        unit = x.unit or ONE
        lowest, highest = x.bounds
        allowed = [
            (max(lowest, -self._most(x, -low, unit)), min(highest, self._most(x, high, unit)))
            for low, high in ranges
        ]
        if (lowest, highest) not in allowed:
            outside = interval(-INFINITY, INFINITY)
            for low, high in allowed:
                outside = outside.intersect(interval(low, high).complement())
            self.post("set_in", x.item, outside.complement())

    def _most(self, x: Scaled, bound: float, unit: Fraction) -> int:
        """The most units that are within an upper bound."""
        if isinf(bound):
            return INFINITY if bound > 0 else -INFINITY
        # To take zero out of a domain, MiniZinc moves the bound to the next double.
        if -1e-300 < bound < 0:
            return ceil(-Fraction(x.error) / unit) - 1
        value, slack = simple_fraction(bound), x.error
        if value is None:
            value, slack = Fraction(bound), slack + NEGLIGIBLE * max(x.size, abs(bound))
        most = floor((value + Fraction(slack)) / unit)
        if most < x.bounds[1]:
            self.tolerance = max(self.tolerance, 2 * x.error)
        return most
