"""Mixed-integer rounding cuts (Marchand and Wolsey 2001), of single rows and of the tableau's (Gomory 1960).

Each starts from an integer sum of rows and is rounded in integers, so floats only choose which cut it is.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.arithmetic import floor_div
from cython.cimports.lgdec.engine.memory import larger, resized
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Separator
from cython.cimports.lgdec.lp.rows import no_bound, root_range, side_magnitude
from cython.cimports.lgdec.lp.vectors import Entries, push_entry, sort_entries
from cython.cimports.libc.math import fabs, floor, llround, sqrt
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

# A whole number that is at least 0: how far a column lies from one bound, or a row from one of its own.
# `index` is twice the column or the row, plus 1 if it is measured from the upper bound.
Distance = cython.struct(weight=i64, span=i64, value=cython.double, index=i32, is_slack=cython.bint)

# Limits that keep every product below within 62 bits.
LARGEST_SUM = cython.declare(cython.double, 2.0**56)
LARGEST_DIVISOR = cython.declare(i64, 1 << 38)
FINEST_STEPS = cython.declare(i64, 1 << 22)
# A cut with larger weights is rounded down to these, so that cuts of cuts stay well conditioned.
LARGEST_WEIGHT = cython.declare(i64, 1 << 16)
# Customary values.
LEAST_FRACTION = cython.declare(cython.double, 0.02)
MOST_TABLEAU_ROWS = cython.declare(i32, 100)
MOST_DIVISORS = cython.declare(i32, 8)
LARGEST_DENOMINATOR = cython.declare(i64, 200)


@cython.cclass
class Rounding(Separator):
    """Holds an inequality `sum(weight * distance) <= bound`."""

    pool: Pool
    distances: cython.pointer[Distance]
    size: i32
    capacity: i32
    bound: i64

    def __dealloc__(self) -> None:
        free(self.distances)

    @cython.cfunc
    def begin(self, pool: Pool) -> cython.void:
        self.pool = pool
        if self.capacity <= pool.column_count + pool.active.size:
            self.capacity = larger(pool.column_count + pool.active.size)
            memory = resized(self.distances, self.capacity, cython.sizeof(Distance))
            self.distances = cython.cast(cython.pointer[Distance], memory)
        memset(pool.sums, 0, pool.column_count * cython.sizeof(i64))

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_column(self, column: i32, weight: i64) -> cython.void:
        """Measured from its nearer bound at the root."""
        e, side, value = self.pool.e, self.pool.rows.sides.data[column], self.pool.values[column]
        low, high = e.sides[side].root_bound, -e.sides[side ^ 1].root_bound
        is_upper: cython.bint = high - value < value - low
        self.bound -= weight * (high if is_upper else low)
        if low < high:
            self.distances[self.size] = Distance(
                weight=-weight if is_upper else weight,
                span=high - low,
                value=high - value if is_upper else value - low,
                index=2 * column + is_upper,
                is_slack=False,
            )
            self.size += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_sums(self) -> cython.void:
        """Empty the pool's `sums` into the inequality."""
        pool = self.pool
        for column in range(pool.column_count):
            if pool.sums[column] != 0:
                self.add_column(column, pool.sums[column])
                pool.sums[column] = 0
        pool.e.work += (pool.column_count >> 3) + self.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def absorb_noise(self, divisor: i64, tolerance: i64) -> cython.void:
        """Round up weights just below a multiple of the divisor, and the bound by all that this can add."""
        for place in range(self.size):
            each = self.distances + place
            rise = -each.weight - floor_div(-each.weight, divisor) * divisor
            if 0 < rise <= tolerance and not each.is_slack and each.span <= tolerance // rise:
                each.weight += rise
                self.bound += rise * each.span

    @cython.cfunc
    @cython.exceptval(check=False)
    def efficacy(self, divisor: i64) -> cython.double:
        """Of the cut with this divisor, as far as floats tell."""
        quotient = cython.cast(cython.double, self.bound) / divisor
        fraction = quotient - floor(quotient)
        if not LEAST_FRACTION <= fraction <= 1 - LEAST_FRACTION:
            return 0
        excess = -floor(quotient)
        squares: cython.double = 1e-9
        for each in self.distances[: self.size]:
            share = cython.cast(cython.double, each.weight) / divisor
            weight = floor(share) + max(0.0, share - floor(share) - fraction) / (1 - fraction)
            excess += weight * each.value
            squares += weight * weight
        self.pool.e.work += self.size
        return excess / sqrt(squares)

    @cython.cfunc
    @cython.exceptval(check=False)
    def write_cut(self, divisor: i64) -> cython.void:
        """The rounded inequality times `steps`, with each weight rounded down, which only weakens it."""
        pool, rows = self.pool, self.pool.rows
        if not 1 < divisor <= LARGEST_DIVISOR:
            return
        quotient = floor_div(self.bound, divisor)
        remainder = self.bound - quotient * divisor
        steps: i64 = min(divisor - remainder, FINEST_STEPS)
        magnitude = fabs(quotient) * steps
        for each in self.distances[: self.size]:
            index = each.index >> 1
            reach = (
                rows.rows[index].magnitude
                if each.is_slack
                else 2 * side_magnitude(pool.e, rows.sides.data[index])
            )
            magnitude += (fabs(each.weight) / divisor + 1) * steps * reach
        if magnitude > LARGEST_SUM:
            return
        bound: i64 = quotient * steps
        sign: i64
        for each in self.distances[: self.size]:
            whole = floor_div(each.weight, divisor)
            weight = whole * steps + max(0, each.weight - whole * divisor - remainder) * steps // (
                divisor - remainder
            )
            index, sign = each.index >> 1, -1 if each.index & 1 else 1
            if each.is_slack:
                pool.add_multiple(index, sign * weight)
                bound += sign * weight * (rows.rows[index].high if sign < 0 else rows.rows[index].low)
            else:
                pool.sums[index] += sign * weight
                bound += weight * pool.e.sides[rows.sides.data[index] + (sign < 0)].root_bound
        pool.e.work += 4 * self.size
        self.size, self.bound = 0, bound
        self.take_sums()
        self.write_small()

    @cython.cfunc
    @cython.exceptval(check=False)
    def write_small(self) -> cython.void:
        """The inequality, which has no slack in it, divided and rounded down if its weights are large."""
        rows = self.pool.rows
        largest: i64 = 0
        for each in self.distances[: self.size]:
            largest = max(largest, abs(each.weight))
        divisor = largest // LARGEST_WEIGHT + 1
        if divisor > 1:
            self.absorb_noise(divisor, divisor >> 1)
        for each in self.distances[: self.size]:
            side, weight = (
                rows.sides.data[each.index >> 1] + (each.index & 1),
                floor_div(each.weight, divisor),
            )
            rows.add_distance(side, weight)
        rows.finish(-no_bound(), floor_div(self.bound, divisor))


