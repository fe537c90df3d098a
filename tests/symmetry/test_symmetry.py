"""Symmetries map solutions to solutions, and breaking them loses no optimum."""

from contextlib import nullcontext, suppress
from itertools import combinations, product
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from tests.properties.haste import hastened
from tests.properties.team import Team

from lgdec.errors import Unsatisfiable
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.portfolio import member
from lgdec.presolve.pipeline import presolve
from lgdec.search import restarting, shaving
from lgdec.solver import Solver
from lgdec.symmetry import method
from lgdec.symmetry.automorphisms import Automorphisms
from lgdec.symmetry.drawing import Drawing

from .problems import Drawn


def symmetries_of(model, decisions):
    drawing = Drawing(model, decisions)
    finder, found = Automorphisms(drawing.graph, len(drawing.points)), []
    while not finder.is_done:
        found += finder.advance()
    return drawing.points, found


@pytest.fixture(scope="module")
def matrices():
    return [Drawn(Random(seed)) for seed in range(600)]


@pytest.mark.parametrize(("presolving", "longest_copied"), [("on", 16), ("off", 0)])
def test_each_symmetry_keeps_solutions_and_their_costs(matrices, presolving, longest_copied, monkeypatch):
    monkeypatch.setattr("lgdec.symmetry.drawing.LONGEST_COPIED", longest_copied)
    of_numbers = of_labels = 0
    for drawn in matrices:
        problem = drawn.problem()
        try:
            model = presolve(problem, Settings(presolve=presolving), lambda: None, keeps_solutions=True)
        except Unsatisfiable:
            continue
        cells = problem.variables[: len(drawn.cells)]
        points, symmetries = symmetries_of(model, cells)
        places = {}
        for place, x in enumerate(cells):
            root, scale, offset = model.resolve(x.index)
            places[root] = place, scale, offset
        costs = {}
        for choice, cost in drawn.solutions.items():
            roots = {
                root: (choice[place] - offset) // scale for root, (place, scale, offset) in places.items()
            }
            costs[
                tuple(roots[x.index] if label is None else roots[x.index] == label for x, label in points)
            ] = cost
        for pairs, (vector, cost) in product(map(dict, symmetries), costs.items()):
            assert costs.get(tuple(vector[pairs.get(at, at)] for at in range(len(points)))) == cost, (
                drawn.text
            )
        if costs:
            of_numbers += sum(points[pairs[0][0]][1] is None for pairs in symmetries)
            of_labels += sum(points[pairs[0][0]][1] is not None for pairs in symmetries)
    assert min(of_numbers, of_labels) > 60


def test_searches_that_break_symmetries_reach_the_optimum(matrices):
    broken = 0
    for seed, drawn in enumerate(matrices):
        with (
            hastened(seed) if seed % 3 else nullcontext(),
            patch.multiple(method, FIRST_EFFORT=0, WAITING_EFFORT=0),
            patch.object(method.SymmetryBreaking, "is_urgent", lambda self: self.weight() > 0),
            patch.multiple(restarting, PLAIN_SPELL=None, STALE=0),
            patch.multiple(shaving, EFFORT_BEFORE_SHAVING=0, KEEN_CLAIM=seed % 2 * 30),
        ):
            solver = Solver(drawn.problem(), Settings(check=True))
            optimum = min(drawn.solutions.values(), default=None)
            costs = []
            for values in solver.solutions():
                costs.append(drawn.solutions[tuple(values[: len(drawn.cells)])])
                assert drawn.sign * (solver.objective_bound or 0) <= optimum, drawn.text
        assert min(costs, default=None) == optimum, drawn.text
        assert solver.is_complete or (costs and not drawn.terms)
        broken += solver.statistics()["symmetries"] > 0
    assert broken > 150


def test_processes_that_each_break_symmetries_reach_the_optimum(matrices):
    broken, post = 0, method.SymmetryBreaking._post
    for seed, drawn in enumerate(matrices[:300]):
        case = SimpleNamespace(seed=seed, settings={"processes": 3, "check": True})
        with (
            patch.multiple(method, FIRST_EFFORT=0, WAITING_EFFORT=0),
            patch.object(method.SymmetryBreaking, "is_urgent", lambda self: self.weight() > 0),
            patch.multiple(restarting, PLAIN_SPELL=None, STALE=0),
            patch.object(member, "SECONDS_BETWEEN_MESSAGES", 0),
            patch.object(method.SymmetryBreaking, "_post", autospec=True, side_effect=post) as posting,
        ):
            leader = Team(drawn.problem(), case, lambda: None).leader
            costs = [drawn.solutions[tuple(values[: len(drawn.cells)])] for values in leader.solutions()]
        assert min(costs, default=None) == min(drawn.solutions.values(), default=None), drawn.text
        assert leader.is_complete or (costs and not drawn.terms)
        broken += posting.called
    assert broken > 50


def pigeons(count):
    """One more than there are holes. Each pair differs, so nothing counts them."""
    lines = [f"var 1..{count - 1}: x{at} :: output_var;" for at in range(count)]
    lines += [f"constraint int_ne(x{one}, x{other});" for one, other in combinations(range(count), 2)]
    return parse_text("\n".join([*lines, "solve satisfy;"]).encode(), "pigeons.fzn", lambda: None)


def test_like_variables_and_values_are_swapped_with_their_neighbours():
    problem = pigeons(5)
    points, symmetries = symmetries_of(presolve(problem, Settings(), lambda: None), problem.variables)
    firsts = {tuple((points[at][0].index, points[at][1]) for at in pairs[0]) for pairs in symmetries}
    assert firsts == {((x, 1), (x + 1, 1)) for x in range(4)} | {((0, v), (0, v + 1)) for v in range(1, 4)}


@pytest.mark.parametrize(("symmetry", "status"), [("on", "unsatisfiable"), ("off", "unknown")])
def test_symmetry_ends_a_proof_that_search_alone_does_not(symmetry, status):
    solvers = []

    def poll():
        if any(each.engine.effort > 6 * 10**7 for each in solvers):
            raise TimeoutError

    solvers.append(Solver(pigeons(16), Settings(lp="off", symmetry=symmetry), poll))
    with suppress(TimeoutError):
        list(solvers[0].solutions())
    assert solvers[0].status == status


def test_a_list_of_solutions_keeps_the_symmetric_ones():
    text = "var 1..3: x :: output_var;\nvar 1..3: y :: output_var;\nconstraint int_ne(x, y);\nsolve satisfy;"
    with (
        patch.multiple(method, FIRST_EFFORT=0, WAITING_EFFORT=0),
        patch.object(method.SymmetryBreaking, "is_urgent", lambda self: self.weight() > 0),
        patch.object(restarting, "PLAIN_SPELL", None),
    ):
        solver = Solver(parse_text(text.encode(), "a.fzn", lambda: None), Settings(all_solutions=True))
        assert len(list(solver.solutions())) == 6
