"""Bounds that follow from one constraint, in exact integers of any size and with "no bound" kept as such."""

from __future__ import annotations

from math import isqrt

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, EQUAL, UNEQUAL, Global, NormalConstraint, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable

from lgdec.model import intset

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

Limit = tuple[object, int, int]  # an argument, and its least and greatest value

INFINITY: Any = cython.declare(object, intset.INFINITY)
BELOW_ALL: Any = cython.declare(object, -intset.INFINITY)
# A bound past this was derived from a missing one, or has run away. It is dropped, which is always sound.
ENDLESS = intset.INFINITY // 10**20
# Bounds that chase each other round a cycle stop after this many sweeps that make none finite.
IDLE_SWEEPS = 4


class Activity:
    """The range of a row's sum. `low` and `high` leave out the ends that are missing, which are counted."""

    def measure(self, model: Model, row: Row) -> cython.int:
        low: Any = 0
        high: Any = 0
        widest: Any = 0
        self.open_below = self.open_above = 0
        model.tick(len(row.variables))
        for place in range(len(row.variables)):
            weight = row.coefficients[place]
            least, most = ends(model, row.variables[place], weight)
            if least is None:
                self.open_below += 1
            else:
                low += least
            if most is None:
                self.open_above += 1
            else:
                high += most
                if least is not None and most - least > widest:
                    widest = most - least
        self.low, self.high, self.widest = low, high, widest
        return 0


@cython.cfunc
@cython.inline
def ends(model: Model, x: Variable, weight: Any) -> tuple[Any, Any]:
    """The least and the greatest value of a term; None where it has none."""
    if model.links[x.index] is None:
        domain: IntSet = model.domains[x.index]
        low, high = domain.low, domain.high
    else:
        low, high = model.bounds(x)
    least = weight * low if low > BELOW_ALL else None
    most = weight * high if high < INFINITY else None
    return (least, most) if weight > 0 else (most, least)


def narrow(model: Model, item: Any, low: Any, high: Any, cause: NormalConstraint) -> cython.int:
    old_low, old_high = model.bounds(item)
    low = low if low > old_low and abs(low) < ENDLESS else old_low
    high = high if high < old_high and abs(high) < ENDLESS else old_high
    if low is not old_low or high is not old_high:
        model.restrict(item, IntSet(((low, high),) if low <= high else ()))
        if max(-low, high) > intset.VALUE_LIMIT:
            model.causes[model.root_index(item.index)] = cause
    return 0


def tighten_by_row(model: Model, row: Row, activity: Activity) -> cython.int:
    """For an unconditional inequality or equation, whose activity has just been measured."""
    is_open: cython.bint = activity.open_below + activity.open_above > 0
    rise, fall = row.bound - activity.low, activity.high - row.bound
    caps: cython.bint = activity.open_below <= 1 and (is_open or rise < activity.widest)
    lifts: cython.bint = row.relation == EQUAL and activity.open_above <= 1
    lifts = lifts and (is_open or fall < activity.widest)
    if not (caps or lifts):
        return 0
    # A variable may occur twice, so all ends are read before any moves.
    terms = [ends(model, row.variables[at], row.coefficients[at]) for at in range(len(row.variables))]
    for place in range(len(terms)):
        least, most = terms[place]
        if not is_open and most - least <= rise and (not lifts or most - least <= fall):
            continue
        x, weight = row.variables[place], row.coefficients[place]
        model.tick(8)
        if caps and weight and (least is None) == activity.open_below:
            cap_term(model, x, weight, rise + (least or 0), row)
        if lifts and weight and (most is None) == activity.open_above:
            cap_term(model, x, -weight, fall - (most or 0), row)
    return 0