@cython.final
@cython.cclass
class RowRounding(Rounding):
    """Of each of the model's rows that is tight, divided by the weight of a column between its bounds."""

    @cython.ccall
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        self.begin(pool)
        for place in range(pool.active.size):
            row = pool.active.data[place]
            line = pool.rows.rows[row]
            if (
                row < pool.first_cut
                and line.norm * line.norm > line.size + 0.5
                and line.magnitude < LARGEST_SUM
            ):
                activity = pool.activity(row)
                if activity > line.high - 0.01 * line.norm:
                    self.round_row(row, 1, line.high)
                if activity < line.low + 0.01 * line.norm:
                    self.round_row(row, -1, -line.low)

    @cython.cfunc
    @cython.exceptval(check=False)
    def round_row(self, row: i32, sign: i64, bound: i64) -> cython.void:
        line = self.pool.rows.rows[row]
        self.size, self.bound = 0, bound
        for term in self.pool.rows.terms[line.start : line.start + line.size]:
            self.add_column(term.column, sign * term.weight)
        self.pool.e.work += line.size
        chosen: i64 = 0
        best: cython.double = 1e-3
        tries: i32 = 0
        for each in self.distances[: self.size]:
            if each.value > 1e-4 and abs(each.weight) > 1 and tries < MOST_DIVISORS:
                tries += 1
                if (efficacy := self.efficacy(abs(each.weight))) > best:
                    chosen, best = abs(each.weight), efficacy
        first = chosen
        for halvings in range(1, 4):
            if first >> halvings > 1 and (efficacy := self.efficacy(first >> halvings)) > best:
                chosen, best = first >> halvings, efficacy
        self.write_cut(chosen)


