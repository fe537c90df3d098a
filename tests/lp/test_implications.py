"""The rows that probing gives hold in every solution, and tie lookups and conjunctions to their variables."""

from contextlib import suppress
from itertools import pairwise, permutations, product
from random import Random
from unittest.mock import patch

import pytest
from tests.properties.problems import CONSTRAINTS, make_case

from lgdec.errors import InputError, Unsatisfiable
from lgdec.flatzinc.parser import parse_text
from lgdec.lp import method, strengthening
from lgdec.lp.implications import Implications
from lgdec.lp.linearising import Linearisation
from lgdec.options import Settings
from lgdec.solver import Solver

from .programs import problem_of
from .test_relaxation import assert_rows_hold, bound_of, linearised, lister


def both_rows(solver):
    engine, first = solver.engine, linearised(solver).rows
    cost = next((solver.loader.view(x) for x in solver.problem.variables if x.name == "cost"), None)
    implications = Implications(engine, first, engine.variable_count, cost.side if cost else 0)
    while not implications.is_done:
        implications.probe(1000)
    return first, Linearisation(engine, solver.loader, cost, implications).rows


def probe_and_list(problem, presolve):
    """Whether probing gave a row, and the number of solutions. It must lose none, and the rows must hold."""
    solver, has_gained, count = lister(problem, presolve), False, 0
    with suppress(Unsatisfiable):
        if not solver.is_complete:
            first, second = both_rows(solver)
            has_gained, count = second.count > first.count, assert_rows_hold(second, solver)
    assert count == sum(1 for _ in lister(problem, presolve).solutions())
    return has_gained, count


def chain(matrices, size):
    """The cost is the sum of `matrices[i][x[i], x[i + 1]]`, with each index as MiniZinc states it."""
    domains = {f"x{at}": f"1..{size}" for at in range(len(matrices) + 1)} | {"cost": "0..999"}
    rules = []
    for at, cells in enumerate(matrices):
        domains |= {f"i{at}": f"1..{size * size}", f"c{at}": "0..99"}
        rules.append(("int_lin_eq", [size, 1, -1], [f"x{at}", f"x{at + 1}", f"i{at}"], size))
        rules.append(("array_int_element", f"i{at}", cells, f"c{at}"))
    terms = [f"c{at}" for at in range(len(matrices))]
    return domains, [*rules, ("int_lin_eq", [1] * len(terms) + [-1], [*terms, "cost"], 0)]


def random_matrices(random, count, size):
    return [[random.randint(0, 30) for _ in range(size * size)] for _ in range(count)]


def chain_cost(matrices, size, xs):
    return sum(cells[size * (x - 1) + y - 1] for cells, (x, y) in zip(matrices, pairwise(xs), strict=True))


def conjunctions(random):
    """Booleans for pairs of values, with some that overlap, in sums that also bound an integer."""
    domains = {f"x{at}": "1..3" for at in range(3)} | {"y": "-3..6"}
    rules, tests = [], []
    for at, value in product(range(3), range(1, 4)):
        domains[f"t{at}{value}"] = "bool"
        name = random.choice(["int_eq_reif"] * 6 + ["int_le_reif", "int_ne_reif"])
        rules.append((name, f"x{at}", value, f"t{at}{value}"))
        tests.append(f"t{at}{value}")
    for at in range(7):
        domains |= {f"b{at}": "bool", f"n{at}": "0..1"}
        rules += [("array_bool_and", random.sample(tests, 2), f"b{at}"), ("bool2int", f"b{at}", f"n{at}")]
    terms = [f"n{at}" for at in range(7)]
    weights = [*random.choices([-2, -1, 1, 3], k=7), random.choice([-1, 1])]
    rules.append((random.choice(["int_lin_le", "int_lin_eq"]), weights, [*terms, "y"], random.randint(-2, 2)))
    return domains, rules