@cython.cfunc
def cap_term(model: Model, x: Variable, weight: Any, cap: Any, row: Row) -> cython.void:
    if weight > 0:
        narrow(model, x, BELOW_ALL, cap // weight, row)
    else:
        narrow(model, x, -(cap // -weight), INFINITY, row)


def is_wide(model: Model, item: Any) -> bool:
    """Whether it may pass the engine's limit."""
    low, high = model.bounds(item)
    return low < -intset.VALUE_LIMIT or high > intset.VALUE_LIMIT


def tighten_by_global(model: Model, constraint: Global) -> cython.int:
    for item, low, high in limits(model, constraint.name, constraint.args):
        narrow(model, item, low, high, constraint)
    return 0


def infer_bounds(model: Model) -> bool:
    """Narrow the variables that pass the engine's limit, without rewriting. Returns whether any did."""
    wide = set()
    above, below = intset.VALUE_LIMIT, -intset.VALUE_LIMIT
    for index in range(len(model.variables)):
        domain: IntSet = model.domains[index]
        if (domain.low < below or domain.high > above) and model.links[index] is None:
            wide.add(model.variables[index])
    if not wide:
        return False
    constraints = [each for each in model.constraints if not wide.isdisjoint(model.scope(each))]
    activity: Activity = Activity()
    missing = idle = 0
    while idle < IDLE_SWEEPS:
        clock = model.clock
        for constraint in constraints:
            if isinstance(constraint, Global):
                tighten_by_global(model, constraint)
            elif isinstance(constraint, Row):
                row = cython.cast(Row, constraint)
                if model.resolve_literal(row.control) == ALWAYS and row.relation != UNEQUAL:
                    activity.measure(model, row)
                    tighten_by_row(model, row, activity)
        if model.clock == clock:
            break
        before, missing = missing, sum([abs(end) >= INFINITY for x in wide for end in model.bounds(x)])
        idle += missing == before
        constraints = [each for each in reversed(constraints) if not wide.isdisjoint(model.scope(each))]
        wide = {x for x in wide if is_wide(model, x)}
    return True


def size(model: Model, item: Any) -> int:
    low, high = model.bounds(item)
    return max(-low, high)


def limits(model: Model, name: str, args: tuple) -> Iterator[Limit]:
    model.tick(64)
    if name == "set_in":
        yield args[0], args[1].low, args[1].high
    elif name.endswith("_element"):
        yield args[0], 1, len(args[1])
        if is_wide(model, args[2]):
            first, last = model.bounds(args[0])
            model.tick(last - first)
            lows, highs = zip(*[model.bounds(item) for item in args[1][first - 1 : last]], strict=True)
            yield args[2], min(lows), max(highs)
    elif name in ("array_int_minimum", "array_int_maximum"):
        yield from extreme_limits(model, args[0], args[1], name == "array_int_maximum")
    elif name == "int_abs":
        yield args[1], 0, size(model, args[0])
        yield args[0], -size(model, args[1]), size(model, args[1])
    elif name == "int_times":
        yield from product_limits(model, args[0], args[1], args[2])
    elif name in ("int_div", "int_mod"):
        dividend, divisor = size(model, args[0]), size(model, args[1])
        most = dividend if name == "int_div" else min(dividend, divisor)
        yield args[2], -most, most
        if name == "int_div":
            most = (size(model, args[2]) + 1) * divisor
            yield args[0], -most, most
    elif name in ("int_pow", "int_pow_fixed"):
        yield from power_limits(model, args[0], args[1], args[2])
    elif name in ("lgdec_table_int", "lgdec_regular", "lgdec_circuit", "lgdec_subcircuit", "lgdec_inverse"):
        yield from listed_limits(name, args)
    elif name == "lgdec_global_cardinality":
        for count in args[2]:
            yield count, 0, len(args[0])


def extreme_limits(model: Model, result: Any, items: list, is_maximum: bool) -> Iterator[Limit]:
    model.tick(len(items))
    lows, highs = zip(*[model.bounds(item) for item in items], strict=True)
    yield (result, max(lows), max(highs)) if is_maximum else (result, min(lows), min(highs))
    low, high = model.bounds(result)
    for item in items:
        yield (item, BELOW_ALL, high) if is_maximum else (item, low, INFINITY)


def product_limits(model: Model, x: Any, y: Any, z: Any) -> Iterator[Limit]:
    products = [a * b for a in model.bounds(x) for b in model.bounds(y)]
    yield z, max(0, min(products)) if x is y else min(products), max(products)
    most = size(model, z)
    if x is y and most < ENDLESS:
        yield x, -isqrt(most), isqrt(most)
    for factor, other in (x, y), (y, x):
        if any([low > 0 or high < 0 for low, high in (model.bounds(other), model.bounds(z))]):
            yield factor, -most, most


def power_limits(model: Model, x: Any, y: Any, z: Any) -> Iterator[Limit]:
    base, exponent = model.bounds(x), model.bounds(y)
    if size(model, x) <= 1 or exponent[1] <= 200:
        most = max(1, size(model, x)) ** max(0, min(exponent[1], 200))
        yield z, -most, most
    if base[0] > 0 and exponent[0] >= 0:
        yield z, capped_power(base[0], exponent[0]), INFINITY
    if exponent[0] > 0:
        yield x, -size(model, z), size(model, z)


def listed_limits(name: str, args: tuple) -> Iterator[Limit]:
    """For the constraints that give their variables a list of values to take."""
    xs = args[0]
    if name == "lgdec_table_int":
        for place, x in enumerate(xs):
            column = args[1][place :: len(xs)]
            yield x, min(column, default=1), max(column, default=0)
        return
    if name == "lgdec_regular":
        groups = [(xs, args[2], args[3])]
    elif name == "lgdec_inverse":
        groups = [(xs, args[3], len(args[2])), (args[2], args[1], len(xs))]
    else:
        groups = [(xs, args[1], len(xs))]
    for items, first, count in groups:
        for x in items:
            yield x, first, first + count - 1


def capped_power(base: Any, exponent: Any) -> int:
    return min(base ** max(0, min(exponent, 64)), 2**64)
