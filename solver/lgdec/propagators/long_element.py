"""Lookups in arrays that are too long to give each place a literal. They work on bounds."""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import is_fixed, lower, lower_before, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_lower,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.propagator import Propagator, difference
from cython.cimports.lgdec.engine.state import CHEAP, View, i32, i64
from cython.cimports.lgdec.propagators.signs import signed_view
from cython.cimports.lgdec.propagators.sorting import count_at_most
from cython.cimports.lgdec.propagators.throttle import is_due

from lgdec.engine.engine import VALUE_LIMIT

# The data of a `LongElement`'s reason is one of these, times the sign of the bound that moved.
INDEX_RISES = cython.declare(i32, 1)
RESULT_RISES = cython.declare(i32, 2)
ENTRY_RISES = cython.declare(i32, 3)


@cython.final
@cython.cclass
class SortedPairs:
    """Pairs (key, partner), which many constraints may share. Those beyond the value limit are left out."""

    size: i32
    keys: cython.pointer[i64]
    partners: cython.pointer[i64]

    def __init__(self, engine: Engine, keys: list, partners: list) -> None:
        count: cython.Py_ssize_t = len(keys)
        room: cython.size_t = 2 * count * cython.sizeof(i64)
        self.keys = cython.cast(cython.pointer[i64], allocate(engine.e, room))
        self.partners = self.keys + count
        for index in range(count):
            if index & 4095 == 4095:
                engine.poll()
            if abs(keys[index]) <= VALUE_LIMIT and abs(partners[index]) <= VALUE_LIMIT:
                self.keys[self.size], self.partners[self.size] = keys[index], partners[index]
                self.size += 1
        # Merge sort, from one buffer into the other, with a poll after each pass.
        spare = cython.cast(cython.pointer[i64], allocate(engine.e, room))
        width: i64 = 1
        while width < self.size:
            self.merge_runs(width, spare, spare + count)
            self.keys, self.partners, spare = spare, spare + count, self.keys
            width *= 2
            engine.poll()

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge_runs(self, width: i64, keys: cython.pointer[i64], partners: cython.pointer[i64]) -> cython.void:
        place: i64 = 0
        while place < self.size:
            middle: i64 = min(place + width, self.size)
            end: i64 = min(middle + width, self.size)
            left, right = place, middle
            while place < end:
                is_left: cython.bint = right == end or (left < middle and self.keys[left] <= self.keys[right])
                source = left if is_left else right
                keys[place], partners[place] = self.keys[source], self.partners[source]
                left, right, place = left + is_left, right + 1 - is_left, place + 1

    def pairs(self) -> list:
        return [(self.keys[place], self.partners[place]) for place in range(self.size)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def first_from(self, value: i64, sign: i32) -> i32:
        """The first place with `sign * key >= value`, going in the direction of the sign."""
        if sign > 0:
            return count_at_most(self.keys, self.size, value - 1)
        return count_at_most(self.keys, self.size, -value) - 1


@cython.final
@cython.cclass
class KeyBounds(Propagator):
    """Each bound of `key` has a pair within the bounds of `partner`. A table takes one for each column."""

    key: View
    partner: View
    table: SortedPairs

    def __init__(self, engine: Engine, key: IntView, partner: IntView, table: SortedPairs) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.key = key.view
        self.partner = partner.view
        self.table = table
        self.wake_on_bounds(self.key)
        self.wake_on_bounds(self.partner)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        return self.step(1) and self.step(-1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, sign: i32) -> cython.bint:
        e, table, key = self.e, self.table, signed_view(self.key, sign)
        low, high, end = lower(e, self.partner), upper(e, self.partner), upper(e, key) + 1
        first = place = table.first_from(lower(e, key), sign)
        while 0 <= place < table.size and sign * table.keys[place] < end:
            if low <= table.partners[place] <= high:
                end = sign * table.keys[place]
            place += sign
        e.work += 6 + (sign * (place - first) >> 2)
        return set_lower(e, key, end, lazily(e, sign))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """The partner's bounds widen up to the nearest partners of the keys stepped over."""
        e, table, sign = self.e, self.table, data
        key = signed_view(self.key, sign)
        start, end = lower_before(e, key, position), needed_lower(e, key, needed, position)
        because_lower(e, key, start)
        low = lower_before(e, self.partner, position)
        floor, ceiling = -value_limit(), value_limit()
        first = place = table.first_from(start, sign)
        while 0 <= place < table.size and sign * table.keys[place] < end:
            if table.partners[place] < low:
                floor = max(floor, table.partners[place] + 1)
            else:
                ceiling = min(ceiling, table.partners[place] - 1)
            place += sign
        e.work += 6 + (sign * (place - first) >> 2)
        because_lower(e, self.partner, floor)
        because_upper(e, self.partner, ceiling)
        return True


@cython.final
@cython.cclass
class LongElement(Propagator):
    """result = xs[index]. The index counts from 1, and must lie within the array already."""

    index: View
    result: View
    xs: cython.pointer[View]
    next_scan: i64

    def __init__(self, engine: Engine, index: IntView, xs: list, result: IntView) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.index = index.view
        self.result = result.view
        self.xs = self.copy_views(xs)
        self.wake_on_bounds(self.index)
        self.wake_on_bounds(self.result)
        for x in self.xs[lower(self.e, self.index) - 1 : upper(self.e, self.index)]:
            self.wake_on_bounds(x)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if not (self.step_index(1) and self.step_index(-1)):
            return False
        if is_fixed(e, self.index):
            return (
                self.raise_result(1)
                and self.raise_result(-1)
                and self.raise_entry(1)
                and self.raise_entry(-1)
            )
        places = upper(e, self.index) - lower(e, self.index)
        return not is_due(e, cython.address(self.next_scan), places) or (
            self.raise_result(1) and self.raise_result(-1)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def step_index(self, sign: i32) -> cython.bint:
        e, index = self.e, signed_view(self.index, sign)
        floor, ceiling = lower(e, self.result), upper(e, self.result)
        value, high = lower(e, index), upper(e, index)
        while value <= high and (
            upper(e, self.xs[sign * value - 1]) < floor or lower(e, self.xs[sign * value - 1]) > ceiling
        ):
            value += 1
        e.work += 1 + ((value - lower(e, index)) >> 1)
        return set_lower(e, index, value, lazily(e, sign * INDEX_RISES))

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_result(self, sign: i32) -> cython.bint:
        e = self.e
        lowest = value_limit()
        for x in self.xs[lower(e, self.index) - 1 : upper(e, self.index)]:
            lowest = min(lowest, lower(e, signed_view(x, sign)))
        return set_lower(e, signed_view(self.result, sign), lowest, lazily(e, sign * RESULT_RISES))

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_entry(self, sign: i32) -> cython.bint:
        e = self.e
        x = signed_view(self.xs[lower(e, self.index) - 1], sign)
        return set_lower(e, x, lower(e, signed_view(self.result, sign)), lazily(e, sign * ENTRY_RISES))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        sign: i32 = 1 if data > 0 else -1
        if sign * data == INDEX_RISES:
            self.explain_step(sign, needed, position)
            return True
        first, last = lower_before(e, self.index, position), upper_before(e, self.index, position)
        because_lower(e, self.index, first)
        because_upper(e, self.index, last)
        result = signed_view(self.result, sign)
        if sign * data == ENTRY_RISES:
            because_lower(e, result, needed_lower(e, signed_view(self.xs[first - 1], sign), needed, position))
            return True
        e.work += last - first
        for x in self.xs[first - 1 : last]:
            because_lower(e, signed_view(x, sign), needed_lower(e, result, needed, position))
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        """The result is on the same side of one of the entries within the index's bounds."""
        if abs(data) == INDEX_RISES:
            return []
        e = self.e
        first, last = lower(e, self.index), upper(e, self.index)
        because_lower(e, self.index, first)
        because_upper(e, self.index, last)
        if data == RESULT_RISES or data == -ENTRY_RISES:
            return [difference(x, self.result) for x in self.xs[first - 1 : last]]
        return [difference(self.result, x) for x in self.xs[first - 1 : last]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain_step(self, sign: i32, needed: i64, position: i32) -> cython.void:
        e, index = self.e, signed_view(self.index, sign)
        start, end = lower_before(e, index, position), needed_lower(e, index, needed, position)
        because_lower(e, index, start)
        e.work += 2 * (end - start)
        for value in range(start, end):
            x, result = self.xs[sign * value - 1], self.result
            if upper_before(e, x, position) >= lower_before(e, result, position):
                x, result = negated(x), negated(result)
            bound = upper_before(e, x, position) + 1
            because_lower(e, result, bound)
            because_upper(e, x, bound - 1)
