"""A linear program with a basis, and the changes that keep the basis: minimise c.x, low <= A x <= high.

Row i is held as `A x + s = 0`, where its logical s is the unknown `column_count + i`. Every unknown is boxed,
a logical by what its row can reach. So any basis is dual feasible once each nonbasic unknown lies at the
bound that its reduced cost asks for, and no first phase is needed (Koberstein 2005).
"""

from collections.abc import Callable, Iterable

import cython
from cython.cimports.lgdec.engine.memory import larger, resized
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.lgdec.lp.factor import Factor
from cython.cimports.lgdec.lp.vectors import Entries, Entry, push_entry, resized_floats, resized_ints
from cython.cimports.libc.math import exp, fabs, frexp, isfinite, ldexp, log
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memmove, memset

if not cython.compiled:
    from cython.cimports.lgdec.lp.program import Given, Unknown

STEPS_BETWEEN_POLLS = cython.declare(cython.longlong, 500000)
# A column is scaled by its range, which evens out big-M rows. More than this would blur single units.
LARGEST_COLUMN_SCALE = cython.declare(cython.double, 1024)
# Costs are scaled to this geometric mean, so that tolerances and perturbation are relative to it.
TYPICAL_COST = cython.declare(cython.double, 16)
PERTURBATION = cython.declare(cython.double, 1e-6)
# A reduced cost that is wrong by less than this is mended by shifting the cost, not by changing bounds.
LARGEST_SHIFT = cython.declare(cython.double, 1e-6)


@cython.cfunc
@cython.exceptval(check=False)
def power_of_two_below(value: cython.double) -> cython.double:
    """Scaling by it loses no digit."""
    exponent: cython.int = 0
    frexp(value, cython.address(exponent))
    return ldexp(0.5, exponent)


