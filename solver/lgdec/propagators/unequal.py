"""Linear disequalities: `condition -> sum(terms) != value`."""

import cython
from cython.cimports.lgdec.engine.bounds import (
    find_equality,
    is_false,
    is_fixed,
    is_true,
    lower,
    side_contains,
)
from cython.cimports.lgdec.engine.changes import because, because_bounds, because_side, set_literal, stated
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import CHEAP, NO_LITERAL, View, i32, i64
from cython.cimports.lgdec.engine.trail import raise_bound


@cython.final
@cython.no_gc
@cython.cclass
class LinearUnequal(Propagator):
    """Acts once all terms but one are fixed. A value without a literal goes only when it is a bound."""

    terms: cython.pointer[View]
    count: i32
    condition: i32
    value: i64

    def __init__(self, engine: Engine, terms: list, value: i64, condition: i32) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.terms = self.copy_views(terms)
        self.count = len(terms)
        self.condition = condition
        self.value = value
        for x in self.terms[: self.count]:
            self.wake_on_fix(x)
        self.wake_on_side(condition, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if is_false(e, self.condition):
            return True
        rest = self.value
        last: i32 = -1
        for index in range(self.count):
            if is_fixed(e, self.terms[index]):
                rest -= lower(e, self.terms[index])
            elif last >= 0 or not is_true(e, self.condition):
                e.work += index >> 2
                return True
            else:
                last = index
        e.work += self.count >> 2
        if last < 0:
            if rest != 0:
                return True
            self.state_fixed_terms(last)
            return set_literal(e, self.condition ^ 1, stated(e))
        x = self.terms[last]
        rest -= x.offset
        if x.scale != 1:
            if rest % x.scale != 0:
                return True
            rest //= x.scale
        return not side_contains(e, x.side, rest) or self.remove(last, rest)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove(self, index: i32, value: i64) -> cython.bint:
        e, side = self.e, self.terms[index].side
        literal = find_equality(e, side, value)
        if literal == NO_LITERAL and value != e.bounds[side]:
            side, value = side ^ 1, -value
            if value != e.bounds[side]:
                return True
        self.state_fixed_terms(index)
        because(e, self.condition)
        if literal != NO_LITERAL:
            return set_literal(e, literal ^ 1, stated(e))
        because_side(e, side, value)
        return raise_bound(e, side, value + 1, stated(e))

    @cython.cfunc
    @cython.exceptval(check=False)
    def state_fixed_terms(self, skipped: i32) -> cython.void:
        for index in range(self.count):
            if index != skipped:
                because_bounds(self.e, self.terms[index])
