"""The linear relaxation as a propagator.

Floats only suggest multipliers. What prunes is the sum of the rows times those multipliers rounded to
integers, which holds whatever the simplex did (Neumaier and Shcherbina 2004; CP-SAT does the same).

It subscribes to nothing. A brancher wakes it at a fixpoint, so a search without that brancher pays nothing.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import upper
from cython.cimports.lgdec.engine.changes import because_side, fail, lazily
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import larger, resized, save
from cython.cimports.lgdec.engine.propagator import Propagator, enqueue
from cython.cimports.lgdec.engine.state import COSTLY, INTEGER, i32, i64
from cython.cimports.lgdec.engine.trail import raise_bound
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.rows import no_bound, side_magnitude
from cython.cimports.lgdec.lp.simplex import Status
from cython.cimports.libc.math import INFINITY, fabs, frexp, ldexp, llround
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset

if not cython.compiled:
    from cython.cimports.lgdec.lp.propagator import Inference, Premise

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# A sum's magnitude before rounding, which at most doubles it. Differences of such sums still fit.
LARGEST_SUM = cython.declare(cython.double, 2.0**60)
# Smaller duals are noise, and would only lengthen explanations.
NEGLIGIBLE = cython.declare(cython.double, 1e-10)
# Its own changes can move the LP's solution again and again. It follows them so often at a node.
MOST_REPEATS = cython.declare(i64, 6)


class Separator:
    def separate(self, pool: Pool):  # type: ignore[no-untyped-def]
        """Write cuts that `pool.values` violate to `pool.rows`. They must hold at the root."""


class Relaxation(Propagator):
    """`allowance` is the effort for one run. `separators` are asked at every node.

    For `--check`, `witness` holds (multiplier, terms, bound) for each row behind the last explanation.
    """

    pool: Pool
    separators: list
    allowance: i64
    status: i32
    objective: cython.double
    spent: i64
    solves: i64
    failures: i64
    fixings: i64
    repeats: i64
    premises: cython.pointer[Premise]
    inferences: cython.pointer[Inference]
    premise_capacity: i32
    inference_capacity: i32
    summed: list
    offered: cython.p_double

    def __init__(self, engine: Engine, pool: Pool, cost: IntView, witness: list) -> None:
        Propagator.__init__(self, engine, COSTLY)
        self.cost = cost.view
        self.witness = witness
        self.separators = []
        self.sums: dict = {}  # for `--check`, by inference
        self.sizes = self.new_cells(2)
        self.replace_pool(pool)

    def __dealloc__(self) -> None:
        free(self.premises)
        free(self.inferences)

    def replace_pool(self, pool: Pool) -> None:
        self.pool, self.offered = pool, cython.NULL
        self.status = Status.UNFINISHED

    def release(self) -> None:
        """It will not run again. The engine keeps every propagator, so this one must let go of the rows."""
        self.pool = None  # type: ignore[assignment]

    def schedule(self, has_new_rows: cython.bint = False) -> None:
        """Have the next propagation run it."""
        if has_new_rows:
            self.status = Status.UNFINISHED
        self.settled = self.cutoff = -no_bound()
        enqueue(self.e, self.slot)

    def wake(self) -> cython.bint:
        """At a fixpoint. Returns False if it has had its say at this node."""
        if self.settled == self.e.stamp:
            return False
        enqueue(self.e, self.slot)
        return True

    def propagate(self) -> cython.bint:
        if self.pool is None:  # released while it was in the queue
            return True
        e = self.e
        start, events = e.effort + e.work, e.event_count
        if e.level == 0:
            self.sizes[0] = self.sizes[1] = 0
        is_consistent = self.solve_and_prune()
        self.repeats += 1
        if not is_consistent:
            self.repeats = 0
            self.failures += 1
        elif e.event_count == events or self.repeats >= MOST_REPEATS or self.status != Status.OPTIMAL:
            self.settled, self.repeats = e.stamp, 0
        self.pool.charge()
        self.spent += e.effort + e.work - start
        return is_consistent

    def solve_and_prune(self) -> cython.bint:
        e, pool = self.e, self.pool
        if self.offered != cython.NULL:
            duals, self.offered = self.offered, cython.NULL
            return not self.sum_multiples(cython.NULL, duals, pool.first_cut, True) or self.propagate_sum()
        has_objective = pool.rows.has_objective
        highest = upper(e, self.cost)
        if not pool.read_bounds() and self.status == Status.OPTIMAL and highest == self.cutoff:
            return True
        self.cutoff = highest
        self.solves += 1
        limit: cython.double = (
            cython.cast(cython.double, highest) - pool.rows.offset if has_objective else INFINITY
        )
        until = e.effort + e.work + self.allowance
        self.status = Status.UNFINISHED
        self.status = self.solve(limit + 1e-4 + 1e-6 * fabs(limit), until)
        if self.status == Status.CUT_OFF:
            pool.simplex.find_duals()
            if self.sum_rows(True) and not self.propagate_sum():
                return False
            # The perturbed costs had passed the cutoff, but not the true ones.
            self.status = self.solve(INFINITY, until)
        if self.status == Status.INFEASIBLE:
            return not self.sum_rows(False) or self.propagate_sum()
        if has_objective and (e.level == 0 or self.could_fix(limit - pool.simplex.objective())):
            pool.simplex.find_duals()
            if self.sum_rows(True) and not self.propagate_sum():
                return False
        return True

    def solve(self, cutoff: cython.double, until: i64) -> i32:
        e, pool = self.e, self.pool
        separator: Separator
        pool.grow_older()
        while True:
            status = pool.simplex.run(no_bound(), until - e.effort - e.work, cutoff)
            pool.charge()
            self.objective = pool.simplex.objective() + pool.rows.offset
            if status != Status.OPTIMAL:
                return status
            pool.read_values()
            if pool.add_violated() == 0:
                for separator in self.separators:
                    separator.separate(pool)
                if pool.known == pool.rows.count or pool.add_cuts(100) == 0:
                    return status
            if e.effort + e.work > until:
                pool.simplex.run(0, 0, cutoff)
                return Status.UNFINISHED

    def could_fix(self, gap: cython.double) -> cython.bint:
        """Whether the reduced costs are large enough to make the exact sum worth its time."""
        simplex = self.pool.simplex
        gap = (gap - 1e-6 * fabs(simplex.objective())) * simplex.cost_scale
        self.e.work += self.pool.column_count >> 3
        for column in range(self.pool.column_count):
            x = simplex.unknowns + column
            if fabs(x.reduced) * (x.high - x.low) > gap:
                return True
        return gap < 0

    def sum_rows(self, has_objective: cython.bint) -> cython.bint:
        """By the simplex's multipliers."""
        pool, duals = self.pool, self.pool.simplex.scratch
        for place in range(pool.active.size):
            duals[place] = pool.simplex.multiplier(place)
        return self.sum_multiples(pool.active.data, duals, pool.active.size, has_objective)

    def sum_multiples(
        self, chosen: cython.pointer[i32], duals: cython.p_double, count: i32, has_objective: cython.bint
    ) -> cython.bint:
        """Make `pool.sums . x - scale * cost <= bound`. Returns False if none fits.

        The duals are those of the `chosen` rows, or without these of the first ones.
        """
        e, pool, rows = self.e, self.pool, self.pool.rows
        total: cython.double = 0
        if has_objective:
            total = rows.rows[0].magnitude + fabs(rows.offset) + fabs(self.cost.offset)
            total += self.cost.scale * side_magnitude(e, self.cost.side)
        for place in range(count):
            row, dual = rows.rows + (place if chosen == cython.NULL else chosen[place]), duals[place]
            is_bounded: cython.bint = row.low != -no_bound() if dual > 0 else row.high != no_bound()
            duals[place] = dual if is_bounded and fabs(dual) * row.norm > NEGLIGIBLE else 0
            total += fabs(duals[place]) * (row.magnitude + 1)
        e.work += 10 + (count >> 1)
        if not 0 < total < (LARGEST_SUM if has_objective else 1e200):
            return False
        exponent: cython.int = 0
        frexp(LARGEST_SUM / total, cython.address(exponent))
        scale = ldexp(0.5, exponent)
        memset(pool.sums, 0, pool.column_count * cython.sizeof(i64))
        self.scale = cython.cast(i64, scale) if has_objective else 0
        self.bound = self.scale * (self.cost.offset - rows.offset) if has_objective else 0
        if e.is_checking:
            self.summed = []
        if has_objective:
            pool.add_multiple(0, self.scale)
            if e.is_checking:
                terms, bound = self.stated_row(0, 1, self.cost.offset - rows.offset)
                self.summed.append((self.scale, (*terms, (-self.cost.scale, self.cost.side)), bound))
        for place in range(count):
            if duals[place] != 0:
                index = place if chosen == cython.NULL else chosen[place]
                factor: i64 = llround(duals[place] * scale)
                side = rows.rows[index].low if factor > 0 else rows.rows[index].high
                pool.add_multiple(index, -factor)
                self.bound -= factor * side
                if e.is_checking and factor != 0:
                    self.summed.append((abs(factor), *self.stated_row(index, -1 if factor > 0 else 1, side)))
        return True

    def stated_row(self, row: i32, sign: Any, bound: Any) -> tuple:
        rows = self.pool.rows
        terms = [(sign * weight, rows.sides.data[column]) for column, weight in rows.row(row)[0]]
        return tuple(terms), sign * bound

    def propagate_sum(self) -> cython.bint:
        """As any linear inequality: its pushes are reduced-cost fixing."""
        e, pool = self.e, self.pool
        sums, sides, count = pool.sums, pool.rows.sides.data, pool.column_count
        first, before = cython.cast(i32, self.sizes[0]), cython.cast(i32, self.sizes[1])
        if self.premise_capacity < first + count + 1:
            self.premise_capacity = larger(first + count + 1)
            memory = resized(self.premises, self.premise_capacity, cython.sizeof(Premise))
            self.premises = cython.cast(cython.pointer[Premise], memory)
        save(e, self.sizes)
        save(e, self.sizes + 1)
        slack = self.bound - self.note_term(self.cost.side ^ 1, self.scale * self.cost.scale)
        cost_low = e.bounds[self.cost.side ^ 1]
        side: i32
        # Bounds are read before any push, since two columns may be literals of one integer.
        for column in range(count):
            weight = sums[column]
            if weight != 0:
                side = sides[column] + (weight < 0)
                slack -= self.note_term(side, abs(weight))
                pool.lows[column] = e.bounds[side]
        e.work += 10 + (count >> 1)
        is_consistent: cython.bint = True
        if slack < 0:
            is_consistent = fail(e, lazily(e, self.note_inference(0, 0, 0, slack, first)))
        elif e.level == 0 and self.scale > 0:
            is_consistent = self.narrow(
                self.cost.side ^ 1, self.scale * self.cost.scale, cost_low, slack, first
            )
        for column in range(count if is_consistent else 0):
            weight, low = abs(sums[column]), pool.lows[column]
            side = sides[column] + (sums[column] < 0)
            if weight != 0 and weight * (-e.bounds[side ^ 1] - low) > slack:
                self.fixings += 1
                if not self.narrow(side, weight, low, slack, first):
                    is_consistent = False
                    break
        if self.sizes[1] == before:
            self.sizes[0] = first
        elif e.is_checking:
            self.sums.update(dict.fromkeys(range(before, self.sizes[1]), tuple(self.summed)))
        return is_consistent

    @cython.final
    def note_term(self, side: i32, weight: i64) -> i64:
        """List it as a premise if it has risen. Returns its least value."""
        value = self.e.bounds[side]
        if value > self.e.sides[side].root_bound and weight > 0:
            share = weight * (value - self.e.sides[side].root_bound)
            self.premises[self.sizes[0]] = Premise(
                value=value, share=share, side=side, size_class=size_class(share)
            )
            self.sizes[0] += 1
        return weight * value

    def narrow(self, side: i32, weight: i64, low: i64, slack: i64, first: i32) -> cython.bint:
        e = self.e
        room = slack // weight
        if room >= -e.bounds[side ^ 1] - low:
            return True
        reason = lazily(e, self.note_inference(side, weight, low, slack, first))
        return raise_bound(e, side ^ 1, -low - room, reason)

    def note_inference(self, side: i32, weight: i64, low: i64, slack: i64, first: i32) -> i32:
        count = cython.cast(i32, self.sizes[1])
        if count == self.inference_capacity:
            self.inference_capacity = larger(count)
            memory = resized(self.inferences, self.inference_capacity, cython.sizeof(Inference))
            self.inferences = cython.cast(cython.pointer[Inference], memory)
        end = cython.cast(i32, self.sizes[0])
        self.inferences[count] = Inference(
            slack=slack, weight=weight, low=low, side=side, first=first, end=end
        )
        self.sizes[1] += 1
        return count

    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """The sum's premises, less those that its excess can do without, smallest first."""
        e, step = self.e, self.inferences[data]
        if e.is_checking:
            self.witness[:] = self.sums[data]
        excess = -step.slack - 1
        if step.weight > 0:
            excess += step.weight * (1 - needed - step.low if e.sides[step.side].role == INTEGER else 1)
        # Whole classes of shares go at once, which spares a sort. A class spans a factor of two.
        totals = cython.declare(i64[64])
        memset(totals, 0, 64 * cython.sizeof(i64))
        for premise in self.premises[step.first : step.end]:
            totals[premise.size_class] += premise.share
        first_kept: i32 = 0
        while first_kept < 64 and totals[first_kept] <= excess:
            excess -= totals[first_kept]
            first_kept += 1
        for place in range(step.end - 1, step.first - 1, -1):
            premise = self.premises[place]
            if premise.size_class < first_kept:
                continue
            if premise.share <= excess:
                excess -= premise.share
            else:
                because_side(e, premise.side, premise.value)
        e.work += 10 + ((step.end - step.first) >> 1)
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def size_class(share: i64) -> i32:
    """About its logarithm to base 2, read from a double's exponent."""
    size: cython.double = share + 1
    bits: i64 = 0
    memcpy(cython.address(bits), cython.address(size), 8)
    return cython.cast(i32, bits >> 52) - 1023
