"""Core-guided search as one of the scheduler's methods: when it starts, and what it may claim."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.engine.engine import IntView
from lgdec.model.model import Model
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.search.reformulation import Reformulation

# An easy problem is solved before this.
EFFORT_BEFORE_CORES = 2 * 10**6
# Reading the cost's terms takes about this effort for each constraint, and waits for five times as much.
READING_EFFORT = 150
# Its claim while another method has the better bound, and while it has: with none of the gap closed, and all.
IDLE_CLAIM, LEADING_CLAIM, CLOSING_CLAIM = 0.05, 0.4, 2.0
# The effort that it gets to catch up, and to find its first core.
GRACE = 3 * 10**6


class CoreSearch(Method):
    name = "cores"

    def __init__(self, shared: Shared, model: Model, view: Callable[[object], IntView]) -> None:
        self.shared = shared
        self.model = model
        self.view = view
        self.reading = READING_EFFORT * len(model.constraints)
        self.due = shared.engine.effort + EFFORT_BEFORE_CORES + 5 * self.reading
        self.reformulation: Reformulation | None = None
        self._first_bound = self._bound = self._spent = self._spent_at_gain = 0

    @property
    def core_count(self) -> int:
        return self.reformulation.core_count if self.reformulation else 0

    def weight(self) -> float:
        shared = self.shared
        if self.reformulation is not None and not self.reformulation.is_usable:
            return 0.0
        if self._spent < GRACE:
            return CLOSING_CLAIM / 2
        if (
            self._bound < shared.root_bound()
            and self._share(self._bound) < self._share(shared.root_bound()) - 0.05
        ):
            return IDLE_CLAIM
        claim = LEADING_CLAIM + (CLOSING_CLAIM - LEADING_CLAIM) * self._share(self._bound) ** 2
        freshness = (self._spent_at_gain + GRACE) / (self._spent + GRACE)
        return max(IDLE_CLAIM, claim * freshness**2)

    def _share(self, bound: int) -> float:
        """Of the gap between the first bound and the best solution."""
        best = self.shared.best
        return (
            0.0 if best is None else min(1.0, (bound - self._first_bound) / max(1, best - self._first_bound))
        )

    def run(self, effort: int) -> bool:
        engine = self.shared.engine
        start = engine.effort
        reformulation = self.reformulation or self._begin()
        has_found = False
        while reformulation.is_usable and not has_found and engine.effort < start + effort:
            has_found = reformulation.step()
        self._spent += engine.effort - start
        if (bound := reformulation.bound()) > self._bound:
            self._bound, self._spent_at_gain = bound, self._spent
        if not has_found and self._bound >= self.shared.root_bound():
            reformulation.link()
        return has_found

    def _begin(self) -> Reformulation:
        from lgdec.search.reformulation import Reformulation, cost_terms

        self.shared.engine.spend(self.reading)
        self.reformulation = Reformulation(self.shared, cost_terms(self.model), self.view)
        self._first_bound = self._bound = self.reformulation.bound()
        return self.reformulation
