"""The work at the root: make the parts, solve each, start the master from them, and fit the multipliers."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lgdec.decomposition.bounder import AdaptiveBounder, PaperBounder
from lgdec.decomposition.multipliers import Fitting
from lgdec.decomposition.parts import LivePart, LiveSplit, ensure_views
from lgdec.decomposition.sharing import find_links
from lgdec.decomposition.subproblem import Subproblem
from lgdec.decomposition.subsearches import SubSearches
from lgdec.decomposition.timeline import shares_by_tenths
from lgdec.engine.engine import IntView
from lgdec.model.model import Model
from lgdec.model.problem import Problem
from lgdec.model.split import Split
from lgdec.options import Settings
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.retirement import defer_propagators, demote_nogoods, restore_priorities, retire
from lgdec.search.strategy import Search
from lgdec.search.tree import Bounding, Outcome

# Efforts under the adaptive policy: for one part, and for all the steps of one fitting.
PART_BUDGET = 5 * 10**5
FITTING_BUDGET = 10**6
# Multipliers make sub-searches dearer, so they must close this share of the gap.
LEAST_GAIN = 0.15
# The conflicts allowed for making a solution of the parts' assignments.
REPAIR_CONFLICTS = 50

# After a step of work at the root: the outermost parts, if they have new assignments.
Step = list[Subproblem] | None


class Decomposition:
    def __init__(
        self,
        problem: Problem | Model,
        settings: Settings,
        search: Search,
        view: Callable[[object], IntView],
        log: Callable[[str], None],
    ) -> None:
        self.problem = problem
        self.mode = settings.decomposition
        self.root_bound: int | None = None  # after the first work at the root
        self.is_adaptive = settings.sub_policy == "adaptive"
        self.search = search
        self.engine = search.engine
        self.view = view
        self.log = log
        self.subsearches = SubSearches(self.engine)
        self.fitting: Fitting | None = None  # of the outermost parts
        self.first_propagator = len(self.engine.propagators)
        self._propagators: list[int] = []  # the numbers of its own
        self._priorities: dict[int, int] = {}  # that others had
        self.bounder = Bounding()
        self.top: LiveSplit | None = None

    def install(self, split: Split) -> None:
        """Make the parts' variables, and link them to the cost."""
        assert self.search.cost is not None
        ensure_views(split, self.view)
        self._priorities = defer_propagators(self.engine, self.search.cost)
        first = len(self.engine.propagators)
        top = self.top = LiveSplit(self.engine, split, self.search.cost, self.view)
        for level in top.all_splits():
            level.link()
        self._propagators += range(first, len(self.engine.propagators))
        self.search.groups = [part.locals for part in top.parts]
        self._note_bounds(top.all_parts(), "propagation")

    def work_at_root(self) -> Iterator[Step]:
        """Solve each part and fit the multipliers, in steps between which the engine is free for others."""
        return self._owning(self._first_steps())

    def work_on(self, top: LiveSplit, budget: int) -> Iterator[Step]:
        """Go on with the parts that are not solved yet, or else with the multipliers."""
        return self._owning(self._later_steps(top, budget))

    def _owning(self, steps: Iterator[Step]) -> Iterator[Step]:
        """Notes the propagators that the steps post, apart from those that others post between them."""
        first = len(self.engine.propagators)
        for step in steps:
            self._propagators += range(first, len(self.engine.propagators))
            yield step
            first = len(self.engine.propagators)
        self._propagators += range(first, len(self.engine.propagators))

    def _first_steps(self) -> Iterator[Step]:
        top = self.top
        if top is None or self.mode == "sums":
            return
        for level in top.all_splits():
            for part in level.parts:
                if part.inner is not None:
                    part.subproblem.inner = self._bounder(part.inner)
                self._solve_at_root(part, self._budget(PART_BUDGET))
                yield None
            self._note_bounds(level.parts, "search")
            if level is top:
                yield [part.subproblem for part in top.parts if part.is_solved]
            if self.mode == "lagrange" and level.split.is_sum:
                yield from self._fit(level)
        self.bounder = self.search.tree.bounding = self._bounder(top)

    def _solve_at_root(self, part: LivePart, budget: int) -> None:
        effort = self.engine.effort
        part.is_solved = self.subsearches.solve_at_root(part.subproblem, budget)
        part.root_effort += self.engine.effort - effort

    def _fit(self, level: LiveSplit) -> Iterator[Step]:
        links = find_links(self.engine, level, self.problem, self.view)
        if not links:
            return
        fitting = Fitting(self.engine, level, links, self.subsearches)
        if level is self.top:
            self.fitting = fitting
        if not all(part.is_solved for part in level.parts):
            return
        for subproblems in fitting.steps(self._budget(PART_BUDGET), self._budget(FITTING_BUDGET)):
            yield subproblems if level is self.top else None
        fitting.install(LEAST_GAIN if self.is_adaptive else 0)
        self.log(f"fitted multipliers on {len(links)} shared quantities in {len(level.convergence)} steps")

    def _later_steps(self, top: LiveSplit, budget: int) -> Iterator[Step]:
        if unsolved := [part for part in top.all_parts() if not part.is_solved]:
            for part in unsolved:
                self._solve_at_root(part, budget // len(unsolved))
                yield None
        elif self.fitting is not None:
            part_budget = PART_BUDGET + 4 * max(part.root_effort for part in top.parts)
            yield from self.fitting.steps(part_budget, budget)
            if self.fitting.install(LEAST_GAIN):
                self.bounder = self.search.tree.bounding = self._bounder(top)
                self.log("refitted the multipliers")

    def drop(self) -> None:
        """Take the parts out of the engine. What they proved of other variables stays."""
        costs = [IntView(side, 1, 0) for side in self.engine.sums.values()]
        retire(self.engine, costs, self._propagators)
        restore_priorities(self.engine, self._priorities)
        demote_nogoods(self.engine)
        self.search.tree.bounding, self.fitting, self._propagators = Bounding(), None, []

    def assemble(self, subproblems: list[Subproblem]) -> bool:
        """Try the parts' assignments as a solution: first where they agree, and repaired where they clash."""
        opinions: dict[int, list[int]] = {}
        for subproblem in subproblems:
            for side, value in subproblem.incumbent().items():
                opinions.setdefault(side, []).append(value)
        agreed = [
            (IntView(side, 1, 0), values[0]) for side, values in opinions.items() if len(set(values)) == 1
        ]
        self.engine.spend(100 * len(opinions))
        return self.search.solve_briefly([], self.search.prefer(agreed), REPAIR_CONFLICTS) == Outcome.SOLUTION

    def _bounder(self, split: LiveSplit) -> Bounding:
        kind = AdaptiveBounder if self.is_adaptive else PaperBounder
        return kind(self.engine, [part.subproblem for part in split.all_parts()], self.subsearches)

    def _budget(self, effort: int) -> int:
        return effort if self.is_adaptive else NO_LIMIT

    def _note_bounds(self, parts: list[LivePart], stage: str) -> None:
        for part in parts:
            part.bounds[stage] = self.engine.lower(part.plain_cost)

    def statistics(self, start: float, end: float) -> dict[str, int | float | str]:
        subsearches = self.subsearches
        return {
            "parts": len(self.top.all_parts()) if self.top else 0,
            "subSearches": subsearches.searches,
            "subFailures": subsearches.failures,
            "subTime": subsearches.seconds,
            "subTimeShares": shares_by_tenths(
                [(start, 0.0), *subsearches.history, (end, subsearches.seconds)]
            ),
        }

    def adopt(self, split: Split) -> Iterator[list[Subproblem]]:
        """All the first work at the root. Stops each time that the outermost parts have new assignments."""
        self.install(split)
        yield from (step for step in self.work_at_root() if step is not None)

    # The rest is 0.1.0's interface. Its generators stop with the engine holding each solution.

    @property
    def ledger(self) -> SubSearches:
        return self.subsearches

    def start_from(self, split: Split) -> Iterator[None]:
        return self._solutions(self.adopt(split))

    def resume(self, top: LiveSplit, budget: int) -> Iterator[None]:
        return self._solutions(self.work_on(top, budget))

    def _solutions(self, steps: Iterator[Step]) -> Iterator[None]:
        for subproblems in steps:
            if subproblems and self.assemble(subproblems):
                yield
                self.search.scheduler.move_on()
