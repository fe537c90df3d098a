"""Which of the engine's proofs may be passed on, for a model whose unbounded variables were cut off."""

from __future__ import annotations

from lgdec.model.intset import INFINITY, IntSet, interval
from lgdec.model.model import Model
from lgdec.presolve.clamping import Cut

# Checking a bound takes about this effort for each constraint on a clamped variable, and gets a tenth.
CHECKING_EFFORT = 5000


class Claims:
    """Bounds are on the cost, which is minimised."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.cut = Cut(model)
        self._is_maximised = model.problem.goal == "maximize"
        low, high = self.cut.uncut().bounds(model.problem.objective)
        self._bound = -high if self._is_maximised else low
        self._largest_listed = 0
        self._next_check = 0

    def notice_listed(self, values: list[int]) -> None:
        self._largest_listed = max(
            self._largest_listed, *(abs(values[x.index]) for x, _ in self.model.clamped)
        )

    def certified(self, bound: int) -> int | None:
        """As much of a bound as is known to hold past the cut."""
        return min(bound, self._bound) if self._bound > -INFINITY else None

    def certify(self, bound: int, best: int, effort: int) -> None:
        """After a solution, now and then: see whether the engine's bound holds past the cut."""
        if effort < self._next_check or self._bound == INFINITY:
            return
        self._next_check = effort + 10 * CHECKING_EFFORT * len(self.cut.constraints)
        if self.cut.is_idle(self._below(best)):
            self._bound = INFINITY
        elif bound > self._bound and self.cut.culprit(self._below(bound)) is None:
            self._bound = bound

    def doubt(self, best: int | None, solution_count: int) -> str | None:
        """Once the engine has no further solution: a warning if the problem may have one, else None."""
        culprit = self.cut.culprit(None if best is None else self._below(best), self._largest_listed)
        if culprit is None:
            return None
        self.cut.check_numbers()
        claim = (
            "a better solution" if best is not None else "more solutions" if solution_count else "a solution"
        )
        return (
            f"'{culprit.name}' has no bounds, and no value past the limit of 2^62 - 1 was tried, "
            f"so there may be {claim}: give it bounds"
        )

    def _below(self, cost: int) -> IntSet:
        """The values of the objective that beat a cost."""
        return interval(1 - cost, INFINITY) if self._is_maximised else interval(-INFINITY, cost - 1)
