"""The relaxation's turns: the root and a dive, then cuts, neighbourhoods and a tree, in rounds that double.

Each step is a generator that yields at the end of a turn: whether the engine holds a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice
from math import inf

from lgdec.errors import Unsatisfiable
from lgdec.lp.branching import Branching, Pruning, neighbourhood
from lgdec.lp.promise import HEAD_START, Promise
from lgdec.lp.root import Root
from lgdec.lp.simplex import Status
from lgdec.search.restarting import TreeSearch
from lgdec.search.shared import Assumption
from lgdec.search.strategy import Search
from lgdec.search.tree import Outcome

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.lp.implications import Implications
    from lgdec.posting.loader import Loader

# All of these were tuned on classic problems of operations research.
# A turn takes a quarter of the effort so far, or at least the first. A promising run may add the second.
SHORTEST_TURN, LONGEST_EXTENSION = 200_000, 2 * 10**7
# Cutting ends after two rounds in a row that each add less than this share to what cuts have gained,
# or once it has taken the second share of the effort before it, and the third on top.
LEAST_PROGRESS, CUTTING_SHARE, CUTTING_EFFORT = 0.05, 0.5, 3 * 10**6
MOST_ROUNDS = 20
# Without free search, cuts need this much promise.
PROMISE_FOR_CUTS = 0.3
DIVE_CONFLICTS = 10
# The tree's conflicts in the first round. A neighbourhood gets half that, and a tenth of the present round's.
FIRST_CONFLICTS = 100
LEAST_FIXED_SHARE = 0.3
# The tree aims above its bound by the first share of what the LP has gained, or the second of what the tree
# itself has. Once that is the third share of the way to the best solution, it aims at nothing.
FIRST_STRIDE, STRIDE, LAST_TARGET = 0.003, 0.5, 0.4
# First-order steps are judged from this number of them on, and end once twice as many have closed less than
# this share of the gap. Tuned on the Challenge's large problems.
FIRST_STEPS, LEAST_APPROACH = 400, 0.01


class Searching:
    def __init__(
        self,
        search: Search,
        loader: Loader,
        log: Callable[[str], None],
        first: Searching | None = None,
        implications: Implications | None = None,
    ) -> None:
        """With `first`, it is that one's successor, and has the further rows of `implications`."""
        self.search = search
        self.engine = engine = search.engine
        self.loader = loader
        self.log = log
        start = engine.effort
        first_bound = search.root_bound() if first is None else first.promise.first_bound
        self.root: Root = Root(engine, loader, search.cost, first.root if first else None, implications)
        self.relaxation = self.root.relaxation
        self.branching = Branching(engine, self.relaxation)
        self.pruning = Pruning(engine, self.relaxation)
        is_tight = first is None and self.root.linearisation.is_tight
        self.promise: Promise = Promise(search, first_bound, engine.effort - start, is_tight)
        self._has_dived = self._only_prunes = False
        self._approach: Iterator[bool] | None = None
        self._turn = 0
        self._target = first_bound - 1
        self._steps: Iterator[bool] = iter(())
        pool = self.relaxation.pool
        log(f"the relaxation has {pool.rows.count - 1} rows and {pool.column_count} columns")

    def weight(self) -> float:
        return 0.0 if self._only_prunes else self.promise.weight()

    def is_urgent(self) -> bool:
        promise = self.promise
        if not self.search.is_free:
            return not self._only_prunes
        is_starting = not promise.is_solved or (not self._has_dived and promise.share() > 0)
        return (is_starting and promise.may_start()) or promise.has_head_start() or self._is_too_large()

    def notice_solution(self) -> None:
        self.root.round_cost()
        if self._only_prunes:
            self.root.compact()
            self._pace_pruning()

    def _pace_pruning(self) -> None:
        self.pruning.share = self.promise.weight() / 3
        self.pruning.late_share = self.promise.weight(is_trusted=False) / 3
        self.pruning.trust = HEAD_START

    def run(self, effort: int) -> bool:
        start, best, bound = self.engine.effort, self.search.best, self.search.root_bound()
        self._turn = max(min(effort, self.promise.spent), SHORTEST_TURN, self.promise.spent // 4)
        try:
            for has_found in self._steps:
                return has_found
            # The first turn, or one after an interrupt has ended the generator.
            self._steps = self._search_freely() if self.search.is_free else self._start_pruning()
            return next(self._steps)
        finally:
            self.promise.settle(self.engine.effort - start, best, bound)

    def bound_within(self, effort: int) -> int | None:
        """Only solve the root and cut it, for about this effort at most."""
        until = self.engine.effort + effort
        self._turn = effort // 10
        for _ in chain(self._solve(), self._cut()):
            if self.engine.effort > until:
                break
        return self.promise.bound

    def _solve(self) -> Iterator[bool]:
        while not self._try_root():
            yield False
            if self._is_too_large():
                self._approach = self._first_order_steps()
            yield from islice(self._approach or (), 1)
        if not self.promise.is_solved:
            self.log("the relaxation is solved at the root")
            self.promise.is_solved = True
            yield False
            yield from self._solve()

    def _is_too_large(self) -> bool:
        """Whether first-order steps are due to begin."""
        promise = self.promise
        is_late = not (promise.is_solved or promise.may_start() or promise.is_stuck)
        has_objective = self.relaxation.pool.rows.has_objective
        return is_late and has_objective and self.search.is_free and self._approach is None

    def _first_order_steps(self) -> Iterator[bool]:
        """They take turns with the simplex, for as long as twice as many of them gain."""
        from lgdec.lp.first_order import FirstOrder

        search, promise, method = self.search, self.promise, FirstOrder(self.relaxation.pool)
        steps, before = FIRST_STEPS // 2, -inf
        while not promise.is_solved:
            method.run(self._turn)
            if method.bound > search.root_bound():
                method.offer(self.relaxation)
                self.root.solve(0)
            promise.note_bound(method.bound)
            if method.steps >= steps:
                gap = abs((promise.first_bound if search.best is None else search.best) - method.bound)
                if not method.bound - before > LEAST_APPROACH * (gap + 1):
                    break
                steps, before = 2 * method.steps, method.bound
            yield False
        self.log(f"first-order steps on the relaxation ended after {method.steps}")

    def _try_root(self) -> bool:
        promise = self.promise
        try:
            is_optimal = self.root.solve(self._turn)
        except Unsatisfiable:
            promise.bound = promise.bound if promise.is_solved else self.search.best
            raise
        promise.is_stuck = not is_optimal and self.relaxation.status != Status.UNFINISHED
        if self.relaxation.pool.rows.has_objective:
            promise.note_bound(self.relaxation.objective)
        return is_optimal

    def _return_to_root(self) -> Iterator[bool]:
        yield from self._solve()
        self.root.compact()
        yield from self._solve()

    def _cut(self) -> Iterator[bool]:
        relaxation = self.relaxation
        first = last = relaxation.objective
        stalls, until = 0, (1 + CUTTING_SHARE) * self.promise.spent + CUTTING_EFFORT
        for _ in range(MOST_ROUNDS):
            if stalls == 2 or self.promise.spent > until or not self.root.cut():
                break
            yield from self._solve()
            now = relaxation.objective
            stalls = stalls + 1 if now - last <= LEAST_PROGRESS * (now - first) + 1e-6 * (1 + abs(now)) else 0
            last = now
            relaxation.pool.drop_slack(3)
            yield False
            yield from self._solve()
        self.root.end_cutting(last - first > 1e-6 * (1 + abs(last)))

    def _start_pruning(self) -> Iterator[bool]:
        """The annotation's tree does not restart, so the root gets its effort at once or never."""
        promise = self.promise

        def steps() -> Iterator[bool]:
            yield from self._solve()
            if promise.share() > PROMISE_FOR_CUTS:
                yield from self._cut()

        for _ in steps():
            yield False
            if not (promise.may_start() or promise.has_head_start()):
                break
        self._only_prunes = True
        self._pace_pruning()
        for account in self.search.scheduler.accounts:
            if isinstance(account.method, TreeSearch):
                account.method.branchers = [self.pruning, *account.method.branchers]
        yield False

    def _search_freely(self) -> Iterator[bool]:
        yield from self._solve()
        self._has_dived = True
        yield self._explore([], DIVE_CONFLICTS, is_diving=True)
        conflicts = FIRST_CONFLICTS
        while True:
            yield from self._return_to_root()
            yield from self._cut()
            if conflicts == FIRST_CONFLICTS or self.search.best is None:
                yield from self._search_near(False, conflicts // 2)
            if self.search.best is not None:
                yield from self._search_near(True, FIRST_CONFLICTS // 2 + conflicts // 10)
            yield from self._search_tree(conflicts)
            conflicts *= 2

    def _search_near(self, is_near_best: bool, conflicts: int) -> Iterator[bool]:
        yield from self._return_to_root()
        assumptions = neighbourhood(self.relaxation.pool, is_near_best, LEAST_FIXED_SHARE)
        has_found = bool(assumptions)
        while has_found:
            has_found = self._explore(assumptions, max(1, conflicts))
            yield has_found

    def _search_tree(self, conflicts: int) -> Iterator[bool]:
        while conflicts > 0:
            before = self.engine.conflicts
            has_found = self._explore(self._aim(), conflicts, is_tree=True)
            conflicts -= max(1, self.engine.conflicts - before)
            yield has_found
            self.root.compact()

    def _aim(self) -> list[Assumption]:
        """A low target makes reduced costs fix much. It gives a good solution, or else a better bound."""
        search, start = self.search, self.promise.bound
        if search.cost is None or start is None:
            return []
        if (bound := search.root_bound()) > self._target:
            stride = max(FIRST_STRIDE * (start - self.promise.first_bound), STRIDE * (bound - start))
            self._target = bound + int(stride)
        if search.best is not None and self._target - start >= LAST_TARGET * (search.best - 1 - start):
            return []
        return [(-search.cost, -self._target)]

    def _explore(
        self, assumptions: list[Assumption], conflicts: int, is_diving: bool = False, is_tree: bool = False
    ) -> bool:
        search, effort = self.search, self._turn
        if is_diving or self.promise.weight() > 3:
            effort += min(2 * self.promise.spent, LONGEST_EXTENSION)
        self.branching.start(is_diving, is_tree)
        self.relaxation.allowance = effort // 4
        search.tree.deadline = self.engine.effort + effort
        try:
            outcome = search.solve_briefly(assumptions, [self.branching, search.activity], conflicts)
        finally:
            search.tree.deadline = 0
        return outcome == Outcome.SOLUTION
