"""Lets one of the scheduler's methods do all the work. Tree search would solve a small problem first."""

from unittest.mock import patch

from lgdec.options import Settings
from lgdec.search.scheduler import Scheduler
from lgdec.solver import Solver


def solve_alone(drawn, name, **settings):
    """Compares each solution and bound with enumeration. The other methods run only once that one is done."""

    def favourite(scheduler):
        accounts = [each for each in scheduler.accounts if each.method.name == name]
        return next((each for each in accounts if each.method.is_urgent() or each.method.weight() > 0), None)

    problem = drawn.problem()
    solver = Solver(problem, Settings(check=True, **settings))
    optimum = min(drawn.solutions.values(), default=None)
    with patch.object(Scheduler, "_urgent", favourite):
        for values in solver.solutions():
            assert drawn.solutions[drawn.choice_in(problem, values)] == drawn.sign * solver.objective
            assert drawn.sign * solver.objective_bound <= optimum
    assert solver.is_complete and solver.checker.undecided == 0
    assert solver.objective == (None if optimum is None else drawn.sign * optimum)
    return solver
