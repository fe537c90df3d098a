"""Solves a neighbourhood as a problem of its own, on the engine's base level.

All that defines it is posted at once, and propagated once. Nogoods leave it out, and are dropped with it.
The current solution lives in the engine's hints, so that search follows it.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import find_equality, lower, true_bound
from cython.cimports.lgdec.engine.changes import reason_of, set_upper
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.learning import reach_fixpoint
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.nogoods import drop_all_nogoods
from cython.cimports.lgdec.engine.rng import random_below
from cython.cimports.lgdec.engine.state import DECISION, INTEGER, NO_LITERAL, PLAIN, State, i32, i64
from cython.cimports.lgdec.engine.trail import backtrack, open_level, raise_bound
from cython.cimports.lgdec.search.branching import Preferences
from cython.cimports.lgdec.search.tree import Tree

from lgdec.errors import Unsatisfiable

if not cython.compiled:
    from cython.cimports.lgdec.annealing.subsolver import current_side

RESTART_CONFLICTS = cython.declare(i64, 50)
# After so many solutions in one neighbourhood, it asks for ever larger improvements.
PATIENCE = cython.declare(i32, 2)


def hold(e: cython.pointer[State], side: i32) -> cython.void:
    """On the base level: keep the variable at its current value."""
    value = current_side(e, side)
    if e.bounds[side] < value <= -e.bounds[side ^ 1]:
        raise_bound(e, side, value, reason_of(DECISION, 0))
    if e.bounds[side] <= value < -e.bounds[side ^ 1]:
        raise_bound(e, side ^ 1, -value, reason_of(DECISION, 0))


class SubSolver:
    """Its engine has loaded the same model as the main one, so the two number their first variables alike."""

    def __init__(self, engine: Engine, cost: IntView) -> None:
        self.engine, self.e, self.cost = engine, engine.e, cost
        self.tree, self.target = Tree(engine), Preferences(engine)
        self.count = self.e.variable_count
        self.kept = cython.cast(cython.pointer[i64], allocate(self.e, self.count * cython.sizeof(i64)))

    def adopt(self, main: Engine, cost: i64) -> None:
        """Take the main engine's best solution."""
        for variable in range(min(self.count, main.e.variable_count)):
            self.kept[variable] = main.e.hints[variable].best
        self.best = cost
        self.return_to_best()

    def return_to_best(self) -> None:
        for variable in range(self.count):
            if abs(self.e.hints[variable].best) != value_limit():
                self.e.hints[variable].best = self.kept[variable]
        self.e.work += self.count
        self.current = self.best

    def offer(self, preferences: Preferences) -> None:
        """Have the main engine's preferences lead to the best solution."""
        preferences.clear()
        for variable in range(1, self.count):
            if self.e.sides[2 * variable].role in (INTEGER, PLAIN):
                preferences.add_value(make_view(2 * variable, 1, 0), self.kept[variable])

    def enter(self) -> None:
        open_level(self.e)
        self.e.base_level = 1

    def leave(self) -> None:
        backtrack(self.e, 0)
        self.e.base_level, self.e.is_refuted = 0, False
        drop_all_nogoods(self.e)

    def limit_cost(self, limit: i64) -> bool:
        """And propagate. Returns False if the neighbourhood has no such solution."""
        return set_upper(self.e, self.cost.view, limit, reason_of(DECISION, 0)) and reach_fixpoint(self.e)

    def forbid_current(self, side: i32) -> None:
        """At a fixpoint, for an open variable. Without a literal for its value, it has to move some way."""
        e = self.e
        value = current_side(e, side)
        if not e.bounds[side] <= value <= -e.bounds[side ^ 1]:
            return
        literal = find_equality(e, side, value)
        if literal != NO_LITERAL:
            if e.truth[literal] == 0:
                raise_bound(e, literal ^ 1, true_bound(literal ^ 1), reason_of(DECISION, 0))
            return
        if value == -e.bounds[side ^ 1] or (value > e.bounds[side] and random_below(e, 2)):
            side, value = side ^ 1, -value
        distance = 1 + (random_below(e, -e.bounds[side ^ 1] - value) >> random_below(e, 6))
        raise_bound(e, side, value + distance, reason_of(DECISION, 0))

    def minimise(self, branchers: list, conflicts: i64, effort: i64) -> bool:
        """Each solution becomes the current one. Returns whether it got through the neighbourhood."""
        e = self.e
        last_conflict = e.conflicts + conflicts
        self.tree.deadline = e.effort + e.work + effort
        self.target.clear()
        branchers = [self.target, *branchers]
        found: i32 = 0
        while e.conflicts < last_conflict and e.effort + e.work < self.tree.deadline:
            try:
                has_found = self.tree.explore(
                    branchers, min(RESTART_CONFLICTS, last_conflict - e.conflicts), value_limit()
                )
            except Unsatisfiable:
                return True
            cost = lower(e, self.cost.view)
            if has_found:
                self.tree.follow_solution()
            backtrack(e, 1)
            self.target.clear()
            if has_found:
                found += 1
                step = self.current - cost
                self._accept(cost)
                if not self.limit_cost(cost - 1):
                    return True
                if found > PATIENCE:
                    stride = min(step, (cost - lower(e, self.cost.view)) >> 2)
                    self.target.prefer_at_least(-self.cost, 2 * stride - cost)
        return False

    def _accept(self, cost: i64) -> None:
        self.current = cost
        if cost < self.best:
            self.best = cost
            for variable in range(self.count):
                self.kept[variable] = self.e.hints[variable].best
