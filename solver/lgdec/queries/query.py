"""All that a FlatZinc file and the flags ask for, as a series of solvers.

Each goal of a hierarchy gets a solver of its own, with the earlier goals held at their best. So does the list
of all optima. That costs the nogoods, but presolve, the relaxation and `-p` then work for the goal at hand,
and a rule that drops solutions for one goal cannot harm the next.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter

from lgdec.model.goals import Limits, goals_of, stage_problem
from lgdec.model.problem import Problem, variables_in
from lgdec.options import Settings
from lgdec.search.scheduler import Method
from lgdec.search.tree import Outcome
from lgdec.solver import Solver

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

    from lgdec.queries.conflicts import ConflictSearch
    from lgdec.queries.rays import Rays

# These add up over the solvers. Of the others, the last solver's count.
TOTALS = (
    "effort nodes failures restarts backjumps propagations subSearches subFailures subTime lpIterations cores"
).split()
# These are the first goal's.
BOUNDS = ("objectiveBound", "rootBound", "lpBound")
# For finding the last goal's solution again, which takes none unless presolve has moved it.
CONFLICTS_FROM_HINT = 1000


class Query:
    """Reads like a `Solver`, in the model's own units. `start` makes the solver for one goal's problem."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        poll: Callable[[], None] = lambda: None,
        log: Callable[[str], None] = lambda line: None,
        start: Callable[[Problem, Limits, Settings], Solver] | None = None,
    ) -> None:
        self.problem = problem
        self.goals = goals_of(problem)
        self.settings = (
            settings.changed(all_solutions=True) if settings.all_optimal and not self.goals else settings
        )
        self.poll = poll
        self.log = log
        self.is_complete = self.is_unbounded = False
        self.is_listing = not self.goals  # whether each solution is an answer, and not a step to a better one
        self.solution_count = 0
        self.best: list[int] | None = None
        self.goals_proved = 0
        self.warnings = list(problem.warnings)
        self._start = start or (lambda stage, limits, settings: Solver(stage, settings, poll, log))
        self._conflicts: ConflictSearch | None = None
        self._earlier: list[dict] = []  # the statistics of the solvers before this one
        self.solver = self._start(stage_problem(problem, []), [], self.settings)
        self._heard: set[str] = set()
        self._hear_warnings()
        self._started = perf_counter()

    def solutions(self) -> Iterator[list[int]]:
        """Those wanted, or the improving ones and then any further optima."""
        try:
            if self.goals:
                yield from self._optimise()
            else:
                for values in self.solver.solutions():
                    self.solution_count += 1
                    yield values
                self.is_complete = self.solver.is_complete
            if self.is_complete and self.solution_count == 0 and self.problem.assumptions:
                self._minimise_core()
        finally:
            self._hear_warnings()

    def _optimise(self) -> Iterator[list[int]]:
        limits: Limits = []
        for rank, goal in enumerate(self.goals):
            if self.best is not None:
                self.log(f"goal {rank + 1} of {len(self.goals)}")
                within = [*limits, (None, goal.cost(self.best))]
                self._hand_over(self._start(stage_problem(self.problem, within), within, self.settings))
                if self.solver.search is not None:
                    self.solver.search.scheduler.add(Hint(self.solver, self.best))
            yield from self._improvements(rank)
            if self.best is None or self.is_unbounded:
                self.is_complete = self.solver.is_complete and not self.is_unbounded
                return
            cost = goal.cost(self.best)
            self.goals_proved += self.solver.is_complete and self.goals_proved == rank
            limits.append((cost if self.solver.is_complete else None, cost))
        if self.goals_proved == len(self.goals):
            if self.settings.all_optimal:
                yield from self._other_optima(limits)
            self.is_complete = self.solver.is_complete

    def _improvements(self, rank: int) -> Iterator[list[int]]:
        solver, rays = self.solver, self._rays()
        for values in solver.solutions():
            goals = self.goals[: rank + 1]
            if self.best is None or [g.cost(values) for g in goals] < [g.cost(self.best) for g in goals]:
                self.best = values
                self.solution_count += 1
                yield values
            # A ray may start from only some solutions, and each try costs a search.
            if rays and solver.solution_count.bit_count() == 1 and rays.start_at(values):
                self.is_unbounded = True
                return
        if rays and self.best is not None and not solver.is_complete and rays.start_at(self.best):
            self.is_unbounded = True
            solver.warnings.clear()

    def _rays(self) -> Rays | None:
        if self.solver.search is None or not self.solver.model.clamped:
            return None
        from lgdec.queries.rays import Rays

        return Rays(self.solver.problem, self.poll)

    def _other_optima(self, limits: Limits) -> Iterator[list[int]]:
        best = self.best
        assert best is not None
        self.log("listing the optimal solutions")
        self.is_listing = True
        settings = self.settings.changed(all_solutions=True, solution_limit=0, processes=1)
        self._hand_over(Solver(stage_problem(self.problem, limits, True), settings, self.poll, self.log))
        shown = variables_in([output.items for output in self.problem.outputs])
        for values in self.solver.solutions():
            if any(values[x.index] != best[x.index] for x in shown):
                self.solution_count += 1
                yield values

    def _hand_over(self, solver: Solver) -> None:
        self._hear_warnings()
        self._earlier.append(self.solver.statistics())
        self.solver = solver

    def _hear_warnings(self) -> None:
        self.warnings += [each for each in self.solver.warnings if each not in self._heard]
        self._heard.update(self.solver.warnings)

    def _minimise_core(self) -> None:
        from lgdec.queries.conflicts import among_assumptions

        self.log("looking for the assumptions that conflict")
        try:
            self._conflicts = among_assumptions(self.problem, self.settings, self.poll)
            self._conflicts.minimise()
        finally:
            if self._conflicts is None or not self._conflicts.is_minimal:
                self.warnings.append("the core is the smallest found so far, and may not be minimal")

    @property
    def core(self) -> list | None:
        """If there is no solution: assumptions that cannot hold together."""
        if not self.is_complete or self.solution_count or not self.problem.assumptions:
            return None
        if self._conflicts is None or self._conflicts.smallest is None:
            return [each.args[0] for each in self.problem.assumptions]
        return [member.switch for member in self._conflicts.smallest]

    @property
    def objective(self) -> int | float | None:
        """Of the first goal."""
        return None if self.best is None else self.goals[0].in_units(self.goals[0].value(self.best))

    @property
    def objective_bound(self) -> int | float | None:
        if not self.goals or (self.is_unbounded and not self._earlier):
            return None
        bound = self._earlier[0]["objectiveBound"] if self._earlier else self.solver.objective_bound
        return self.goals[0].in_units(bound)

    def statistics(self) -> dict[str, Any]:
        each: list[dict] = [*self._earlier, self.solver.statistics()]
        found = each[-1] | {
            name: sum(own.get(name) or 0 for own in each) for name in TOTALS if name in each[0]
        }
        found["solveTime"] = perf_counter() - self._started
        if self.goals:
            found |= {name: self.goals[0].in_units(each[0][name]) for name in BOUNDS if name in each[0]}
            found |= {"objective": self.objective, "objectiveBound": self.objective_bound}
        if len(self.goals) > 1 and self.best is not None:
            found["goalValues"] = ", ".join(str(goal.in_units(goal.value(self.best))) for goal in self.goals)
            found["goalsProved"] = self.goals_proved
        return found


class Hint(Method):
    """Starts a solver from a known solution, so that its neighbourhoods have one to work on."""

    name = "hint"

    def __init__(self, solver: Solver, values: list[int]) -> None:
        self.solver = solver
        self.values = values

    def is_urgent(self) -> bool:
        return bool(self.values)

    def run(self, effort: int) -> bool:
        search, model, view = self.solver.search, self.solver.model, self.solver.loader.view
        assert search is not None
        values, self.values = self.values, []
        roots = [x for x in model.variables if model.root(x) is x and x not in model.definitions]
        branchers = search.prefer([(view(x), values[x.index]) for x in roots])
        return search.solve_briefly([], branchers, CONFLICTS_FROM_HINT) == Outcome.SOLUTION
