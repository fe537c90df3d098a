"""The bounded dual simplex, with steepest edges (Forrest and Goldfarb 1992) and bound flipping.

From Python, build the program and call `solve`. From Cython, `run` resumes with less ado, and leaves the
costs perturbed. Whenever either stops, the basis is dual feasible, so the duals give a bound.
"""

import cython
from cython.cimports.lgdec.engine.memory import resized
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.lgdec.lp.etas import keep_etas
from cython.cimports.lgdec.lp.program import Program, Unknown
from cython.cimports.lgdec.lp.vectors import (
    Entry,
    make_heap,
    pop_least,
    push_entry,
    reserve_entries,
    resized_floats,
    resized_ints,
)
from cython.cimports.lgdec.model.hashing import scrambled
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset

if not cython.compiled:
    from cython.cimports.lgdec.lp.simplex import Status

PRIMAL_TOLERANCE = cython.declare(cython.double, 1e-7)
DUAL_TOLERANCE = cython.declare(cython.double, 1e-7)
# The entering cost is shifted so that each pivot gains about this. Pivots that gain nothing can cycle.
LEAST_STEP = cython.declare(cython.double, 1e-8)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-8)
NEGLIGIBLE = cython.declare(cython.double, 1e-12)
MOST_UPDATES = cython.declare(i32, 100)
# A unit of the engine's effort takes as long as this many steps, on the classic problems' relaxations.
STEPS_IN_A_UNIT = cython.declare(i64, 8)
NO_LIMIT = cython.declare(i64, 1 << 58)


