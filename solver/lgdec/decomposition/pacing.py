"""Paces a decomposition over a whole run, by the share of the gap that its parts close at the root.

That share is the best guide to what the parts are worth below the root.
"""

from __future__ import annotations

from collections.abc import Iterator

from lgdec.decomposition.bounder import AdaptiveBounder
from lgdec.decomposition.parts import LiveSplit
from lgdec.decomposition.root import Decomposition, Step
from lgdec.errors import Unsatisfiable
from lgdec.model.split import Split
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.scheduler import Method

# All of these were tuned on the model library and the public speed cases.
# The master's first turn, and the share of a turn for work at the root after some that helped or did not.
FIRST_TURN = 5 * 10**6
KEEN_SHARE, IDLE_SHARE = 0.08, 0.02
# A split stays while a spell closes the first share of its remaining gap, or the second if another bound is
# better. Its work at the root then gets the third share of a turn.
RISE, TRAILING_RISE, RISING_SHARE = 0.03, 0.25, 0.4
# Work at the root goes ahead of all else for this effort, and then shares alike with the master.
HEAD_START = 2 * 10**7
# With the whole gap closed at the root, a bound that takes some share of a node's slack is taken to save this
# many times that share of its subtree.
LEVERAGE = 3
# A split is set aside below the first share of the gap, and taken up again at the second.
LEAST_SHARE, RETURNING_SHARE = 0.2, 0.3
# Parts are *dear* if one took more than this at the root, and more than one in so many of the run so far.
# Those are seldom solved again, and their variables only blur nogoods, unless they close this share.
CHEAP_PART, SOLVES_IN_A_RUN, DEAR_SHARE = 150_000, 3000, 0.8
# Parts that are not all solved by a turn of this length must close the second share too.
LAST_TURN_UNSOLVED = 2 * 10**7
# The most of the effort that sub-searches may take, if all parts were solved at the root and if none was.
SOLVED_SHARE, UNSOLVED_SHARE = 0.85, 0.2
# That holds for parts that close this share of the gap. It falls with the cube of theirs, down to the factor.
FULL_SHARE, LEAST_FACTOR = 0.6, 0.04
# Bounds cannot help to a first solution, only to a proof that there is none. So until there is one, they
# wait for the first effort and then take this share.
EFFORT_WITHOUT_SOLUTION, SHARE_WITHOUT_SOLUTION = 10**7, 0.05


