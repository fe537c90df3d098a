"""One array comes before another of its length in lexicographic order (Frisch et al. 2002)."""

import cython
from cython.cimports.lgdec.engine.bounds import lower, lower_before, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because_lower,
    because_upper,
    fail,
    lazily,
    set_lower,
    set_upper,
)
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import save
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import MEDIUM, View, i32, i64

# The data of a reason is four times the place, plus these.
RAISES_Y = cython.declare(i32, 1)
IS_STRICT = cython.declare(i32, 2)


@cython.final
@cython.cclass
class Lexicographic(Propagator):
    """x is at most y at the first place where it can be less, and less if the rest would be out of order."""

    xs: cython.pointer[View]
    ys: cython.pointer[View]
    size: i32
    may_tie: cython.bint
    first: cython.pointer[i64]  # at each place before it, x is surely at least y

    def __init__(self, engine: Engine, xs: list, ys: list, may_tie: cython.bint) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.xs, self.ys = self.copy_views(xs), self.copy_views(ys)
        self.size, self.may_tie = len(xs), may_tie
        self.first = self.new_cells(1)
        for place in range(self.size):
            self.wake_on_lower(self.xs[place])
            self.wake_on_upper(self.ys[place])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        for place in range(cython.cast(i32, self.first[0]), self.size):
            x, y = self.xs[place], self.ys[place]
            low, high = lower(e, x), upper(e, y)
            step: i32 = (
                low < high and (upper(e, x) >= high or lower(e, y) <= low) and self.is_reversed(place + 1)
            )
            data = 4 * place + IS_STRICT * step
            if not (
                set_upper(e, x, high - step, lazily(e, data))
                and set_lower(e, y, lower(e, x) + step, lazily(e, data + RAISES_Y))
            ):
                return False
            if lower(e, x) < upper(e, y):
                if place != self.first[0]:
                    save(e, self.first)
                    self.first[0] = place
                return True
            e.work += 2
        return self.may_tie or fail(e, lazily(e, 4 * self.size))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_reversed(self, start: i32) -> cython.bint:
        """Whether the arrays from this place on are surely out of order."""
        e = self.e
        for place in range(start, self.size):
            e.work += 1
            low, high = lower(e, self.xs[place]), upper(e, self.ys[place])
            if low != high:
                return low > high
        return not self.may_tie

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e, own = self.e, data >> 2
        for place in range(self.size):
            x, y = self.xs[place], self.ys[place]
            low, high = lower_before(e, x, position), upper_before(e, y, position)
            e.work += 2
            if place != own:
                is_decisive = place > own and low > high
                because_lower(e, x, high + is_decisive)
                because_upper(e, y, high)
                if is_decisive:
                    break
                continue
            if data & RAISES_Y:
                because_lower(e, x, low)
            else:
                because_upper(e, y, high)
            if not data & IS_STRICT:
                break
        return True
