"""Tree search between restarts, by the annotation or by activities."""

from __future__ import annotations

from collections.abc import Iterator

from lgdec.search.branching import Brancher
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared
from lgdec.search.strides import Strides
from lgdec.search.tree import Outcome

# A run that is cut short must be begun again, so it gets at least this share of all the effort so far.
LEAST_SHARE_OF_RUN = 0.25


class TreeSearch(Method):
    """A turn is one run. `limits` gives the conflicts for each."""

    def __init__(
        self, shared: Shared, name: str, branchers: list[Brancher], limits: Iterator[int], claim: float
    ) -> None:
        self.shared = shared
        self.name = name
        self.branchers = branchers
        self.limits = limits
        self.claim = claim
        self.strides = Strides(shared)

    def weight(self) -> float:
        return self.claim

    def run(self, effort: int) -> bool:
        target = self.strides.aim()
        conflicts = self.strides.conflicts if target else next(self.limits)
        effort = max(effort, int(LEAST_SHARE_OF_RUN * self.shared.engine.effort) + 10**6)
        self.shared.restart_count += not target
        return self.strides.record(
            self.shared.solve(target, self.branchers, conflicts, min(effort, NO_LIMIT))
        )


class BoundSearch(TreeSearch):
    """Aims well below the best solution, to raise the bound."""

    def run(self, effort: int) -> bool:
        shared = self.shared
        if shared.cost is None or shared.best is None:
            return super().run(effort)
        shared.restart_count += 1
        target = (3 * shared.bound() + shared.best) // 4
        return shared.solve([(-shared.cost, -target)], self.branchers, next(self.limits)) == Outcome.SOLUTION
