"""Raises the bound by refuting low targets for the cost, in strides that follow how hard the last one was."""

from __future__ import annotations

from lgdec.engine.learning import propagate_root
from lgdec.search.restarting import TreeSearch
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared
from lgdec.search.tree import Outcome

# These are estimates, tried on the MiniZinc Challenge's problems of 2019 to 2021.
# A short proof is over before this effort, and has no use for a bound on the way.
EFFORT_BEFORE_SHAVING = 3 * 10**7
# Its claim against tree search's 3: while it raises the bound, and once it has long failed to.
KEEN_CLAIM, IDLE_CLAIM = 0.4, 0.08
# Both grow by up to this factor, once the last solution is the second effort ago.
LATE_FACTOR, LONG_RUN = 4, 6 * 10**8
# Across a gap of this share of the cost, tree search is far from a proof. So by then shaving borrows from its
# claim, to have up to the second in all.
WIDE_GAP, WIDE_CLAIM = 0.3, 1.8
RUN_CONFLICTS = 150
# The first stride, as a share of the gap.
FIRST_SHARE = 1 / 64
# A target is lowered once it has taken this share of all the shaving so far. One that took less than the
# second doubles the stride.
GIVING_UP, EASY = 0.4, 0.1


class Shaving(Method):
    name = "shaving"

    def __init__(self, shared: Shared, lender: TreeSearch) -> None:
        self.shared = shared
        self.lender = lender
        self.due = shared.engine.effort + EFFORT_BEFORE_SHAVING
        self.stride = 0
        self._spent = self._spent_at_gain = self._spent_at_aim = 0
        self._loan = 0.0

    def weight(self) -> float:
        return self._own_claim() + self._loan

    def _own_claim(self) -> float:
        best = self.shared.best
        if best is None or best - self.shared.root_bound() < 2:
            return 0.0
        claim = max(IDLE_CLAIM, KEEN_CLAIM * self._freshness() ** 2)
        return claim * (1 + (LATE_FACTOR - 1) * self._staleness())

    def _freshness(self) -> float:
        """Of its last gain."""
        return (self._spent_at_gain + 10**6) / (self._spent + 10**6)

    def _staleness(self) -> float:
        """Of the best solution."""
        return min(1.0, (self.shared.engine.effort - self.shared.effort_at_best) / LONG_RUN)

    def notice_solution(self) -> None:
        self._borrow()

    def _borrow(self) -> None:
        best, bound, claim, loan = self.shared.best, self.shared.root_bound(), self._own_claim(), 0.0
        if best is not None and claim > 0:
            width = min(1.0, (best - bound) / max(abs(best), abs(bound)) / WIDE_GAP)
            # Each target takes some times as long as the last, so a gain stays a good sign for long.
            loan = max(0.0, WIDE_CLAIM * width * self._staleness() * self._freshness() ** 0.25 - claim)
        self.lender.claim, self._loan = self.lender.claim + self._loan - loan, loan

    def run(self, effort: int) -> bool:
        self._borrow()
        return self._own_claim() > 0 and self._shave()

    def _shave(self) -> bool:
        shared, engine = self.shared, self.shared.engine
        assert shared.cost is not None and shared.best is not None
        start, bound = engine.effort, shared.root_bound()
        gap = shared.best - bound
        self.stride = max(1, min(self.stride or int(FIRST_SHARE * gap), gap // 2))
        target = bound + self.stride - 1
        engine.set_refuting(True)
        try:
            assumptions = [*shared.canonical, (-shared.cost, -target)]
            outcome = shared.solve_briefly(assumptions, [shared.activity], RUN_CONFLICTS)
        finally:
            engine.set_refuting(False)
        self._spent += engine.effort - start + 1
        share = (self._spent - self._spent_at_aim) / (self._spent + 10**6)
        if outcome == Outcome.CORE:
            engine.require_at_least(shared.cost, target + 1)
            propagate_root(engine)
            self.stride *= 2 if share < EASY else 1
            self._spent_at_gain = self._spent_at_aim = self._spent
        elif share > GIVING_UP and self.stride > 1:
            self.stride, self._spent_at_aim = max(1, self.stride // 4), self._spent
        return outcome == Outcome.SOLUTION
