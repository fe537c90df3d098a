"""Linear inequalities: `condition -> sum(terms) <= bound`."""

import cython
from cython.cimports.lgdec.engine.bounds import bound_before, is_false, is_true, true_bound
from cython.cimports.lgdec.engine.changes import because, because_side, lazily, set_literal
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.memory import allocate, push_pair, reserve_atoms
from cython.cimports.lgdec.engine.propagator import Propagator, save_slot
from cython.cimports.lgdec.engine.state import CHEAP, INTEGER, MEDIUM, TRUE, Atom, Pair, i32, i64
from cython.cimports.lgdec.engine.trail import raise_bound

# `reach` is the most that the term can rise above `floor`, times its weight.
Term = cython.struct(weight=i64, floor=i64, reach=i64, side=i32)

CONDITION = cython.declare(i32, -1)
NEVER = cython.declare(i64, -9223372036854775807)


@cython.final
@cython.no_gc
@cython.cclass
class Linear(Propagator):
    """The engine keeps the slack up to date, and wakes this only when some term no longer fits into it.

    A difference of two integers keeps no slack: to test it costs less than to save and restore one.
    The terms are on different variables, widest first, and no sum of them nears 64 bits.
    """

    terms: cython.pointer[Term]
    count: i32
    condition: i32
    first_slack: i64
    is_difference: cython.bint

    def __init__(self, engine: Engine, terms: list, bound: i64, condition: i32) -> None:
        Propagator.__init__(self, engine, CHEAP if len(terms) <= 3 else MEDIUM)
        e = self.e
        self.count = len(terms)
        self.condition = condition
        self.terms = cython.cast(cython.pointer[Term], allocate(e, self.count * cython.sizeof(Term)))
        self.is_difference = self.count == 2
        for index in range(self.count):
            x = cython.cast(IntView, terms[index]).view
            floor = e.bounds[x.side]
            reach = x.scale * (-e.bounds[x.side ^ 1] - floor)
            self.terms[index] = Term(weight=x.scale, floor=floor, reach=reach, side=x.side)
            bound -= x.scale * floor + x.offset
            self.is_difference &= x.scale == 1 and e.sides[x.side].role == INTEGER
        self.slot.slack = self.first_slack = bound
        for index in range(self.count):
            side = self.terms[index].side
            if self.is_difference:
                limit = bound + self.terms[0].floor + self.terms[1].floor
                pair = Pair(
                    limit=limit, other=self.terms[1 - index].side, condition=condition, slot=self.slot
                )
                push_pair(e.sides[side].integer.pairs + (side & 1), pair)
            else:
                self.wake_on_side(side, self.terms[index].weight)
        self.wake_on_side(condition, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e, slot = self.e, self.slot
        slack = slot.slack
        if self.is_difference:
            for own in self.terms[:2]:
                slack -= e.bounds[own.side] - own.floor
        elif is_false(e, self.condition):
            save_slot(e, slot)
            slot.threshold = NEVER
            return True
        if slack < 0:
            return set_literal(e, self.condition ^ 1, lazily(e, CONDITION))
        if not is_true(e, self.condition):
            return True
        widest: i64 = 0
        index: i32 = 0
        while index < self.count and self.terms[index].reach > slack:
            term = self.terms + index
            low = e.bounds[term.side]
            reach = term.weight * (-e.bounds[term.side ^ 1] - low)
            if reach > slack:
                room = slack if term.weight == 1 else 0 if slack < term.weight else slack // term.weight
                raise_bound(e, term.side ^ 1, -low - room, lazily(e, index))
                reach = room * term.weight
            widest = max(widest, reach)
            index += 1
        e.work += index >> 1
        if index < self.count:
            widest = max(widest, self.terms[index].reach)
        if widest != slot.threshold and not self.is_difference:
            save_slot(e, slot)
            slot.threshold = widest
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        # How far the premises pass what would just break the inequality.
        excess = -self.first_slack - 1
        if data != CONDITION:
            term = self.terms + data
            if e.sides[term.side].role != INTEGER:
                needed = true_bound(term.side ^ 1)
            excess += term.weight * (1 - needed - term.floor)
            if self.condition != TRUE:
                because(e, self.condition)
        reserve_atoms(cython.address(e.premises), self.count)
        first: cython.pointer[Atom] = e.premises.data + e.premises.size
        end: cython.pointer[Atom] = first
        for index in range(self.count - 1, -1, -1):
            term = self.terms + index
            if e.bounds[term.side] > term.floor and index != data:
                value = bound_before(e, term.side, position)
                excess += term.weight * (value - term.floor)
                end[0] = Atom(value=value, side=term.side, position=index)
                end += value > e.sides[term.side].root_bound
        e.work += self.count >> 1
        if excess > 0:
            end = self.lift(first, end, excess)
        e.premises.size += cython.cast(i32, end - first)
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        if data == CONDITION:
            return []
        because(self.e, self.condition)
        terms = [(term.weight, make_view(term.side, 1, -term.floor)) for term in self.terms[: self.count]]
        return [[*terms, (-self.first_slack, make_view(TRUE, 1, 0))]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def lift(
        self, first: cython.pointer[Atom], end: cython.pointer[Atom], excess: i64
    ) -> cython.pointer[Atom]:
        """Spend the excess on dropping premises, and what is left on weakening them. Returns the new end."""
        e = self.e
        kept = first
        for atom in first[: end - first]:
            share = self.terms[atom.position].weight * (atom.value - e.sides[atom.side].root_bound)
            if share <= excess:
                excess -= share
            else:
                kept[0] = atom
                kept += 1
        end = kept
        while kept != first and excess > 0:
            kept -= 1
            weight = self.terms[kept.position].weight
            if weight <= excess:
                kept.value -= excess // weight
                excess %= weight
        return end


@cython.final
@cython.cclass
class WideLinear(Propagator):
    """The same in Python's integers, for sums that could pass 64 bits. Each weight is positive."""

    weights: list
    sides: cython.pointer[i32]
    bound: int
    condition: i32

    def __init__(self, engine: Engine, weights: list, views: list, bound: int, condition: i32) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.weights = weights
        self.sides = self.copy_ints([x.side for x in views])
        self.bound = bound
        self.condition = condition
        for index in range(len(views)):
            self.wake_on_side(self.sides[index], 0)
        self.wake_on_side(condition, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        slack = self.bound
        count: i32 = len(self.weights)
        e.work += 20 * count
        for index in range(count):
            slack -= self.weights[index] * e.bounds[self.sides[index]]
        if slack < 0:
            return set_literal(e, self.condition ^ 1, lazily(e, CONDITION))
        if is_true(e, self.condition):
            for index in range(count):
                side = self.sides[index]
                high = slack // self.weights[index] + e.bounds[side]
                if high < -e.bounds[side ^ 1]:
                    raise_bound(e, side ^ 1, -high, lazily(e, index))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        if data != CONDITION:
            because(self.e, self.condition)
        for index in range(len(self.weights)):
            if index != data:
                because_side(self.e, self.sides[index], bound_before(self.e, self.sides[index], position))
        self.e.work += len(self.weights)
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        if data == CONDITION:
            return []
        because(self.e, self.condition)
        terms = [(weight, make_view(self.sides[index], 1, 0)) for index, weight in enumerate(self.weights)]
        return [[*terms, (-self.bound, make_view(TRUE, 1, 0))]]