class Pacing(Method):
    """Alternates spells of work at the root with turns of the master that double in length."""

    name = "parts at the root"

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition = decomposition
        self.search = decomposition.search
        self.engine = decomposition.engine
        self.first_bound = self.search.bound()
        self._split: Split | None = None
        self._spell: Iterator[Step] | None = None
        self._spent = 0  # on this spell
        self._turn, self._share = FIRST_TURN, KEEN_SHARE
        self._bound_before: int | None = None  # at the start of a spell other than the first
        self._parts_before = 0.0  # their own bound then
        self._is_measured = False
        self._dearest = 0  # the effort for a part at the root
        self._bound_set_aside: float | None = None

    def start(self, split: Split) -> None:
        """At the root. Makes the parts' variables at once, and leaves the rest to its turns."""
        self._split, self._bound_before, self._bound_set_aside = split, None, None
        self._turn, self._share = FIRST_TURN, KEEN_SHARE
        self.decomposition.install(split)
        self._spell, self._spent = self.decomposition.work_at_root(), 0
        self.due = self.engine.effort + (EFFORT_WITHOUT_SOLUTION if self.search.best is None else 0)

    def weight(self) -> float:
        if self._split is None or self._bound_set_aside is not None:
            return 0.0
        return 3 if self.search.best is not None else 3 * SHARE_WITHOUT_SOLUTION

    def is_urgent(self) -> bool:
        if self._split is None or self.search.best is None:
            return False
        if self._bound_set_aside is not None:
            return self._share_of_gap(self._bound_set_aside) >= max(RETURNING_SHARE, self._dear_share())
        return self.due <= self.engine.effort and (
            self._spent < HEAD_START or not self.decomposition.is_adaptive
        )

    def notice_solution(self) -> None:
        if self._spell is not None:
            self.due = 0
        self._weigh()

    def run(self, effort: int) -> bool:
        decomposition, start = self.decomposition, self.engine.effort
        assert self._split is not None
        if self._bound_set_aside is not None:
            self.start(self._split)
        if self._spell is None:
            self._spell, self._spent = self._next_spell(), 0
        is_first, is_closed = self._bound_before is None, False
        try:
            for subproblems in self._spell:
                if subproblems and decomposition.assemble(subproblems):
                    return True
                if self.engine.effort >= start + effort:
                    return False
            self._end_spell()
            return False
        except Unsatisfiable:
            is_closed = True
            raise
        finally:
            self._spent += self.engine.effort - start
            if is_first:
                decomposition.root_bound = self.search.best if is_closed else self.search.bound()

    def _next_spell(self) -> Iterator[Step]:
        top = self.decomposition.top
        assert top is not None
        self._bound_before, self._parts_before = self.search.bound(), top.bound()
        self._is_measured = self.search.best is not None and all(part.is_solved for part in top.all_parts())
        return self.decomposition.work_on(top, round(self._share * self._turn))

    def _end_spell(self) -> None:
        decomposition, top = self.decomposition, self.decomposition.top
        assert top is not None
        self._spell, self._spent, spent = None, 0, self._spent
        if not decomposition.is_adaptive or decomposition.mode == "sums" or not top.parts:
            self._split = None
            return
        if self._bound_before is not None:
            self._dearest = max(self._dearest, *(part.root_effort for part in top.parts))
            is_rising = self._is_rising(top)
            if not is_rising and self._closes_too_little(top):
                # Even the parts' variables cost time. Do without them until better solutions narrow the gap.
                decomposition.log("the split closes too little of the gap, and is set aside")
                self._bound_set_aside = top.bound()
                decomposition.drop()
                return
            self._share = KEEN_SHARE if self.search.bound() > self._bound_before else IDLE_SHARE
            self._share = RISING_SHARE if is_rising else self._share
            self._turn *= 2
        # One step of fitting solves every part, which may take far more than a spell's budget.
        self.due = self.engine.effort + max(self._turn, int(spent / (2 * self._share)))
        self._weigh()

    def _is_rising(self, top: LiveSplit) -> bool:
        """Whether the spell has closed a good share of the gap that the parts' bound had left."""
        best, bound, before = self.search.best, top.bound(), self._parts_before
        share = RISE if bound > self.search.bound() - 1 else TRAILING_RISE
        return best is not None and bound - before > share * (best - before)

    def _closes_too_little(self, top: LiveSplit) -> bool:
        share = self._share_of_gap(top.bound())
        self.decomposition.log(f"the parts close {share:.0%} of the gap")
        if self._is_measured:
            return share < max(LEAST_SHARE, self._dear_share())
        is_overdue = self.search.best is not None and self._turn >= LAST_TURN_UNSOLVED
        return is_overdue and share < max(RETURNING_SHARE, self._dear_share())

    def _dear_share(self) -> float:
        return DEAR_SHARE if self._dearest > max(CHEAP_PART, self.engine.effort / SOLVES_IN_A_RUN) else 0.0

    def _share_of_gap(self, bound: float) -> float:
        assert self.search.cost is not None
        best = self.engine.upper(self.search.cost) if self.search.best is None else self.search.best
        return (bound - self.first_bound) / max(1, best - self.first_bound)

    def _weigh(self) -> None:
        bounder, top = self.search.tree.bounding, self.decomposition.top
        if isinstance(bounder, AdaptiveBounder) and top is not None and top.parts:
            bounder.leverage = LEVERAGE * max(self._share_of_gap(top.bound()), LEAST_SHARE) ** 2
            solved = sum(part.is_solved for part in top.parts) / len(top.parts)
            share = UNSOLVED_SHARE + (SOLVED_SHARE - UNSOLVED_SHARE) * solved**6
            share *= max(LEAST_FACTOR, min(1.0, self._share_of_gap(top.bound()) / FULL_SHARE) ** 3)
            bounder.largest_share = SHARE_WITHOUT_SOLUTION if self.search.best is None else share

    def solutions(self, split: Split) -> Iterator[None]:
        """0.1.0's interface: joins the scheduler, and stops at each solution as `Search.solutions` does."""
        self.search.scheduler.add(self)
        self.start(split)
        return self.search.solutions(NO_LIMIT)
