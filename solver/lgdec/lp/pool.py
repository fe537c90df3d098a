"""The rows, and the simplex that holds those of them that matter now (Achterberg 2007).

A row waits until a solution violates it, and leaves again once it has long been slack. Equations stay.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.memory import obtained, push_int
from cython.cimports.lgdec.engine.state import IntList, i32, i64
from cython.cimports.lgdec.lp.rows import Rows, no_bound, root_range
from cython.cimports.lgdec.lp.simplex import Simplex, Status
from cython.cimports.lgdec.lp.vectors import Entries, push_entry, sort_entries
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.stdlib import calloc, free

if not cython.compiled:
    from cython.cimports.lgdec.lp.pool import Bounds

TOLERANCE = cython.declare(cython.double, 1e-6)
# Customary values. Rows enter so many at a time, or as many as there are in the simplex.
BATCH = cython.declare(i32, 500)
OLDEST = cython.declare(i32, 50)
SPARE_CUTS = cython.declare(i32, 200)
LEAST_EFFICACY = cython.declare(cython.double, 1e-4)
MOST_PARALLEL = cython.declare(cython.double, 0.9)


class Pool:
    """At the root. It takes over the rows, which get no new column from here on.

    If `cost_side` is a column, its lower bound stays at `cost_floor`: a higher one would hide the duals.
    """

    active: IntList
    ages: IntList
    waiting: IntList
    entries: Entries
    violated: Entries
    charged: i64

    def __init__(self, rows: Rows, simplex: Simplex, cost_side: i32 = -1, cost_floor: i64 = 0) -> None:
        e = self.e = rows.e
        self.rows, self.simplex = rows, simplex
        rows.is_closed = True
        count = self.column_count = rows.sides.size
        self.bounds = cython.cast(cython.pointer[Bounds], obtained(calloc(count + 1, cython.sizeof(Bounds))))
        self.values = cython.cast(cython.p_double, obtained(calloc(count + 1, cython.sizeof(cython.double))))
        self.dense = cython.cast(cython.p_double, obtained(calloc(count + 1, cython.sizeof(cython.double))))
        self.sums = cython.cast(cython.pointer[i64], obtained(calloc(count + 1, cython.sizeof(i64))))
        self.lows = cython.cast(cython.pointer[i64], obtained(calloc(count + 1, cython.sizeof(i64))))
        self.cost_side, self.cost_floor = cost_side, cost_floor
        self.add_multiple(0, 1)
        for column in range(count):
            side = rows.sides.data[column]
            low = cost_floor if side == cost_side else e.bounds[side]
            self.bounds[column] = Bounds(
                low=low, high=-(cost_floor if side + 1 == cost_side else e.bounds[side + 1])
            )
            simplex.append_column(self.sums[column], self.bounds[column].low, self.bounds[column].high)
        self.first_cut = self.known = rows.count
        for row in range(1, rows.count):
            if rows.rows[row].low == rows.rows[row].high:
                self.enter(row)
            else:
                push_int(cython.address(self.waiting), row)

    def __dealloc__(self) -> None:
        arrays: cython.p_void[10] = [
            self.bounds, self.values, self.dense, self.sums, self.lows, self.active.data, self.ages.data,
            self.waiting.data, self.entries.data, self.violated.data,
        ]  # fmt: skip
        for array in arrays:
            free(array)

    def duals(self, effort: i64) -> list[float] | None:
        """Solve at the root, for about this effort at most. Returns each row's dual; None if infeasible.

        A dual is positive at its row's lower bound, and negative at its upper one.
        """
        until = self.simplex.effort_spent() + effort
        self.read_bounds()
        while (
            status := self.simplex.run(no_bound(), until - self.simplex.effort_spent(), INFINITY)
        ) == Status.OPTIMAL:
            self.read_values()
            if self.add_violated() == 0:
                break
        self.charge()
        if status == Status.INFEASIBLE:
            return None
        self.simplex.find_duals()
        duals = [0.0] * self.rows.count
        for place in range(self.active.size):
            duals[self.active.data[place]] = self.simplex.multiplier(place)
        return duals

    def fixed_share(self) -> float:
        """Of the columns, at the root."""
        fixed: i32 = 0
        for side in self.rows.sides.data[: self.column_count]:
            fixed += root_range(self.e, side) == 0
        self.e.work += self.column_count
        return fixed / max(1.0, self.column_count)

    def compacted(self, simplex: Simplex, keeps_cuts: cython.bint) -> Pool:
        """At the root: the same without fixed columns and waiting cuts, and with the basis."""
        old, rows = self.rows, Rows(self.rows.engine)
        rows.add_row(old, 0, 1)
        rows.add(0, old.offset)
        rows.finish_objective()
        rows.has_objective &= old.has_objective
        places = {self.active.data[place]: place for place in range(self.active.size)}
        entered = {}  # the old place by the new row
        first_cut: i32 = 1
        for row in range(1, old.count):
            if row & 1023 == 0:
                old.engine.poll()
            if row < self.first_cut or (keeps_cuts and row in places):
                rows.add_row(old, row, 1)
                new = rows.finish(old.rows[row].low, old.rows[row].high)
                if new >= 0 and row in places:
                    entered[new] = places[row]
            if row < self.first_cut:
                first_cut = rows.count
        pool: Pool = Pool(rows, simplex, self.cost_side, self.cost_floor)
        pool.first_cut = first_cut
        kept: i32 = 0
        for row in pool.waiting.data[: pool.waiting.size]:
            if row in entered:
                pool.enter(row)
            else:
                pool.waiting.data[kept] = row
                kept += 1
        pool.waiting.size = kept
        for column in range(pool.column_count):
            before = self.simplex.unknowns + old.columns.data[rows.sides.data[column] >> 1]
            simplex.set_basic(column, before.position >= 0)
        for place in range(pool.active.size):
            if pool.active.data[place] in entered:
                before = (
                    self.simplex.unknowns
                    + self.column_count
                    + cython.cast(i32, entered[pool.active.data[place]])
                )
                simplex.set_basic(pool.column_count + place, before.position >= 0)
        return pool

    def charge(self) -> cython.void:
        """Count the simplex's work as the engine's."""
        spent = self.simplex.effort_spent()
        self.e.work += spent - self.charged
        self.charged = spent

    def read_bounds(self) -> cython.bint:
        """Returns False if they have only narrowed, and round `values`, which then stay optimal."""
        bounds, sides = self.e.bounds, self.rows.sides.data
        has_moved: cython.bint = False
        for column in range(self.column_count):
            side, old = sides[column], self.bounds + column
            low, high = bounds[side], -bounds[side + 1]
            if (low != old.low) | (high != old.high):
                if side == self.cost_side:
                    low = self.cost_floor
                elif side + 1 == self.cost_side:
                    high = -self.cost_floor
                value = self.values[column]
                has_moved |= (
                    low < old.low or high > old.high or not low - TOLERANCE <= value <= high + TOLERANCE
                )
                old.low, old.high = low, high
                self.simplex.move_bounds(column, low, high)
        self.e.work += 5 + (self.column_count >> 3)
        return has_moved

    def read_values(self) -> cython.void:
        unknowns, given = self.simplex.unknowns, self.simplex.given
        for column in range(self.column_count):
            self.values[column] = unknowns[column].value * given[column].scale
        self.e.work += self.column_count >> 3

    def literal_value(self, literal: i32) -> cython.double:
        column = self.rows.columns.data[literal >> 1]
        if column < 0:
            return self.e.truth[literal] > 0
        return 1 - self.values[column] if literal & 1 else self.values[column]

    def activity(self, row: i32) -> cython.double:
        terms = self.rows.terms + self.rows.rows[row].start
        total: cython.double = 0
        for term in terms[: self.rows.rows[row].size]:
            total += term.weight * self.values[term.column]
        return total

    def efficacy(self, row: i32) -> cython.double:
        """How far `values` lie beyond it."""
        line, total = self.rows.rows + row, self.activity(row)
        excess = max(line.low - total, total - line.high)
        return excess / line.norm if excess > TOLERANCE else 0

    def add_multiple(self, row: i32, factor: i64) -> cython.void:
        """To `sums`. The caller sees to it that this fits."""
        terms, sums = self.rows.terms + self.rows.rows[row].start, self.sums
        for term in terms[: self.rows.rows[row].size]:
            sums[term.column] += factor * term.weight
        self.e.work += 1 + (self.rows.rows[row].size >> 3)

    def enter(self, row: i32) -> cython.void:
        line = self.rows.rows[row]
        self.entries.size = 0
        for term in self.rows.terms[line.start : line.start + line.size]:
            push_entry(cython.address(self.entries), term.column, term.weight)
        low: cython.double = -INFINITY if line.low == -no_bound() else line.low
        high: cython.double = INFINITY if line.high == no_bound() else line.high
        self.simplex.append_row(cython.address(self.entries), low, high)
        push_int(cython.address(self.active), row)
        push_int(cython.address(self.ages), 0)

    def add_violated(self) -> i32:
        """Of the waiting rows, the most violated. Returns how many."""
        violated, waiting = cython.address(self.violated), self.waiting.data
        violated.size = 0
        steps: i64 = 0
        for place in range(self.waiting.size):
            efficacy = self.efficacy(waiting[place])
            steps += 4 + self.rows.rows[waiting[place]].size
            if efficacy > (TOLERANCE if waiting[place] < self.first_cut else 10 * LEAST_EFFICACY):
                push_entry(violated, place, -efficacy)
        self.e.work += steps >> 3
        if violated.size == 0:
            return 0
        count = min(violated.size, max(BATCH, self.active.size))
        if count < violated.size:
            sort_entries(violated)
            self.e.work += 10 * violated.size
        self.drop_slack(OLDEST)
        waiting = self.waiting.data
        for entry in violated.data[:count]:
            self.enter(waiting[entry.index])
            waiting[entry.index] = -1
        kept: i32 = 0
        for row in waiting[: self.waiting.size]:
            waiting[kept] = row
            kept += row >= 0
        self.waiting.size = kept
        return count

    def add_cuts(self, most: i32) -> i32:
        """Of the new rows, take the most violated that are not nearly parallel, and forget the others."""
        rows, violated = self.rows, cython.address(self.violated)
        violated.size = 0
        for row in range(self.known, rows.count):
            efficacy = self.efficacy(row)
            if efficacy > LEAST_EFFICACY:
                push_entry(violated, row, -efficacy)
        sort_entries(violated)
        count: i32 = 0
        for entry in violated.data[: violated.size]:
            if count == most:
                break
            line = rows.rows[entry.index]
            for term in rows.terms[line.start : line.start + line.size]:
                self.dense[term.column] = term.weight / line.norm
            is_new: cython.bint = True
            for taken in violated.data[:count]:
                other = rows.rows[taken.index]
                product: cython.double = 0
                for term in rows.terms[other.start : other.start + other.size]:
                    product += term.weight * self.dense[term.column]
                self.e.work += 1 + (other.size >> 3)
                if fabs(product) > MOST_PARALLEL * other.norm:
                    is_new = False
                    break
            for term in rows.terms[line.start : line.start + line.size]:
                self.dense[term.column] = 0
            if is_new:
                violated.data[count] = entry
                violated.data[count].value = entry.index
                count += 1
        violated.size = count
        sort_entries(violated)
        if count > 0:
            self.drop_slack(OLDEST)
        for entry in violated.data[:count]:
            rows.move(entry.index, self.known)
            self.enter(self.known)
            self.known += 1
        rows.truncate(self.known)
        return count

    def grow_older(self) -> cython.void:
        """After a solve."""
        logicals, ages = self.simplex.unknowns + self.column_count, self.ages.data
        old: i32 = 0
        for place in range(self.active.size):
            is_slack: cython.bint = (
                logicals[place].position >= 0 and logicals[place].low < logicals[place].high
            )
            ages[place] = ages[place] + 1 if is_slack else 0
            old += ages[place] >= OLDEST
        self.e.work += self.active.size >> 3
        if 5 * old > self.active.size + 10:
            self.drop_slack(OLDEST)
        if self.rows.count - self.first_cut > 2 * self.active.size + SPARE_CUTS:
            self.forget_cuts()

    def forget_cuts(self) -> cython.void:
        """Those that wait. No inference refers to a row, so this may happen at any node."""
        rows, order = self.rows, cython.address(self.violated)
        order.size = 0
        for place in range(self.active.size):
            if self.active.data[place] >= self.first_cut:
                push_entry(order, place, self.active.data[place])
        sort_entries(order)
        self.known = self.first_cut
        for entry in order.data[: order.size]:
            rows.move(self.active.data[entry.index], self.known)
            self.active.data[entry.index] = self.known
            self.known += 1
        rows.truncate(self.known)
        kept: i32 = 0
        for row in self.waiting.data[: self.waiting.size]:
            self.waiting.data[kept] = row
            kept += row < self.first_cut
        self.waiting.size = kept

    def drop_slack(self, age: i32) -> cython.void:
        """Send back the rows that have been slack for so many solves."""
        logicals, places = self.simplex.unknowns + self.column_count, self.ages.data
        self.entries.size = 0
        for place in range(self.active.size):
            if (
                places[place] >= age
                and logicals[place].position >= 0
                and logicals[place].low < logicals[place].high
            ):
                push_int(cython.address(self.waiting), self.active.data[place])
                places[place] = -1
            else:
                self.active.data[self.entries.size] = self.active.data[place]
                push_entry(cython.address(self.entries), places[place], 0)
        if self.entries.size < self.active.size:
            self.simplex.drop_rows(places)
            self.active.size = self.ages.size = self.entries.size
            for place in range(self.active.size):
                self.ages.data[place] = self.entries.data[place].index
