"""A solver that trades solutions, bounds and short nogoods with others.

What one has learnt holds for the solutions better than its best. A channel keeps its messages in order,
and a solution is sent before anything learnt from it, so whoever takes in a nogood has that solution too.
"""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter

from lgdec.engine.exchange import import_nogoods, start_exporting, take_exports
from lgdec.engine.learning import propagate_root
from lgdec.errors import CheckFailure, Unsatisfiable
from lgdec.model.problem import Problem
from lgdec.options import Settings
from lgdec.portfolio.channel import Channel
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.roles import Role
from lgdec.search.scheduler import Method
from lgdec.search.strategy import Search
from lgdec.search.tree import Outcome
from lgdec.solver import Solver

# The kinds of message, and what follows each.
SOLUTION = "solution"  # the values
LEARNT = "learnt"  # the bound on the cost or None, the parts' sides by definition, the nogoods
EFFORT = "effort"  # the sender's failures and nodes so far
EXHAUSTED = "exhausted"  # there is no solution better than those sent
FAULT = "fault"  # what the sender's `--check` found

SECONDS_BETWEEN_MESSAGES = SECONDS_BETWEEN_LETTERS = 0.05
# The others get the nogoods on few levels, and those that close a branch near the root.
EXPORTED_GLUE, EXPORTED_LEVELS = 6, 4


class Member(Solver):
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        poll: Callable[[], None],
        log: Callable[[str], None],
        role: Role,
        channels: list[Channel],
    ) -> None:
        self.channels = channels
        self.efforts: dict[Channel, tuple[int, int]] = {}
        self._offered: list[int] | None = None  # the best solution of the others, until it is taken up
        self._learnt: list[tuple] = []
        self._next_message = float("inf")
        super().__init__(problem, settings, poll, log, role)
        if self.search is not None:
            self._common_sides = start_exporting(self.engine, EXPORTED_GLUE, EXPORTED_LEVELS)
            self.search.scheduler.add(Importing(self))
            self._next_message = perf_counter()

    def _accept(self, values: list[int]) -> list[int]:
        if values != self._offered:
            self._tell(None, SOLUTION, values)
        return super()._accept(values)

    def _tell(self, source: Channel | None, *message: object) -> None:
        for channel in self.channels:
            if channel is not source:
                channel.send(*message)

    def _poll(self) -> None:
        super()._poll()
        if self.search is not None and perf_counter() >= self._next_message:
            self._next_message = perf_counter() + SECONDS_BETWEEN_MESSAGES
            self._send_learnt(self.search)
            if self.read_messages():
                raise Unsatisfiable
            if self.has_news:
                self.search.tree.pause()

    def _send_learnt(self, search: Search) -> None:
        bound = None if search.cost is None else search.bound()
        self._tell(None, LEARNT, bound, self._common_sums(), take_exports(self.engine))

    def _common_sums(self) -> dict[tuple, int]:
        """The parts' variables that another solver can tell by their definitions."""
        sums = self.engine.sums
        return {
            terms: side for terms, side in sums.items() if all(term[1] < self._common_sides for term in terms)
        }

    def read_messages(self) -> bool:
        """Returns whether another has finished the proof."""
        is_exhausted = False
        for channel in self.channels:
            while channel.inbox:
                kind, *content = message = channel.inbox.popleft()
                if kind == SOLUTION and self.improves(content[0], self._offered):
                    self._offered = content[0]
                    self._tell(channel, *message)
                elif kind == LEARNT:
                    self._learnt.append(message[1:])
                    self._tell(channel, *message)
                elif kind == EFFORT:
                    self.efforts[channel] = message[1:]
                elif kind == FAULT:
                    raise CheckFailure(content[0])
                is_exhausted |= kind == EXHAUSTED
        return is_exhausted

    read_mail = read_messages  # 0.1.0's name

    @property
    def has_news(self) -> bool:
        return self._offered is not None or bool(self._learnt)

    def improves(self, values: list[int], rival: list[int] | None = None) -> bool:
        """Whether a solution is better than the best so far, and than the rival."""
        if self.problem.goal == "satisfy":
            return rival is None and self.solution_count == 0
        cost = self._sign * self.objective_of(values)
        known = [self.objective, None if rival is None else self.objective_of(rival)]
        return all(other is None or cost < self._sign * other for other in known)

    def take_in(self) -> bool:
        """At the root. A solution is found again here, which checks it and lets the search build on it."""
        assert self.search is not None
        while (offered := self._offered) is not None:
            if self.improves(offered):
                model, view = self.model, self.loader.view
                roots = [x for x in model.variables if model.root(x) is x and x not in model.definitions]
                branchers = self.search.prefer([(view(x), offered[x.index]) for x in roots])
                return self.search.solve_briefly([], branchers, NO_LIMIT) == Outcome.SOLUTION
            self._offered = None
        messages, self._learnt = self._learnt, []
        own_sides = self._common_sums()
        for bound, definitions, nogoods in messages:
            if bound is not None and self.search.cost is not None:
                self.engine.require_at_least(self.search.cost, bound)
            sides = {side: own_sides[terms] for terms, side in definitions.items() if terms in own_sides}
            import_nogoods(self.engine, nogoods, self._common_sides, sides)
        propagate_root(self.engine)
        return False


class Importing(Method):
    name = "messages"

    def __init__(self, member: Member) -> None:
        self.member = member

    def is_urgent(self) -> bool:
        return self.member.has_news

    def run(self, effort: int) -> bool:
        return self.member.take_in()
