"""Annealing as one of the scheduler's methods. A short run imports no more of it than this.

It only suggests solutions. The main engine finds each of them again, so no answer rests on this package.
"""

from __future__ import annotations

from lgdec.model.model import Model
from lgdec.search.scheduler import Method
from lgdec.search.strategy import Search
from lgdec.search.tree import Outcome

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.annealing.walk import Walk

# Loading the model again takes about this effort for each variable and constraint. It waits for some times
# that, and for the effort within which easy problems are solved.
LOADING_EFFORT, PATIENCE, FIRST_EFFORT = 250, 2, 8 * 10**6
# A second copy of a larger model would take gigabytes.
LARGEST_MODEL = 2 * 10**6
# Its share of the effort while solutions are fresh, and at least, once the run has taken `LONG_RUN`.
# Estimates, tried on the MiniZinc Challenge's problems of 2019 to 2021.
MOST_SHARE, LATE_SHARE, LONG_RUN = 0.8, 0.3, 4 * 10**8
# Before it reports a solution, it goes on for this many times the effort that the last report took.
BATCHING = 3
REPORTING_CONFLICTS = 100


class Annealing(Method):
    name = "annealing"

    def __init__(self, search: Search, model: Model, size: int) -> None:
        self.search = search
        self.model = model
        self.size = size
        self.due = search.engine.effort + search.role.delay + FIRST_EFFORT + PATIENCE * LOADING_EFFORT * size
        self.walk: Walk | None = None
        self._is_usable = self.size <= LARGEST_MODEL
        self._reporting = self._effort_at_gain = 0

    def weight(self) -> float:
        search, now = self.search, self.search.engine.effort
        if search.best is None or not self._is_usable:
            return 0.0
        # The longer ago its last solution, the likelier that only the proof remains, or others do better.
        freshness = (self._effort_at_gain / max(1, now)) ** 3 if self.walk else 1.0
        share = max(MOST_SHARE * freshness, LATE_SHARE * min(1.0, now / LONG_RUN), search.role.least_nearby)
        return 3 * share / (1 - share)

    def run(self, effort: int) -> bool:
        search, engine = self.search, self.search.engine
        best = search.best
        assert best is not None
        walk = self.walk or self._begin(best)
        if not self._is_usable:
            return False
        solver, own = walk.solver, walk.moves.engine
        if best < solver.best:
            solver.adopt(engine, best)
            walk.notice_best()
        until, has_improved = engine.effort + effort, False
        while engine.effort < until and solver.best > search.root_bound():
            start, before = own.effort, solver.best
            walk.step()
            engine.spend(own.effort - start)
            engine.poll()
            if solver.best < before and not has_improved:
                until, has_improved = engine.effort + BATCHING * self._reporting, True
        return has_improved and self._report(walk)

    def _begin(self, best: int) -> Walk:
        from random import Random

        from lgdec.annealing.moves import Moves
        from lgdec.annealing.walk import Walk

        engine, random = self.search.engine, Random(self.search.seed)
        moves = Moves(self.model, engine.poll, random)
        moves.solver.adopt(engine, best)
        self._is_usable = moves.prepare()
        engine.spend(LOADING_EFFORT * self.size + moves.engine.effort)
        self.search.has_annealing = self._is_usable
        self.walk, self._effort_at_gain = Walk(moves, random), engine.effort
        return self.walk

    def _report(self, walk: Walk) -> bool:
        search, start = self.search, self.search.engine.effort
        walk.solver.offer(search.preferences)
        outcome = search.solve_briefly([], [search.preferences, search.activity], REPORTING_CONFLICTS)
        self._reporting, self._effort_at_gain = search.engine.effort - start, search.engine.effort
        return outcome == Outcome.SOLUTION