@cython.final
@cython.cclass
class Gomory(Rounding):
    """Of the tableau's rows whose basic columns are the most fractional."""

    positions: Entries
    multipliers: Entries

    def __dealloc__(self) -> None:
        free(self.positions.data)
        free(self.multipliers.data)

    @cython.ccall
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        self.begin(pool)
        simplex, positions = pool.simplex, cython.address(self.positions)
        positions.size = 0
        for position in range(simplex.row_count):
            column = simplex.basis[position]
            if column < pool.column_count:
                fraction = pool.values[column] - floor(pool.values[column])
                if LEAST_FRACTION < fraction < 1 - LEAST_FRACTION:
                    # A short row of the inverse tends to give a sparse and deep cut.
                    score = fraction * (1 - fraction) / simplex.unknowns[column].weight
                    is_wide = root_range(pool.e, pool.rows.sides.data[column]) > 1000
                    push_entry(positions, position, -score * (1e-3 if is_wide else 1) if score > 0 else 0)
        sort_entries(positions)
        for entry in positions.data[: min(positions.size, MOST_TABLEAU_ROWS)]:
            self.round_tableau_row(entry.index)
            simplex.poll_if_due()

    @cython.cfunc
    def round_tableau_row(self, position: i32) -> cython.void:
        pool, simplex, multipliers = self.pool, self.pool.simplex, cython.address(self.multipliers)
        column = simplex.basis[position]
        simplex.find_inverse_row(position)
        multipliers.size = 0
        total: cython.double = 0
        for place in range(pool.active.size):
            multiplier = simplex.multiplier(place) * simplex.given[column].scale
            line = pool.rows.rows + pool.active.data[place]
            if fabs(multiplier) * line.norm > 1e-9:
                push_entry(multipliers, place, multiplier)
                total += fabs(multiplier) * (line.magnitude + 1)
        simplex.steps += 6 * pool.active.size
        if not 0 < total < LARGEST_SUM / LARGEST_DENOMINATOR / 1024:
            return
        scale: cython.double = self.denominator()
        is_exact: cython.bint = scale > 0
        if not is_exact:
            scale = min(LARGEST_SUM / 4 / total, LARGEST_DIVISOR / 2.0)
        self.size = self.bound = 0
        for entry in multipliers.data[: multipliers.size]:
            self.add_row(entry.index, llround(entry.value * scale))
        divisor = pool.sums[column]
        self.take_sums()
        if divisor > 1:
            if not is_exact:
                self.absorb_noise(divisor, divisor >> 17)
            self.write_cut(divisor)

    @cython.cfunc
    @cython.exceptval(check=False)
    def denominator(self) -> i64:
        """A small number that makes all multipliers whole, and so the cut's weights small; or else 0."""
        common: i64 = 1
        for entry in self.multipliers.data[: self.multipliers.size]:
            multiple = common
            while fabs(entry.value * multiple - floor(entry.value * multiple + 0.5)) > 1e-9 * fabs(
                entry.value * multiple
            ):
                multiple += common
                if multiple > LARGEST_DENOMINATOR:
                    return 0
            common = multiple
        return common

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_row(self, place: i32, factor: i64) -> cython.void:
        """As an equation, with its distance from the bound at which it lies."""
        pool, row = self.pool, self.pool.active.data[place]
        line = pool.rows.rows + row
        # The logical is the negated sum, so it can rise from the row's upper bound.
        is_upper: cython.bint = line.low == -no_bound() or (
            line.high != no_bound() and pool.simplex.unknowns[pool.column_count + place].move > 0
        )
        pool.add_multiple(row, factor)
        self.bound += factor * (line.high if is_upper else line.low)
        if line.low < line.high and factor != 0:
            self.distances[self.size] = Distance(
                weight=factor if is_upper else -factor,
                span=0,
                value=0,
                index=2 * row + is_upper,
                is_slack=True,
            )
            self.size += 1
