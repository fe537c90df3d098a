"""How much effort the relaxation deserves.

Its *promise* is the share of the gap between propagation's bound and the best solution that it has closed.
"""

from __future__ import annotations

from math import ceil

from lgdec.search.shared import Shared

# All of these were tuned on classic problems of operations research, and on the MiniZinc Challenge's of 2019
# to 2021. Weights stand against tree search's 3.
LEAST_WEIGHT, MOST_WEIGHT = 0.05, 30
# Until the root is solved, a bound that has risen earns at least the first, and at most the second.
UNSOLVED_WEIGHTS = 0.3, 1.0
# A bound often rises only at the end. So in a long run any root earns the second, for about this effort.
ROOT_TRUST = 5 * 10**7
# The root goes ahead of all else for this many times the effort of building it, within these limits.
ROOT_START, SHORTEST_ROOT_START, LONGEST_ROOT_START = 8, 300_000, 6 * 10**6
# With a high promise the relaxation goes on ahead for `HEAD_START`. A tight one gets that on trust.
HIGH_PROMISE = 0.9
HEAD_START = 2 * 10**7
PROMISE_WITHOUT_SOLUTION, LATE_PROMISE_WITHOUT_SOLUTION = 0.8, 0.6
# From `LONG_RUN` on, the proof is evidently not near, and the most weight falls towards `LATE_WEIGHT`.
LONG_RUN, LATE_WEIGHT = 3 * 10**8, 6
# The weight for having lately closed the whole gap. It fades with the square of the relaxation's effort.
MOMENTUM_WEIGHT = 15


class Promise:
    """`bound` is the LP's at the root, and `spent` the effort of the relaxation's own turns."""

    def __init__(self, shared: Shared, first_bound: int, building: int, is_tight: bool) -> None:
        self.shared = shared
        self.first_bound = self.own_bound = first_bound
        self.is_tight = is_tight
        self.spent = building
        self.bound: int | None = None
        self.is_solved = self._was_solved = False
        self.is_stuck = False  # the simplex calls the root infeasible, but integers do not bear that out
        self._root_end = building + min(SHORTEST_ROOT_START + ROOT_START * building, LONGEST_ROOT_START)
        self._momentum = 0.0

    def share(self, is_trusted: bool = True) -> float:
        """It is halved if another method's bound has closed half of the gap that the relaxation leaves."""
        best, others = self.shared.best, self.shared.root_bound()
        if self.bound is None or self.bound <= self.first_bound or self.is_stuck:
            return 0.0
        if self.is_tight and (best is None or (is_trusted and self.spent < HEAD_START)):
            return HIGH_PROMISE
        if best is None:
            return PROMISE_WITHOUT_SOLUTION if self.spent < HEAD_START else LATE_PROMISE_WITHOUT_SOLUTION
        share = (max(self.bound, self.own_bound) - self.first_bound) / max(1, best - self.first_bound)
        is_outdone = others > self.own_bound and 2 * others > self.own_bound + best + 1
        return min(0.99, share / 2 if is_outdone else share)

    def weight(self, is_trusted: bool = True) -> float:
        share = self.share(is_trusted)
        weight = max(LEAST_WEIGHT, (share / (1 - share)) ** 2 / 8)
        if not self.is_solved:
            least, most = UNSOLVED_WEIGHTS
            age, spent = self.shared.engine.effort / LONG_RUN, max(1.0, self.spent / ROOT_TRUST)
            trust = 0.0 if self.is_stuck else most * min(1.0, age) / spent**2
            return max(trust, weight if share == 0 else max(least, min(weight, most)))
        most = LATE_WEIGHT + (MOST_WEIGHT - LATE_WEIGHT) * min(1.0, LONG_RUN / max(1, self.spent))
        return min(most, max(weight, MOMENTUM_WEIGHT * min(1.0, self._momentum)))

    def note_bound(self, objective: float) -> None:
        """The LP's, as a float. Only the engine's own bound is exact."""
        if abs(objective) < 2**63:
            bound = min(self.shared.root_bound(), ceil(objective - 1e-3))
            self.bound = bound if self.bound is None else max(self.bound, bound)

    def may_start(self) -> bool:
        """Whether the root may still go ahead of all else."""
        return self.spent < self._root_end and not self.is_stuck

    def has_head_start(self) -> bool:
        return self.spent < HEAD_START + self._root_end and self.share() >= HIGH_PROMISE

    def settle(self, effort: int, old_best: int | None, old_bound: int) -> None:
        """After one of its turns, given the gap before it."""
        best, bound = self.shared.best, self.shared.root_bound()
        self._momentum *= (self.spent / max(1, self.spent + effort)) ** 2
        self.spent += effort
        if bound > old_bound:
            self.own_bound = bound
        # The root's own gain counts as promise, not as progress.
        if old_best is not None and best is not None and self._was_solved:
            self._momentum += min(1.0, (old_best - best + bound - old_bound) / max(1, old_best - old_bound))
        self._was_solved = self.is_solved
