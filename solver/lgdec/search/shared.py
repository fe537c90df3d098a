"""What the ways of searching have in common: the engine, the incumbent, the bound, and one call to solve."""

from __future__ import annotations

from lgdec.engine.engine import Engine, IntView, constant
from lgdec.engine.learning import propagate_root
from lgdec.errors import Unsatisfiable
from lgdec.model.problem import Variable
from lgdec.search.annotations import SearchPlan
from lgdec.search.branching import ActivityBrancher, Brancher, Preferences
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.tree import Bounding, Outcome, Tree, always_lower

Assumption = tuple[IntView, int]  # the view is at least the value


class Shared:
    """`cost` is minimised. Without one, `outputs` tell two solutions apart.

    The engine holds only the solutions that are still wanted: those better than the best, or not yet listed.
    So every nogood and root bound holds for just these, and once the root fails, the search is complete.
    """

    def __init__(
        self,
        engine: Engine,
        plan: SearchPlan,
        is_free: bool,
        cost: IntView | None,
        decisions: list[IntView],
        outputs: list[IntView],
    ) -> None:
        self.engine = engine
        self.plan = plan
        self.is_free = is_free
        self.cost = cost
        self.decisions = decisions if plan.relaxation is None else plan.relaxation[0]
        self.outputs = outputs
        self.tree = Tree(engine)
        self.activity = ActivityBrancher(engine, cost or constant(0))
        self.preferences = Preferences(engine)  # scratch, for one run
        self.best: int | None = None
        self.best_values: list[int] = []  # of `decisions`
        self.effort_at_best = 0
        self.groups: list[list[IntView]] = []  # of related decisions
        self.cores: list[list[Variable]] = []  # of the cost's terms, as core-guided search has found them
        # Breaks symmetries. It may come first among assumptions, if only a bound on the cost follows.
        self.canonical: list[Assumption] = []
        self.restart_count = 0
        self.has_annealing = False
        self.holds_solution = False
        self.until = NO_LIMIT  # the effort at which the scheduler needs the root back
        self._first_branchers: list[Brancher] = []
        if cost is not None:
            always_lower(engine, cost)

    def prefer_small(self, unbounded: list[IntView], size: int) -> None:
        """Try these within ±size first, so that solutions keep away from the limit where they can."""
        preferences = Preferences(self.engine)
        for limit in (size, size << 12):
            for x in [*unbounded, *(-x for x in unbounded)]:
                if self.engine.lower(x) < -limit:
                    preferences.prefer_at_least(x, -limit)
        self._first_branchers = [preferences]

    def root_bound(self) -> int:
        """No wanted solution costs less; 0 without a cost."""
        return 0 if self.cost is None else self.engine.root_lower(self.cost)

    def bound(self) -> int:
        """No solution costs less."""
        return self.root_bound() if self.best is None else min(self.root_bound(), self.best)

    def solve(
        self,
        assumptions: list[Assumption],
        branchers: list[Brancher],
        conflicts: int,
        effort: int = NO_LIMIT,
    ) -> int:
        """One run from the root, within either budget. The last brancher must be `activity`.

        After a `SOLUTION` the engine holds it until `move_on`. Otherwise it is back at the root, and after a
        `CORE`, `tree.core` lists the places of assumptions that no wanted solution meets together.
        """
        until = min(self.until, self.engine.effort + effort)
        outcome = self.tree.solve(assumptions, self._first_branchers + branchers, conflicts, until)
        if outcome == Outcome.SOLUTION:
            self.holds_solution = True
            if self.cost is not None:
                self.best, self.effort_at_best = self.engine.lower(self.cost), self.engine.effort
            return outcome
        if outcome == Outcome.CORE and not self.tree.core:
            raise Unsatisfiable
        self.tree.restart()
        if outcome == Outcome.CORE and self.canonical and assumptions[0] is self.canonical[0]:
            # Every solution has a canonical one of the same cost.
            if 1 not in self.tree.core:
                raise Unsatisfiable
            self.engine.require_at_most(assumptions[1][0], assumptions[1][1] - 1)
        propagate_root(self.engine)
        return outcome

    def prefer(self, values: list[tuple[IntView, int]]) -> list[Brancher]:
        """The branchers for a run that starts from these values, as far as they can hold together."""
        self.preferences.clear()
        self.preferences.prefer_values(values)
        rest = [] if self.is_free and self.best is not None else self.plan.branchers
        return [self.preferences, *rest, self.activity]

    def solve_briefly(self, assumptions: list[Assumption], branchers: list[Brancher], conflicts: int) -> int:
        """Without sub-searches, which a short run would not live to profit from, and without a pause."""
        bounding, until = self.tree.bounding, self.until
        self.tree.bounding, self.until = Bounding(), NO_LIMIT
        try:
            return self.solve(assumptions, branchers, conflicts)
        finally:
            self.tree.bounding, self.until = bounding, until

    def move_on(self) -> None:
        """Leave the solution that the engine holds for the root, and rule it out."""
        self.holds_solution = False
        if self.cost is None or self.best is None:
            self.tree.exclude_solution(self.outputs)
        else:
            self.tree.follow_solution()
            self.best_values = self.tree.values(self.decisions)
            self.tree.restart()
            for warm_start in self.plan.warm_starts:
                warm_start.clear()
            self.engine.require_at_most(self.cost, self.best - 1)
        propagate_root(self.engine)
