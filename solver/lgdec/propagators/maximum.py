"""result = max(xs), on bounds."""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import lower, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_lower,
    set_upper,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.propagator import Propagator, difference
from cython.cimports.lgdec.engine.state import CHEAP, View, i32, i64

# The data of a reason is 4 * place + rule.
RESULT_RISES = cython.declare(i32, 0)
RESULT_FALLS = cython.declare(i32, 1)
ENTRY_RISES = cython.declare(i32, 2)
ENTRY_FALLS = cython.declare(i32, 3)


@cython.final
@cython.cclass
class Maximum(Propagator):
    result: View
    xs: cython.pointer[View]
    size: i32

    def __init__(self, engine: Engine, result: IntView, xs: list) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.result = result.view
        self.xs = self.copy_views(xs)
        self.size = len(xs)
        self.wake_on_bounds(self.result)
        for place in range(self.size):
            self.wake_on_bounds(self.xs[place])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        ceiling = upper(e, self.result)
        floor = lower(e, self.result)
        highest: i64 = -value_limit() - 1
        second_highest = highest
        leader: i32 = -1
        contender: i32 = 0
        e.work += self.size
        for place in range(self.size):
            x = self.xs[place]
            high = upper(e, x)
            if high > ceiling and not set_upper(e, x, ceiling, lazily(e, 4 * place + ENTRY_FALLS)):
                return False
            if high > highest:
                highest, second_highest, contender = high, highest, place
            elif high > second_highest:
                second_highest = high
            if lower(e, x) > floor:
                floor, leader = lower(e, x), place
        if leader >= 0 and not set_lower(e, self.result, floor, lazily(e, 4 * leader + RESULT_RISES)):
            return False
        if not set_upper(e, self.result, highest, lazily(e, RESULT_FALLS)):
            return False
        return second_highest >= floor or set_lower(
            e, self.xs[contender], floor, lazily(e, 4 * contender + ENTRY_RISES)
        )

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        rule = data & 3
        x = self.xs[data >> 2]
        e.work += self.size if rule == RESULT_FALLS or rule == ENTRY_RISES else 1
        if rule == RESULT_RISES:
            because_lower(e, x, needed_lower(e, self.result, needed, position))
        elif rule == ENTRY_FALLS:
            because_upper(e, self.result, -needed_lower(e, negated(x), needed, position))
        elif rule == RESULT_FALLS:
            bound = -needed_lower(e, negated(self.result), needed, position)
            for place in range(self.size):
                because_upper(e, self.xs[place], bound)
        else:
            bound = needed_lower(e, x, needed, position)
            for place in range(self.size):
                if place != data >> 2:
                    bound = max(bound, upper_before(e, self.xs[place], position) + 1)
            because_lower(e, self.result, bound)
            for place in range(self.size):
                if place != data >> 2:
                    because_upper(e, self.xs[place], bound - 1)
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        if data & 3 == RESULT_RISES or data & 3 == ENTRY_FALLS:
            return [difference(self.xs[data >> 2], self.result)]
        return [difference(self.result, self.xs[place]) for place in range(self.size)]
