"""Restarts of the walk. No style suits most models, so each run draws its own, and one that gains stays."""

from __future__ import annotations

from random import Random

from lgdec.engine.engine import Engine
from lgdec.local_search.walker import Walker
from lgdec.search.restarts import luby

# Each of these was the best on some of the MiniZinc Challenge's problems of 2019 to 2021. See `Style`.
STYLES = {
    "draws": (3, 3, 8, 24),
    "length": (2, 4, 6, 6),
    "is_eager": (False, True),
    "pull": (0, 1, 1),
    "cost_step": (1, 1, 0.1),
    "cost_decay": (1, 0.999),
    "growth": (1, 1, 1.001),
    "heat": (0, 0, 0.1),
}
# The shortest run takes this effort without a gain, and so many times that of starting it.
SHORTEST_RUN, STARTS_IN_A_RUN = 2 * 10**6, 20
# A better solution from elsewhere ends a run that has taken so many times the effort of starting it.
STARTS_BEFORE_YIELDING = 10


class Runs:
    def __init__(self, engine: Engine, walker: Walker, seed: int) -> None:
        self.engine, self.walker, self.random = engine, walker, Random(seed)
        self._lengths = luby(1)
        self._style: dict[str, float] = {}
        self._best: int | None = None
        self._has_gained = False
        self._starting = self._age = self._length = self._left = 0

    def go_on(self, effort: int, best: int | None) -> bool:
        """Returns whether the walker has an assignment to offer: a better solution, or else a near one."""
        engine, walker = self.engine, self.walker
        if self._left <= 0 or (best != self._best and self._age > STARTS_BEFORE_YIELDING * self._starting):
            self._restart(best)
        elif best is not None:
            walker.aim_below(best)
        start = engine.effort
        has_found = walker.run(min(effort, self._left))
        self._age += engine.effort - start
        self._left = self._length if has_found else self._left - (engine.effort - start)
        return has_found or (best is None and self._left <= 0)

    def notice_verdict(self, is_solution: bool, best: int | None) -> None:
        """The engine's, on what was offered."""
        self._best, self._has_gained = best, self._has_gained or is_solution
        self._left *= is_solution

    def _restart(self, best: int | None) -> None:
        start = self.engine.effort
        if not self._has_gained:
            self._style = {name: self.random.choice(values) for name, values in STYLES.items()}
        self.walker.restart(best, self._style)
        self._best, self._has_gained, self._age = best, False, 0
        self._starting = self.engine.effort - start
        if self._left <= 0:
            self._length = next(self._lengths) * (SHORTEST_RUN + STARTS_IN_A_RUN * self._starting)
        self._left = self._length
