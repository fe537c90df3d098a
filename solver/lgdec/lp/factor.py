"""The inverse of a basis: a sparse LU factorisation (Markowitz 1957), updated in product form.

Product form lets strong branching undo its pivots by cutting a list short. A column's place in the basis is
the row of its pivot, so a solve needs no permutation.

To factorise: `start`, add the unit columns and then the others, `eliminate`, `finish`.
"""

import cython
from cython.cimports.lgdec.engine.memory import larger, push_int, resized
from cython.cimports.lgdec.engine.state import IntList, i32, i64
from cython.cimports.lgdec.lp.etas import (
    Etas,
    apply_etas,
    apply_transposed_etas,
    free_etas,
    keep_etas,
    push_eta,
)
from cython.cimports.lgdec.lp.vectors import Entries, Entry, push_entry, reserve_entries, resized_ints
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

if not cython.compiled:
    from cython.cimports.lgdec.lp.factor import Column, Line

# A pivot's least share of its column's largest entry, and the columns that it is sought in (Zlatev 1980).
THRESHOLD = cython.declare(cython.double, 0.1)
SEARCHED_COLUMNS = cython.declare(i32, 4)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-10)
NEGLIGIBLE = cython.declare(cython.double, 1e-14)


class Factor:
    """`steps` counts its work, in multiplications or the like."""

    singletons: IntList
    order: IntList
    lower: Etas
    upper: Etas
    upper_transposed: Etas
    updates: Etas
    steps: i64

    capacity: i32
    columns: cython.pointer[Column]
    lines: cython.pointer[Line]
    buckets: cython.pointer[i32]

    def __dealloc__(self) -> None:
        for index in range(self.capacity):
            free(self.columns[index].active.data)
            free(self.columns[index].upper.data)
            free(self.lines[index].columns.data)
        arrays: cython.p_void[5] = [
            self.columns,
            self.lines,
            self.buckets,
            self.singletons.data,
            self.order.data,
        ]
        for array in arrays:
            free(array)
        free_etas(cython.address(self.lower))
        free_etas(cython.address(self.upper))
        free_etas(cython.address(self.upper_transposed))
        free_etas(cython.address(self.updates))

    def start(self, size: i32, column_count: i32) -> cython.void:
        """For `size` rows, and up to so many columns that are not unit columns."""
        if max(size, column_count) >= self.capacity:
            old, new = self.capacity, larger(max(size, column_count))
            self.columns = cython.cast(
                cython.pointer[Column], resized(self.columns, new, cython.sizeof(Column))
            )
            self.lines = cython.cast(cython.pointer[Line], resized(self.lines, new, cython.sizeof(Line)))
            memset(self.columns + old, 0, (new - old) * cython.sizeof(Column))
            memset(self.lines + old, 0, (new - old) * cython.sizeof(Line))
            self.buckets = resized_ints(self.buckets, new)
            self.capacity = new
        self.size = size
        self.column_count = self.stamp = self.singletons.size = self.order.size = 0
        for row in range(size):
            line = self.lines + row
            line.count = line.upper_count = line.stamp = line.columns.size = 0
            line.multiplier = 0
        memset(self.buckets, -1, (size + 1) * cython.sizeof(i32))
        keep_etas(cython.address(self.lower), 0)
        keep_etas(cython.address(self.upper), 0)
        keep_etas(cython.address(self.upper_transposed), 0)
        keep_etas(cython.address(self.updates), 0)
        self.steps += 8 * size

    def add_unit_column(self, row: i32) -> cython.void:
        self.lines[row].count = -1

    def add_column(self, entries: cython.pointer[Entries]) -> cython.void:
        column = self.columns + self.column_count
        column.active.size = column.upper.size = 0
        column.row = -1
        for entry in entries.data[: entries.size]:
            line = self.lines + entry.index
            if line.count < 0:
                push_entry(cython.address(column.upper), entry.index, entry.value)
            else:
                push_entry(cython.address(column.active), entry.index, entry.value)
                push_int(cython.address(line.columns), self.column_count)
                line.count += 1
                if line.count == 1:
                    push_int(cython.address(self.singletons), entry.index)
        self.link(self.column_count)
        self.column_count += 1
        self.steps += 6 * entries.size

    def link(self, index: i32) -> cython.void:
        column = self.columns + index
        column.bucket = column.active.size
        column.previous = -1
        column.next = self.buckets[column.bucket]
        if column.next >= 0:
            self.columns[column.next].previous = index
        self.buckets[column.bucket] = index

    def unlink(self, index: i32) -> cython.void:
        column = self.columns + index
        if column.previous >= 0:
            self.columns[column.previous].next = column.next
        else:
            self.buckets[column.bucket] = column.next
        if column.next >= 0:
            self.columns[column.next].previous = column.previous
        column.bucket = -1

    def eliminate(self, until: i64) -> cython.bint:
        """Returns False if `steps` reached `until` first; a later call goes on.

        A column that depends on the others is left without a row, and then `finish` must not follow.
        """
        while self.steps < until:
            if self.order.size == self.column_count or self.size == 0:
                return True
            is_trivial: cython.bint = self.buckets[1] < 0 and self.pivot_on_row_singleton()
            if not is_trivial and not self.pivot_by_markowitz():
                return True
        return False

    def pivot_on_row_singleton(self) -> cython.bint:
        while self.singletons.size > 0:
            self.singletons.size -= 1
            row = self.singletons.data[self.singletons.size]
            line = self.lines + row
            if line.count != 1:
                continue
            for index in line.columns.data[: line.columns.size]:
                column = self.columns + index
                if column.bucket >= 0:
                    for entry in column.active.data[: column.active.size]:
                        if entry.index == row and fabs(entry.value) > 1e3 * SMALLEST_PIVOT:
                            self.pivot(row, index)
                            return True
        return False

    def pivot_by_markowitz(self) -> cython.bint:
        best_row: i32 = -1
        best_column: i32 = -1
        least_fill: cython.double = 1e300
        searched: i32 = 0
        count: i32 = 1
        while count <= self.size and searched < SEARCHED_COLUMNS and least_fill >= 1:
            index = self.buckets[count]
            while index >= 0 and searched < SEARCHED_COLUMNS and least_fill >= 1:
                entries = self.columns[index].active.data
                largest: cython.double = 0
                for entry in entries[:count]:
                    largest = max(largest, fabs(entry.value))
                if largest > SMALLEST_PIVOT:
                    searched += 1
                    for entry in entries[:count]:
                        share = fabs(entry.value) / largest
                        fill = (count - 1.0) * (self.lines[entry.index].count - 1) + 0.5 * (1 - share)
                        if share >= THRESHOLD and fill < least_fill:
                            least_fill, best_row, best_column = fill, entry.index, index
                self.steps += 4 * count
                index = self.columns[index].next
            count += 1
            if searched == self.column_count - self.order.size:
                break
        self.steps += count
        if best_row >= 0:
            self.pivot(best_row, best_column)
        return best_row >= 0

    def pivot(self, row: i32, index: i32) -> cython.void:
        column = self.columns + index
        self.unlink(index)
        column.row = row
        push_int(cython.address(self.order), index)
        for entry in column.active.data[: column.active.size]:
            if entry.index == row:
                column.pivot = entry.value
        lower = cython.address(self.lower.entries)
        first = lower.size
        for entry in column.active.data[: column.active.size]:
            line = self.lines + entry.index
            line.count -= 1
            if entry.index != row and fabs(entry.value) > NEGLIGIBLE:
                line.multiplier = entry.value / column.pivot
                push_entry(lower, entry.index, line.multiplier)
        if lower.size > first:
            push_eta(cython.address(self.lower), row, 1, first, lower.size)
        line = self.lines + row
        line.count = -1
        for other in line.columns.data[: line.columns.size]:
            if self.columns[other].bucket >= 0:
                self.update_column(other, row, first)
        for entry in lower.data[first : lower.size]:
            self.lines[entry.index].multiplier = 0
            if self.lines[entry.index].count == 1:
                push_int(cython.address(self.singletons), entry.index)
        self.steps += 30 + 6 * column.active.size + line.columns.size

    def update_column(self, index: i32, row: i32, first: i32) -> cython.void:
        """Move its entry in the pivot's row to U, and subtract that times L's entries from `first` on."""
        column = self.columns + index
        active, lower = cython.address(column.active), cython.address(self.lower.entries)
        entry = active.data
        while entry.index != row:
            entry += 1
        value = entry.value
        active.size -= 1
        entry[0] = active.data[active.size]
        self.steps += 15 + active.size
        if fabs(value) > NEGLIGIBLE:
            push_entry(cython.address(column.upper), row, value)
            if lower.size > first:
                self.stamp += 1
                for place in range(active.size):
                    line = self.lines + active.data[place].index
                    active.data[place].value -= value * line.multiplier
                    line.stamp = self.stamp
                for below in lower.data[first : lower.size]:
                    line = self.lines + below.index
                    if line.stamp != self.stamp:
                        push_entry(active, below.index, -value * below.value)
                        push_int(cython.address(line.columns), index)
                        line.count += 1
                self.steps += 2 * (active.size + lower.size - first)
        self.unlink(index)
        self.link(index)

    def finish(self) -> cython.void:
        """Lay out U by columns and by rows, so that both kinds of solve can skip zeros."""
        upper, transposed = cython.address(self.upper), cython.address(self.upper_transposed)
        for step in range(self.order.size - 1, -1, -1):
            column = self.columns + self.order.data[step]
            first = upper.entries.size
            for entry in column.upper.data[: column.upper.size]:
                push_entry(cython.address(upper.entries), entry.index, entry.value)
                self.lines[entry.index].upper_count += 1
            push_eta(upper, column.row, column.pivot, first, upper.entries.size)
            self.lines[column.row].count = -2
        # From here on a line's stamp is where its next entry goes.
        end: i32 = 0
        for row in range(self.size):
            line = self.lines + row
            if line.count == -1 and line.upper_count > 0:
                line.stamp = end
                end += line.upper_count
                push_eta(transposed, row, 1, line.stamp, end)
        for index in self.order.data[: self.order.size]:
            line = self.lines + self.columns[index].row
            line.stamp = end
            end += line.upper_count
            push_eta(transposed, self.columns[index].row, self.columns[index].pivot, line.stamp, end)
        reserve_entries(cython.address(transposed.entries), end)
        transposed.entries.size = end
        for eta in upper.data[: upper.size]:
            for entry in upper.entries.data[eta.start : eta.end]:
                line = self.lines + entry.index
                transposed.entries.data[line.stamp] = Entry(value=entry.value, index=eta.row)
                line.stamp += 1
        self.steps += 8 * end + 4 * self.size

    def solve(self, x: cython.p_double) -> cython.void:
        self.steps += apply_etas(cython.address(self.lower), x)
        self.steps += apply_etas(cython.address(self.upper), x)
        self.steps += apply_etas(cython.address(self.updates), x)

    def solve_transposed(self, x: cython.p_double) -> cython.void:
        self.steps += apply_transposed_etas(cython.address(self.updates), x)
        self.steps += apply_etas(cython.address(self.upper_transposed), x)
        self.steps += apply_transposed_etas(cython.address(self.lower), x)

    def replace_column(self, row: i32, pivot: cython.double, solved: cython.pointer[Entries]) -> cython.void:
        """`solved` is what `solve` made of the new column, and `pivot` its entry in the row."""
        entries = cython.address(self.updates.entries)
        first = entries.size
        reserve_entries(entries, solved.size)
        for entry in solved.data[: solved.size]:
            entries.data[entries.size] = entry
            entries.size += entry.index != row
        push_eta(cython.address(self.updates), row, pivot, first, entries.size)
