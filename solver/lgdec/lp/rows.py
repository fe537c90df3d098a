"""Integer rows over columns, each of which is one of the engine's variables. Row 0 is the objective.

To write a row, `add` its terms and `finish` it. What the root has fixed becomes a constant. A row that could
overflow is dropped, which only weakens a relaxation.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.arithmetic import ceil_div, floor_div
from cython.cimports.lgdec.engine.engine import Engine, make_view
from cython.cimports.lgdec.engine.memory import larger, obtained, push_int, resized
from cython.cimports.lgdec.engine.state import TRUE, IntList, i32, i64
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memmove

if not cython.compiled:
    from cython.cimports.lgdec.lp.rows import (
        IntegerRow,
        Term,
        common_divisor,
        largest_magnitude,
        no_bound,
        root_range,
        side_magnitude,
    )


class Rows:
    """If it `has_objective`, the cost equals the sum of row 0 plus `offset`."""

    sides: IntList
    columns: IntList
    count: i32
    term_count: i32
    is_closed: cython.bint
    touched: IntList
    rows: cython.pointer[IntegerRow]
    terms: cython.pointer[Term]
    capacity: i32
    term_capacity: i32
    magnitude: cython.double

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.e = engine.e
        for _ in range(self.e.variable_count):
            push_int(cython.address(self.columns), -1)
        memory = obtained(calloc(self.e.variable_count, cython.sizeof(i64)))
        self.weights = cython.cast(cython.pointer[i64], memory)

    def __dealloc__(self) -> None:
        arrays: cython.p_void[6] = [
            self.sides.data, self.columns.data, self.rows, self.terms, self.weights, self.touched.data,
        ]  # fmt: skip
        for array in arrays:
            free(array)

    def views(self) -> list:
        """One for each column. A Boolean's is 0 or 1."""
        return [make_view(side, 1, 0) for side in self.sides.data[: self.sides.size]]

    def row(self, index: i32) -> tuple:
        """Its (column, weight) pairs, its lower bound and its upper bound. A missing bound is None."""
        if not 0 <= index < self.count:
            raise IndexError(f"there is no row {index}")
        row = self.rows[index]
        terms = [(term.column, term.weight) for term in self.terms[row.start : row.start + row.size]]
        return (
            terms,
            None if row.low == -no_bound() else row.low,
            None if row.high == no_bound() else row.high,
        )

    def objective_step(self) -> int:
        """The greatest common divisor of the objective's weights; 0 if it has none."""
        divisor: i64 = 0
        for term in self.terms[: self.rows[0].size]:
            divisor = common_divisor(term.weight, divisor)
        return divisor

    def add(self, side: i32, weight: i64) -> cython.void:
        self.magnitude += fabs(weight) * side_magnitude(self.e, side)
        if self.magnitude > largest_magnitude() or weight == 0:
            return
        if root_range(self.e, side) == 0:
            self.constant += weight * self.e.sides[side].root_bound
        elif side >> 1 >= self.columns.size or (self.is_closed and self.columns.data[side >> 1] < 0):
            self.magnitude = 2 * largest_magnitude()
        else:
            if self.weights[side >> 1] == 0:
                push_int(cython.address(self.touched), side >> 1)
            self.weights[side >> 1] += -weight if side & 1 else weight

    def add_literal(self, literal: i32, weight: i64) -> cython.void:
        self.add(literal, weight)
        if literal & 1:
            self.add(TRUE, weight)

    def add_distance(self, side: i32, weight: i64) -> cython.void:
        """How far the side lies above its bound at the root."""
        self.add(side, weight)
        if self.magnitude <= largest_magnitude():
            self.add(TRUE, -weight * self.e.sides[side].root_bound)

    def add_row(self, source: Rows, row: i32, factor: i64) -> cython.void:
        """Its terms, times a factor of 1 or -1."""
        start = source.rows[row].start
        for place in range(start, start + source.rows[row].size):
            self.add(source.sides.data[source.terms[place].column], factor * source.terms[place].weight)

    def gather(self) -> i32:
        """Move the terms to the end of `terms`, with variables in place of columns. Returns how many."""
        if self.term_capacity - self.term_count <= self.touched.size:
            self.term_capacity = larger(self.term_count + self.touched.size)
            self.terms = cython.cast(
                cython.pointer[Term], resized(self.terms, self.term_capacity, cython.sizeof(Term))
            )
        size: i32 = 0
        for variable in self.touched.data[: self.touched.size]:
            if self.weights[variable] != 0:
                self.terms[self.term_count + size] = Term(weight=self.weights[variable], column=variable)
                self.weights[variable] = 0
                size += 1
        self.e.work += 10 + 2 * self.touched.size
        return size

    def move(self, row: i32, place: i32) -> cython.void:
        """To an earlier place, whose row is no longer needed, and nor is any between the two."""
        line = self.rows[row]
        line.start = self.rows[place - 1].start + self.rows[place - 1].size
        memmove(self.terms + line.start, self.terms + self.rows[row].start, line.size * cython.sizeof(Term))
        self.rows[place] = line

    def truncate(self, count: i32) -> cython.void:
        self.count = count
        self.term_count = self.rows[count - 1].start + self.rows[count - 1].size

    def clear(self) -> cython.void:
        self.touched.size = self.constant = 0
        self.magnitude = 0

    def finish(self, low: i64, high: i64) -> i32:
        """Bounds lie within ±`no_bound()`. Returns the row's number; -1 if it is too large or idle."""
        size, constant = self.gather(), self.constant
        is_too_large: cython.bint = self.magnitude > largest_magnitude()
        self.clear()
        if is_too_large:
            return -1
        terms, sides = self.terms + self.term_count, self.e.sides
        least: i64 = constant
        most: i64 = constant
        divisor: i64 = 0
        for term in terms[:size]:
            one, other = (
                term.weight * sides[2 * term.column].root_bound,
                -term.weight * sides[2 * term.column + 1].root_bound,
            )
            least += min(one, other)
            most += max(one, other)
            if divisor != 1:
                divisor = common_divisor(term.weight, divisor)
        if low <= least and most <= high:
            return -1
        if low > most or high < least:
            return self.store(0, -no_bound(), -1)
        is_equation: cython.bint = low == high
        low = ceil_div(low - constant, divisor) if is_equation or low > least else -no_bound()
        high = floor_div(high - constant, divisor) if is_equation or high < most else no_bound()
        if low > high:
            return self.store(0, -no_bound(), -1)
        if divisor > 1:
            for place in range(size):
                terms[place].weight //= divisor
        return self.store(size, low, high)

    def finish_objective(self) -> cython.void:
        size = self.gather()
        self.has_objective = self.magnitude <= largest_magnitude()
        self.offset = self.constant if self.has_objective else 0
        self.clear()
        self.store(size if self.has_objective else 0, -no_bound(), no_bound())

    def store(self, size: i32, low: i64, high: i64) -> i32:
        magnitude: cython.double = max(
            0 if low == -no_bound() else fabs(low), 0 if high == no_bound() else fabs(high)
        )
        squares: cython.double = 0
        for place in range(self.term_count, self.term_count + size):
            term = self.terms + place
            variable = term.column
            if self.columns.data[variable] < 0:
                self.columns.data[variable] = self.sides.size
                push_int(cython.address(self.sides), 2 * variable)
            term.column = self.columns.data[variable]
            weight = fabs(term.weight)
            magnitude += weight * side_magnitude(self.e, 2 * variable)
            squares += weight * weight
        if self.count == self.capacity:
            self.capacity = larger(self.capacity)
            memory = resized(self.rows, self.capacity, cython.sizeof(IntegerRow))
            self.rows = cython.cast(cython.pointer[IntegerRow], memory)
        norm = sqrt(max(squares, 1.0))
        self.rows[self.count] = IntegerRow(
            low=low, high=high, magnitude=magnitude, norm=norm, start=self.term_count, size=size
        )
        self.term_count += size
        self.count += 1
        return self.count - 1
