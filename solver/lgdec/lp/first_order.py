"""Duals for an LP that is too large for the simplex, by the primal-dual hybrid gradient method.

Steps are diagonal (Pock and Chambolle 2011), with Halpern's anchor, reflection and restarts (Lu and Yang
2024). Every column is bounded, so any duals give a bound, long before the method has converged.
Most rows stay slack, so steps run over a *working* set of them, which also lets the columns step further.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.engine import poll_if_due
from cython.cimports.lgdec.engine.memory import obtained
from cython.cimports.lgdec.engine.state import State, i32, i64
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Relaxation
from cython.cimports.lgdec.lp.rows import no_bound
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memset

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# A column's value or a row's dual. `stepped` is where the last step led, before it was reflected.
Coordinate: Any = cython.struct(
    value=cython.double, stepped=cython.double, anchor=cython.double, step=cython.double
)
# Lu and Yang's rules. A restart follows once the residual has fallen to the first share of the anchor's, or
# to the second and rises again, or after the third share of all the steps.
SUFFICIENT, NECESSARY, LONGEST_RUN = 0.2, 0.8, 0.36
STEPS_BETWEEN_BOUNDS = cython.declare(i32, 32)


@cython.final
@cython.cclass
class FirstOrder:
    """At the root, on the model's rows without cuts. `bound` is what the best duals should prove."""

    e: cython.pointer[State]
    pool: Pool
    row_count: i32
    columns: cython.pointer[Coordinate]
    rows: cython.pointer[Coordinate]
    reduced: cython.p_double  # by column
    best: cython.p_double  # by row
    scales: cython.p_double  # by row: what brings its largest weight to 1
    loads: cython.p_double  # by column: the sum of its scaled weights in the working rows
    order: cython.pointer[i32]  # the rows, with the working ones first
    working: i32
    balance: cython.double  # dual steps are so many times longer, and primal ones shorter
    first_residual: cython.double
    last_residual: cython.double
    age: i64  # of the anchor
    steps = cython.declare(i64, visibility="readonly")
    bound = cython.declare(cython.double, visibility="readonly")

    def __init__(self, pool: Pool) -> None:
        self.e, self.pool, self.row_count = pool.e, pool, pool.first_cut
        count, size = pool.column_count + 1, cython.sizeof(Coordinate)
        self.columns = cython.cast(cython.pointer[Coordinate], obtained(calloc(count, size)))
        self.rows = cython.cast(cython.pointer[Coordinate], obtained(calloc(self.row_count, size)))
        self.reduced = cython.cast(cython.p_double, obtained(calloc(count, 8)))
        self.best = cython.cast(cython.p_double, obtained(calloc(self.row_count, 8)))
        self.scales = cython.cast(cython.p_double, obtained(calloc(self.row_count, 8)))
        self.loads = cython.cast(cython.p_double, obtained(calloc(count, 8)))
        self.order = cython.cast(cython.pointer[i32], obtained(calloc(self.row_count, 4)))
        for row in range(self.row_count):
            self.order[row] = row
        self.working = self.row_count
        self.bound = -INFINITY
        self.choose_steps()

    def __dealloc__(self) -> None:
        free(self.columns)
        free(self.rows)
        free(self.reduced)
        free(self.best)
        free(self.scales)
        free(self.loads)
        free(self.order)

    @cython.cfunc
    def choose_steps(self) -> cython.void:
        """As if each column ran from 0 to 1, and each row's largest weight were 1."""
        source, bounds = self.pool.rows, self.pool.bounds
        for row in range(1, self.row_count):
            terms, size = source.terms + source.rows[row].start, source.rows[row].size
            largest: cython.double = 0
            total: cython.double = 0
            for term in terms[:size]:
                reach = fabs(term.weight) * (bounds[term.column].high - bounds[term.column].low)
                largest, total = max(largest, reach), total + reach
            if largest > 0:
                self.rows[row].step, self.scales[row] = 1 / (largest * total), 1 / largest
                self.add_load(row)
        self.fit_steps()
        self.price(False)
        costs: cython.double = 0
        for column in range(self.pool.column_count):
            x = self.columns + column
            x.value = x.anchor = bounds[column].low if self.reduced[column] >= 0 else bounds[column].high
            costs += self.reduced[column] ** 2 * x.step
        self.balance = max(1e-9, sqrt(costs / self.row_count))

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_load(self, row: i32) -> cython.void:
        source = self.pool.rows
        for term in (source.terms + source.rows[row].start)[: source.rows[row].size]:
            self.loads[term.column] += fabs(term.weight) * self.scales[row]

    @cython.cfunc
    @cython.exceptval(check=False)
    def fit_steps(self) -> cython.void:
        """A column in no working row can keep any step."""
        bounds = self.pool.bounds
        for column in range(self.pool.column_count):
            if self.loads[column] > 0:
                self.columns[column].step = (bounds[column].high - bounds[column].low) / self.loads[column]

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_violated(self, row: i32) -> cython.bint:
        line = self.pool.rows.rows + row
        activity: cython.double = 0
        for term in (self.pool.rows.terms + line.start)[: line.size]:
            activity += term.weight * self.columns[term.column].stepped
        return not line.low <= activity <= line.high

    @cython.cfunc
    def choose_rows(self, drops: cython.bint) -> cython.void:
        """Take in the violated rows. At a restart, also drop those that have slack and no dual."""
        order = self.order
        if drops:
            self.working = 1
            memset(self.loads, 0, 8 * self.pool.column_count)
        for place in range(self.working, self.row_count):
            row = order[place]
            if self.rows[row].stepped != 0 or self.is_violated(row):
                order[place], order[self.working] = order[self.working], row
                self.working += 1
                self.add_load(row)
        self.fit_steps()
        self.e.work += (self.pool.rows.term_count + 3 * self.row_count) >> 3

    def run(self, effort: i64) -> None:
        until = self.e.effort + self.e.work + effort
        while self.e.effort + self.e.work < until:
            residual: cython.double = 0
            for _ in range(STEPS_BETWEEN_BOUNDS):
                poll_if_due(self.e)
                residual = self.step()
                if self.age == 1:
                    self.first_residual = self.last_residual = residual
            self.keep_best()
            is_stalled = self.last_residual < residual <= NECESSARY * self.first_residual
            if (
                is_stalled
                or residual <= SUFFICIENT * self.first_residual
                or self.age >= LONGEST_RUN * self.steps
            ):
                self.restart()
            self.choose_rows(self.age == 0)
            self.last_residual = residual

    def offer(self, relaxation: Relaxation) -> None:
        """Have the relaxation's next run prune by the best duals."""
        relaxation.offered, relaxation.offerer = self.best, self

    @cython.cfunc
    @cython.exceptval(check=False)
    def price(self, is_stepped: cython.bint) -> cython.void:
        """Fill `reduced`. The objective is row 0."""
        source, reduced = self.pool.rows, self.reduced
        work: i64 = self.pool.column_count + 2 * self.working
        for column in range(self.pool.column_count):
            reduced[column] = 0
        for row in self.order[: self.working]:
            dual = -1 if row == 0 else self.rows[row].stepped if is_stepped else self.rows[row].value
            if dual != 0:
                work += source.rows[row].size
                for term in (source.terms + source.rows[row].start)[: source.rows[row].size]:
                    reduced[term.column] -= dual * term.weight
        self.e.work += work >> 3

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self) -> cython.double:
        """Returns its length."""
        source, bounds, reflected = self.pool.rows, self.pool.bounds, self.reduced
        pull: cython.double = 1.0 / (self.age + 2)
        shrinking: cython.double = 1 / self.balance
        residual: cython.double = 0
        self.price(False)
        for column in range(self.pool.column_count):
            x = self.columns + column
            length = x.step * shrinking
            low: cython.double = bounds[column].low
            high: cython.double = bounds[column].high
            x.stepped = max(low, min(x.value - length * self.reduced[column], high))
            if x.stepped != x.value and length > 0:
                residual += (x.stepped - x.value) ** 2 / length
            reflected[column] = 2 * x.stepped - x.value
            x.value = reflected[column] + pull * (x.anchor - reflected[column])
        work: i64 = 4 * (self.working + self.pool.column_count)
        for row in self.order[1 : self.working]:
            line, y = source.rows + row, self.rows + row
            work += line.size
            activity: cython.double = 0
            for term in (source.terms + line.start)[: line.size]:
                activity += term.weight * reflected[term.column]
            length = y.step * self.balance
            y.stepped = 0
            if line.low != -no_bound():
                y.stepped += max(0.0, y.value + length * (line.low - activity))
            if line.high != no_bound():
                y.stepped += min(0.0, y.value + length * (line.high - activity))
            if y.stepped != y.value and length > 0:
                residual += (y.stepped - y.value) ** 2 / length
            y.value = (1 - pull) * (2 * y.stepped - y.value) + pull * y.anchor
        self.age += 1
        self.steps += 1
        self.e.work += 10 + (work >> 3)
        return sqrt(residual)

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_best(self) -> cython.void:
        source, bounds = self.pool.rows, self.pool.bounds
        bound: cython.double = source.offset
        self.price(True)
        for row in range(1, self.row_count):
            dual = self.rows[row].stepped
            bound += dual * (source.rows[row].low if dual > 0 else source.rows[row].high)
        for column in range(self.pool.column_count):
            bound += self.reduced[column] * (
                bounds[column].low if self.reduced[column] > 0 else bounds[column].high
            )
        if bound > self.bound:
            self.bound = bound
            for row in range(1, self.row_count):
                self.best[row] = self.rows[row].stepped

    @cython.cfunc
    @cython.exceptval(check=False)
    def restart(self) -> cython.void:
        """The balance moves halfway to that at which both sides would have gone equally far."""
        primal, dual = (
            move_anchors(self.columns, self.pool.column_count),
            move_anchors(self.rows, self.row_count),
        )
        if primal > 1e-12 and dual > 1e-12:
            self.balance = max(1e-12, min(sqrt(self.balance * dual / primal), 1e30))
        self.age = 0


@cython.cfunc
@cython.exceptval(check=False)
def move_anchors(coordinates: cython.pointer[Coordinate], count: i32) -> cython.double:
    """Returns how far, in steps."""
    total: cython.double = 0
    for index in range(count):
        each = coordinates + index
        if each.step > 0:
            total += (each.stepped - each.anchor) ** 2 / each.step
        each.value = each.anchor = each.stepped
    return sqrt(total)
