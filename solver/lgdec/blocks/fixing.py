"""The blocks' bound as a propagator, with fixing by penalties (Posta, Ferland and Michelon 2012).

A penalty is what a value, or an arc of a diagram, adds to the bound. Whatever would take the bound past the
cost's upper bound is removed for the rest of the branch. So an inference rests on the earlier ones, whatever
their multipliers were, and its reason is every bound that came from outside and still removed something.

It has no subscriptions, and runs only when the blocks' own search wakes it.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.blocks.bundle import Bundle
from cython.cimports.lgdec.blocks.parts import Parts
from cython.cimports.lgdec.blocks.pseudocosts import PseudoCosts
from cython.cimports.lgdec.engine.arithmetic import ceil_div, floor_div
from cython.cimports.lgdec.engine.bounds import upper
from cython.cimports.lgdec.engine.changes import because_side, fail, lazily, set_lower
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate, larger, push_atom, push_int, resized, save
from cython.cimports.lgdec.engine.propagator import Propagator, enqueue
from cython.cimports.lgdec.engine.state import COSTLY, NO_LITERAL, AtomList, IntList, i32, i64
from cython.cimports.lgdec.engine.trail import raise_bound
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy

if not cython.compiled:
    from cython.cimports.lgdec.blocks.fixing import Branch

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.blocks.layout import Layout

NO_SLACK = cython.declare(i64, -1)


class BlockBound(Propagator):
    """Under `--check`, `history` lists the scaled multipliers that have pruned on this branch."""

    choices: IntList
    premises: AtomList
    centres: cython.p_double
    centre_capacity: i32
    fittings: i64

    def __init__(self, engine: Engine, layout: Layout, cost: IntView, history: list) -> None:
        Propagator.__init__(self, engine, COSTLY)
        self.parts = Parts(engine, layout)
        self.bundle = Bundle(engine, self.parts)
        self.pseudocosts = PseudoCosts(self.parts, self.bundle)
        self.cost, self.history = cost.view, history
        self.offset, self.step, self.magnitude = layout.offset, layout.step, layout.magnitude
        for columns in layout.choices:
            for column in [*columns, -1]:
                push_int(cython.address(self.choices), column)
        self.branch = cython.cast(cython.pointer[Branch], allocate(self.e, cython.sizeof(Branch)))
        self.branch.upper, self.branch.level = upper(self.e, self.cost) + 1, -1

    def __dealloc__(self) -> None:
        free(self.choices.data)
        free(self.premises.data)
        free(self.centres)

    def wake(self) -> None:
        """Have it fit in the next propagation, even if no bound has moved."""
        self.is_forced = True
        enqueue(self.e, self.slot)

    @property
    def bound(self) -> float:
        """On the cost, by the latest fitting."""
        return self.offset + self.step * self.bundle.value

    def propagate(self) -> cython.bint:
        e, parts = self.e, self.parts
        is_forced, self.is_forced = self.is_forced, False
        self.is_settled = not parts.has_room() or not (self.catch_up() or is_forced)
        if self.is_settled:
            return True
        if not parts.prune(NO_SLACK):
            return fail(e, lazily(e, self.premises.size))
        cutoff = max(
            -self.magnitude - 1, min(floor_div(self.branch.upper - self.offset, self.step), self.magnitude)
        )
        self.cutoff = cutoff
        if not self.fit():
            parts.set_multipliers(self.bundle.centre)
        bound = parts.evaluate()
        if e.is_checking:
            self.history[self.branch.recorded :] = [
                [parts.multipliers[row] for row in range(parts.row_count)]
            ]
            self.assign(cython.address(self.branch.recorded), len(self.history))
        slack = cutoff * parts.scale - bound
        if slack < 0:
            return fail(e, lazily(e, self.premises.size))
        if e.level == 0 and bound > -self.magnitude * parts.scale:
            set_lower(e, self.cost, self.offset + self.step * ceil_div(bound, parts.scale), lazily(e, 0))
        parts.find_penalties()
        self.add_ousting(slack)
        return (self.fix(slack) and parts.prune(slack)) or fail(e, lazily(e, self.premises.size))

    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        for atom in self.premises.data[:data]:
            because_side(self.e, atom.side, atom.value)
        self.e.work += data >> 1
        return True

    def assign(self, cell: cython.pointer[i64], value: i64) -> cython.void:
        if self.e.level > 0:
            save(self.e, cell)
        cell[0] = value

    def rely_on(self, side: i32, value: i64) -> cython.void:
        if self.e.level > 0 and value > self.e.sides[side].root_bound:
            push_atom(cython.address(self.premises), side, value)

    def catch_up(self) -> cython.bint:
        """Take in the engine's bounds. Returns whether any had moved."""
        e, parts, branch = self.e, self.parts, self.branch
        self.premises.size = cython.cast(i32, branch.premises)
        has_moved: cython.bint = upper(e, self.cost) < branch.upper
        if has_moved:
            self.assign(cython.address(branch.upper), upper(e, self.cost))
            self.rely_on(self.cost.side ^ 1, e.bounds[self.cost.side ^ 1])
        for index in range(parts.column_count - parts.row_count):
            column = parts.columns + index
            if e.bounds[column.side] > column.low:
                self.rely_on(column.side, e.bounds[column.side])
                parts.set_bounds(column, e.bounds[column.side], column.high)
                has_moved = True
        # What a taken column ousts needs no premise of its own.
        first: i32 = 0
        is_taken: cython.bint = False
        for end in range(self.choices.size if has_moved else 0):
            if self.choices.data[end] >= 0:
                is_taken |= parts.columns[self.choices.data[end]].low > 0
                continue
            for place in range(first, end if is_taken else first):
                column = parts.columns + self.choices.data[place]
                if column.high > 0 and e.bounds[column.side ^ 1] == 0:
                    parts.set_bounds(column, 0, 0)
            first, is_taken = end + 1, False
        for index in range(parts.column_count - parts.row_count):
            column = parts.columns + index
            if -e.bounds[column.side ^ 1] < column.high:
                self.rely_on(column.side ^ 1, e.bounds[column.side ^ 1])
                parts.set_bounds(column, column.low, -e.bounds[column.side ^ 1])
                has_moved = True
        self.assign(cython.address(branch.premises), self.premises.size)
        e.work += parts.column_count >> 1
        return has_moved

    def fit(self) -> cython.bint:
        """From the multipliers that were best at the nearest node above. Returns as `Bundle.fit` does."""
        branch, width = self.branch, self.parts.row_count + 1
        if branch.centres > 0:
            memcpy(self.bundle.centre, self.centres + (branch.centres - 1) * width, 8 * width)
        # A little past the cutoff, so that rounding the multipliers does not undo a refutation.
        is_at_centre = self.bundle.fit(self.cutoff + 1e-6, self.least_rounds, self.most_rounds)
        self.fittings += 1
        self.pseudocosts.measure(min(self.bundle.value, self.cutoff + 1))
        if branch.level != self.e.level:
            self.assign(cython.address(branch.level), self.e.level)
            self.assign(cython.address(branch.centres), branch.centres + 1)
        if branch.centres > self.centre_capacity:
            self.centre_capacity = larger(self.centre_capacity)
            self.centres = cython.cast(
                cython.p_double, resized(self.centres, self.centre_capacity, 8 * width)
            )
        memcpy(self.centres + (branch.centres - 1) * width, self.bundle.centre, 8 * width)
        return is_at_centre

    def add_ousting(self, slack: i64) -> cython.void:
        """Taking one column of an at-most-one row makes the others leave. They are all in different parts."""
        columns, choices = self.parts.columns, self.choices.data
        first: i32 = 0
        total: i64 = 0
        for end in range(self.choices.size):
            if choices[end] >= 0:
                total = min(total + min(columns[choices[end]].leaving, slack + 1), 2 * slack + 2)
                continue
            for place in range(first, end if total > 0 else first):
                column = columns + choices[place]
                column.ousting = max(column.ousting, total - min(column.leaving, slack + 1))
            first, total = end + 1, 0
        self.e.work += self.choices.size >> 2

    def fix(self, slack: i64) -> cython.bint:
        """Returns False if a column has no value left."""
        e, parts = self.e, self.parts
        reason = lazily(e, self.premises.size)
        low: i64
        high: i64
        for index in range(parts.column_count):
            column = parts.columns + index
            low, high = column.low, column.high
            if low == high or column.side == NO_LITERAL:
                continue
            if low == 0 and high == 1:
                low, high = column.leaving > slack, column.taking + column.ousting <= slack
            elif column.reduced > 0:
                high = min(high, low + slack // column.reduced)
            elif column.reduced < 0:
                low = max(low, high - slack // -column.reduced)
            # Two columns may be literals of one integer, so the engine can be ahead by now.
            if low > high:
                return False
            if low > -e.bounds[column.side ^ 1] or high < e.bounds[column.side]:
                continue
            if low > e.bounds[column.side]:
                raise_bound(e, column.side, low, reason)
            if -high > e.bounds[column.side ^ 1]:
                raise_bound(e, column.side ^ 1, -high, reason)
            if low != column.low or high != column.high:
                parts.set_bounds(column, low, high)
        return True
