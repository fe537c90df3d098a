"""Runs sub-searches, and keeps their statistics."""

from time import perf_counter

import cython
from cython.cimports.lgdec.decomposition.subproblem import Outcome, Subproblem
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.state import i32, i64

MOST_SAMPLES = 4000


class SubSearches:
    """The time and the failures of nested ones count once."""

    def __init__(self, engine: Engine) -> None:
        self.e = engine.e
        self.searches = self.failures = 0
        self.seconds = self.next_sample = 0.0
        self.is_inside = False
        self.history: list = []  # of (time, seconds so far), thinned out as the run goes on
        self.interval = 1e-4

    def solve_at_root(self, part: Subproblem, budget: i64) -> bool:
        return self.solve(part, budget) == Outcome.SOLVED

    def solve(self, part: Subproblem, budget: i64) -> i32:
        self.searches += 1
        if self.is_inside:
            return part.solve(budget)
        conflicts = self.e.conflicts
        start: cython.double = perf_counter()
        self.sample(start)
        self.is_inside = True
        try:
            return part.solve(budget)
        finally:
            end: cython.double = perf_counter()
            self.is_inside = False
            self.failures += self.e.conflicts - conflicts
            self.seconds += end - start
            self.sample(end)

    def sample(self, now: cython.double) -> cython.bint:
        if now < self.next_sample:
            return False
        self.history.append((now, self.seconds))
        self.next_sample = now + self.interval
        if len(self.history) > MOST_SAMPLES:
            self.history = self.history[::2]
            self.interval *= 2
        return True
