"""x * y = z, on bounds, for any signs.

Every rule gives a lower bound and takes y to be at least 0. Swapping the factors, and negating a factor
together with z, gives the other cases. The data of a reason says how the views were turned.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.arithmetic import capped_product, ceil_div, floor_div
from cython.cimports.lgdec.engine.bounds import lower, lower_before, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import because_lower, because_upper, lazily, needed_lower, set_lower
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import CHEAP, State, View, i32, i64

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

NEGATE_X = cython.declare(i32, 1)
NEGATE_Y = cython.declare(i32, 2)
SWAP = cython.declare(i32, 4)
PRODUCT_RISES = cython.declare(i32, 0)
FACTOR_RISES = cython.declare(i32, 8)
CORNERS = cython.declare(i32, 16)
WITHIN_PRODUCT = cython.declare(i32, 24)
RULE = cython.declare(i32, 24)

Triple: Any = cython.struct(x=View, y=View, z=View)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def turned(views: Triple, turn: i32) -> Triple:
    if turn & SWAP:
        views.x, views.y = views.y, views.x
    if turn & NEGATE_X:
        views.x, views.z = negated(views.x), negated(views.z)
    if turn & NEGATE_Y:
        views.y, views.z = negated(views.y), negated(views.z)
    return views


@cython.cfunc
@cython.exceptval(check=False)
def propagate_signed(e: cython.pointer[State], views: Triple, turn: i32) -> cython.bint:
    """The lower bounds of z and x, where y is at least 0."""
    x, y, z = views.x, views.y, views.z
    least = capped_product(lower(e, x), lower(e, y) if lower(e, x) >= 0 else upper(e, y))
    if not set_lower(e, z, least, lazily(e, PRODUCT_RISES + turn)):
        return False
    floor = lower(e, z)
    divisor = upper(e, y) if floor > 0 else lower(e, y)
    if divisor == 0 or capped_product(lower(e, x), divisor) >= floor:
        return True
    return set_lower(e, x, ceil_div(floor, divisor), lazily(e, FACTOR_RISES + turn))


@cython.cfunc
@cython.exceptval(check=False)
def propagate_unsigned(e: cython.pointer[State], views: Triple, turn: i32) -> cython.bint:
    """The lower bounds of z and x, where y may have either sign."""
    x, y, z = views.x, views.y, views.z
    if lower(e, x) < 0 < upper(e, x) and lower(e, y) < 0 < upper(e, y):
        least = min(capped_product(lower(e, x), upper(e, y)), capped_product(upper(e, x), lower(e, y)))
        if not set_lower(e, z, least, lazily(e, CORNERS + turn)):
            return False
    if lower(e, z) <= 0 <= upper(e, z):
        return True
    return set_lower(e, x, min(lower(e, z), -upper(e, z)), lazily(e, WITHIN_PRODUCT + turn))


@cython.cfunc
@cython.exceptval(check=False)
def explain_product(e: cython.pointer[State], views: Triple, bound: i64, position: i32) -> cython.void:
    x, y = views.x, views.y
    if lower_before(e, x, position) < 0:
        because_lower(e, y, 0)
        y_bound = upper_before(e, y, position)
        if y_bound > 0:
            x_bound = ceil_div(bound, y_bound)
            because_lower(e, x, x_bound)
            y_bound = floor_div(bound, x_bound)
        because_upper(e, y, y_bound)
    elif bound <= 0:
        because_lower(e, x, 0)
        because_lower(e, y, 0)
    else:
        x_bound = ceil_div(bound, lower_before(e, y, position))
        because_lower(e, x, x_bound)
        because_lower(e, y, ceil_div(bound, x_bound))


@cython.cfunc
@cython.exceptval(check=False)
def explain_factor(e: cython.pointer[State], views: Triple, bound: i64, position: i32) -> cython.void:
    """State that z is larger than any product of a smaller x."""
    y, z = views.y, views.z
    floor = lower_before(e, z, position)
    if floor <= 0:
        y_bound = ceil_div(floor - 1, bound - 1)
        because_lower(e, y, y_bound)
        because_lower(e, z, capped_product(bound - 1, y_bound) + 1)
    elif bound <= 1:
        because_lower(e, y, 0)
        because_lower(e, z, 1)
    else:
        y_bound = upper_before(e, y, position)
        because_lower(e, y, 0)
        because_upper(e, y, y_bound)
        because_lower(e, z, (bound - 1) * y_bound + 1)


@cython.final
@cython.cclass
class Product(Propagator):
    views: Triple

    def __init__(self, engine: Engine, x: IntView, y: IntView, z: IntView) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.views = Triple(x=x.view, y=y.view, z=z.view)
        self.wake_on_bounds(x.view)
        self.wake_on_bounds(y.view)
        self.wake_on_bounds(z.view)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += 6
        case: i32
        for case in range(4):
            turn = (SWAP if case & 2 else 0) + (NEGATE_X if case & 1 else 0)
            views = turned(self.views, turn)
            if lower(e, views.y) >= 0:
                is_consistent = propagate_signed(e, views, turn)
            elif upper(e, views.y) <= 0:
                is_consistent = propagate_signed(e, turned(views, NEGATE_Y), turn + NEGATE_Y)
            else:
                is_consistent = propagate_unsigned(e, views, turn)
            if not is_consistent:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        views = turned(self.views, data)
        x, y, z = views.x, views.y, views.z
        if data & RULE == PRODUCT_RISES:
            explain_product(e, views, needed_lower(e, z, needed, position), position)
        elif data & RULE == FACTOR_RISES:
            explain_factor(e, views, needed_lower(e, x, needed, position), position)
        elif data & RULE == CORNERS:
            bound = needed_lower(e, z, needed, position)
            because_lower(e, x, ceil_div(bound, upper_before(e, y, position)))
            because_upper(e, x, floor_div(bound, lower_before(e, y, position)))
            because_lower(e, y, lower_before(e, y, position))
            because_upper(e, y, upper_before(e, y, position))
        else:
            # A product other than 0 is at least as large as its factors.
            z = z if lower_before(e, z, position) > 0 else negated(z)
            because_lower(e, z, 1)
            because_upper(e, z, -needed_lower(e, x, needed, position))
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        """With y the factor that does not move: z lies between x times one of its bounds and the other."""
        e = self.e
        views = turned(self.views, data)
        x, y, z = views.x, views.y, views.z
        if data & RULE == FACTOR_RISES:
            x, z = negated(x), negated(z)
        elif data & RULE == WITHIN_PRODUCT:
            return []
        elif x.side not in moving and (x.side ^ 1 not in moving or y.side in moving):
            x, y = y, x
        # Now the rule is x * y <= z. Which end of y gives the least product depends on the sign of x.
        ends = set()
        is_y_fixed: cython.bint = lower(e, y) == upper(e, y)
        if lower(e, x) >= 0 and not is_y_fixed:
            because_lower(e, x, 0)
        else:
            because_upper(e, y, upper(e, y))
            ends.add(upper(e, y))
        if lower(e, x) < 0 and upper(e, x) <= 0 and not is_y_fixed:
            because_upper(e, x, 0)
        else:
            because_lower(e, y, lower(e, y))
            ends.add(lower(e, y))
        factor, product = make_view(x.side, x.scale, x.offset), make_view(z.side, z.scale, z.offset)
        return [[(end, factor), (-1, product)] for end in sorted(ends)]
