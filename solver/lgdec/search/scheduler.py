"""The one loop above the searches. It deals out effort, most of it to what has lately closed the gap."""

from __future__ import annotations

from math import exp

from lgdec.search.restarts import NO_LIMIT
from lgdec.search.shared import Shared

# Shorter turns would show the scheduler's own cost, which is about this much effort a turn.
SHORTEST_TURN = 50_000
TURN_EFFORT = 1000
# Gains and effort fade over this share of the run so far.
MEMORY = 0.25
# The method that has lately gained most for its effort gets up to this many times its weight on top.
BONUS = 1.0


class Method:
    """A way of searching. All work in one engine, so they share the incumbent, the bound and the nogoods."""

    name = ""
    # It sleeps until the engine's effort reaches this.
    due = 0

    def weight(self) -> float:
        """Its claim to effort; 0 while it has nothing to do. Tree search claims 3 in all."""
        return 0.0

    def is_urgent(self) -> bool:
        """Whether it has to go next, whatever its claim."""
        return False

    def run(self, effort: int) -> bool:
        """Work for about this effort, from the root and back to it.

        Or return True at once on a solution, which the engine then holds.
        """
        raise NotImplementedError

    def notice_solution(self) -> None:
        """At the root, after any method's solution."""

    def wait_for_lull(self, now: int, lull: int, latest: int) -> None:
        """After a solution, for a method whose start would hold up the next ones."""
        self.due = max(self.due, min(now + lull, latest))


class Account:
    def __init__(self, method: Method) -> None:
        self.method = method
        self.credit = 0.0  # the effort that it is owed
        self.spent = 0
        # Of late: the share of the gap that it closed, and the effort for that.
        self.recent_gain = self.recent_effort = 0.0

    def rate(self) -> float:
        return self.recent_gain / (self.recent_effort + SHORTEST_TURN)


class Scheduler:
    """Deficit round robin: each turn's effort is credited to all by their weights, so none starves."""

    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.accounts: list[Account] = []
        self._last_gain = 0  # when

    def add(self, method: Method) -> None:
        self.accounts.append(Account(method))

    def run(self, until: int = NO_LIMIT) -> bool:
        """Returns True with the engine holding a solution, or False at the root once `until` is reached.

        Raises `Unsatisfiable` when no wanted solution is left.
        """
        shared, engine = self.shared, self.shared.engine
        self.move_on()
        while engine.effort < until:
            start, best, bound = engine.effort, shared.best, shared.root_bound()
            weights = self._weights()
            account = self._urgent()
            if account is None:
                account = max(weights, key=lambda each: each.credit)
            else:
                weights.clear()
            shared.until = min(
                [until, *(each.method.due for each in self.accounts if each.method.due > start)]
            )
            is_alone = len(weights) == 1
            has_found = account.method.run(NO_LIMIT if is_alone else max(SHORTEST_TURN, int(account.credit)))
            engine.spend(TURN_EFFORT)
            self._settle(account, weights, engine.effort - start, self._gain(best, bound))
            if has_found:
                return True
        return False

    def move_on(self) -> None:
        """Leave the solution that the engine holds, if it holds one."""
        if self.shared.holds_solution:
            self.shared.move_on()
            for account in self.accounts:
                account.method.notice_solution()

    def _urgent(self) -> Account | None:
        return next((each for each in self.accounts if each.method.is_urgent()), None)

    def _weights(self) -> dict[Account, float]:
        now = self.shared.engine.effort
        best_rate = max(each.rate() for each in self.accounts)
        # The longer ago the last gain, the less it says of what will gain next.
        bonus = BONUS * (self._last_gain / now) ** 2 / best_rate if best_rate > 1e-200 else 0.0
        weights = {}
        for account in self.accounts:
            if account.method.due <= now and (weight := account.method.weight()) > 0:
                weights[account] = weight * (1 + bonus * account.rate())
            else:
                account.credit = min(account.credit, 0.0)
        return weights

    def _gain(self, old_best: int | None, old_bound: int) -> float:
        """The share of the gap that a turn closed."""
        best, bound = self.shared.best, self.shared.root_bound()
        if best is None or old_best is None:
            return 0.0
        return min(1.0, (old_best - best + bound - old_bound) / max(1, old_best - old_bound))

    def _settle(self, runner: Account, weights: dict[Account, float], effort: int, gain: float) -> None:
        now = self.shared.engine.effort
        fading = exp(-effort / (MEMORY * now))
        for account in self.accounts:
            account.recent_gain *= fading
            account.recent_effort *= fading
        runner.recent_gain += gain
        runner.recent_effort += effort
        runner.spent += effort
        self._last_gain = now if gain > 0 else self._last_gain
        if runner in weights:
            runner.credit -= effort
            total = sum(weights.values())
            for account, weight in weights.items():
                account.credit += effort * weight / total

    def shares(self) -> str:
        """For the log: where the effort went."""
        total = max(1, sum(each.spent for each in self.accounts))
        return ", ".join(
            f"{each.method.name} {each.spent / total:.0%}" for each in self.accounts if each.spent
        )
