"""Large neighbourhood search (Shaw 1998): short runs that start from most of the best solution.

The values are kept by preferences, not by constraints, so all that is learnt holds everywhere.
"""

from __future__ import annotations

from lgdec.search.branching import Brancher
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared
from lgdec.search.strides import Strides

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.search.neighbourhoods import Neighbourhoods

# The conflicts allowed to one neighbourhood.
SHORT_RUN = 100
# The share of the effort while solutions are fresh. Tuned on the public speed cases and the model library.
MOST_SHARE = 0.7
# What is left of its claim once annealing has begun.
BESIDE_ANNEALING = 0.7
# Proofs shorter than this are over before neighbourhoods can help.
EFFORT_BEFORE_NEIGHBOURHOODS = 10**6
# What choosing a neighbourhood costs for each variable.
CHOOSING_EFFORT = 60


class NeighbourhoodSearch(Method):
    name = "neighbourhoods"

    def __init__(self, shared: Shared, seed: int, least_share: float) -> None:
        self.shared = shared
        self.seed = seed
        self.least_share = least_share
        self.strides = Strides(shared)
        self._neighbourhoods: Neighbourhoods | None = None
        self._kept: list[int] = []
        self._effort_at_gain = 0

    def weight(self) -> float:
        shared, now = self.shared, self.shared.engine.effort
        is_asked_for = shared.plan.relaxation is not None
        if not shared.best_values or not (is_asked_for or now >= EFFORT_BEFORE_NEIGHBOURHOODS):
            return 0.0
        # The longer ago the last solution, the likelier it is that only the proof remains.
        latest = self._effort_at_gain if shared.has_annealing else shared.effort_at_best
        freshness = 1.0 if is_asked_for else (latest / max(1, now)) ** 4
        share = max(self.least_share, MOST_SHARE * freshness)
        return 3 * share / (1 - share) * (BESIDE_ANNEALING if shared.has_annealing else 1)

    def run(self, effort: int) -> bool:
        shared, neighbourhoods = self.shared, self._prepare()
        until = shared.engine.effort + effort
        while shared.engine.effort < until:
            # A stride stays in the neighbourhood that has just paid.
            target = self.strides.aim()
            has_found = self.strides.record(
                shared.solve_briefly(target, self._branchers(neighbourhoods, not target), SHORT_RUN)
            )
            if not target:
                neighbourhoods.reward(has_found)
            if has_found:
                self._effort_at_gain = shared.engine.effort
                return True
        return False

    def _branchers(self, neighbourhoods: Neighbourhoods, is_new: bool) -> list[Brancher]:
        shared = self.shared
        decisions, values = shared.decisions, shared.best_values
        shared.engine.spend(CHOOSING_EFFORT * len(decisions))
        if is_new and shared.plan.relaxation is not None:
            chance = shared.plan.relaxation[1]
            self._kept = [at for at in range(len(decisions)) if neighbourhoods.random.random() < chance]
        elif is_new:
            neighbourhoods.values = values
            self._kept = neighbourhoods.pick()
        return shared.prefer([(decisions[at], values[at]) for at in self._kept])

    def _prepare(self) -> Neighbourhoods:
        if self._neighbourhoods is None:
            from lgdec.search.neighbourhoods import Neighbourhoods

            self._neighbourhoods = Neighbourhoods(self.shared.decisions, self.seed)
        if self.shared.groups and not self._neighbourhoods.groups:
            self._neighbourhoods.add_groups(self.shared.groups)
        return self._neighbourhoods
