"""Local search as one of the scheduler's methods. A short run imports no more of it than this.

The engine finds each of its solutions again, so no answer rests on this package.
"""

from __future__ import annotations

from lgdec.search.scheduler import Method
from lgdec.search.strategy import Search
from lgdec.search.tree import Outcome

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.local_search.runs import Runs
    from lgdec.posting.loader import Loader

# All of these were tuned on the MiniZinc Challenge's problems of 2019 to 2021.
# Easy problems are solved within the first effort. It also waits for about twice what building it takes.
FIRST_EFFORT, WAITING_EFFORT = 3 * 10**6, 200
# Its share of the effort: while there is no solution, while its own solutions are fresh, and at least.
FEASIBILITY_SHARE, MOST_SHARE, LEAST_SHARE = 0.25, 0.7, 0.04
# It gets this effort on trust.
GRACE = 5 * 10**6
# A turn takes this many times the effort of the last report, at least.
BATCHING = 5
REPORTING_CONFLICTS = 100


class LocalSearch(Method):
    name = "local search"

    def __init__(self, search: Search, loader: Loader) -> None:
        self.search = search
        self.loader = loader
        wait = search.role.delay + FIRST_EFFORT + WAITING_EFFORT * len(loader.model.constraints)
        self.due = search.engine.effort + wait
        self.runs: Runs | None = None
        self._is_usable = True
        self._spent = self._spent_at_gain = self._effort_at_gain = self._reporting = 0

    def weight(self) -> float:
        if not self._is_usable:
            return 0.0
        freshness = (self._spent_at_gain + GRACE) / (self._spent + GRACE)
        if self.search.best is None:
            share = FEASIBILITY_SHARE * freshness**0.25
        else:
            share = (
                MOST_SHARE * (self._effort_at_gain / self.search.engine.effort) ** 3
                if self._spent > GRACE
                else 0.3
            )
        share = max(share, LEAST_SHARE, self.search.role.least_local)
        return 3 * share / (1 - share)

    def notice_solution(self) -> None:
        self._is_usable &= self.search.cost is not None

    def run(self, effort: int) -> bool:
        search, start = self.search, self.search.engine.effort
        runs = self.runs or self._begin()
        if runs is None:
            return False
        has_found = False
        runs.walker.floor = search.root_bound()
        if runs.go_on(max(effort, BATCHING * self._reporting), search.best):
            paused = search.engine.effort
            runs.walker.offer(search.preferences)
            outcome = search.solve_briefly([], [search.preferences, search.activity], REPORTING_CONFLICTS)
            has_found = outcome == Outcome.SOLUTION
            self._reporting = search.engine.effort - paused
            runs.notice_verdict(has_found, search.best)
        self._spent += search.engine.effort - start
        if has_found:
            self._spent_at_gain, self._effort_at_gain = self._spent, search.engine.effort
        return has_found

    def _begin(self) -> Runs | None:
        from lgdec.local_search.reading import Reader
        from lgdec.local_search.runs import Runs
        from lgdec.local_search.walker import Walker

        engine = self.search.engine
        reader = Reader(engine, self.loader.model)
        self._is_usable = reader.is_complete
        if self._is_usable:
            self.runs = Runs(engine, Walker(engine, reader, self.loader.view), self.search.seed)
        return self.runs