class Simplex(Program):
    dense_row: cython.p_double
    dense_column: cython.p_double
    dense_capacity: i32
    saved: cython.pointer[Unknown]
    saved_basis: cython.pointer[i32]
    update_steps: i64

    def __dealloc__(self) -> None:
        arrays: cython.p_void[9] = [
            self.dense_row, self.dense_column, self.saved, self.saved_basis, self.inverse_row.data,
            self.pivot_row.data, self.pivot_column.data, self.breakpoints.data, self.passed.data,
        ]  # fmt: skip
        for array in arrays:
            free(array)

    def solve(self, iterations: i64 = NO_LIMIT, effort: i64 = NO_LIMIT, cutoff: float = INFINITY) -> Status:
        """Go on from the last basis, within these limits. Then `multiplier` gives the duals, or the ray.

        The perturbed costs only lead the way: the answer is confirmed with the true ones.
        """
        last_iteration, last_effort = self.iterations + iterations, self.effort_spent() + effort
        self.is_perturbed, self.has_costs, self.is_factorised = True, False, False
        self.run(iterations, effort, cutoff)
        self.is_perturbed = self.has_costs = self.is_factorised = False
        status = self.run(last_iteration - self.iterations, last_effort - self.effort_spent(), cutoff)
        if status != Status.INFEASIBLE:
            self.find_duals()
        return cython.cast(Status, status)

    @property
    def effort(self) -> int:
        """The work so far, in the engine's units."""
        return self.effort_spent()

    def effort_spent(self) -> i64:
        return (self.steps + self.factor.steps) // STEPS_IN_A_UNIT

    def value(self, column: i32) -> cython.double:
        if not 0 <= column < self.column_count:
            raise IndexError(f"there is no column {column}")
        return self.unknowns[column].value * self.given[column].scale

    def multiplier(self, row: i32) -> cython.double:
        """The row's dual: positive at its lower bound, negative at its upper one.

        After INFEASIBLE, the same of a dual ray; after `find_inverse_row`, that row's entry.
        """
        if not 0 <= row < self.row_count:
            raise IndexError(f"there is no row {row}")
        return self.multipliers[row] / self.given[self.column_count + row].scale

    def objective(self) -> cython.double:
        return self.scaled_objective / self.cost_scale

    def find_duals(self) -> cython.void:
        """Of the true costs."""
        for row in range(self.row_count):
            given = self.given + self.basis[row]
            self.multipliers[row] = given.cost * given.scale * self.cost_scale
        self.factor.solve_transposed(self.multipliers)
        for row in range(self.row_count):
            is_slack: cython.bint = self.unknowns[self.column_count + row].position >= 0
            self.multipliers[row] = 0 if is_slack else self.multipliers[row] / self.cost_scale
        self.steps += 6 * self.row_count

    def find_inverse_row(self, position: i32) -> cython.void:
        memset(self.multipliers, 0, self.row_count * cython.sizeof(cython.double))
        self.multipliers[position] = 1
        self.factor.solve_transposed(self.multipliers)

    def run(self, iterations: i64, effort: i64, cutoff: cython.double) -> i32:
        last_iteration, last_effort = self.iterations + iterations, self.effort_spent() + effort
        self.fit_scratch()
        while True:
            self.poll_if_due()
            # The updates are dropped once they have cost as much as a factorisation does.
            is_stale: cython.bint = (
                self.factor.updates.size >= MOST_UPDATES or self.update_steps > self.factorisation_steps
            )
            if not self.is_factorised or (is_stale and not self.is_probing):
                self.refresh()
                self.update_steps = 0
            if self.has_shift:
                self.apply_shift()
            if self.scaled_objective > cutoff * self.cost_scale:
                return Status.CUT_OFF
            position = self.choose_leaving()
            if position < 0:
                return Status.OPTIMAL
            if self.iterations >= last_iteration or self.effort_spent() >= last_effort:
                return Status.UNFINISHED
            self.iterations += 1
            self.update_steps += 2 * self.factor.updates.entries.size + 6 * self.factor.updates.size
            x = self.unknowns + self.basis[position]
            excess = x.value - (x.high if x.value > x.high else x.low)
            self.find_inverse_row(position)
            self.compute_pivot_row()
            place = self.choose_entering(excess)
            if place < 0:
                if excess < 0:
                    for row in range(self.row_count):
                        self.multipliers[row] = -self.multipliers[row]
                return Status.INFEASIBLE
            if not self.exchange(position, place, excess):
                if self.is_probing or self.factor.updates.size == 0:
                    return Status.UNFINISHED
                self.is_factorised = False

    def fit_scratch(self) -> cython.void:
        if self.dense_capacity < self.capacity:
            count = self.dense_capacity = self.capacity
            self.dense_row = resized_floats(self.dense_row, count)
            self.dense_column = resized_floats(self.dense_column, count)
            memset(self.dense_row, 0, count * cython.sizeof(cython.double))
            memset(self.dense_column, 0, count * cython.sizeof(cython.double))
            self.inverse_row.size = self.pivot_row.size = self.pivot_column.size = 0
            reserve_entries(cython.address(self.inverse_row), count + 1)
            reserve_entries(cython.address(self.pivot_row), count + 1)
            reserve_entries(cython.address(self.pivot_column), count + 1)

    def choose_leaving(self) -> i32:
        chosen: i32 = -1
        best: cython.double = 0
        for position in range(self.row_count):
            x = self.unknowns + self.basis[position]
            excess = max(x.low - x.value, x.value - x.high)
            if excess > PRIMAL_TOLERANCE and excess * excess > best * x.weight:
                if excess > NEGLIGIBLE * fabs(x.value):
                    chosen, best = position, excess * excess / x.weight
        self.steps += 20 + 3 * self.row_count
        return chosen

    def compute_pivot_row(self) -> cython.void:
        """List the nonzeros of `multipliers`, and of their product with the matrix."""
        first, dense, found = self.column_count, self.dense_row, self.pivot_row.data
        inverse = self.inverse_row.data
        rows: i32 = 0
        for row in range(self.row_count):
            inverse[rows] = Entry(value=self.multipliers[row], index=row)
            rows += fabs(self.multipliers[row]) > NEGLIGIBLE
        self.inverse_row.size = rows
        total: i64 = 0
        for factor in inverse[:rows]:
            entries = self.given[first + factor.index].entries
            total += entries.size
            for entry in entries.data[: entries.size]:
                dense[entry.index] += factor.value * entry.value
        count: i32 = 0
        if 2 * total > first:
            for column in range(first):
                found[count] = Entry(value=dense[column], index=column)
                count += fabs(dense[column]) > NEGLIGIBLE
                dense[column] = 0
        else:
            for factor in inverse[:rows]:
                entries = self.given[first + factor.index].entries
                for entry in entries.data[: entries.size]:
                    found[count] = Entry(value=dense[entry.index], index=entry.index)
                    count += fabs(dense[entry.index]) > NEGLIGIBLE
                    dense[entry.index] = 0
        for factor in inverse[:rows]:
            found[count] = Entry(value=factor.value, index=first + factor.index)
            count += 1
        self.pivot_row.size = count
        self.steps += 2 * self.row_count + 10 * rows + total + min(2 * total, first) + 6 * count

    def choose_entering(self, excess: cython.double) -> i32:
        """A place in the pivot row, or -1 if there is none. Those to flip on the way are left in `passed`."""
        heap, passed, row = cython.address(self.breakpoints), cython.address(self.passed), self.pivot_row.data
        heap.size = passed.size = 0
        sign: cython.double = 1 if excess > 0 else -1
        slope = fabs(excess) - PRIMAL_TOLERANCE
        # No step can pass a breakpoint that uses up the slope alone.
        longest: cython.double = INFINITY
        for place in range(self.pivot_row.size):
            x = self.unknowns + row[place].index
            pivot = sign * row[place].value * x.move
            room = x.reduced * x.move
            if (pivot > SMALLEST_PIVOT) & (room <= longest * pivot):
                push_entry(heap, place, room / pivot)
                if pivot * (x.high - x.low) >= slope:
                    longest = min(longest, (max(room, 0.0) + DUAL_TOLERANCE) / pivot)
        make_heap(heap)
        self.steps += 10 * heap.size
        # From where the slope ends, take the largest pivot within the tolerance (Harris 1973).
        chosen: i32 = -1
        largest: cython.double = 0
        largest_passed: cython.double = 0
        while heap.size > 0 and heap.data[0].value <= longest:
            point = pop_least(heap)
            self.steps += 20
            x = self.unknowns + row[point.index].index
            pivot = fabs(row[point.index].value)
            slope -= pivot * (x.high - x.low)
            if slope > 0:
                push_entry(passed, point.index, pivot)
                largest_passed = max(largest_passed, pivot)
            else:
                longest = min(longest, max(point.value, 0.0) + DUAL_TOLERANCE / pivot)
                if pivot > largest:
                    chosen, largest = point.index, pivot
        # A shorter step is better than a poor pivot.
        while chosen >= 0 and largest < 0.1 * min(largest_passed, 0.1):
            passed.size -= 1
            chosen, largest = passed.data[passed.size].index, passed.data[passed.size].value
        return chosen

    def exchange(self, position: i32, place: i32, excess: cython.double) -> cython.bint:
        """Pivot. Returns False, with nothing changed, if the pivot's row and column disagree on it."""
        entering, row_pivot = self.pivot_row.data[place].index, self.pivot_row.data[place].value
        dense, solved, unknowns = self.dense_column, self.pivot_column.data, self.unknowns
        self.add_multiple(dense, entering, 1)
        self.factor.solve(dense)
        pivot = dense[position]
        count: i32 = 0
        for row in range(self.row_count):
            solved[count] = Entry(value=dense[row], index=row)
            count += fabs(dense[row]) > NEGLIGIBLE
            dense[row] = 0
        self.pivot_column.size = count
        self.steps += 100 + 3 * self.row_count + 8 * count
        if not fabs(pivot - row_pivot) <= (1e-7 if self.factor.updates.size > 0 else 1e-2) * fabs(pivot):
            return False
        self.update_weights(position, entering, pivot)
        self.flip_passed()
        x, leaving = unknowns + entering, unknowns + self.basis[position]
        if x.reduced * x.move < LEAST_STEP:
            shift = x.move * LEAST_STEP * (1 + (scrambled(self.iterations) >> 54) / 1024.0) - x.reduced
            x.cost += shift
            x.reduced += shift
            self.scaled_objective += shift * x.value
        bound = leaving.high if excess > 0 else leaving.low
        step = (leaving.value - bound) / pivot
        for entry in solved[:count]:
            unknowns[self.basis[entry.index]].value -= step * entry.value
        x.value += step
        self.scaled_objective += step * x.reduced
        dual_step = x.reduced / row_pivot
        if dual_step != 0:
            for entry in self.pivot_row.data[: self.pivot_row.size]:
                unknowns[entry.index].reduced -= dual_step * entry.value
        leaving.value, leaving.reduced, leaving.position = bound, -dual_step, -1
        leaving.move = 0 if leaving.low == leaving.high else -1 if excess > 0 else 1
        x.reduced, x.move, x.position = 0, 0, position
        self.basis[position] = entering
        self.factor.replace_column(position, pivot, cython.address(self.pivot_column))
        return True

    def flip_passed(self) -> cython.void:
        for point in self.passed.data[: self.passed.size]:
            index = self.pivot_row.data[point.index].index
            x = self.unknowns + index
            change = x.move * (x.high - x.low)
            x.value = x.high if x.move > 0 else x.low
            x.move = -x.move
            self.scaled_objective += change * x.reduced
            self.add_multiple(self.shift, index, change)
        if self.passed.size > 0:
            self.apply_shift()

    def update_weights(self, position: i32, entering: i32, pivot: cython.double) -> cython.void:
        norm: cython.double = 0
        for entry in self.inverse_row.data[: self.inverse_row.size]:
            norm += entry.value * entry.value
        products = self.multipliers
        self.factor.solve(products)
        for entry in self.pivot_column.data[: self.pivot_column.size]:
            x = self.unknowns + self.basis[entry.index]
            ratio = entry.value / pivot
            # A basic logical's row of the inverse has a 1 in it. The other floor is an estimate.
            least: cython.double = 1 if self.basis[entry.index] >= self.column_count else 0.1
            x.weight = max(least, x.weight + ratio * (ratio * norm - 2 * products[entry.index]))
        self.unknowns[entering].weight = max(1e-4, norm / (pivot * pivot))

    def start_probing(self) -> cython.void:
        """After `run`: remember the state, to which each `probe` returns."""
        count = self.column_count + self.row_count
        self.saved = cython.cast(
            cython.pointer[Unknown], resized(self.saved, count + 1, cython.sizeof(Unknown))
        )
        self.saved_basis = resized_ints(self.saved_basis, self.row_count)
        memcpy(self.saved, self.unknowns, count * cython.sizeof(Unknown))
        memcpy(self.saved_basis, self.basis, self.row_count * cython.sizeof(i32))
        self.steps += 3 * count

    def probe(
        self, column: i32, low: cython.double, high: cython.double, iterations: i64, cutoff: cython.double
    ) -> cython.double:
        """The objective after a few pivots with other bounds on a column; infinite if that is infeasible."""
        count = self.column_count + self.row_count
        objective = self.scaled_objective  # type: ignore[has-type]
        updates, update_steps = self.factor.updates.size, self.update_steps
        self.is_probing = True
        try:
            self.move_bounds(column, low, high)
            return (
                INFINITY if self.run(iterations, NO_LIMIT, cutoff) == Status.INFEASIBLE else self.objective()
            )
        finally:
            memcpy(self.unknowns, self.saved, count * cython.sizeof(Unknown))
            memcpy(self.basis, self.saved_basis, self.row_count * cython.sizeof(i32))
            keep_etas(cython.address(self.factor.updates), updates)
            self.scaled_objective, self.update_steps, self.is_probing = objective, update_steps, False
            self.steps += 3 * count