def test_the_rows_of_conjunctions_and_chains_hold_in_every_solution():
    gained = solutions = 0
    for seed in range(150):
        random = Random(seed)
        drawn = conjunctions(random) if seed % 5 else chain(random_matrices(random, 3, 3), 3)
        has_gained, count = probe_and_list(problem_of(*drawn), ["on", "off"][seed % 2])
        gained, solutions = gained + has_gained, solutions + count
    assert gained > 80 and solutions > 4000


def test_the_rows_of_each_constraint_hold_in_every_solution():
    gained = 0
    for family, seed in [*product(CONSTRAINTS, range(4)), *product(["mixed"], range(150))]:
        text = make_case(family, seed).text
        with suppress(InputError):
            problem = parse_text((text[: text.rindex("solve")] + "solve satisfy;").encode(), "", lambda: None)
            gained += probe_and_list(problem, ["on", "off"][seed % 2])[0]
    assert gained > 20


def test_a_chain_of_matrices_is_relaxed_exactly():
    weaker = 0
    for seed in range(10):
        matrices = random_matrices(Random(seed), 5, 4)
        optimum = min(chain_cost(matrices, 4, xs) for xs in product(range(1, 5), repeat=6))
        first, second = map(bound_of, both_rows(lister(problem_of(*chain(matrices, 4)))))
        assert second == pytest.approx(optimum, abs=0.01)
        weaker += first < optimum - 1
    assert weaker > 5


def test_conjunctions_that_exclude_each_other_share_a_row():
    """Each of the nine pairs of values has a Boolean, which a clause alone would allow a third."""
    domains, rules = {"x": "1..3", "y": "1..3", "cost": "-9..0"}, []
    for name, value in product("xy", range(1, 4)):
        domains[f"{name}{value}"] = "bool"
        rules.append(("int_eq_reif", name, value, f"{name}{value}"))
    pairs = ["".join(pair) for pair in product("123", repeat=2)]
    for pair in pairs:
        domains |= {f"b{pair}": "bool", f"n{pair}": "0..1"}
        rules.append(("array_bool_and", [f"x{pair[0]}", f"y{pair[1]}"], f"b{pair}"))
        rules.append(("bool2int", f"b{pair}", f"n{pair}"))
    rules.append(("int_lin_eq", [1] * 10, [*(f"n{pair}" for pair in pairs), "cost"], 0))
    bounds = list(map(bound_of, both_rows(lister(problem_of(domains, rules)))))
    assert bounds == pytest.approx([-3, -1], abs=0.01)


@pytest.mark.parametrize(("least_gain", "is_adopted"), [(-1, True), (1, False)])
def test_a_search_with_the_second_relaxation_reaches_the_optimum(least_gain, is_adopted):
    logs = []
    for seed in range(8):
        matrices = random_matrices(Random(seed), 6, 7)
        domains, rules = chain(matrices, 7)
        rules.append(("fzn_all_different_int", [f"x{at}" for at in range(7)]))
        optimum = min(chain_cost(matrices, 7, xs) for xs in permutations(range(1, 8)))
        with (
            patch.multiple(method, IMPORT_EFFORT=0, BUILDING_EFFORT=0),
            patch.multiple(strengthening, FIRST_EFFORT=0, PATIENCE=0, HIGH_PROMISE=1, LEAST_GAIN=least_gain),
            patch.object(strengthening.Strengthening, "is_urgent", lambda self: self.weight() > 0),
        ):
            settings = Settings(check=True, decomposition="off")
            solver = Solver(problem_of(domains, rules, "minimize cost"), settings, log=logs.append)
            for values in solver.solutions():
                assert chain_cost(matrices, 7, values[:7]) == solver.objective
                assert solver.objective_bound <= optimum
        assert (solver.status, solver.objective) == ("optimal", optimum)
        assert solver.root_bound <= optimum
    assert sum("the relaxation has" in line and "rows" in line for line in logs) > 12
    assert any("strengthened" in line for line in logs) == is_adopted
