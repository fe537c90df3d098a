"""The walk from solution to solution: it descends while it can, then steps sideways, and then uphill."""

from __future__ import annotations

from math import exp, log
from random import Random

from lgdec.annealing.moves import Moves

# These are estimates, tried on the MiniZinc Challenge's problems of 2019 to 2021.
# The share of the moves that must leave the current solution, once so many in a row have not improved it.
SIDEWAYS_SHARE, FAILURES_BEFORE_SIDEWAYS = 0.6, 6
# Moves without a new best before the first cycle of heating and cooling, and the growth of each next one.
FIRST_CYCLE, CYCLE_GROWTH = 100, 1.3
# A cycle's first temperature lies between these multiples of a typical step. It ends cold.
COOLEST, HOTTEST, WARM_SHARE = 0.1, 1.5, 0.8
# It starts with up to so many moves uphill at any cost, which also show how large a step is.
MOST_KICKS = 4


class Walk:
    def __init__(self, moves: Moves, random: Random) -> None:
        self.moves, self.solver, self.random = moves, moves.solver, random
        self.move_count = 0
        self._log_step = 0.0  # of a typical step
        self._failures = self._age = self._kicks = 0
        self._cycle, self._heat = float(FIRST_CYCLE), 0.0

    def notice_best(self) -> None:
        self._age, self._heat, self._kicks = 0, 0.0, 0

    def step(self) -> None:
        solver, random = self.solver, self.random
        before, best = solver.current, solver.best
        limit = before - 1
        if self._kicks > 0:
            limit = self.moves.engine.upper(self.moves.cost)
        elif random.random() < SIDEWAYS_SHARE * min(1.0, self._failures / FAILURES_BEFORE_SIDEWAYS):
            temperature = (
                self._heat * exp(self._log_step) * max(0.0, 1 - self._age / (WARM_SHARE * self._cycle))
            )
            limit = min(before + int(temperature * random.expovariate(1)), 2**62)
        self.moves.make(limit)
        self.move_count += 1
        self._age += 1
        self._failures += 1
        self._kicks *= self._age < self._cycle / 4
        if solver.current > before and self._kicks > 0:
            self._log_step += 0.3 * (log(solver.current - before) - self._log_step)
            self._kicks -= 1
        elif solver.current < before:
            self._log_step += 0.2 * (log(before - solver.current) - self._log_step)
            self._failures = 0 if solver.best < best else self._failures // 2
        if solver.best < best:
            self.notice_best()
        elif self._age >= self._cycle:
            if solver.current > solver.best:
                solver.return_to_best()
            self._age, self._cycle = 0, CYCLE_GROWTH * self._cycle
            self._kicks = random.randint(1, MOST_KICKS)
            self._heat = exp(random.uniform(log(COOLEST), log(HOTTEST)))
