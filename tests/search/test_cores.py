"""Core-guided search alone finds what enumeration finds, and the cores of `solve` are cores."""

from random import Random

import pytest
from tests.blocks.problems import KINDS, Drawn

from lgdec.options import Settings
from lgdec.search import core_guided, reformulation
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.tree import Outcome
from lgdec.solver import Solver

from .alone import solve_alone


class Covering(Drawn):
    """Wide terms with weights of all sizes, which overlapping rows force up."""

    def __init__(self, seed, largest):
        self.largest = largest
        super().__init__("covering", seed)

    def add_side_constraints(self):
        pass

    def covering(self):
        names = [self.decision(low, low + self.random.choice([1, 1, 1, 3])) for low in self.numbers(9, -2, 2)]
        for _ in range(12):
            members = self.random.sample(names, self.random.randint(2, 4))
            least = sum(self.decisions[x][0] for x in members) + self.random.randint(1, len(members) // 2)
            self.row([(-1, x) for x in members], -least)
        self.costs = [
            (self.random.randint(self.random.choice([1, *[self.largest // 2] * 3]), self.largest), x)
            for x in names
        ]


@pytest.mark.parametrize("conflicts", [1, 100])
@pytest.mark.parametrize("kind", [*KINDS, 30, 2**32])
def test_the_optimum_is_that_of_enumeration(kind, conflicts, monkeypatch):
    monkeypatch.setattr(reformulation, "FIRST_CONFLICTS", conflicts)
    monkeypatch.setattr(reformulation, "EXHAUSTING_CONFLICTS", conflicts)
    monkeypatch.setattr(core_guided, "GRACE", NO_LIMIT)
    cores = 0
    for seed in range(conflicts, conflicts + 8):
        drawn = Drawn(kind, seed) if kind in KINDS else Covering(seed, kind)
        cores += solve_alone(drawn, "cores", presolve=["on", "off"][seed % 2]).statistics()["cores"]
    assert cores > 4


@pytest.mark.parametrize("kind", KINDS)
def test_solve_gives_a_solution_of_the_assumptions_or_a_core_of_them(kind):
    random, outcomes = Random(kind), set()
    for seed in range(5):
        drawn = Drawn(kind, seed)
        problem = drawn.problem()
        solver = Solver(problem, Settings(presolve="off"))
        if not drawn.solutions:
            continue
        views = [solver.loader.view(x) for x in problem.variables if x.name in drawn.decisions]
        tree = solver.search.tree
        for _ in range(10):
            atoms = [
                (at, random.choice([1, -1]), random.randint(1, 2))
                for at in random.sample(range(len(views)), 4)
            ]
            assumptions = [(views[at].transformed(sign, 0), sign * value) for at, sign, value in atoms]
            outcome = tree.solve(assumptions, [solver.search.activity], NO_LIMIT, NO_LIMIT)
            outcomes.add(outcome)
            if outcome == Outcome.SOLUTION:
                choice = tuple(tree.values(views))
                assert choice in drawn.solutions and meets(choice, atoms)
            else:
                assert not any(meets(choice, [atoms[at] for at in tree.core]) for choice in drawn.solutions)
            tree.restart()
    assert outcomes == {Outcome.SOLUTION, Outcome.CORE}


def meets(choice, atoms):
    return all(sign * choice[at] >= sign * value for at, sign, value in atoms)
