"""The walk finds what enumeration finds, and takes nothing else for a solution."""

import re
from random import Random

import pytest
from tests.blocks.problems import KINDS, Drawn
from tests.properties.problems import CONSTRAINTS, make_case

from lgdec.flatzinc.parser import parse_text
from lgdec.local_search.reading import Reader
from lgdec.local_search.runs import STYLES
from lgdec.local_search.walker import Walker
from lgdec.options import Settings
from lgdec.search.tree import Outcome
from lgdec.solver import Solver

WITHOUT_RULE = re.compile("array_bool_xor|set_in_imp|circuit|connected|reachable|acyclic|pow")
# Their rules overlook tasks and rectangles of no size.
APPROXIMATE = {"lgdec_diffn", "lgdec_disjunctive_strict"}


def walker_of(solver):
    reader = Reader(solver.engine, solver.model)
    if not reader.is_complete:
        return None
    walker = Walker(solver.engine, reader, solver.loader.view)
    walker.floor = float("-inf")
    return walker


def walk(walker, best, random):
    for _ in range(8):
        walker.restart(best, {name: random.choice(values) for name, values in STYLES.items()})
        if walker.run(10**5):
            return True
    return False


def is_accepted(solver, walker):
    """Whether the engine follows the walker to a solution without a conflict."""
    search, conflicts = solver.search, solver.engine.conflicts
    walker.offer(search.preferences)
    outcome = search.solve([], [search.preferences, search.activity], 1)
    return outcome == Outcome.SOLUTION and solver.engine.conflicts == conflicts


@pytest.mark.parametrize("name", [each for each in CONSTRAINTS if not WITHOUT_RULE.search(each)])
def test_a_rule_has_its_constraint_s_solutions(name):
    tried = found = accepted = 0
    for seed in range(40):
        case = make_case(name, seed)
        if not case.solutions.count or re.search(r"(?m)\d{6}|^var int", case.text):
            continue
        problem = parse_text(case.text.encode(), "a.fzn", lambda: None)
        solver = Solver(problem, Settings(presolve="off"))
        if (walker := walker_of(solver)) is None:
            continue
        tried += 1
        if walk(walker, None, Random(seed)):
            found += 1
            accepted += is_accepted(solver, walker)
    assert found >= 0.85 * tried > 5
    assert accepted >= (0.5 * found if name in APPROXIMATE else found)


@pytest.mark.parametrize("kind", KINDS)
def test_the_walk_comes_down_to_the_optimum(kind):
    optima = 0
    for seed in range(8):
        drawn = Drawn(kind, seed)
        problem = drawn.problem()
        solver = Solver(problem, Settings())
        if not drawn.solutions:
            continue
        walker, search, optimum = walker_of(solver), solver.search, min(drawn.solutions.values())
        while walk(walker, search.best, Random(seed)):
            assert is_accepted(solver, walker)
            assert drawn.solutions[drawn.choice_in(problem, solver.loader.values())] == search.best
            if search.best == optimum:
                optima += 1
                break
            search.move_on()
    assert optima >= 4


def test_a_model_with_a_circuit_is_left_to_the_others():
    text = "".join(f"var 1..5: x{at};" for at in range(5))
    text += "constraint lgdec_circuit([x0, x1, x2, x3, x4], 1); solve satisfy;"
    assert walker_of(Solver(parse_text(text.encode(), "a.fzn", lambda: None), Settings())) is None
