"""Which ways of searching a run mixes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from lgdec.engine.engine import Engine, IntView
from lgdec.options import Settings
from lgdec.search import restarts
from lgdec.search.annotations import SearchPlan
from lgdec.search.branching import Brancher, Preferences
from lgdec.search.inprocessing import Probing
from lgdec.search.lns import NeighbourhoodSearch
from lgdec.search.restarting import ActivitySearch, AnnotationSearch, BoundSearch, TreeSearch
from lgdec.search.roles import Role
from lgdec.search.scheduler import Scheduler
from lgdec.search.shared import Shared
from lgdec.search.shaving import Shaving
from lgdec.search.tree import Outcome

# The conflicts in the shortest run between restarts, as in Chuffed and MiniSat.
RESTART_SCALE = 100
# In free search, activities' runs are this many times as long as the annotation's. Tuned on the Challenge.
OWN_LENGTH = 4


class Search(Shared):
    """The shared state with its scheduler. Other layers add their methods to that."""

    def __init__(
        self,
        engine: Engine,
        plan: SearchPlan,
        settings: Settings,
        role: Role,
        cost: IntView | None,
        decisions: list[IntView],
        outputs: list[IntView],
    ) -> None:
        super().__init__(engine, plan, settings.free_search or not plan.variables, cost, decisions, outputs)
        self.role = role
        self.seed = settings.seed
        self.scheduler = Scheduler(self)
        if role.is_mirrored:
            plan.mirror()
        if settings.seed != 0:
            self.activity.shuffle()
        if self.is_free:
            self.activity.keep_ready()
        main_tree = self._add_trees()
        if cost is not None and (self.is_free or plan.relaxation is not None):
            self.scheduler.add(NeighbourhoodSearch(self, settings.seed, role.least_nearby))
        if cost is not None and self.is_free:
            self.scheduler.add(Shaving(self, main_tree))
        if settings.presolve == "on":
            self.scheduler.add(Probing(self))

    def _add_trees(self) -> TreeSearch:
        """Returns the one with the largest claim."""
        plan, add = self.plan, self.scheduler.add
        tree = BoundSearch if self.role.is_bounding else TreeSearch
        annotated = [*plan.branchers, self.activity]
        own = [*plan.warm_starts, self.activity]
        luby = restarts.luby(RESTART_SCALE)

        def activities(limits: Iterator[int], claim: float) -> TreeSearch:
            if self.role.is_bounding:
                return BoundSearch(self, "activities", own, limits, claim)
            return ActivitySearch(self, own, limits, claim)

        if not self.role.takes_annotated_turns or (self.is_free and not plan.variables and not plan.restarts):
            main = activities(luby, 3)
        elif self.is_free and plan.variables:
            main = activities(restarts.luby(OWN_LENGTH * RESTART_SCALE), 2)
            if self.role.is_bounding:
                add(BoundSearch(self, "annotation", annotated, luby, 1))
            else:
                add(AnnotationSearch(self, annotated, luby, main))
        else:
            is_restarting = self.is_free or plan.relaxation
            limits = plan.restarts or (luby if is_restarting else restarts.constant(restarts.NO_LIMIT))
            main = tree(self, "annotation" if plan.variables else "activities", annotated, limits, 3)
        add(main)
        return main

    # The rest is 0.1.0's interface. Its generators stop with the engine holding each solution.

    between_runs: Callable[[], Iterable[None]] = tuple
    fence = Shared.prefer_small

    @property
    def wishes(self) -> Preferences:
        return self.preferences

    def solutions(self, until: int = restarts.NO_LIMIT) -> Iterator[None]:
        """Returns, at the root, once the engine's effort reaches `until`. Ends by raising `Unsatisfiable`."""
        while self.engine.effort < until:
            yield from self.between_runs()
            if self.scheduler.run(until if self.between_runs is tuple else self.engine.effort + 10**6):
                yield
                self.scheduler.move_on()

    def attempt(
        self, branchers: list[Brancher], conflicts: int, until: int = restarts.NO_LIMIT
    ) -> Iterator[None]:
        self.until = until
        return self._stop_at(self.solve([], branchers, conflicts))

    def attempt_near(self, wishes: list[tuple[IntView, int]], conflicts: int) -> Iterator[None]:
        return self._stop_at(self.solve_briefly([], self.prefer(wishes), conflicts))

    def _stop_at(self, outcome: int) -> Iterator[None]:
        if outcome == Outcome.SOLUTION:
            yield
            self.scheduler.move_on()
