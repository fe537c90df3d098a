"""A full solve within a budget of effort."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.model.problem import Problem
from lgdec.options import Settings
from lgdec.solver import Solver


class BudgetSpent(Exception):
    pass


def is_satisfiable(
    problem: Problem, settings: Settings, poll: Callable[[], None], effort: int
) -> bool | None:
    """None if the solver ends without an answer. Raises `BudgetSpent`; loading is not counted."""
    solver: Solver | None = None

    def check_budget() -> None:
        poll()
        if solver is not None and solver.engine.effort > effort:
            raise BudgetSpent

    solver = Solver(problem, settings, check_budget)
    effort += solver.engine.effort
    for _ in solver.solutions():
        return True
    return False if solver.is_complete else None
