"""Tree search between restarts, by the annotation or by activities."""

from __future__ import annotations

from collections.abc import Iterator

from lgdec.search.branching import Brancher
from lgdec.search.restarts import NO_LIMIT, constant
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared
from lgdec.search.strides import Strides
from lgdec.search.tree import Outcome

# A run that is cut short must be begun again, so it gets at least this share of all the effort so far.
LEAST_SHARE_OF_RUN = 0.25
# The annotation's claim falls from 1 to the first, from the second effort after its last solution on. Tuned
# on the MiniZinc Challenge's problems of 2019 to 2021.
LEAST_CLAIM, ANNOTATION_GRACE = 0.25, 10**7
# In conflicts; the first as in CaDiCaL.
FIRST_SPELL, LONGEST_FOCUSED_RUN = 1000, 2000
# A focused run ends once recent glue is this many times the usual. Customary values are 1.1 to 1.25.
GLUE_MARGIN = 1.15
# Of each four spells, these forget the best solution, once the run is so many times as old as it was then.
ROAMING_SPELLS, STALE = (0, 3), 1.5
# Breaking symmetries may hide the easy solutions. So this spell never does, nor any soon after a solution.
PLAIN_SPELL = 1


def is_fresh(shared: Shared) -> bool:
    return shared.best is not None and shared.engine.effort <= STALE * shared.effort_at_best


class TreeSearch(Method):
    """A turn is one run. `limits` gives the conflicts for each."""

    def __init__(
        self, shared: Shared, name: str, branchers: list[Brancher], limits: Iterator[int], claim: float
    ) -> None:
        self.shared = shared
        self.name = name
        self.branchers = branchers
        self.limits = limits
        self.claim = claim
        self.strides = Strides(shared)
        self.breaks_symmetry = False

    def weight(self) -> float:
        return self.claim

    def run(self, effort: int) -> bool:
        target = self.strides.aim()
        conflicts = self.strides.conflicts if target else next(self.limits)
        effort = max(effort, int(LEAST_SHARE_OF_RUN * self.shared.engine.effort) + 10**6)
        self.shared.restart_count += not target
        assumptions = self.shared.canonical * self.breaks_symmetry + target
        return self.strides.record(
            self.shared.solve(assumptions, self.branchers, conflicts, min(effort, NO_LIMIT))
        )


class AnnotationSearch(TreeSearch):
    """In free search. Once there is a solution, it cedes most of its claim to `heir` while it finds none."""

    def __init__(
        self, shared: Shared, branchers: list[Brancher], limits: Iterator[int], heir: TreeSearch
    ) -> None:
        super().__init__(shared, "annotation", branchers, limits, 1)
        self.heir = heir
        self._effort_at_gain = 0

    def run(self, effort: int) -> bool:
        self.breaks_symmetry = not self.breaks_symmetry and not is_fresh(self.shared)
        self.shared.tree.keeps_place = True
        try:
            has_found, now = super().run(effort), self.shared.engine.effort
        finally:
            self.shared.tree.keeps_place = False
        self._effort_at_gain = now if has_found or self.shared.best is None else self._effort_at_gain
        claim = max(LEAST_CLAIM, min(1.0, (self._effort_at_gain + ANNOTATION_GRACE) / max(1, now)))
        self.heir.claim, self.claim = self.heir.claim + self.claim - claim, claim
        return has_found


class ActivitySearch(TreeSearch):
    """Alternates, in spells that grow, between two modes (Oh 2015; Biere and Fleury 2020).

    The *focused* one restarts when recent nogoods are poor, which suits proofs. The *stable* one restarts by
    `limits`, and until there is a solution it aims at the longest trail that had no conflict. Where
    the best solution has led nowhere for long, some spells search as if there were none.
    """

    def __init__(
        self, shared: Shared, branchers: list[Brancher], limits: Iterator[int], claim: float
    ) -> None:
        super().__init__(shared, "activities", branchers, limits, claim)
        self._stable_limits = limits
        self._is_stable = True
        self._spells, self._left = 1, FIRST_SPELL

    def run(self, effort: int) -> bool:
        shared, start = self.shared, self.shared.engine.conflicts
        if self._left <= 0:
            self._is_stable, self._spells = not self._is_stable, self._spells + 1
            self._left = FIRST_SPELL * self._spells
            shared.activity.forget_target()
        is_focused = not self._is_stable
        self.limits = constant(LONGEST_FOCUSED_RUN) if is_focused else self._stable_limits
        shared.tree.glue_margin = GLUE_MARGIN * is_focused
        is_stale = shared.best is not None and not is_fresh(shared)
        shared.activity.ignores_best = is_stale and self._spells % 4 in ROAMING_SPELLS
        shared.activity.follows_target = self._is_stable and (
            shared.best is None or shared.activity.ignores_best
        )
        self.breaks_symmetry = self._spells % 4 != PLAIN_SPELL and not is_fresh(shared)
        try:
            return super().run(effort)
        finally:
            shared.tree.glue_margin = 0
            shared.activity.follows_target = shared.activity.ignores_best = False
            self._left -= shared.engine.conflicts - start


class BoundSearch(TreeSearch):
    """Aims well below the best solution, to raise the bound."""

    def run(self, effort: int) -> bool:
        shared = self.shared
        if shared.cost is None or shared.best is None:
            return super().run(effort)
        shared.restart_count += 1
        target = -shared.cost, -((3 * shared.bound() + shared.best) // 4)
        return (
            shared.solve([*shared.canonical, target], self.branchers, next(self.limits)) == Outcome.SOLUTION
        )
