"""From a problem to its solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter

from lgdec.engine.audit import describe
from lgdec.engine.engine import Engine
from lgdec.errors import Unsatisfiable
from lgdec.model.model import Model
from lgdec.model.problem import Problem, Variable, variables_in
from lgdec.options import Settings
from lgdec.posting.loader import Loader
from lgdec.presolve.pipeline import presolve
from lgdec.search.annotations import SearchPlan
from lgdec.search.progress import GapClosed, Progress
from lgdec.search.roles import USUAL, Role
from lgdec.search.strategy import Search

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.blocks.method import Blocks
    from lgdec.check.checker import Checker
    from lgdec.decomposition.root import Decomposition
    from lgdec.lp.method import Relaxing
    from lgdec.model.split import Split
    from lgdec.presolve.claims import Claims
    from lgdec.search.core_guided import CoreSearch
    from lgdec.symmetry.method import SymmetryBreaking


class Solver:
    """Loads a problem at once, and searches as `solutions` is read.

    `poll` is called about every millisecond, and may raise to stop the work. `log` gets lines of progress.
    `model` is the problem's presolved form, where the caller has it already.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        poll: Callable[[], None] = lambda: None,
        log: Callable[[str], None] = lambda line: None,
        role: Role = USUAL,
        model: Model | None = None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.log = log
        self.warnings: list[str] = []
        self.is_complete = False
        self.solution_count = 0
        self.objective: int | None = None
        self._sign = -1 if problem.goal == "maximize" else 1
        self._started = perf_counter()
        self.checker: Checker | None = None
        if settings.check:
            from lgdec.check.checker import Checker

            self.checker = Checker(problem, lambda side: describe(self.engine, side))
        self._outer_poll = poll
        self._progress = Progress(settings, log, problem.unit)
        self.engine = Engine(self._poll, settings.seed, self.checker)
        self.search: Search | None = None
        self.decomposition: Decomposition | None = None
        self.relaxing: Relaxing | None = None
        self._first_bound: int | None = None
        self._claims: Claims | None = None  # only if some variable had to be cut off
        self.blocks: Blocks | None = None
        self._cores: CoreSearch | None = None
        self._symmetry: SymmetryBreaking | None = None
        self._has_begun = False
        try:
            self.model = model or presolve(problem, settings, self._poll)
            self.search = self._load(self.model, role)
        except Unsatisfiable:
            self._conclude()
        self._started = perf_counter()

    def _load(self, model: Model, role: Role) -> Search:
        problem = self.problem
        if model.clamped:
            from lgdec.presolve.claims import Claims

            self._claims = Claims(model)
        self.loader = Loader(self.engine, model)
        self.loader.load()
        view = self.loader.view
        plan = SearchPlan(problem, self.engine, view, self.warnings.append)
        cost = None if problem.goal == "satisfy" else view(problem.objective).transformed(self._sign, 0)
        self._first_bound = None if cost is None else self.engine.lower(cost)
        decisions = plan.variables or [x for x in problem.variables if not x.is_introduced]
        outputs = variables_in([output.items for output in problem.outputs])
        search = Search(
            self.engine,
            plan,
            self.settings,
            role,
            cost,
            self.loader.open_views([x for x in decisions if x is not problem.objective]),
            self.loader.open_views(outputs),
        )
        if self._claims is not None:
            search.prefer_small([view(x) for x, _ in model.clamped], self._claims.cut.likely_size())
        return search

    def _add_methods(self, search: Search) -> None:
        """Those that come from the layers above `search`."""
        from lgdec.annealing.method import Annealing
        from lgdec.blocks.method import Blocks
        from lgdec.decomposition.choosing import Discovery, StatedSplit
        from lgdec.local_search.method import LocalSearch
        from lgdec.lp.method import Relaxing
        from lgdec.search.core_guided import CoreSearch
        from lgdec.symmetry.method import SymmetryBreaking

        settings = self.settings
        is_splitting = self.problem.states_split or settings.auto_split == "on"
        wants_blocks = (settings.decomposition, settings.sub_policy) == ("lagrange", "adaptive")
        if search.cost is not None and is_splitting and wants_blocks:
            self.blocks = Blocks(search, self.loader, self.log)
            search.scheduler.add(self.blocks)
        if self.settings.lp == "on":
            self.relaxing = Relaxing(search, self.loader, self.log)
            search.scheduler.add(self.relaxing)
        if search.is_free:
            search.scheduler.add(LocalSearch(search, self.loader))
        if search.is_free and settings.symmetry == "on" and not settings.lists_solutions(self.problem.goal):
            self._symmetry = SymmetryBreaking(search, self.loader, self.log)
            search.scheduler.add(self._symmetry)
        if search.cost is None:
            return
        if search.is_free:
            search.scheduler.add(Annealing(search, self.model, self.loader.size))
        if self.settings.cores == "on" and search.is_free:
            self._cores = CoreSearch(search, self.model, self.loader.view)
            search.scheduler.add(self._cores)
        if self.settings.decomposition == "off":
            return
        if self.problem.states_split:
            stated = StatedSplit(search, self.loader, self.warnings.append, self.log, self._adopt)
            if settings.free_search and self.relaxing is not None and stated.can_wait():
                stated.due = self.relaxing.due
                search.scheduler.add(stated)
            else:
                stated.run(0)
        elif self.settings.auto_split == "on":
            search.scheduler.add(Discovery(self.model, search, self.loader.view, self.log, self._adopt))

    def _adopt(self, split: Split) -> None:
        from lgdec.decomposition.pacing import Pacing
        from lgdec.decomposition.root import Decomposition

        assert self.search is not None
        self.model.split = split
        self.decomposition = Decomposition(self.model, self.settings, self.search, self.loader.view, self.log)
        pacing = Pacing(self.decomposition)
        self.search.scheduler.add(pacing)
        pacing.start(split)

    def solutions(self) -> Iterator[list[int]]:
        """Each solution wanted, or each improving one, as values by `Variable.index`."""
        if self.search is None or self.is_complete:
            return
        try:
            if not self._has_begun:
                self._has_begun = True
                if self.model.constraints or self.problem.states_split:
                    self._add_methods(self.search)
            while self.search.scheduler.run():
                yield self._accept(self.loader.values())
                if self.problem.goal == "satisfy" and self.solution_count == self.settings.wanted_solutions:
                    return
                if self._claims is not None and self.search.best is not None:
                    self._claims.certify(self.search.bound(), self.search.best, self.engine.effort)
                self._poll()
        except GapClosed:
            self.log("the gap is small enough")
        except Unsatisfiable:
            yield from self._late_solutions()
            self._conclude()
        finally:
            self.log(f"effort: {self.search.scheduler.shares()}")

    def _late_solutions(self) -> list[list[int]]:
        """Accepted solutions that did not come from the engine, before a claim is made."""
        return []

    def _conclude(self) -> None:
        """The engine has no further solution."""
        cost = None if self.objective is None else self._sign * self.objective
        doubt = self._claims.doubt(cost, self.solution_count) if self._claims else None
        self.is_complete = doubt is None
        if doubt is not None:
            self.warnings.append(doubt)

    def _poll(self) -> None:
        self._outer_poll()
        if self.objective is not None:
            self._progress.update(self.objective, self.objective_bound)

    def _accept(self, values: list[int]) -> list[int]:
        if self.checker is not None:
            self.checker.check_solution(values)
        self.solution_count += 1
        if self.problem.goal != "satisfy":
            self.objective = self.objective_of(values)
        elif self._claims is not None:
            self._claims.notice_listed(values)
        return values

    def objective_of(self, values: list[int]) -> int:
        objective = self.problem.objective
        return values[objective.index] if isinstance(objective, Variable) else objective

    @property
    def status(self) -> str:
        """One of "unknown", "satisfied", "optimal", "all solutions" and "unsatisfiable"."""
        if self.solution_count == 0:
            return "unsatisfiable" if self.is_complete else "unknown"
        if not self.is_complete:
            return "satisfied"
        return "all solutions" if self.problem.goal == "satisfy" else "optimal"

    @property
    def objective_bound(self) -> int | None:
        """No solution is better than this. None while nothing is known."""
        if self.search is None or self.search.cost is None:
            return None
        return self.objective if self.is_complete else self._as_objective(self.search.bound())

    @property
    def lp_bound(self) -> int | None:
        """The linear relaxation's at the root, with its cuts. None until it has been solved."""
        return self._as_objective(self.relaxing.bound) if self.relaxing else None

    @property
    def root_bound(self) -> int | None:
        """The best of those at the root: by propagation, the relaxation, blocks or a split."""
        bounds = [
            self._first_bound,
            self.relaxing.bound if self.relaxing else None,
            self.blocks.bound if self.blocks else None,
            self.decomposition.root_bound if self.decomposition else None,
        ]
        return self._as_objective(max([each for each in bounds if each is not None], default=None))

    def _as_objective(self, bound: int | None) -> int | None:
        """From a bound that the engine has proved for the solutions that it still wants."""
        if bound is not None and self.objective is not None:
            bound = min(bound, self._sign * self.objective)
        if bound is not None and self._claims is not None and not self.is_complete:
            bound = self._claims.certified(bound)
        return None if bound is None else self._sign * bound

    def statistics(self) -> dict[str, int | float | str | None]:
        now = perf_counter()
        return {
            "objective": self.objective,
            "objectiveBound": self.objective_bound,
            "rootBound": self.root_bound,
            "lpBound": self.lp_bound,
            "lpIterations": self.relaxing.iterations if self.relaxing else 0,
            "solveTime": now - self._started,
            "effort": self.engine.effort,
            "restarts": self.search.restart_count if self.search else 0,
            "blocks": self.blocks.count if self.blocks else 0,
            "cores": self._cores.core_count if self._cores else 0,
            "symmetries": self._symmetry.count if self._symmetry else 0,
            **self.engine.statistics(),
            **{"parts": 0, "subSearches": 0, "subFailures": 0, "subTime": 0.0},
            **(self.decomposition.statistics(self._started, now) if self.decomposition else {}),
        }
