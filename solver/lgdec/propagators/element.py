"""result = xs[index], on the values of the index and the bounds of the rest. The index counts from 1."""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import (
    is_false,
    is_true,
    lower,
    lower_before,
    negated,
    root_lower,
    upper,
    was_true_before,
)
from cython.cimports.lgdec.engine.changes import (
    because,
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_literal,
    set_lower,
    set_upper,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.propagator import Propagator, difference
from cython.cimports.lgdec.engine.state import CHEAP, View, i32, i64

# The data of a reason is 8 * place + rule. MIRRORED is added where it is about the negated views.
RESULT_RISES = cython.declare(i32, 0)
RESULT_FOLLOWS = cython.declare(i32, 1)
ENTRY_FOLLOWS = cython.declare(i32, 2)
ENTRY_TOO_LOW = cython.declare(i32, 3)
MIRRORED = cython.declare(i32, 4)


@cython.final
@cython.cclass
class Element(Propagator):
    """The index must lie within the array already."""

    index: View
    result: View
    xs: cython.pointer[View]
    selectors: cython.pointer[i32]  # [index = place + 1]
    size: i32

    def __init__(self, engine: Engine, index: IntView, xs: list, result: IntView) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.index = index.view
        self.result = result.view
        self.xs = self.copy_views(xs)
        self.size = len(xs)
        self.selectors = self.copy_ints([engine.equals(index, value + 1) for value in range(self.size)])
        self.wake_on_bounds(self.result)
        for place in range(self.size):
            if not is_false(self.e, self.selectors[place]):
                self.wake_on_side(self.selectors[place] ^ 1, 0)
                self.wake_on_bounds(self.xs[place])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        first = cython.cast(i32, lower(e, self.index)) - 1
        if is_true(e, self.selectors[first]):
            return self.equate(first)
        end = cython.cast(i32, upper(e, self.index))
        floor = lower(e, self.result)
        ceiling = upper(e, self.result)
        lowest = value_limit()
        highest = -value_limit()
        e.work += end - first
        for place in range(first, end):
            selector = self.selectors[place]
            if is_false(e, selector):
                continue
            low = lower(e, self.xs[place])
            high = upper(e, self.xs[place])
            if high < floor or low > ceiling:
                data = 8 * place + ENTRY_TOO_LOW + (0 if high < floor else MIRRORED)
                if not set_literal(e, selector ^ 1, lazily(e, data)):
                    return False
            else:
                lowest = min(lowest, low)
                highest = max(highest, high)
        # With no entry left, the index is about to fail.
        return lowest > highest or (
            set_lower(e, self.result, lowest, lazily(e, RESULT_RISES))
            and set_upper(e, self.result, highest, lazily(e, RESULT_RISES + MIRRORED))
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def equate(self, place: i32) -> cython.bint:
        e = self.e
        x = self.xs[place]
        result = self.result
        return (
            set_lower(e, result, lower(e, x), lazily(e, 8 * place + RESULT_FOLLOWS))
            and set_upper(e, result, upper(e, x), lazily(e, 8 * place + RESULT_FOLLOWS + MIRRORED))
            and set_lower(e, x, lower(e, result), lazily(e, 8 * place + ENTRY_FOLLOWS))
            and set_upper(e, x, upper(e, result), lazily(e, 8 * place + ENTRY_FOLLOWS + MIRRORED))
        )

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        rule = data & 3
        result = negated(self.result) if data & MIRRORED else self.result
        x = negated(self.xs[data >> 3]) if data & MIRRORED else self.xs[data >> 3]
        if rule == RESULT_FOLLOWS:
            because(e, self.selectors[data >> 3])
            because_lower(e, x, needed_lower(e, result, needed, position))
        elif rule == ENTRY_FOLLOWS:
            because(e, self.selectors[data >> 3])
            because_lower(e, result, needed_lower(e, x, needed, position))
        elif rule == ENTRY_TOO_LOW:
            # Any value between the two will do. Prefer one that makes a premise hold at the root.
            if lower_before(e, negated(x), position) > -root_lower(e, result):
                bound = root_lower(e, result)
            else:
                bound = min(lower_before(e, result, position), 1 - root_lower(e, negated(x)))
            because_lower(e, result, bound)
            because_upper(e, x, bound - 1)
        else:
            bound = needed_lower(e, result, needed, position)
            e.work += self.size
            for place in range(self.size):
                x = negated(self.xs[place]) if data & MIRRORED else self.xs[place]
                if root_lower(e, x) >= bound:
                    continue
                if was_true_before(e, self.selectors[place] ^ 1, position):
                    because(e, self.selectors[place] ^ 1)
                else:
                    because_lower(e, x, bound)
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        """The result is on the same side of one of the entries that are left."""
        e = self.e
        is_result_above: cython.bint = (data & 3 == ENTRY_FOLLOWS) == (data & MIRRORED != 0)
        if data & 3 == ENTRY_TOO_LOW:
            return []
        places = [data >> 3]
        if data & 3 == RESULT_RISES:
            places = []
            for place in range(self.size):
                if is_false(e, self.selectors[place]):
                    because(e, self.selectors[place] ^ 1)
                else:
                    places.append(place)
        else:
            because(e, self.selectors[data >> 3])
        return [
            difference(self.xs[at], self.result) if is_result_above else difference(self.result, self.xs[at])
            for at in places
        ]
