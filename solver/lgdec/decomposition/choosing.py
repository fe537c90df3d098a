"""Which split to use: the model's, or one that is found and proves its worth."""

from __future__ import annotations

from collections.abc import Callable, Generator

from lgdec.engine.engine import IntView
from lgdec.model.model import Model
from lgdec.model.normalising import as_model, normalise
from lgdec.model.problem import Problem
from lgdec.search.scheduler import Method
from lgdec.search.strategy import Search

TYPE_CHECKING = False  # most short runs need none of these
if TYPE_CHECKING:
    from lgdec.model.split import Split
    from lgdec.posting.loader import Loader

# The effort of finding candidates for each constraint or variable, as timed on the model library.
READING_EFFORT = 1000
# The effort for trying them all, in each round.
TRIAL_BUDGETS = AUDITION_BUDGETS = (3 * 10**5, 2 * 10**6, 15 * 10**6, 5 * 10**7, 2 * 10**8, 10**9)
# Plain search gets this many times a round's effort before it. Once there is a solution, that is less a
# head start that nobody would notice.
PATIENCE = 10
HEAD_START = 10**7
# A large model seldom has small parts. It waits twice as long if reading it takes this, and at most thrice.
LONG_READING = 2 * 10**7
# Even a small problem gets this much, which usually finds the solution that a gap is measured from.
FIRST_EFFORT = 30000
# To read a split takes about 15 ms for this many constraints.
FEWEST_TO_WAIT = 1000


def stated_split(
    problem: Problem | Model,
    poll: Callable[[], None],
    warn: Callable[[str], None],
    log: Callable[[str], None],
    named: Problem | None = None,
) -> Split | None:
    from lgdec.model.split import SplitReader, listed_parts

    model = as_model(problem, poll)
    listed, warnings = listed_parts(model.problem), list[str]()
    split = SplitReader(model, warnings.append, poll, named).read(listed)
    if warnings:
        # Presolve may have rewritten a row that a right split relies on. The stated rows hold as well.
        second_warnings: list[str] = []
        second = SplitReader(normalise(model.problem, poll), second_warnings.append, poll, named).read(listed)
        if not second_warnings:
            split, warnings = second, []
    for warning in warnings:
        warn(warning)
    if split is not None:
        log(f"the model splits the objective into {len(split.all_parts())} parts")
    return split


class StatedSplit(Method):
    """Reads and adopts the model's split, once the methods that were added before it are not urgent."""

    name = "reading the split"

    def __init__(
        self,
        search: Search,
        loader: Loader,
        warn: Callable[[str], None],
        log: Callable[[str], None],
        adopt: Callable[[Split], None],
    ) -> None:
        self.search, self.loader, self.warn, self.log, self.adopt = search, loader, warn, log, adopt
        self._is_read = False

    def can_wait(self) -> bool:
        """A large integer program is often solved by its relaxation in less time than reading takes."""
        model = self.loader.model
        is_linear = all(each.name == "array_int_element" for each in model.globals)
        return is_linear and len(model.constraints) >= FEWEST_TO_WAIT

    def is_urgent(self) -> bool:
        return not self._is_read and self.due <= self.search.engine.effort

    def run(self, effort: int) -> bool:
        split = stated_split(self.loader.propagated_model(), self.search.engine.poll, self.warn, self.log)
        self._is_read = True
        if split is not None:
            self.adopt(split)
        return False


class Discovery(Method):
    """Tries rival splits in rounds of growing effort, each of which is a small share of the run so far."""

    name = "finding a split"

    def __init__(
        self,
        model: Model,
        search: Search,
        view: Callable[[object], IntView],
        log: Callable[[str], None],
        adopt: Callable[[Split], None],
    ) -> None:
        self.model = model
        self.search = search
        self.view = view
        self.log = log
        self.adopt = adopt
        self.budgets = list(TRIAL_BUDGETS)
        self.reading = READING_EFFORT * max(len(model.problem.constraints), len(model.variables))
        self._start = search.engine.effort
        self._has_read_cores = False
        self._spent = 0  # setting up the parts may take far more than a round's budget
        self._candidates: list[Split] | None = None
        self._plan()

    def _plan(self) -> None:
        if self.budgets:
            cost = max(self.reading, 2 * self._spent) + self.budgets[0]
            wait = int(PATIENCE * min(1 + self.reading / LONG_READING, 3)) * cost - HEAD_START * (
                self.search.best is not None
            )
            self.due = self._start + max(FIRST_EFFORT, wait)

    def notice_solution(self) -> None:
        self._plan()

    def is_urgent(self) -> bool:
        return bool(self.budgets) and self.due <= self.search.engine.effort

    def run(self, effort: int) -> bool:
        if self._candidates is None:
            from lgdec.discovery.candidates import find_candidates

            self._candidates = find_candidates(self.model, self.search.engine.poll)
            self.search.engine.spend(self.reading if self._candidates else self.reading // 10)
        elif self.search.cores and not self._has_read_cores:
            from lgdec.discovery.candidates import core_candidates

            self._has_read_cores = True
            self._candidates += core_candidates(self.model, self.search.cores, self.search.engine.poll)
            self.search.engine.spend(self.reading // 2)
        budget, start = self.budgets.pop(0), self.search.engine.effort
        had_rivals = bool(self._candidates)
        split = self._try(self._candidates, budget) if self._candidates else None
        self._spent += max(0, self.search.engine.effort - start - budget)
        if split is not None:
            sizes = [len(part.locals) for part in split.parts]
            self.log(f"found a split into {len(sizes)} parts of {min(sizes)} to {max(sizes)} local variables")
            self.budgets.clear()
            self.adopt(split)
        elif not (self.budgets and (self._candidates or (had_rivals and not self._has_read_cores))):
            self.budgets.clear()
            self.log("found no split that pays")
        self._plan()
        return False

    def _try(self, candidates: list[Split], budget: int) -> Split | None:
        from lgdec.decomposition import trials
        from lgdec.decomposition.subsearches import SubSearches

        engine, cost = self.search.engine, self.search.cost
        assert cost is not None
        share = budget // len(candidates)
        return trials.best_split(
            engine, list(candidates), cost, self.view, SubSearches(engine), share, self.log, candidates.remove
        )


def found_split(
    problem: Problem, search: Search, view: Callable[[object], IntView], log: Callable[[str], None]
) -> Generator[None, None, Split | None]:
    """0.1.0's interface: stops at each solution, and returns the split that it finds, if any."""
    found: list[Split] = []
    discovery = Discovery(as_model(problem, search.engine.poll), search, view, log, found.append)
    while discovery.budgets:
        yield from search.solutions(discovery.due)
        discovery.run(0)
    return found[0] if found else None
