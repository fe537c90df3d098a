"""Cover cuts of knapsack rows, lifted one literal at a time (Gu, Nemhauser and Savelsbergh 1998)."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.memory import larger, resized
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Separator
from cython.cimports.lgdec.lp.rows import no_bound, root_range
from cython.cimports.lgdec.lp.vectors import Entries, push_entry, sort_entries
from cython.cimports.libc.stdlib import free

# A side with two values, as a 0/1 item. `profit` is its weight in the cut; -1 until it is lifted.
Item = cython.struct(weight=i64, profit=i64, value=cython.double, side=i32)

WHOLE = cython.declare(cython.double, 1e-6)
# The length of the table for lifting, which bounds its time for each item.
MOST_PROFIT = cython.declare(i32, 1024)


@cython.final
@cython.cclass
class Covers(Separator):
    pool: Pool
    items: cython.pointer[Item]
    count: i32
    item_capacity: i32
    order: Entries  # the fractional items
    lightest: i64[1024]  # by profit: the least weight of lifted items that earns at least so much
    total: i32  # the last entry of `lightest`
    capacity: i64  # of the knapsack, less the items that are held at 1
    bound: i64  # of the cut

    def __dealloc__(self) -> None:
        free(self.items)
        free(self.order.data)

    @cython.ccall
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        self.pool = pool
        for place in range(pool.active.size):
            row = pool.active.data[place]
            line = pool.rows.rows[row]
            if row < pool.first_cut and line.size > 2 and line.norm * line.norm > line.size + 0.5:
                for sign in range(-1, 2, 2):
                    bound = line.high if sign > 0 else -line.low
                    for attempt in range(2 if bound < no_bound() else 0):
                        if (
                            self.read_items(row, sign, bound, attempt == 0)
                            and self.find_cover()
                            and self.lift()
                        ):
                            self.write_cut()

    @cython.cfunc
    @cython.exceptval(check=False)
    def read_items(self, row: i32, sign: i64, bound: i64, goes_by_value: cython.bint) -> cython.bint:
        """Wider integers count at their least. Returns whether an item is fractional."""
        pool, e, line = self.pool, self.pool.e, self.pool.rows.rows[row]
        if self.item_capacity < line.size:
            self.item_capacity = larger(line.size)
            self.items = cython.cast(
                cython.pointer[Item], resized(self.items, self.item_capacity, cython.sizeof(Item))
            )
        self.count = self.order.size = 0
        self.capacity = bound
        side: i32
        for term in pool.rows.terms[line.start : line.start + line.size]:
            side, weight = pool.rows.sides.data[term.column] + (sign * term.weight < 0), abs(term.weight)
            self.capacity -= weight * e.sides[side].root_bound
            if root_range(e, side) == 1:
                value = (-pool.values[term.column] if side & 1 else pool.values[term.column]) - e.sides[
                    side
                ].root_bound
                if value > 1 - WHOLE:
                    self.capacity -= weight
                elif value > WHOLE:
                    push_entry(
                        cython.address(self.order),
                        self.count,
                        -value if goes_by_value else (1 - value) / weight,
                    )
                self.items[self.count] = Item(weight=weight, profit=-1, value=value, side=side)
                self.count += 1
        e.work += line.size
        return self.order.size > (0 if goes_by_value else 1) and self.capacity >= 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_cover(self) -> cython.bint:
        """A minimal set of fractional items that do not all fit."""
        sort_entries(cython.address(self.order))
        excess = -self.capacity
        size: i32 = 0
        while size < self.order.size and excess <= 0:
            excess += self.items[self.order.data[size].index].weight
            size += 1
        if excess <= 0 or size >= MOST_PROFIT:
            return False
        self.total = self.lightest[0] = 0
        for place in range(size - 1, -1, -1):
            item = self.items + self.order.data[place].index
            if item.weight < excess:
                excess -= item.weight
            else:
                self.admit(item, 1, MOST_PROFIT - 1)
        self.bound = self.total - 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def admit(self, item: cython.pointer[Item], profit: i64, longest: i64) -> cython.void:
        item.profit = profit
        if profit == 0:
            return
        old, lightest = self.total, cython.cast(cython.pointer[i64], self.lightest)
        self.total = cython.cast(i32, min(old + profit, longest))
        for earned in range(self.total, 0, -1):
            weight = item.weight + lightest[max(0, earned - profit)]
            lightest[earned] = weight if earned > old else min(weight, lightest[earned])
        self.pool.e.work += self.total >> 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def most_profit(self, capacity: i64) -> i64:
        low: i32 = 0
        high = self.total
        while low < high:
            middle = (low + high + 1) >> 1
            if self.lightest[middle] <= capacity:
                low = middle
            else:
                high = middle - 1
        return low

    @cython.cfunc
    @cython.exceptval(check=False)
    def lift(self) -> cython.bint:
        """Fractional items up, those at 1 down, then the rest up. Returns whether the cut is violated."""
        for entry in self.order.data[: self.order.size]:
            item = self.items + entry.index
            if item.profit < 0 and item.weight <= self.capacity:
                self.admit(item, self.bound - self.most_profit(self.capacity - item.weight), MOST_PROFIT - 1)
        for place in range(self.count):
            item = self.items + place
            if item.value > 1 - WHOLE:
                self.capacity += item.weight
                most = max(self.bound, self.most_profit(self.capacity))
                if most >= MOST_PROFIT - 1:
                    return False
                self.admit(item, most - self.bound, MOST_PROFIT - 1)
                self.bound = most
        self.total = cython.cast(i32, min(self.total, self.bound))
        excess: cython.double = -self.bound
        for is_zero in range(2):
            for place in range(self.count):
                item = self.items + place
                if item.profit < 0 and (is_zero or item.value > WHOLE):
                    room = self.capacity - item.weight
                    self.admit(item, self.bound - (self.most_profit(room) if room >= 0 else 0), self.bound)
                if not is_zero:
                    excess += max(item.profit, 0) * item.value
            if excess < 1e-3:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def write_cut(self) -> cython.void:
        rows = self.pool.rows
        for item in self.items[: self.count]:
            rows.add_distance(item.side, item.profit)
        rows.finish(-no_bound(), self.bound)
