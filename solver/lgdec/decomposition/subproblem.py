"""Bounds one part by sub-search (Chu, Gange and Stuckey 2016, sections 3.2 and 3.3).

A sub-search only makes decisions: `cost <= target`, then values for the local variables. So what it learns
are ordinary nogoods, and among them are those that raise the bound.
"""

import cython
from cython.cimports.lgdec.engine.activity import need_activity
from cython.cimports.lgdec.engine.arithmetic import no_hint
from cython.cimports.lgdec.engine.bounds import (
    is_side_fixed,
    lower,
    negated,
    side_bound,
    side_contains,
    upper,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.learning import reach_fixpoint
from cython.cimports.lgdec.engine.memory import resized
from cython.cimports.lgdec.engine.propagator import wake_before_branching
from cython.cimports.lgdec.engine.state import PLAIN, i32, i64
from cython.cimports.lgdec.engine.trail import backtrack, decide
from cython.cimports.lgdec.search.choices import decide_towards
from cython.cimports.lgdec.search.tree import Bounding
from cython.cimports.libc.stdlib import free

from lgdec.errors import Unsatisfiable

if not cython.compiled:
    from cython.cimports.lgdec.decomposition.subproblem import SUPPORTS, Outcome


class Subproblem:
    """`inner` bounds the part's own parts, if it has any."""

    inner: Bounding
    supports: cython.pointer[cython.pointer[i64]]
    support_count: i32

    def __init__(self, engine: Engine, cost: IntView, variables: list) -> None:
        self.e = engine.e
        self.cost = cost.view
        self.count = len(variables)
        self.sides = cython.cast(
            cython.pointer[i32], resized(cython.NULL, self.count + 1, cython.sizeof(i32))
        )
        self.storage = cython.cast(
            cython.pointer[i64], resized(cython.NULL, SUPPORTS * (self.count + 1), cython.sizeof(i64))
        )
        for index in range(self.count):
            self.sides[index] = cython.cast(IntView, variables[index]).view.side & ~1
        for index in range(SUPPORTS):
            self.supports[index] = self.storage + index * (self.count + 1)
        self.stride = 1

    def __dealloc__(self) -> None:
        free(self.sides)
        free(self.storage)

    def incumbent(self) -> dict:
        """The latest assignment as values by even side; empty if there is none."""
        count: i32 = self.count if self.support_count > 0 else 0
        return {self.sides[index]: self.supports[0][index + 1] for index in range(count)}

    def ceiling(self) -> int:
        """The cost of the latest assignment, past which search is unlikely to raise the bound."""
        return self.supports[0][0] if self.support_count > 0 else upper(self.e, self.cost)

    def is_supported(self) -> cython.bint:
        """Whether a known assignment reaches the bound, so that no search could raise it."""
        bound = lower(self.e, self.cost)
        for index in range(self.support_count):
            if self.supports[index][0] <= bound and self.is_possible(self.supports[index]):
                self.promote(index)
                return True
        return False

    def is_possible(self, support: cython.pointer[i64]) -> cython.bint:
        for index in range(self.count):
            if not side_contains(self.e, self.sides[index], support[index + 1]):
                return False
        return True

    def promote(self, index: i32) -> cython.void:
        while index > 0:
            self.supports[index - 1], self.supports[index] = self.supports[index], self.supports[index - 1]
            index -= 1

    def keep_support(self) -> cython.void:
        e, support = self.e, self.supports[0]
        support[0] = lower(e, self.cost)
        for index in range(self.count):
            side = self.sides[index]
            support[index + 1] = e.hints[side >> 1].recent = e.bounds[side]

    def count_fixed(self) -> i32:
        """The local variables that are fixed here but not at the root; -1 if none is open."""
        e = self.e
        fixed: i32 = 0
        is_open: cython.bint = False
        for side in self.sides[: self.count]:
            if not is_side_fixed(e, side):
                is_open = True
            elif e.sides[side].root_bound + e.sides[side ^ 1].root_bound != 0:
                fixed += 1
        return fixed if is_open else -1

    def involves(self, side: i32) -> cython.bint:
        """Whether the side is a local variable's, or one of its literals."""
        owner = side & ~1 if self.e.sides[side].role == PLAIN else self.e.sides[side].integer.side
        for own in self.sides[: self.count]:
            if own == owner or own == side & ~1:
                return True
        return False

    def branch(self) -> cython.bint:
        """The most active open variable, towards the value that it last had in any part."""
        e = self.e
        best: i32 = -1
        for side in self.sides[: self.count]:
            if not is_side_fixed(e, side) and (
                best < 0 or e.variables[side >> 1].activity > e.variables[best >> 1].activity
            ):
                best = side
        e.work += self.count >> 1
        if best < 0:
            return False
        if e.level > e.assumed_levels and wake_before_branching(e, best):
            return True
        value = e.hints[best >> 1].recent
        decide_towards(e, best, e.bounds[best] if value == no_hint() else value)
        return True

    def search_below(self, target: i64, limit: i64) -> i32:
        """Ends on the level that it starts on, or a lower one, unless it has FOUND an assignment."""
        e = self.e
        base = e.level
        if target < upper(e, self.cost):
            decide(e, self.cost.side ^ 1, side_bound(negated(self.cost), -target))
        elif not self.branch():
            return Outcome.FOUND
        while reach_fixpoint(e):
            if e.level <= base:
                return Outcome.RETURNED if e.level == base else Outcome.LEFT
            if e.effort + e.work > limit:
                backtrack(e, base)
                return Outcome.GAVE_UP
            if not (self.inner is not None and self.inner.tighten()) and not self.branch():
                return Outcome.FOUND
        raise Unsatisfiable

    def solve(self, budget: i64) -> i32:
        """At a fixpoint: raise the bound until it has a support. `gain` is then how far it rose."""
        e = self.e
        assumed = e.assumed_levels
        e.assumed_levels = e.level
        need_activity(e)
        outcome = self.close_gap(e.effort + e.work + budget)
        e.assumed_levels = assumed
        if outcome == Outcome.SOLVED and self.gain > 0:
            self.stride += (self.gain - self.stride) // 4
        return outcome

    def close_gap(self, limit: i64) -> i32:
        """The first solve is constructive. Later ones start from the bound and gallop up to an assignment."""
        e = self.e
        base, start, ceiling = e.level, lower(e, self.cost), upper(e, self.cost)
        best = ceiling + 1
        step: i64 = 0 if self.support_count > 0 else ceiling - start
        found: i32 = 0
        self.gain = 0
        while start + self.gain < best:
            low = start + self.gain
            if found == 0:
                target = low + min(step, ceiling - low)
            else:
                # Two finds in a row suggest a long way down.
                target = best - 1 if found % 3 != 0 else low + (best - 1 - low) // 2
            outcome = self.search_below(target, limit)
            if outcome == Outcome.FOUND:
                if found == 0:
                    self.support_count = min(self.support_count + 1, SUPPORTS)
                    self.promote(self.support_count - 1)
                found += 1
                self.keep_support()
                best = lower(e, self.cost)
                backtrack(e, base)
            elif outcome == Outcome.RETURNED:
                self.gain = lower(e, self.cost) - start
                if start + self.gain > target:
                    step = (
                        self.stride - 1 if step == 0 and self.stride > 1 else 2 * min(step, ceiling - low) + 1
                    )
            else:
                if outcome == Outcome.LEFT and lower(e, self.cost) > target:
                    self.gain = lower(e, self.cost) - start
                return outcome
        return Outcome.SOLVED
