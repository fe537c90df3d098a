"""Finds a minimal set of members that cannot hold together with a problem's own constraints.

It deletes members by halves, and shrinks the set to each core that a refutation gives (Junker 2004;
Marques-Silva and Lynce 2011). A hard check is put off until the easy ones have made the set smaller.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from lgdec.engine.learning import propagate_root
from lgdec.errors import Unsatisfiable
from lgdec.model.problem import Constraint, Output, Problem, Variable
from lgdec.options import Settings
from lgdec.presolve.clamping import Cut
from lgdec.queries.budget import BudgetSpent, is_satisfiable
from lgdec.search.restarts import luby
from lgdec.search.strategy import RESTART_SCALE
from lgdec.search.tree import Outcome
from lgdec.solver import Solver

# The first budget for a check is a few hundredths of a second, and it grows by this factor. Not tuned.
FIRST_EFFORT = 10**7
GROWTH = 4


class Member:
    """It holds if its `switch` is true. Without one, it is constraints to add or leave out."""

    def __init__(self, switch: Variable | bool | None, constraints: Sequence[Constraint] = ()) -> None:
        self.switch = switch
        self.constraints = constraints


class Undecidable(Exception):
    """The answer rests on values past the engine's limit."""


class ConflictSearch:
    """`smallest` is the smallest set that is proved to conflict, even if `poll` stops the work."""

    def __init__(
        self, problem: Problem, members: list[Member], settings: Settings, poll: Callable[[], None]
    ) -> None:
        self.problem = problem.variant()
        self.problem.goal, self.problem.objective, self.problem.annotations = "satisfy", 0, []
        self.members = members
        self.settings = Settings(seed=settings.seed, check=settings.check, presolve=settings.presolve)
        self.poll = poll
        self.smallest: list[Member] | None = None
        self.is_minimal = False
        self._loaded: list[Member] | None = None  # the members without a switch that `_solver` has
        self._solver: Solver | None = None

    def find(self) -> bool:
        """Whether all the members conflict. May raise `Undecidable`."""
        effort = FIRST_EFFORT
        while True:
            with suppress(BudgetSpent):
                self.smallest = self._conflict_in(self.members, effort)
                return self.smallest is not None
            effort *= GROWTH

    def minimise(self) -> None:
        assert self.smallest is not None
        needed: set[Member] = set()
        is_sure, effort = True, FIRST_EFFORT
        while untried := [member for member in self.smallest if member not in needed]:
            # The switches go last: by then the problem is small, and stays loaded.
            chunks = [[m for m in untried if (m.switch is None) == kind] for kind in (False, True)]
            while chunks:
                chunk = set(chunks.pop())
                dropped = [member for member in self.smallest if member in chunk]
                if not dropped:
                    continue
                try:
                    found = self._conflict_in([m for m in self.smallest if m not in chunk], effort)
                except BudgetSpent:
                    found, chunk = None, set()
                except Undecidable:
                    found, is_sure = None, is_sure and len(dropped) > 1
                if found is not None:
                    self.smallest = found
                elif len(dropped) > 1:
                    chunks += [dropped[: len(dropped) // 2], dropped[len(dropped) // 2 :]]
                else:
                    needed |= chunk
            effort *= GROWTH
        self.is_minimal = is_sure

    def _conflict_in(self, members: list[Member], effort: int) -> list[Member] | None:
        """Some of these that conflict, or None if they have a solution."""
        self.poll()
        for member in members:
            if member.switch is False:
                return [member]
        switched = [member for member in members if isinstance(member.switch, Variable)]
        added = [member for member in members if member.switch is None]
        try:
            core = self._core_of(switched, added, effort)
            return None if core is None else [m for m in members if m.switch is None or m in core]
        except Undecidable:
            pass
        except BudgetSpent:
            if effort == FIRST_EFFORT:
                raise
        # With the switches fixed, presolve and the relaxation see the constraints behind them.
        problem = self._with(added)
        problem.constraints += [Constraint("bool_eq", (member.switch, True), 0) for member in switched]
        answer = is_satisfiable(problem, self.settings, self.poll, effort)
        if answer is None:
            raise Undecidable
        return None if answer else members

    def _with(self, added: list[Member]) -> Problem:
        problem = self.problem.variant()
        problem.constraints += [constraint for member in added for constraint in member.constraints]
        return problem

    def _core_of(self, switched: list[Member], added: list[Member], effort: int) -> set[Member] | None:
        """Under assumptions, in one engine that keeps its nogoods from check to check."""
        if added != self._loaded:
            problem = self._with(added)
            # Presolve keeps every combination of the outputs if it is told that all are to be listed.
            switches = [m.switch for m in self.members if isinstance(m.switch, Variable)]
            problem.outputs = [Output("switches", switches, True, [(1, len(switches))])]
            self._solver = Solver(problem, self.settings.changed(all_solutions=True), self.poll)
            self._loaded = added
        solver = self._solver
        assert solver is not None
        if solver.is_complete:
            return set()
        search = solver.search
        if search is None:
            raise Undecidable
        assumptions = [(solver.loader.view(member.switch), 1) for member in switched]
        until, limits, outcome = solver.engine.effort + effort, luby(RESTART_SCALE), Outcome.BUDGET_SPENT
        try:
            while outcome == Outcome.BUDGET_SPENT:
                if solver.engine.effort >= until:
                    raise BudgetSpent
                outcome = search.solve(assumptions, [search.activity], next(limits), effort)
            if outcome == Outcome.SOLUTION:
                search.holds_solution = False
                search.tree.restart()
                propagate_root(solver.engine)
                return None
            core = {switched[place] for place in search.tree.core}
        except Unsatisfiable:
            core, self._loaded = set(), None
        if solver.model.clamped and Cut(solver.model).culprit(None) is not None:
            raise Undecidable
        return core


def among_assumptions(problem: Problem, settings: Settings, poll: Callable[[], None]) -> ConflictSearch:
    """For a problem that has no solution under all its assumptions."""
    assumed = set(problem.assumptions)
    rest = problem.variant()
    rest.constraints = [each for each in problem.constraints if each not in assumed]
    members = [Member(switch) for switch in dict.fromkeys(each.args[0] for each in problem.assumptions)]
    search = ConflictSearch(rest, members, settings, poll)
    search.smallest = members
    return search
