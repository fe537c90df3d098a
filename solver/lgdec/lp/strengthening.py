"""A second relaxation for a run that goes on, with the rows that probing gives.

It is larger, so it takes the first one's place only if its bound is clearly better.
"""

from __future__ import annotations

from collections.abc import Callable

from lgdec.lp.promise import HIGH_PROMISE, LONG_RUN
from lgdec.lp.searching import Searching
from lgdec.search.scheduler import Method

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.lp.implications import Implications

# These are estimates, tried on the MiniZinc Challenge's problems of 2019 to 2021.
# It waits for the effort of a short proof, and for some times that of building the first relaxation.
FIRST_EFFORT, PATIENCE = 5 * 10**7, 10
# Its claim against tree search's 3, and the most effort for probing.
CLAIM, PROBING_EFFORT = 1.5, 5 * 10**7
# It is dropped at once if probing gives less than this share of its terms.
LEAST_IMPLIED = 0.02
# Within about this effort, it must close this share of the gap that the first relaxation leaves.
TRIAL_EFFORT, LEAST_GAIN = 6 * 10**7, 0.1
# The claim then holds until the root is solved, while each such effort closes this share of the run's gap.
LEAST_PROGRESS = 0.1


class Strengthening(Method):
    name = "strengthening"

    def __init__(self, first: Searching, variable_count: int, adopt: Callable[[Searching], None]) -> None:
        self.first, self.search = first, first.search
        self.variable_count = variable_count
        self.adopt = adopt
        self.due = first.engine.effort + FIRST_EFFORT + PATIENCE * first.promise.spent
        self._implications: Implications | None = None
        self._second: Searching | None = None
        self._spent = 0
        self._review, self._bound = TRIAL_EFFORT, first.promise.first_bound
        self._is_adopted = self._is_done = False

    def weight(self) -> float:
        is_early = self._implications is self._second is None and self.search.engine.effort < LONG_RUN
        is_needless = is_early and self.first.promise.share() >= HIGH_PROMISE
        return 0.0 if self._is_done or is_needless or self.search.best is None else CLAIM

    def run(self, effort: int) -> bool:
        if self._second is None:
            self._probe(effort)
            return False
        has_found = self._second.run(effort)
        self._judge(self._second)
        return has_found

    def _probe(self, effort: int) -> None:
        from lgdec.lp.implications import Implications

        first, engine, cost = self.first, self.search.engine, self.search.cost
        assert cost is not None
        if self._implications is None:
            self._implications = Implications(
                engine, first.root.linearisation.rows, self.variable_count, cost.side
            )
        start = engine.effort
        self._implications.probe(effort)
        self._spent += engine.effort - start
        if self._implications.is_done or self._spent >= PROBING_EFFORT:
            self._second = Searching(self.search, first.loader, first.log, first, self._implications)
            self._implications = None
            self._review = TRIAL_EFFORT + PATIENCE * self._second.promise.spent
            if self._second.root.linearisation.implied_share < LEAST_IMPLIED:
                self._drop(self._second)

    def _judge(self, second: Searching) -> None:
        first, promise, best = self.first, second.promise, self.search.best
        assert best is not None
        old, new = (
            each.first_bound if each.bound is None else each.bound for each in (first.promise, promise)
        )
        if not self._is_adopted and new - old > LEAST_GAIN * (best - old):
            self._is_adopted = True
            first.log("the relaxation has been strengthened by probing")
            first.relaxation.release()
            self.first = second  # so that the old rows are freed
            self.adopt(second)
        self._is_done = promise.is_solved or promise.is_stuck
        if promise.spent > self._review:
            self._is_done |= not self._is_adopted or new - self._bound < LEAST_PROGRESS * (best - self._bound)
            self._review, self._bound = promise.spent + TRIAL_EFFORT, self.search.root_bound()
        if self._is_done and not self._is_adopted:
            self._drop(second)

    def _drop(self, second: Searching) -> None:
        second.relaxation.release()
        self._second, self._is_done = None, True
