"""When blocks are looked for, and how much effort they get. A short run imports no more of them than this."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lgdec.model.objective import has_sum_as_objective
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.blocks.finding import Block
    from lgdec.blocks.searching import BlockSearch
    from lgdec.blocks.system import System
    from lgdec.engine.engine import Engine
    from lgdec.lp.linearising import Linearisation
    from lgdec.posting.loader import Loader

# It waits for this effort, and so much more for each variable and constraint.
FIRST_EFFORT, WAITING_EFFORT = 3 * 10**6, 400
# Past this size it also waits while solutions keep coming, for up to so many times as long.
LARGE_MODEL, LONGEST_WAIT = 50_000, 8
# Then for so much for each term of the relaxation, which is about four times what reading them takes.
TERM_EFFORT = 400
# And for so much for each arc of the automata, which is about twice what unrolling it takes.
ARC_WAITING = 300
# A model with many big Ms or gates seldom has blocks. Past this many terms it waits longer, up to the factor.
MANY_TERMS, LOOSE_FACTOR = 20_000, 6
# Fitting goes ahead of all else for this effort, and then has this claim.
HEAD_START, FITTING_CLAIM = 3 * 10**7, 0.8
# Without free search only the root gains. They wait so many times as long, and fitting has this claim.
ROOT_ONLY_PATIENCE, ROOT_ONLY_CLAIM = 20, 0.1
# Against tree search's 3: its claim if it is no better than the other bounds, and at most.
LEAST_CLAIM, MOST_CLAIM = 0.02, 60
# After this effort its claim starts to fall to the second, which leaves more for finding solutions.
LONG_RUN, LATE_CLAIM = 10**9, 9
# An objective that is no sum, such as a makespan, says little to the blocks. They wait this many times as
# long, and after their head start claim no more than the second.
PATIENCE_WITHOUT_SUM, CLAIM_WITHOUT_SUM = 4, 0.6


class Blocks(Method):
    name = "blocks"

    def __init__(self, shared: Shared, loader: Loader, log: Callable[[str], None]) -> None:
        self.shared = shared
        self.loader = loader
        self.log = log
        self.search: BlockSearch | None = None
        self.first_bound = self.other_bound = shared.root_bound()
        self.due = shared.engine.effort + FIRST_EFFORT + WAITING_EFFORT * loader.size
        self._is_sum = True
        self.spent = 0
        self._steps: Iterator[bool] | None = self._all_steps()

    @property
    def count(self) -> int:
        return len(self.search.layout.blocks) if self.search and self.search.layout else 0

    @property
    def bound(self) -> int | None:
        """On the cost, after fitting at the root."""
        return self.search.root_bound if self.search else None

    def notice_solution(self) -> None:
        if self.spent == 0 and self.loader.size > LARGE_MODEL:
            wait = WAITING_EFFORT * self.loader.size
            self.wait_for_lull(self.shared.engine.effort, wait, LONGEST_WAIT * wait)

    def is_urgent(self) -> bool:
        if self._steps is None or self.due > self.shared.engine.effort:
            return False
        return self.search is None or (
            self.shared.is_free and self.spent < HEAD_START and (not self.search.is_fitted or self.leads())
        )

    def leads(self) -> bool:
        """Whether the blocks' bound is clearly the best at the root."""
        assert self.search is not None
        best = self.shared.best
        margin = 0 if best is None else 0.02 * (best - self.other_bound)
        return self.search.bound > self.other_bound - 1 + margin + 1e-3

    def weight(self) -> float:
        shared = self.shared
        if self._steps is None or self.search is None:
            return 0.0
        if not self.search.is_fitted or (shared.best is None and self.leads()):
            return FITTING_CLAIM if shared.is_free else ROOT_ONLY_CLAIM
        if shared.best is None or not self.leads():
            return LEAST_CLAIM
        closed = min(0.99, (shared.bound() - self.first_bound) / max(1, shared.best - self.first_bound))
        most = LATE_CLAIM + (MOST_CLAIM - LATE_CLAIM) * min(1.0, LONG_RUN / max(1, self.spent))
        most = most if self._is_sum or self.spent < HEAD_START else CLAIM_WITHOUT_SUM
        return max(LEAST_CLAIM, min(most, (closed / (1 - closed)) ** 2 / 2))

    def run(self, effort: int) -> bool:
        steps, self._steps, start = self._steps, None, self.shared.engine.effort
        assert steps is not None
        has_found = next(steps, None)
        self.spent += self.shared.engine.effort - start
        self._steps = None if has_found is None else steps
        return bool(has_found)

    def _all_steps(self) -> Iterator[bool]:
        from lgdec.lp.linearising import Linearisation

        engine, loader = self.shared.engine, self.loader
        self._is_sum = has_sum_as_objective(loader.model)
        if not (self._is_sum and self.shared.is_free):
            self.due *= PATIENCE_WITHOUT_SUM if self.shared.is_free else ROOT_ONLY_PATIENCE
            yield False
        linearisation = Linearisation(engine, loader, self.shared.cost)
        if not linearisation.rows.has_objective:
            return
        terms = linearisation.rows.term_count
        factor = (
            1
            if linearisation.is_tight and self._is_sum and self.shared.is_free
            else min(max(1, terms / MANY_TERMS), LOOSE_FACTOR)
        )
        self.due = int(TERM_EFFORT * terms * factor)
        yield False
        system, rivals = find_rivals(engine, loader, linearisation)
        if rivals:
            arcs = sum(block.automaton.size() for blocks in rivals for block in blocks if block.automaton)
            self.due = ARC_WAITING * arcs
            yield False
            from lgdec.blocks.searching import BlockSearch

            self.search, self.other_bound = BlockSearch(self.shared, self.log), self.shared.root_bound()
            yield from self.search.steps(system, rivals, self.other_bound)


def find_rivals(
    engine: Engine, loader: Loader, linearisation: Linearisation
) -> tuple[System, list[list[Block]]]:
    from lgdec.blocks.automata import find_automata
    from lgdec.blocks.finding import WIDEST, rival_blocks
    from lgdec.blocks.system import System

    system = System(engine, linearisation)
    automata = find_automata(engine, loader.model, loader.view, WIDEST)
    return system, rival_blocks(system, automata, engine.poll)
