"""Work at the root that simplifies the problem, as one of the scheduler's methods."""

from __future__ import annotations

from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.search.probing import Prober

# An easy problem is solved before this.
EFFORT_BEFORE_PROBING = 3 * 10**6
# Its claim while it finds something, and once it has not for a while: a tenth and a hundredth of a run.
KEEN_CLAIM, IDLE_CLAIM = 0.3, 0.03
# After a pass it waits until the run is this many times as old.
WAIT = 4


class Probing(Method):
    name = "probing"

    def __init__(self, shared: Shared) -> None:
        self.engine = shared.engine
        self._wakes_at = self.engine.effort + EFFORT_BEFORE_PROBING
        self._prober: Prober | None = None
        self._spent = self._spent_at_find = 0

    def weight(self) -> float:
        if self.engine.effort < self._wakes_at:
            return 0.0
        return KEEN_CLAIM if self._spent <= 2 * self._spent_at_find + 10**6 else IDLE_CLAIM

    def run(self, effort: int) -> bool:
        from lgdec.search.probing import Prober

        prober = self._prober = self._prober or Prober(self.engine)
        start, finds, passes = self.engine.effort, prober.finds, prober.passes
        prober.run(effort)
        self._spent += self.engine.effort - start
        if prober.finds > finds:
            self._spent_at_find = self._spent
        if prober.passes > passes:
            self._wakes_at = WAIT * self.engine.effort
        return False
