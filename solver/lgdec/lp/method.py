"""When the relaxation is built. A short run imports no more of it than this."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.model.objective import has_sum_as_objective
from lgdec.search.scheduler import Method
from lgdec.search.strategy import Search

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.lp.searching import Searching
    from lgdec.posting.loader import Loader

# Plain search first gets about half of what importing the relaxation takes, and of what building it takes
# for each variable and constraint.
IMPORT_EFFORT = 200_000
BUILDING_EFFORT = 30
# A large LP is less likely to be solved in time. Past this size the wait grows, by up to the second factor.
LARGE_MODEL, LARGE_FACTOR = 25_000, 30
# It also waits while solutions keep coming, for up to so many times as long.
LONGEST_WAIT = 3
# A relaxation seldom pays unless the objective is a sum. Otherwise it waits this many times as long, which
# was chosen on the public speed cases.
PATIENCE = 100


class Relaxing(Method):
    name = "relaxation"

    def __init__(self, search: Search, loader: Loader, log: Callable[[str], None]) -> None:
        self.search = search
        self.loader = loader
        self.log = log
        self.searching: Searching | None = None
        self._is_sum: bool | None = None
        self._variable_count = search.engine.variable_count
        size = loader.size
        self._wait = IMPORT_EFFORT + int(
            BUILDING_EFFORT * size * min(max(1, size / LARGE_MODEL) ** 2, LARGE_FACTOR)
        )
        self.due = search.engine.effort + self._wait * (PATIENCE if search.cost is None else 1)

    def is_urgent(self) -> bool:
        return self.searching.is_urgent() if self.searching else self.due <= self.search.engine.effort

    def weight(self) -> float:
        return self.searching.weight() if self.searching else 0.0

    def notice_solution(self) -> None:
        if self.searching is not None:
            self.searching.notice_solution()
        elif self.loader.size > LARGE_MODEL:
            self.wait_for_lull(self.search.engine.effort, self._wait // 2, LONGEST_WAIT * self._wait)

    def run(self, effort: int) -> bool:
        if self._is_sum is None:
            self._is_sum = has_sum_as_objective(self.loader.model)
            if not self._is_sum and self.search.cost is not None and PATIENCE > 1:
                self.due += (PATIENCE - 1) * self._wait
                return False
        if self.searching is None:
            from lgdec.lp.searching import Searching
            from lgdec.lp.strengthening import Strengthening

            self.searching = Searching(self.search, self.loader, self.log)
            if self.search.is_free and self.search.cost is not None:
                self.search.scheduler.add(Strengthening(self.searching, self._variable_count, self._adopt))
        return self.searching.run(effort)

    def _adopt(self, searching: Searching) -> None:
        self.searching = searching

    @property
    def iterations(self) -> int:
        return self.searching.root.iterations if self.searching else 0

    @property
    def bound(self) -> int | None:
        """On the cost, from the LP at the root with its cuts."""
        return self.searching.promise.bound if self.searching else None
