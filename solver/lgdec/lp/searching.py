"""The relaxation's turns: the root, a dive and cuts, then neighbourhoods and a tree.

Its claim to them goes by its *promise*: the share of the first gap that its bound closes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from math import ceil

from lgdec.errors import Unsatisfiable
from lgdec.lp.branching import Branching, Pruning, neighbourhood
from lgdec.lp.root import Root
from lgdec.search.restarting import TreeSearch
from lgdec.search.strategy import Search
from lgdec.search.tree import Outcome

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.posting.loader import Loader

# All of these were tuned on classic problems of operations research, and checked on the public speed cases.
# Against tree search's 3: its claim without promise, before the root is solved, and at most.
LEAST_WEIGHT, UNSOLVED_WEIGHT, MOST_WEIGHT = 0.05, 0.3, 30
# The root goes ahead of all else for this many times the effort of building it, and a little more.
ROOT_START, LEAST_ROOT_START = 8, 300_000
# With this promise it goes on ahead for `HEAD_START`. After `LONG_RUN` its claim falls to `LATE_WEIGHT`.
HIGH_PROMISE = 0.9
HEAD_START = 2 * 10**7
LONG_RUN, LATE_WEIGHT = 3 * 10**8, 6
# A first dive, and without free search any cut, needs the first. The second stands in until there is a gap.
SOME_PROMISE, PROMISE_WITHOUT_SOLUTION = 0.3, 0.8
SHORTEST_RUN = 200_000
MOST_ROUNDS = 20
# Cutting ends after two rounds in a row that each add less than this share to what cuts have gained.
LEAST_PROGRESS = 0.03
DIVE_CONFLICTS = 10
# The tree's first turn, which then doubles. A neighbourhood gets half that, and a tenth of the present one.
FIRST_CONFLICTS = 100
LEAST_FIXED_SHARE = 0.3


class Searching:
    def __init__(self, search: Search, loader: Loader, log: Callable[[str], None]) -> None:
        self.search = search
        self.engine = engine = search.engine
        self.log = log
        start = engine.effort
        self.first_bound = self._own_bound = search.root_bound()
        self.root = Root(engine, loader, search.cost)
        self.relaxation = self.root.relaxation
        self.branching = Branching(engine, self.relaxation)
        self.pruning = Pruning(engine, self.relaxation)
        self.spent = engine.effort - start
        self.bound: int | None = None
        self._root_start = ROOT_START * self.spent + LEAST_ROOT_START
        self._is_solved = self._has_dived = self._only_prunes = False
        self._turn = 0
        self._steps: Iterator[bool] = iter(())
        pool = self.relaxation.pool
        log(f"the relaxation has {pool.rows.count - 1} rows and {pool.column_count} columns")

    def promise(self) -> float:
        """It is halved if another method's bound has closed half of the gap that the relaxation leaves."""
        search = self.search
        if self.bound is None or self.bound <= self.first_bound:
            return 0.0
        if search.best is None:
            return PROMISE_WITHOUT_SOLUTION
        share = (self.bound - self.first_bound) / max(1, search.best - self.first_bound)
        others = search.root_bound()
        is_outdone = others > self._own_bound and 2 * others > self.bound + search.best + 1
        return share / 2 if is_outdone else share

    def claim(self) -> float:
        promise = min(self.promise(), 0.99)
        most = LATE_WEIGHT + (MOST_WEIGHT - LATE_WEIGHT) * min(1.0, LONG_RUN / max(1, self.spent))
        return max(
            LEAST_WEIGHT if self._is_solved else UNSOLVED_WEIGHT,
            min(most, (promise / (1 - promise)) ** 2 / 8),
        )

    def weight(self) -> float:
        return 0.0 if self._only_prunes else self.claim()

    def is_urgent(self) -> bool:
        if self._only_prunes:
            return False
        if not self.search.is_free:
            return True
        if not self._is_solved:
            return self.spent < self._root_start
        if not self._has_dived:
            return self.promise() > SOME_PROMISE
        return self.promise() >= HIGH_PROMISE and self.spent < HEAD_START + self._root_start

    def notice_solution(self) -> None:
        self.root.round_cost()
        if self._only_prunes:
            self.root.compact()
            self.pruning.share = self.claim() / 3

    def run(self, effort: int) -> bool:
        start, bound = self.engine.effort, self.search.root_bound()
        self._turn = max(min(effort, self.spent), SHORTEST_RUN, self.spent // 2)
        try:
            for has_found in self._steps:
                return has_found
            # The first turn, or one after an interrupt has ended the generator.
            self._steps = self._search_freely() if self.search.is_free else self._start_pruning()
            return next(self._steps)
        finally:
            self.spent += self.engine.effort - start
            if self.search.root_bound() > bound:
                self._own_bound = self.search.root_bound()

    def bound_within(self, effort: int) -> int | None:
        """Only solve the root and cut it, for about this effort at most."""
        until = self.engine.effort + effort
        self._turn = effort // 10
        for _ in chain(self._solve(), self._cut()):
            if self.engine.effort > until:
                break
        return self.bound

    def _solve(self) -> Iterator[bool]:
        """Like the other steps, it yields at the end of each turn: whether the engine holds a solution."""
        while not self._try_root():
            yield False
        self._is_solved = True

    def _try_root(self) -> bool:
        try:
            is_optimal = self.root.solve(self._turn)
        except Unsatisfiable:
            self.bound = self.bound if self._is_solved else self.search.best
            raise
        if self.relaxation.pool.rows.has_objective and abs(self.relaxation.objective) < 2**63:
            # Only the engine's own bound is exact.
            bound = min(self.search.root_bound(), ceil(self.relaxation.objective - 1e-3))
            self.bound = bound if self.bound is None else max(self.bound, bound)
        return is_optimal

    def _cut(self) -> Iterator[bool]:
        first = last = self.relaxation.objective
        stalls = 0
        for _ in range(MOST_ROUNDS):
            if stalls == 2 or not self.root.cut():
                break
            yield from self._solve()
            now = self.relaxation.objective
            stalls = stalls + 1 if now - last <= LEAST_PROGRESS * (now - first) + 1e-6 * (1 + abs(now)) else 0
            last = now
            self.relaxation.pool.drop_slack(3)
            yield False
            yield from self._solve()
        self.relaxation.pool.drop_slack(1)
        self.root.compact(
            True, keeps_cuts=last - first > 1e-6 * (1 + abs(last)) or bool(self.relaxation.separators)
        )
        self.log(
            f"the relaxation is solved at the root, with {self.relaxation.pool.simplex.row_count} rows in use"
        )

    def _start_pruning(self) -> Iterator[bool]:
        """The annotation's tree does not restart, so the root gets its effort at once or never."""

        def steps() -> Iterator[bool]:
            yield from self._solve()
            if self.promise() > SOME_PROMISE:
                yield from self._cut()

        for _ in steps():
            yield False
            if self.spent > self._root_start + HEAD_START * (self.promise() >= HIGH_PROMISE):
                break
        self._only_prunes = True
        self.pruning.share = self.claim() / 3
        for account in self.search.scheduler.accounts:
            if isinstance(account.method, TreeSearch):
                account.method.branchers = [self.pruning, *account.method.branchers]
        yield False

    def _search_freely(self) -> Iterator[bool]:
        yield from self._solve()
        yield False
        self._has_dived = True
        yield self._explore([], DIVE_CONFLICTS, is_diving=True)
        yield from self._return_to_root()
        yield from self._cut()
        yield from self._search_near(False, FIRST_CONFLICTS // 2)
        conflicts = FIRST_CONFLICTS
        while True:
            yield from self._search_near(True, FIRST_CONFLICTS // 2 + conflicts // 10)
            left = conflicts
            while left > 0:
                before = self.engine.conflicts
                has_found = self._explore([], left, is_tree=True)
                left -= max(1, self.engine.conflicts - before)
                yield has_found
                self.root.compact()
            conflicts *= 2

    def _return_to_root(self) -> Iterator[bool]:
        yield from self._solve()
        self.root.compact()
        yield from self._solve()

    def _search_near(self, is_near_best: bool, conflicts: int) -> Iterator[bool]:
        yield from self._return_to_root()
        if is_near_best and self.search.best is None:
            return
        assumptions = neighbourhood(self.relaxation.pool, is_near_best, LEAST_FIXED_SHARE)
        has_found = bool(assumptions)
        while has_found:
            has_found = self._explore(assumptions, max(1, conflicts))
            yield has_found

    def _explore(
        self, assumptions: list, conflicts: int, is_diving: bool = False, is_tree: bool = False
    ) -> bool:
        search = self.search
        effort = self._turn + (2 * self.spent if is_diving or self.promise() >= HIGH_PROMISE else 0)
        self.branching.start(is_diving, is_tree)
        self.relaxation.allowance = effort // 4
        search.tree.deadline = self.engine.effort + effort
        try:
            return search.solve(assumptions, [self.branching, search.activity], conflicts) == Outcome.SOLUTION
        finally:
            search.tree.deadline = 0