class Program:
    """`poll` is called about every millisecond, and may raise; the program stays usable."""

    column_count: i32
    is_probing: cython.bint
    steps: i64

    row_count: i32
    capacity: i32
    row_capacity: i32
    unknowns: cython.pointer[Unknown]
    given: cython.pointer[Given]
    basis: cython.pointer[i32]
    shift: cython.p_double
    multipliers: cython.p_double
    scratch: cython.p_double
    cost_scale: cython.double
    scaled_objective: cython.double
    next_poll: i64

    def __init__(self, poll: Callable[[], None] | None = None) -> None:
        self.poll = poll
        self.factor = Factor()
        self.is_perturbed = True
        self.cost_scale = 1
        self.reserve()

    def __dealloc__(self) -> None:
        for index in range(self.column_count + self.row_count):
            free(self.given[index].entries.data)
        arrays: cython.p_void[6] = [
            self.unknowns,
            self.given,
            self.basis,
            self.shift,
            self.multipliers,
            self.scratch,
        ]
        for array in arrays:
            free(array)

    def add_column(self, cost: float, low: float, high: float, entries: Iterable = ()) -> int:
        """`entries` are (row, coefficient). The bounds are finite, and `set_bounds` stays within them."""
        merged = _merged(entries, self.row_count)
        if not (isfinite(cost) and isfinite(low) and isfinite(high) and low <= high):
            raise ValueError(f"a column needs a finite cost and finite bounds, not {cost} and {low}..{high}")
        column = self.append_column(cost, low, high)
        row: i32
        for row, coefficient in merged.items():
            line = self.given + self.column_count + row
            value: cython.double = coefficient * self.given[column].scale / line.scale
            push_entry(cython.address(line.entries), column, value)
            push_entry(cython.address(self.given[column].entries), row, value)
            self.has_row_bounds = False
        return column

    def add_row(self, entries: Iterable, low: float, high: float) -> int:
        """`entries` are (column, coefficient). Either bound may be infinite."""
        merged = _merged(entries, self.column_count)
        if not (low <= high and (isfinite(low) or low < 0) and (isfinite(high) or high > 0)):
            raise ValueError(f"a row cannot have the bounds {low}..{high}")
        row = Entries(data=cython.NULL, size=0, capacity=0)
        for column, coefficient in merged.items():
            push_entry(cython.address(row), column, coefficient)
        index = self.append_row(cython.address(row), low, high)
        free(row.data)
        return index

    def remove_rows(self, rows: Iterable) -> None:
        """The others keep their order, and are numbered anew."""
        gone = {_checked(row, self.row_count) for row in rows}
        places = resized_ints(cython.NULL, self.row_count)
        for row in range(self.row_count):
            places[row] = -1 if row in gone else 0
        self.drop_rows(places)
        free(places)

    def set_bounds(self, column: int, low: float, high: float) -> None:
        given = self.given + cython.cast(i32, _checked(column, self.column_count))
        if not given.low * given.scale <= low <= high <= given.high * given.scale:
            raise ValueError(f"{low}..{high} is empty, or wider than column {column} was made")
        self.move_bounds(column, low, high)

    def set_cost(self, column: int, cost: float) -> None:
        if not isfinite(cost):
            raise ValueError(f"a cost cannot be {cost}")
        self.given[cython.cast(i32, _checked(column, self.column_count))].cost = cost
        self.has_costs = self.is_factorised = False

    def reserve(self) -> cython.void:
        """Make room for one more column or row."""
        if self.column_count + self.row_count == self.capacity:
            count = self.capacity = larger(self.capacity)
            self.unknowns = cython.cast(
                cython.pointer[Unknown], resized(self.unknowns, count, cython.sizeof(Unknown))
            )
            self.given = cython.cast(cython.pointer[Given], resized(self.given, count, cython.sizeof(Given)))
        if self.row_count == self.row_capacity:
            count = self.row_capacity = larger(self.row_capacity)
            self.basis = resized_ints(self.basis, count)
            self.shift = resized_floats(self.shift, count)
            self.multipliers = resized_floats(self.multipliers, count)
            self.scratch = resized_floats(self.scratch, count)
        self.is_factorised = False

    def append_column(self, cost: cython.double, low: cython.double, high: cython.double) -> i32:
        self.reserve()
        column = self.column_count
        self.column_count += 1
        memmove(self.unknowns + column + 1, self.unknowns + column, self.row_count * cython.sizeof(Unknown))
        memmove(self.given + column + 1, self.given + column, self.row_count * cython.sizeof(Given))
        scale = power_of_two_below(min(max(high - low, 1.0), LARGEST_COLUMN_SCALE))
        low, high = low / scale, high / scale
        nothing = Entries(data=cython.NULL, size=0, capacity=0)
        self.given[column] = Given(entries=nothing, scale=scale, cost=cost, low=low, high=high)
        self.unknowns[column] = Unknown(
            value=low, low=low, high=high, reduced=0, cost=0, weight=1, position=-1, move=1
        )
        self.has_costs = False
        self.steps += 30
        return column

    def append_row(self, entries: cython.pointer[Entries], low: cython.double, high: cython.double) -> i32:
        """The entries are on different columns. The row's logical starts in the basis."""
        self.reserve()
        row = self.row_count
        self.row_count += 1
        largest: cython.double = 0
        for entry in entries.data[: entries.size]:
            largest = max(largest, fabs(entry.value) * self.given[entry.index].scale)
        scale = power_of_two_below(largest) if largest > 0 else 1.0
        data = cython.cast(
            cython.pointer[Entry], resized(cython.NULL, entries.size + 1, cython.sizeof(Entry))
        )
        for place in range(entries.size):
            column = entries.data[place].index
            data[place] = Entry(
                value=entries.data[place].value * self.given[column].scale / scale, index=column
            )
            push_entry(cython.address(self.given[column].entries), row, data[place].value)
        own = Entries(data=data, size=entries.size, capacity=entries.size + 1)
        index = self.column_count + row
        self.given[index] = Given(entries=own, scale=scale, cost=0, low=-high / scale, high=-low / scale)
        self.unknowns[index] = Unknown(
            value=0, low=0, high=0, reduced=0, cost=0, weight=1, position=row, move=0
        )
        self.box_row(row)
        self.steps += 60 + 20 * entries.size
        return row

    def box_row(self, row: i32) -> cython.void:
        """The margin keeps an implied bound from ever being tight at a solution."""
        given, logical = self.given + self.column_count + row, self.unknowns + self.column_count + row
        least: cython.double = -1
        most: cython.double = 1
        for entry in given.entries.data[: given.entries.size]:
            column = self.given + entry.index
            least -= max(entry.value * column.low, entry.value * column.high)
            most -= min(entry.value * column.low, entry.value * column.high)
        logical.low = given.low if isfinite(given.low) else min(least, given.high - 1)
        logical.high = given.high if isfinite(given.high) else max(most, given.low + 1)

    def drop_rows(self, places: cython.p_int) -> cython.void:
        """Remove each row whose place is negative, and set the places of the others."""
        first = self.column_count
        kept: i32 = 0
        for row in range(self.row_count):
            if places[row] < 0:
                free(self.given[first + row].entries.data)
            else:
                places[row] = kept
                self.given[first + kept] = self.given[first + row]
                self.unknowns[first + kept] = self.unknowns[first + row]
                kept += 1
        self.row_count = kept
        for column in range(first):
            entries = cython.address(self.given[column].entries)
            kept = 0
            for entry in entries.data[: entries.size]:
                entries.data[kept] = Entry(value=entry.value, index=places[entry.index])
                kept += places[entry.index] >= 0
            self.steps += 6 + 2 * entries.size
            entries.size = kept
        self.is_factorised = False

    def set_basic(self, unknown: i32, is_basic: cython.bint) -> cython.void:
        """Any set will do as a start: it is made into a basis."""
        self.unknowns[unknown].position = 0 if is_basic else -1
        self.is_factorised = False

    def move_bounds(self, column: i32, low: cython.double, high: cython.double) -> cython.void:
        x = self.unknowns + column
        x.low, x.high = low / self.given[column].scale, high / self.given[column].scale
        if x.position < 0 and self.is_factorised:
            old = x.value
            self.place(column)
            if x.value != old:
                self.add_multiple(self.shift, column, x.value - old)
                self.scaled_objective += x.reduced * (x.value - old)
                self.has_shift = True

    def place(self, index: i32) -> cython.void:
        """Put a nonbasic unknown at the bound that its reduced cost asks for."""
        x = self.unknowns + index
        if x.low == x.high:
            x.move, x.value = 0, x.low
            return
        if fabs(x.reduced) > LARGEST_SHIFT or x.move == 0:
            x.move = 1 if x.reduced >= 0 else -1
        elif x.reduced * x.move < 0:
            x.cost -= x.reduced
            self.scaled_objective -= x.reduced * x.value
            x.reduced = 0
        x.value = x.low if x.move > 0 else x.high

    def add_multiple(self, dense: cython.p_double, index: i32, factor: cython.double) -> cython.void:
        """Of an unknown's column."""
        if index >= self.column_count:
            dense[index - self.column_count] += factor
            return
        entries = self.given[index].entries
        for entry in entries.data[: entries.size]:
            dense[entry.index] += factor * entry.value
        self.steps += 4 + entries.size

    def apply_shift(self) -> cython.void:
        """Let the basic unknowns make up for `shift`, which is what the others have added to each row."""
        self.factor.solve(self.shift)
        for row in range(self.row_count):
            self.unknowns[self.basis[row]].value -= self.shift[row]
            self.shift[row] = 0
        self.has_shift = False
        self.steps += 2 * self.row_count

    def poll_if_due(self) -> cython.bint:
        if self.steps + self.factor.steps >= self.next_poll:
            self.next_poll = self.steps + self.factor.steps + STEPS_BETWEEN_POLLS
            if self.poll is not None and not self.is_probing:
                self.poll()
        return True

    def refresh(self) -> cython.bint:
        """Factorise the basis, and compute everything else from that."""
        self.is_factorised = False
        before = self.steps + self.factor.steps
        if not self.has_costs:
            self.load_costs()
        if not self.has_row_bounds:
            for row in range(self.row_count):
                self.box_row(row)
            self.has_row_bounds = True
        while not self.factorise():
            pass
        self.compute_reduced_costs()
        self.compute_values()
        self.factorisation_steps = self.steps + self.factor.steps - before
        self.is_factorised = True
        return True

    def load_costs(self) -> cython.void:
        logarithms: cython.double = 0
        count: i32 = 0
        for column in range(self.column_count):
            if self.given[column].cost != 0:
                logarithms += log(fabs(self.given[column].cost) * self.given[column].scale)
                count += 1
        self.cost_scale = power_of_two_below(TYPICAL_COST / exp(logarithms / max(count, 1)))
        bits: cython.uint = 1
        for index in range(self.column_count + self.row_count):
            cost = self.given[index].cost * self.given[index].scale * self.cost_scale
            if self.is_perturbed and index < self.column_count:
                bits = bits * cython.cast(cython.uint, 1664525) + cython.cast(cython.uint, 1013904223)
                size = PERTURBATION * (2 + fabs(cost) / TYPICAL_COST) * (1 + bits / 4294967296.0)
                cost += size if cost >= 0 else -size
            self.unknowns[index].cost = cost
        self.has_costs = True
        self.steps += 30 * self.column_count

    def factorise(self) -> cython.bint:
        """Returns False if the basic unknowns were no basis. They have then been mended."""
        factor, first = self.factor, self.column_count
        count: i32 = 0
        for column in range(first):
            count += self.unknowns[column].position >= 0
        factor.start(self.row_count, count)
        for row in range(self.row_count):
            self.basis[row] = -1
            if self.unknowns[first + row].position >= 0:
                factor.add_unit_column(row)
                self.basis[row] = first + row
        for column in range(first):
            if self.unknowns[column].position >= 0:
                factor.add_column(cython.address(self.given[column].entries))
        while not factor.eliminate(factor.steps + STEPS_BETWEEN_POLLS):
            self.poll_if_due()
        is_basis: cython.bint = factor.order.size == count
        count = 0
        for column in range(first):
            if self.unknowns[column].position >= 0:
                self.unknowns[column].position = factor.columns[count].row
                if factor.columns[count].row >= 0:
                    self.basis[factor.columns[count].row] = column
                count += 1
        for row in range(self.row_count):
            if self.basis[row] < 0:
                is_basis = False
                self.unknowns[first + row].position = row
                self.unknowns[first + row].weight = 1
            else:
                self.unknowns[self.basis[row]].position = row
        if is_basis:
            factor.finish()
        self.steps += 4 * first + 4 * self.row_count
        return is_basis

    def compute_reduced_costs(self) -> cython.void:
        duals, unknowns = self.scratch, self.unknowns
        for row in range(self.row_count):
            duals[row] = unknowns[self.basis[row]].cost
        self.factor.solve_transposed(duals)
        for index in range(self.column_count + self.row_count):
            unknowns[index].reduced = unknowns[index].cost
        for row in range(self.row_count):
            dual = duals[row]
            if fabs(dual) > 1e-14:
                unknowns[self.column_count + row].reduced -= dual
                entries = self.given[self.column_count + row].entries
                for entry in entries.data[: entries.size]:
                    unknowns[entry.index].reduced -= dual * entry.value
                self.steps += 2 * entries.size

    def compute_values(self) -> cython.void:
        memset(self.shift, 0, self.row_count * cython.sizeof(cython.double))
        count = self.column_count + self.row_count
        for index in range(count):
            x = self.unknowns + index
            if x.position >= 0:
                x.value = x.reduced = x.move = 0
            else:
                self.place(index)
                if x.value != 0:
                    self.add_multiple(self.shift, index, x.value)
        self.apply_shift()
        total: cython.double = 0
        for index in range(count):
            total += self.unknowns[index].cost * self.unknowns[index].value
        self.scaled_objective = total
        self.steps += 10 * count


def _checked(index: int, count: int) -> int:
    if not 0 <= index < count:
        raise IndexError(f"{index} is not one of the {count} rows or columns")
    return index


def _merged(entries: Iterable, count: int) -> dict:
    merged: dict = {}
    for index, coefficient in entries:
        if not isfinite(coefficient):
            raise ValueError(f"a coefficient cannot be {coefficient}")
        merged[index] = merged.get(_checked(index, count), 0) + coefficient
    return {index: coefficient for index, coefficient in merged.items() if coefficient != 0}
