"""Fits the multipliers by a proximal bundle method, with a pool of cached paths for each block.

The master problem is solved in its dual form, as stabilised column generation: find a mixture of each block's
paths with the least cost plus a quadratic penalty on the tying rows' residuals. Pairwise Frank-Wolfe steps do
that a block at a time (Swoboda and Kolmogorov 2019). The mixture also tells branching where blocks disagree.
Floats only suggest multipliers here: what prunes is `Parts`, in integers.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.blocks.parts import Block, Parts
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.state import NO_LITERAL, i32, i64
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy

if not cython.compiled:
    from cython.cimports.lgdec.blocks.bundle import Pattern, Pool, Usage, extended_key, reduced_cost

# These were tuned on assignment, location and rostering problems, and matter little within a factor of two.
# The master is solved until its own gap is this share of what it promises, or for so many sweeps.
MASTER_GAP = cython.declare(cython.double, 0.3)
MOST_SWEEPS = cython.declare(i32, 5)
# The step size grows after a step that kept this share of its promise, and shrinks after so many that failed.
GOOD_SHARE = cython.declare(cython.double, 0.4)
MOST_NULL_STEPS = cython.declare(i32, 6)
GROWTH = cython.declare(cython.double, 1.5)
# The step size at first, at least and at most, as multiples of a column's typical cost.
FIRST_STEP, LEAST_STEP, MOST_STEP = 0.25, 0.01, 100
# After the least rounds, fitting goes on only if the cutoff lies within this many times the promise.
REACH = cython.declare(cython.double, 3)
# A promise below this, in units of the cost, counts as none.
TOLERANCE = cython.declare(cython.double, 1e-3)


class Bundle:
    rounds: i64
    null_steps: i32

    def __init__(self, engine: Engine, parts: Parts) -> None:
        self.parts, self.poll = parts, engine.poll
        e, rows = parts.e, parts.row_count
        self.centre = cython.cast(cython.p_double, allocate(e, 8 * (4 * rows + parts.column_count + 1)))
        self.prices = self.centre + rows + 1
        self.stiffness = self.prices + rows
        self.scratch = self.stiffness + rows
        self.values = self.scratch + rows
        total: cython.double = 0
        count: i32 = 0
        for column in parts.columns[: parts.column_count]:
            total, count = total + fabs(column.cost), count + (column.cost != 0)
            if column.side != NO_LITERAL:
                for entry in parts.entries[column.start : column.end]:
                    self.stiffness[entry.row] = max(self.stiffness[entry.row], fabs(entry.weight))
        for row in range(rows):
            self.stiffness[row] = 1 / max(1.0, self.stiffness[row]) ** 2
        typical = self.typical_cost = max(1.0, total / max(1, count))
        self.centre[rows] = FIRST_STEP * typical
        self.least_step, self.most_step = LEAST_STEP * typical, MOST_STEP * typical
        # A basic mixture has one path for each row and each block.
        self.capacity = min(12 + 2 * rows // parts.block_count, 100)
        self.pools = cython.cast(cython.pointer[Pool], allocate(e, parts.block_count * cython.sizeof(Pool)))
        for index in range(parts.block_count):
            memory = allocate(e, self.capacity * cython.sizeof(Pattern))
            self.pools[index].patterns = cython.cast(cython.pointer[Pattern], memory)

    def start_from(self, prices: list) -> None:
        for row in range(self.parts.row_count):
            self.centre[row] = prices[row]

    def multipliers(self) -> list:
        return [self.centre[row] for row in range(self.parts.row_count)]

    def fit(self, cutoff: cython.double, least_rounds: i32, most_rounds: i32) -> cython.bint:
        """Raise `value`, or stop once it passes the cutoff. Returns whether the centre was tried last."""
        rows = self.parts.row_count
        step = self.centre + rows
        self.revive()
        self.value = self.try_prices(self.centre)
        is_at_centre: cython.bint = True
        for number in range(most_rounds):
            if self.value > cutoff:
                break
            self.hope = self.solve_master() - self.value
            if self.hope < TOLERANCE or (number >= least_rounds and self.value + REACH * self.hope < cutoff):
                break
            gain = self.try_prices(self.prices) - self.value
            is_at_centre = gain > 0
            if is_at_centre:
                memcpy(self.centre, self.prices, 8 * rows)
                self.value, self.null_steps = self.value + gain, 0
                if gain > GOOD_SHARE * self.hope:
                    step[0] = min(step[0] * GROWTH, self.most_step)
            else:
                self.null_steps += 1
                if self.null_steps >= MOST_NULL_STEPS:
                    step[0], self.null_steps = max(step[0] / GROWTH, self.least_step), 0
            if number & 7 == 7:
                self.poll()
        return is_at_centre

    def try_prices(self, prices: cython.p_double) -> cython.double:
        parts = self.parts
        self.rounds += 1
        parts.set_multipliers(prices)
        value = cython.cast(cython.double, parts.evaluate()) / parts.scale
        for index in range(parts.block_count):
            self.remember(parts.blocks + index, self.pools + index)
        return value

    def revive(self) -> cython.void:
        """Find out which paths the diagrams hold now. The others stay, for after a backtrack."""
        parts = self.parts
        for index in range(parts.block_count):
            block, pool = parts.blocks + index, self.pools + index
            if pool.version != block.version:
                pool.version = block.version
                for place in range(pool.size):
                    pattern = pool.patterns + place
                    pattern.is_alive = parts.has_path(block, pattern.layers, pattern.count)
                    pattern.weight *= pattern.is_alive
                parts.e.work += pool.size * (2 + min(block.size, block.width) // 8)

    def remember(self, block: cython.pointer[Block], pool: cython.pointer[Pool]) -> cython.void:
        """Add the block's best path to its pool, and bring the weights back to a sum of 1."""
        parts = self.parts
        key: cython.ulonglong = 1
        for layer in block.path[: block.path_size]:
            key = extended_key(key, layer)
        found: cython.pointer[Pattern] = cython.NULL
        for place in range(pool.size):
            if pool.patterns[place].key == key:
                found = pool.patterns + place
        if found == cython.NULL:
            found = self.vacancy(pool)
            if found.layers == cython.NULL:
                count = parts.columns[block.first + block.width - 1].end - parts.columns[block.first].start
                found.layers = cython.cast(cython.pointer[i32], allocate(parts.e, 4 * block.width))
                found.usages = cython.cast(
                    cython.pointer[Usage], allocate(parts.e, (count + 1) * cython.sizeof(Usage))
                )
            memcpy(found.layers, block.path, 4 * block.path_size)
            found.key, found.count, found.usage_count = key, block.path_size, 0
            found.cost = found.weight = 0
            for layer in block.path[: block.path_size]:
                column = parts.columns + block.first + layer
                found.cost += column.cost
                for entry in parts.entries[column.start : column.end]:
                    found.usages[found.usage_count] = Usage(amount=entry.weight, row=entry.row)
                    found.usage_count += 1
        found.is_alive, found.used = True, self.rounds
        total: cython.double = 0
        for place in range(pool.size):
            total += pool.patterns[place].weight
        if total < 1e-6:
            found.weight, total = found.weight + 1, total + 1
        for place in range(pool.size):
            pattern = pool.patterns + place
            if pattern.weight > 0:
                pattern.weight, pattern.used = pattern.weight / total, self.rounds
        parts.e.work += 4 + (pool.size >> 1)

    def vacancy(self, pool: cython.pointer[Pool]) -> cython.pointer[Pattern]:
        """A new place, or else that of the path with the least weight, and of those the longest unused."""
        if pool.size < self.capacity:
            pool.size += 1
            return pool.patterns + pool.size - 1
        found = pool.patterns
        for place in range(1, pool.size):
            other = pool.patterns + place
            if other.weight < found.weight or (other.weight == found.weight and other.used < found.used):
                found = other
        return found

    def solve_master(self) -> cython.double:
        """Sets `prices`. Returns the mixture's reduced cost at them, which no bound there can pass."""
        parts = self.parts
        cost = self.reset_prices()
        estimate: cython.double = 0
        for _ in range(MOST_SWEEPS):
            gap: cython.double = 0
            for index in range(parts.block_count):
                gap += self.shift_weight(self.pools + index, cython.address(cost))
            # Slacks come last, which leaves the price of each loose row at exactly 0.
            for index in range(parts.first_free, parts.column_count):
                cost += self.move_column(index)
            estimate = cost
            for row in range(parts.row_count):
                estimate -= (
                    self.prices[row]
                    * (self.centre[row] - self.prices[row])
                    / (self.stiffness[row] * self.centre[parts.row_count])
                )
            parts.e.work += (parts.row_count >> 2) + parts.column_count - parts.first_free
            if gap <= MASTER_GAP * (estimate - self.value):
                break
        return estimate

    def reset_prices(self) -> cython.double:
        """A row's price is the centre's less the step size, its stiffness and its residual multiplied.

        Returns the mixture's cost.
        """
        parts, residuals = self.parts, self.scratch
        cost: cython.double = 0
        for index in range(parts.block_count):
            for pattern in self.pools[index].patterns[: self.pools[index].size]:
                if pattern.weight > 0:
                    cost += pattern.weight * pattern.cost
                    for usage in pattern.usages[: pattern.usage_count]:
                        residuals[usage.row] += pattern.weight * usage.amount
        for index in range(parts.first_free, parts.column_count):
            column = parts.columns + index
            value = self.values[index] = min(max(self.values[index], column.low), column.high)
            cost += value * column.cost
            for entry in parts.entries[column.start : column.end]:
                residuals[entry.row] += value * entry.weight
        for row in range(parts.row_count):
            self.prices[row] = (
                self.centre[row] - self.centre[parts.row_count] * self.stiffness[row] * residuals[row]
            )
            residuals[row] = 0
        return cost

    def shift_weight(self, pool: cython.pointer[Pool], cost: cython.p_double) -> cython.double:
        """From the block's dearer paths to its cheapest. Returns how far the mixture was from that."""
        cheapest: cython.pointer[Pattern] = cython.NULL
        mean: cython.double = 0
        work: i32 = 8 + pool.size
        for place in range(pool.size):
            pattern = pool.patterns + place
            if pattern.is_alive:
                pattern.reduced = reduced_cost(pattern, self.prices)
                mean += pattern.weight * pattern.reduced
                work += 8 + pattern.usage_count
                if cheapest == cython.NULL or pattern.reduced < cheapest.reduced:
                    cheapest = pattern
        self.parts.e.work += work >> 3
        for place in range(pool.size):
            pattern = pool.patterns + place
            if pattern.weight > 0 and pattern != cheapest and pattern.reduced >= mean - 1e-9:
                cost[0] += self.shift(pattern, cheapest) * (cheapest.cost - pattern.cost)
        return mean - cheapest.reduced

    def shift(self, source: cython.pointer[Pattern], target: cython.pointer[Pattern]) -> cython.double:
        """Move as much weight as pays, and return that."""
        prices, change, stiffness = self.prices, self.scratch, self.stiffness
        saving = reduced_cost(source, prices) - reduced_cost(target, prices)
        self.parts.e.work += 2 + ((source.usage_count + target.usage_count) >> 1)
        if saving <= 0:
            return 0
        for usage in target.usages[: target.usage_count]:
            change[usage.row] += usage.amount
        for usage in source.usages[: source.usage_count]:
            change[usage.row] -= usage.amount
        step = self.centre[self.parts.row_count]
        curvature: cython.double = 1e-12
        for usage in target.usages[: target.usage_count]:
            curvature += usage.amount * change[usage.row] * stiffness[usage.row]
        for usage in source.usages[: source.usage_count]:
            curvature -= usage.amount * change[usage.row] * stiffness[usage.row]
        moved = max(0.0, min(source.weight, saving / (step * curvature)))
        source.weight -= moved
        target.weight += moved
        for usage in target.usages[: target.usage_count]:
            prices[usage.row] -= step * moved * usage.amount * stiffness[usage.row]
            change[usage.row] = 0
        for usage in source.usages[: source.usage_count]:
            prices[usage.row] += step * moved * usage.amount * stiffness[usage.row]
            change[usage.row] = 0
        return moved

    def move_column(self, index: i32) -> cython.double:
        """To its best value, given all else. Returns what that adds to the cost."""
        parts = self.parts
        column = parts.columns + index
        if column.low == column.high:
            return 0
        step = self.centre[parts.row_count]
        reduced: cython.double = column.cost
        curvature: cython.double = 1e-12
        for entry in parts.entries[column.start : column.end]:
            reduced -= entry.weight * self.prices[entry.row]
            curvature += self.stiffness[entry.row] * entry.weight * entry.weight
        old = self.values[index]
        self.values[index] = min(max(old - reduced / (step * curvature), column.low), column.high)
        moved = self.values[index] - old
        if moved != 0:
            for entry in parts.entries[column.start : column.end]:
                self.prices[entry.row] -= step * moved * entry.weight * self.stiffness[entry.row]
        return moved * column.cost

    def mix(self) -> cython.void:
        """Set the values of the blocks' columns to those in the mixture."""
        parts = self.parts
        for index in range(parts.first_free):
            self.values[index] = 0
        for index in range(parts.block_count):
            values = self.values + parts.blocks[index].first
            for pattern in self.pools[index].patterns[: self.pools[index].size]:
                if pattern.weight > 0:
                    for layer in pattern.layers[: pattern.count]:
                        values[layer] += pattern.weight
        parts.e.work += parts.first_free >> 2
