"""Keeps an objective from falling in small steps: asks for twice the last improvement, up to half the gap."""

from __future__ import annotations

from lgdec.search.shared import Assumption, Shared
from lgdec.search.tree import Outcome

# Small improvements in a row before the first stride. Without -f, the annotation decides the first hundred.
PATIENCE_IF_FREE, PATIENCE = 4, 100
# It doubles, up to this, each time that the first stride fails.
MOST_PATIENCE = 64
# An improvement is small if the gap holds this many of it.
STEPS_IN_GAP = 8
# Whatever the patience, strides begin once steps of which the gap holds so many have taken this effort.
STEPS_IN_CRAWL, CRAWLING_EFFORT = 10_000, 2 * 10**6
# Where the gap holds so many steps, as with 64-bit domains, doubling is too slow. Until one runs out of
# conflicts, strides then grow by the factor, and each halves the gap twice as often as the last.
STEPS_IF_FAR, FAR_GROWTH = 10**9, 1000
# A stride may take at least these conflicts, or else twice those of the solution before it.
LEAST_CONFLICTS = 100


class Strides:
    """One for each way of searching, which calls `aim` before a run and `record` after it."""

    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.patience = PATIENCE_IF_FREE if shared.is_free else PATIENCE
        self.stride = 0  # while not 0, runs have a target
        self.conflicts = LEAST_CONFLICTS
        self._streak = self._streak_start = self._first_stride = self._wins = 0
        self._is_far = False
        self._halvings = 1  # of the gap, by the longest stride
        self._best: int | None = None
        self._conflicts_before = 0

    def aim(self) -> list[Assumption]:
        shared = self.shared
        self._best, self._conflicts_before = shared.best, shared.engine.conflicts
        if self.stride == 0 or shared.best is None or shared.cost is None:
            return []
        gap = shared.best - shared.bound()
        longest = gap - (gap >> self._halvings)
        self._halvings = min(2 * self._halvings, 32) if self._is_far and self.stride >= longest else 1
        self.stride = min(self.stride, longest)
        return [(-shared.cost, self.stride - shared.best)]

    def record(self, outcome: int) -> bool:
        """Returns whether the run found a solution."""
        shared = self.shared
        if outcome != Outcome.SOLUTION:
            self._shorten(outcome == Outcome.CORE)
        elif self._best is not None and shared.best is not None:
            improvement = self._best - shared.best
            self.conflicts = max(LEAST_CONFLICTS, 2 * (shared.engine.conflicts - self._conflicts_before))
            if self.stride > 0:
                leap = min(FAR_GROWTH * improvement, (shared.best - shared.bound()) // 2)
                self.stride, self._wins = max(2 * improvement, leap * self._is_far), self._wins + 1
            else:
                is_small = STEPS_IN_GAP * improvement <= shared.best - shared.bound()
                self._streak = self._streak + 1 if is_small else 0
                if self._streak <= 1:
                    self._streak_start = shared.engine.effort
                is_crawling = (
                    shared.engine.effort - self._streak_start > CRAWLING_EFFORT
                    and STEPS_IN_CRAWL * improvement <= shared.best - shared.bound()
                )
                if self._streak >= self.patience or is_crawling:
                    self.stride = self._first_stride = 2 * improvement
                    self._streak = self._wins = 0
                    self._is_far = STEPS_IF_FAR * improvement <= shared.best - shared.bound()
        return outcome == Outcome.SOLUTION

    def _shorten(self, is_refuted: bool) -> None:
        self._halvings = 1
        self._is_far &= is_refuted
        if self.stride == 0:
            return
        # A refuted target has raised the bound, so `aim` goes on by bisection.
        self.stride //= 1 if is_refuted and self.stride > 1 else 4
        if self.stride < self._first_stride:
            self.stride = 0
            self.patience = 1 if self._wins > 1 else min(2 * self.patience, MOST_PATIENCE)
